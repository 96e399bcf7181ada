/*
 * All the NAS of a simulated cell: a Registration Request, TS 24.501 8.2.6, tells the simulated CU
 * which of the file's UEs has come. The CU then sets up bearer i of that UE class as DRB i + 1.
 */
#pragma once

#include <string.h>

#include "util/base.h"

enum {
	NAS_REGISTRATION_BYTES = 21,
	NAS_TMSI_AT = 13,
	NAS_TMSI_BYTES = 4,
	NAS_SST_AT = 20,
	NAS_FIRST_OWN_SST = 128, /* an operator's, TS 23.003 28.4.2 */
};

struct nas_registration {
	uint8_t ue_class; /* sent as the requested slice type */
	uint32_t serial;  /* from 0, in the order of switching on; also its 5G-S-TMSI */
};

static inline void nas_write_registration(struct nas_registration registration,
					  uint8_t bytes[NAS_REGISTRATION_BYTES])
{
	/* The header without a key, a 5G-GUTI of PLMN 001-01, and the requested NSSAI. */
	static const uint8_t blank[NAS_REGISTRATION_BYTES] = {0x7e,
							      0x00,
							      0x41,
							      0x71,
							      0x00,
							      0x0b,
							      0xf2,
							      0x00,
							      0xf1,
							      0x10,
							      [NAS_TMSI_AT + NAS_TMSI_BYTES] = 0x2f,
							      0x02,
							      0x01};

	memcpy(bytes, blank, sizeof(blank));
	for (uint32_t i = 0; i < NAS_TMSI_BYTES; i++)
		bytes[NAS_TMSI_AT + i] =
			(uint8_t)(registration.serial >> 8 * (NAS_TMSI_BYTES - 1 - i));
	bytes[NAS_SST_AT] = (uint8_t)(NAS_FIRST_OWN_SST + registration.ue_class);
}

static inline bool nas_read_registration(const uint8_t *bytes, size_t size,
					 struct nas_registration *registration)
{
	if (size != NAS_REGISTRATION_BYTES || bytes[NAS_SST_AT] < NAS_FIRST_OWN_SST)
		return false;
	*registration =
		(struct nas_registration){(uint8_t)(bytes[NAS_SST_AT] - NAS_FIRST_OWN_SST), 0};
	for (size_t i = 0; i < NAS_TMSI_BYTES; i++)
		registration->serial = registration->serial << 8 | bytes[NAS_TMSI_AT + i];
	return true;
}
