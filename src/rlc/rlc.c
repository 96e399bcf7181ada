#include "rlc/rlc.h"

/* The two bits of the SI field, in the first byte. */
enum {
	NOT_FIRST = 0x80,
	NOT_LAST = 0x40,
};

uint8_t *rlc_write_header(struct rlc_header header, uint8_t *out)
{
	uint32_t si = (header.offset > 0 ? NOT_FIRST : 0) | (header.last ? 0 : NOT_LAST);

	if (rlc_is_whole(header)) {
		*out++ = 0;
		return out;
	}
	*out++ = (uint8_t)(si | header.sn >> 8);
	*out++ = (uint8_t)header.sn;
	if (header.offset > 0) {
		*out++ = (uint8_t)(header.offset >> 8);
		*out++ = (uint8_t)header.offset;
	}
	return out;
}

const char *rlc_read_header(const uint8_t *pdu, size_t length, struct rlc_header *header)
{
	if (length == 0)
		return "an RLC PDU is empty";
	/* The offset is a stand-in, until the length is known to hold the real one. */
	*header = (struct rlc_header){.offset = pdu[0] & NOT_FIRST, .last = !(pdu[0] & NOT_LAST)};
	if (length <= rlc_header_bytes(*header))
		return "an RLC PDU ends before its data";
	if (!rlc_is_whole(*header))
		header->sn = (uint16_t)((pdu[0] << 8 | pdu[1]) % RLC_SN_COUNT);
	if (pdu[0] & NOT_FIRST) {
		header->offset = (uint16_t)(pdu[2] << 8 | pdu[3]);
		if (header->offset == 0)
			return "an RLC segment that is not the first has offset 0";
	}
	return NULL;
}
