#include "nr/rar.h"

#include "nr/bits.h"

enum {
	MORE = 0x80,	    /* another subheader follows */
	IS_PREAMBLE = 0x40, /* a RAPID, and not a backoff indicator */
	TPC_KEEP = 3,
	/* In steps of a timing advance, which are 1024 T_c at 15 kHz. */
	SYMBOL_STEPS = 137,
	OFFSET_STEPS = 25, /* TS 38.133 table 7.1.2-2 */
};

static void write_rar(const struct rar *rar, bool is_last, uint8_t *bytes)
{
	struct bits bits = {0};

	bits_append(&bits, (is_last ? 0U : MORE) | IS_PREAMBLE | rar->preamble, 8);
	bits_append(&bits, rar->timing_advance, 1 + 12); /* after a reserved bit */
	bits_append(&bits, rar->riv, 1 + 14);		 /* after the flag for hopping */
	bits_append(&bits, rar->tdra_index, 4);
	bits_append(&bits, rar->mcs, 4);
	bits_append(&bits, TPC_KEEP << 1, 3 + 1); /* and no request for CSI */
	bits_append(&bits, rar->rnti, 16);
	for (uint32_t i = 0; i < RAR_BYTES; i++)
		bytes[i] = (uint8_t)bits_read(&bits, 8 * i, 8);
}

void rar_write(const struct rar_pdu *pdu, uint8_t *bytes)
{
	if (pdu->backoff_index)
		*bytes++ = (uint8_t)((pdu->count ? MORE : 0) | pdu->backoff_index);
	for (size_t i = 0; i < pdu->count; i++)
		write_rar(&pdu->responses[i], i + 1 == pdu->count, bytes + i * RAR_BYTES);
}

static struct rar read_rar(const uint8_t *bytes)
{
	struct bits bits = {0};

	for (size_t i = 0; i < RAR_BYTES; i++)
		bits_append(&bits, bytes[i], 8);
	return (struct rar){(uint8_t)bits_read(&bits, 2, 6),	(uint16_t)bits_read(&bits, 9, 12),
			    (uint16_t)bits_read(&bits, 22, 14), (uint8_t)bits_read(&bits, 36, 4),
			    (uint8_t)bits_read(&bits, 40, 4),	(uint16_t)bits_read(&bits, 48, 16)};
}

bool rar_read(const uint8_t *bytes, size_t size, struct rar_pdu *pdu)
{
	*pdu = (struct rar_pdu){0};
	for (size_t at = 0, length; at < size; at += length) {
		length = bytes[at] & IS_PREAMBLE ? RAR_BYTES : 1;
		if (at + length > size || (length > 1 && pdu->count == RAR_MAX_RESPONSES))
			return false;
		if (length > 1)
			pdu->responses[pdu->count++] = read_rar(bytes + at);
		else
			pdu->backoff_index = bytes[at] & 0xf;
		if (!(bytes[at] & MORE))
			return true;
	}
	return false;
}

uint32_t rar_advance_halves(uint32_t timing_advance, uint32_t mu)
{
	return div_ceil(2 * (timing_advance + ((uint32_t)OFFSET_STEPS << mu)), SYMBOL_STEPS);
}

uint32_t rar_backoff_ms(uint32_t index)
{
	static const uint16_t ms[] = {5,   10,	20,  30,  40,  60,  80,
				      120, 160, 240, 320, 480, 960, 1920};

	return ms[MIN(index, COUNT_OF(ms) - 1)];
}
