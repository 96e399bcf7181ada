#include "rlc/status.h"

/* The bits that follow a NACK_SN. */
enum {
	E1_MORE = 4,
	E2_OFFSETS = 2,
	E3_RANGE = 1,
	E_BITS = 3,
};

enum {
	HEAD_FIELD_BITS = 8 * STATUS_HEAD_BYTES - 4 /* after D/C and CPT, which are all 0 */
};

/* The reserved bits after ACK_SN's E1. */
static uint32_t head_padding_bits(const struct rlc_config *config)
{
	return HEAD_FIELD_BITS - 1U - config->sn_bits;
}

/* The same after a NACK_SN's E3. */
static uint32_t nack_padding_bits(const struct rlc_config *config)
{
	return 8 * rlc_sn_bytes(config) - E_BITS - config->sn_bits;
}

static uint32_t flags_of(struct status_nack nack)
{
	return (nack.so_start > 0 || nack.so_end != STATUS_TO_THE_END ? E2_OFFSETS : 0U) |
	       (nack.range > 1 ? E3_RANGE : 0U);
}

static uint32_t bytes_with(const struct rlc_config *config, uint32_t flags)
{
	return rlc_sn_bytes(config) + (flags & E2_OFFSETS ? 2U * RLC_SO_BYTES : 0) +
	       (flags & E3_RANGE);
}

uint32_t status_nack_bytes(const struct rlc_config *config, struct status_nack nack)
{
	return bytes_with(config, flags_of(nack));
}

bool status_add_nack(struct status_writer *writer, struct status_nack nack)
{
	const struct rlc_config *config = writer->config;
	uint32_t flags = flags_of(nack), padding_bits = nack_padding_bits(config);
	uint32_t field = ((nack.sn & rlc_sn_mask(config)) << E_BITS | flags) << padding_bits;
	uint8_t *out = writer->pdu + writer->used;

	if (writer->used + bytes_with(config, flags) > writer->size)
		return false;
	if (writer->last_nack)
		writer->pdu[writer->last_nack + rlc_sn_bytes(config) - 1] |=
			(uint8_t)(E1_MORE << padding_bits);
	out = rlc_write_field(field, rlc_sn_bytes(config), out);
	if (flags & E2_OFFSETS)
		out = rlc_write_field((uint32_t)nack.so_start << 16 | nack.so_end, 4, out);
	if (flags & E3_RANGE)
		*out = (uint8_t)nack.range;
	writer->last_nack = writer->used;
	writer->used += bytes_with(config, flags);
	return true;
}

uint32_t status_finish(const struct status_writer *writer, uint32_t ack_sn)
{
	uint32_t field = (ack_sn & rlc_sn_mask(writer->config)) << 1 | (writer->last_nack > 0);

	rlc_write_field(field << head_padding_bits(writer->config), STATUS_HEAD_BYTES, writer->pdu);
	return writer->used;
}

/* It also returns false, with `has_nack` still set, if the PDU ends too soon. */
bool status_next_nack(struct status_reader *reader, struct status_nack *nack)
{
	const struct rlc_config *config = reader->config;
	size_t left = (size_t)(reader->end - reader->next);
	uint32_t sn_bytes = rlc_sn_bytes(config), field;

	if (!reader->has_nack || left < sn_bytes)
		return false;
	field = rlc_read_field(reader->next, sn_bytes) >> nack_padding_bits(config);
	if (left < bytes_with(config, field))
		return false;
	*nack = (struct status_nack){field >> E_BITS, 1, 0, STATUS_TO_THE_END};
	if (field & E2_OFFSETS) {
		const uint8_t *offsets = reader->next + sn_bytes;

		nack->so_start = (uint16_t)rlc_read_field(offsets, RLC_SO_BYTES);
		nack->so_end = (uint16_t)rlc_read_field(offsets + RLC_SO_BYTES, RLC_SO_BYTES);
	}
	reader->next += bytes_with(config, field);
	if (field & E3_RANGE)
		nack->range = reader->next[-1];
	reader->has_nack = field & E1_MORE;
	return true;
}

static const char *check_nacks(struct status_reader reader)
{
	uint32_t most_behind = rlc_window(reader.config);
	struct status_nack nack;

	while (status_next_nack(&reader, &nack)) {
		uint32_t behind = (reader.ack_sn - nack.sn) & rlc_sn_mask(reader.config);

		if (nack.range == 0 || (nack.range == 1 && nack.so_start > nack.so_end))
			return "an RLC status report has a NACK for no bytes";
		if (behind > most_behind || nack.range - 1 > behind)
			return "an RLC status report has a NACK out of order, or after its ACK_SN";
		most_behind = behind - (nack.range - 1);
	}
	return reader.has_nack ? "an RLC status report ends within a NACK" : NULL;
}

const char *status_read(const struct rlc_config *config, const uint8_t *pdu, size_t length,
			struct status_reader *reader)
{
	uint32_t field;

	if (length < STATUS_HEAD_BYTES)
		return "an RLC status report ends before its ACK_SN";
	field = rlc_read_field(pdu, STATUS_HEAD_BYTES);
	if (field >> HEAD_FIELD_BITS)
		return "an RLC control PDU has a reserved type";
	field >>= head_padding_bits(config);
	*reader = (struct status_reader){config, pdu + STATUS_HEAD_BYTES, pdu + length, field >> 1,
					 field & 1};
	return check_nacks(*reader);
}
