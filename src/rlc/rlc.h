/* The header of an RLC data PDU, TS 38.322 6.2.2.3 and 6.2.2.4. */
#pragma once

#include "nr/rlc_config.h"

enum {
	PACKET_MAX_BYTES = 9216, /* the largest PDCP SDU, 9000 bytes, with room for headers */
	RLC_SO_BYTES = 2,
	RLC_MAX_HEADER_BYTES = 5,
};

struct rlc_header {
	uint32_t sn;	 /* in UM, a whole SDU has none */
	uint16_t offset; /* of the first byte within the SDU */
	bool last;	 /* holds the SDU's last byte */
	bool polls;	 /* AM only */
};

/* The settings of a bearer that no CU sets up. */
const struct rlc_config *rlc_default_config(enum rlc_mode mode);

static inline uint32_t rlc_sn_mask(const struct rlc_config *config)
{
	return (1U << config->sn_bits) - 1;
}

/* AM_Window_Size and UM_Window_Size, TS 38.322 7.2. */
static inline uint32_t rlc_window(const struct rlc_config *config)
{
	return 1U << (config->sn_bits - 1);
}

/* State variables count on past their modulus and wrap at 32 bits, as a queue's positions do. */
static inline bool rlc_before(uint32_t count, uint32_t other)
{
	return (int32_t)(count - other) < 0;
}

static inline bool rlc_is_whole(struct rlc_header header)
{
	return header.offset == 0 && header.last;
}

/* The bytes up to the end of the SN field, which is 1 for 6 bits, 2 for 12 and 3 for 18. */
static inline uint32_t rlc_sn_bytes(const struct rlc_config *config)
{
	return (config->sn_bits + 7U) / 8;
}

static inline uint32_t rlc_header_bytes(const struct rlc_config *config, struct rlc_header header)
{
	if (config->mode == RLC_UM && rlc_is_whole(header))
		return 1;
	return rlc_sn_bytes(config) + (header.offset > 0 ? RLC_SO_BYTES : 0);
}

/* Whether the D/C field marks a control PDU. */
static inline bool rlc_is_control(const struct rlc_config *config, const uint8_t *pdu,
				  size_t length)
{
	return config->mode == RLC_AM && length > 0 && !(pdu[0] & 0x80);
}

/* A field of 1 to 4 bytes, most significant first. Writing returns the byte after it. */
uint8_t *rlc_write_field(uint32_t value, uint32_t bytes, uint8_t *out);
uint32_t rlc_read_field(const uint8_t *in, uint32_t bytes);

/* Returns where the data goes. */
uint8_t *rlc_write_header(const struct rlc_config *config, struct rlc_header header, uint8_t *out);

/* Returns NULL if the data PDU has a sound header and some data, or else what is wrong. */
const char *rlc_read_header(const struct rlc_config *config, const uint8_t *pdu, size_t length,
			    struct rlc_header *header);
