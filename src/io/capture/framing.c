#include "io/capture/framing.h"

#include <string.h>

/* The numbers of Wireshark's exported_pdu_tlvs.h and packet-mac-nr.h. */
enum {
	EXPORT_END = 0,
	EXPORT_HEURISTIC_NAME = 13,
	RADIO_FDD = 1,
	RADIO_TDD = 2,
	RNTI_TYPE_C = 3,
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

static void name_dissector(struct framing *framing)
{
	static const char name[12] = "mac_nr_udp", signature[] = "mac-nr";

	put16(framing, EXPORT_HEURISTIC_NAME);
	put16(framing, sizeof(name));
	put_text(framing, name, sizeof(name));
	put16(framing, EXPORT_END);
	put16(framing, 0);
	put_text(framing, signature, strlen(signature));
}

struct framing framing_of(const struct mac_tapped_pdu *tb, const struct carrier *carrier)
{
	struct framing framing = {0};

	name_dissector(&framing);
	put8(&framing, carrier->is_tdd ? RADIO_TDD : RADIO_FDD);
	put8(&framing, tb->direction == DOWNLINK);
	put8(&framing, RNTI_TYPE_C);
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
