#include "io/capture/preamble.h"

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

static void put8(struct preamble *preamble, uint32_t value)
{
	preamble->bytes[preamble->size++] = (uint8_t)value;
}

static void put16(struct preamble *preamble, uint32_t value)
{
	put8(preamble, value >> 8);
	put8(preamble, value);
}

static void put_text(struct preamble *preamble, const char *text, size_t size)
{
	memcpy(preamble->bytes + preamble->size, text, size);
	preamble->size += size;
}

static void name_dissector(struct preamble *preamble)
{
	static const char name[12] = "mac_nr_udp", signature[] = "mac-nr";

	put16(preamble, EXPORT_HEURISTIC_NAME);
	put16(preamble, sizeof(name));
	put_text(preamble, name, sizeof(name));
	put16(preamble, EXPORT_END);
	put16(preamble, 0);
	put_text(preamble, signature, strlen(signature));
}

struct preamble preamble_of(const struct mac_block *block, const struct carrier *carrier)
{
	struct preamble preamble = {0};

	name_dissector(&preamble);
	put8(&preamble, carrier->is_tdd ? RADIO_TDD : RADIO_FDD);
	put8(&preamble, block->direction == DOWNLINK);
	put8(&preamble, RNTI_TYPE_C);
	put8(&preamble, TAG_RNTI);
	put16(&preamble, block->rnti);
	put8(&preamble, TAG_UE_ID); /* Wireshark follows RLC by it, and seats change hands */
	put16(&preamble, block->rnti);
	put8(&preamble, TAG_HARQ);
	put8(&preamble, block->harq);
	put8(&preamble, TAG_FRAME_AND_SLOT);
	put16(&preamble, slot_frame_number(block->slot, carrier->mu));
	put16(&preamble, slot_in_frame(block->slot, carrier->mu));
	put8(&preamble, TAG_PAYLOAD);
	return preamble;
}
