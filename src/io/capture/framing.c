#include "io/capture/framing.h"

#include <string.h>

/* The numbers of Wireshark's exported_pdu_tlvs.h and packet-mac-nr.h. */
enum {
	EXPORT_END = 0,
	EXPORT_DISSECTOR_NAME = 12,
	EXPORT_HEURISTIC_NAME = 13,
	RADIO_FDD = 1,
	RADIO_TDD = 2,
	RNTI_TYPE_NONE = 0,
	RNTI_TYPE_P = 1,
	RNTI_TYPE_RA = 2,
	RNTI_TYPE_C = 3,
	RNTI_TYPE_SI = 4,
	TAG_PAYLOAD = 1,
	TAG_RNTI = 2,
	TAG_UE_ID = 3,
	TAG_HARQ = 6,
	TAG_FRAME_AND_SLOT = 7,
};

static void put8(struct framing *framing, uint32_t value)
{
	framing->bytes[framing->size++] = (uint8_t)value;
}

static void put16(struct framing *framing, uint32_t value)
{
	put8(framing, value >> 8);
	put8(framing, value);
}

static void put_text(struct framing *framing, const char *text, size_t size)
{
	memcpy(framing->bytes + framing->size, text, size);
	framing->size += size;
}

/* The name is padded with zeros to whole words. */
static struct framing name_dissector(uint32_t tag, const char *name)
{
	uint32_t padded = 4 * ((uint32_t)strlen(name) / 4 + 1);
	struct framing framing = {0};

	put16(&framing, tag);
	put16(&framing, padded);
	memcpy(framing.bytes + framing.size, name, strlen(name));
	framing.size += padded;
	put16(&framing, EXPORT_END);
	put16(&framing, 0);
	return framing;
}

struct framing framing_for(const char *dissector)
{
	return name_dissector(EXPORT_DISSECTOR_NAME, dissector);
}

static uint32_t rnti_type(const struct mac_tapped_pdu *tb)
{
	switch (tb->common) {
	case COMMON_SIB1:
	case COMMON_SI:
		return RNTI_TYPE_SI;
	case COMMON_PAGING:
		return RNTI_TYPE_P;
	case COMMON_RAR:
		return RNTI_TYPE_RA;
	default:
		return tb->is_bch ? RNTI_TYPE_NONE : RNTI_TYPE_C;
	}
}

struct framing framing_of(const struct mac_tapped_pdu *tb, const struct carrier *carrier)
{
	static const char signature[] = "mac-nr";
	struct framing framing = name_dissector(EXPORT_HEURISTIC_NAME, "mac_nr_udp");

	put_text(&framing, signature, strlen(signature));
	put8(&framing, carrier->is_tdd ? RADIO_TDD : RADIO_FDD);
	put8(&framing, tb->direction == DOWNLINK);
	put8(&framing, rnti_type(tb));
	put8(&framing, TAG_RNTI);
	put16(&framing, tb->rnti);
	put8(&framing, TAG_UE_ID); /* Wireshark follows RLC by it, and UE indices are reused */
	put16(&framing, tb->rnti);
	put8(&framing, TAG_HARQ);
	put8(&framing, tb->harq);
	put8(&framing, TAG_FRAME_AND_SLOT);
	put16(&framing, slot_frame_number(tb->slot, carrier->mu));
	put16(&framing, slot_in_frame(tb->slot, carrier->mu));
	put8(&framing, TAG_PAYLOAD);
	return framing;
}
