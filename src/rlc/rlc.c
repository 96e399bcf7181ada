#include "rlc/rlc.h"

/* The first byte's flags. UM has only the two bits of SI, and has them at the top. */
enum {
	DATA = 0x80,
	POLL = 0x40,
	NOT_FIRST = 0x20,
	NOT_LAST = 0x10,
	UM_SHIFT = 2,
};

/*
 * UM has the longest t-Reassembly, since it can only wait. In AM it outlasts four HARQ rounds of
 * 10 ms, and t-PollRetransmit outlasts that, t-StatusProhibit, and an SR with its grant.
 */
const struct rlc_config *rlc_default_config(enum rlc_mode mode)
{
	static const struct rlc_config configs[] = {
		[RLC_UM] = {.mode = RLC_UM, .sn_bits = 12, .t_reassembly_ms = 200},
		[RLC_AM] = {.mode = RLC_AM,
			    .sn_bits = 18,
			    .t_reassembly_ms = 40,
			    .t_poll_retransmit_ms = 100,
			    .t_status_prohibit_ms = 10,
			    .poll_pdu = 64,
			    .poll_kbytes = 125,
			    .max_retx = 32},
	};

	return &configs[mode];
}

uint8_t *rlc_write_field(uint32_t value, uint32_t bytes, uint8_t *out)
{
	while (bytes-- > 0)
		*out++ = (uint8_t)(value >> 8 * bytes);
	return out;
}

uint32_t rlc_read_field(const uint8_t *in, uint32_t bytes)
{
	uint32_t value = 0;

	while (bytes-- > 0)
		value = value << 8 | *in++;
	return value;
}

uint8_t *rlc_write_header(const struct rlc_config *config, struct rlc_header header, uint8_t *out)
{
	uint32_t flags = (header.offset > 0 ? NOT_FIRST : 0U) | (header.last ? 0U : NOT_LAST);
	uint32_t bytes = rlc_sn_bytes(config);

	if (config->mode == RLC_AM)
		flags |= DATA | (header.polls ? POLL : 0U);
	else if (rlc_is_whole(header))
		return rlc_write_field(0, 1, out);
	else
		flags <<= UM_SHIFT;
	out = rlc_write_field(flags << 8 * (bytes - 1) | (header.sn & rlc_sn_mask(config)), bytes,
			      out);
	return header.offset > 0 ? rlc_write_field(header.offset, RLC_SO_BYTES, out) : out;
}

const char *rlc_read_header(const struct rlc_config *config, const uint8_t *pdu, size_t length,
			    struct rlc_header *header)
{
	uint32_t flags;

	if (length == 0)
		return "an RLC PDU is empty";
	flags = config->mode == RLC_AM ? pdu[0] : (uint32_t)pdu[0] >> UM_SHIFT;
	/* The offset is a stand-in, until the length is known to hold the real one. */
	*header = (struct rlc_header){
		.offset = flags & NOT_FIRST, .last = !(flags & NOT_LAST), .polls = flags & POLL};
	if (length <= rlc_header_bytes(config, *header))
		return "an RLC PDU ends before its data";
	if (config->mode == RLC_AM || !rlc_is_whole(*header))
		header->sn = rlc_read_field(pdu, rlc_sn_bytes(config)) & rlc_sn_mask(config);
	if (flags & NOT_FIRST) {
		header->offset = (uint16_t)rlc_read_field(pdu + rlc_sn_bytes(config), RLC_SO_BYTES);
		if (header->offset == 0)
			return "an RLC segment that is not the first has offset 0";
	}
	return NULL;
}
