/* TX_DATA.request: SCF 222.10.02 3.4.6. Its payload goes in 32-bit words with reversed bytes. */
#include "fapi/dialect.h"
#include "fapi/p7_codec.h"
#include "fapi/words.h"

enum {
	TAG_PAYLOAD = 0,
	TAG_POINTER = 1, /* on a wire, it is followed by the payload all the same */
};

static size_t padded(size_t size)
{
	return (size + WORD_BYTES - 1) / WORD_BYTES * WORD_BYTES;
}

static void write_payload(struct wire *wire, struct p7_bytes payload)
{
	uint8_t *bytes;

	wire_number(wire, 4, 1); /* TLVs */
	wire_number(wire, 2, TAG_PAYLOAD);
	wire_number(wire, 4, payload.size);
	bytes = wire_take(wire, padded(payload.size));
	if (bytes && payload.size)
		words_reverse(words_fastest_way(), bytes, payload.data, payload.size);
}

/* Joins the TLVs' values in place, from where the first one lies. */
static struct p7_bytes read_payload(struct wire *wire)
{
	uint8_t *joined = NULL;
	uint32_t joined_size = 0;

	for (uint32_t tlvs = wire_read(wire, 4); tlvs > 0; tlvs--) {
		uint32_t tag = wire_read(wire, 2);
		uint32_t size = wire_read(wire, 4);
		uint8_t *bytes;

		wire_require(wire, size <= wire_left(wire), "the message ends early");
		bytes = wire_take(wire, padded(size));
		if (!wire_require(wire, tag <= TAG_POINTER, "a payload's tag is unknown") || !bytes)
			break;
		if (!joined)
			joined = bytes;
		words_reverse(words_fastest_way(), joined + joined_size, bytes, padded(size));
		joined_size += size;
	}
	return (struct p7_bytes){joined, joined_size};
}

void p7_codec_tx_data(struct wire *wire, struct p7_tx_data *request)
{
	uint32_t count = wire_count16(wire, 2, &request->count, P7_MAX_PDUS);

	for (uint32_t i = 0; i < count; i++) {
		struct p7_tx_pdu *pdu = &request->pdus[i];

		wire_clear(wire, pdu, sizeof(*pdu));
		wire_number(wire, 4, dialect_tx_pdu_length(pdu->payload.size));
		wire_u16(wire, &pdu->pdu_index);
		if (wire->writing)
			write_payload(wire, pdu->payload);
		else
			pdu->payload = read_payload(wire);
	}
}
