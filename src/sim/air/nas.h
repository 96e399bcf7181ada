/*
 * What stands for NAS in a simulated cell: RRCSetupComplete tells the simulated CU which of the
 * file's UEs has come. The CU then sets up bearer i of that UE class as DRB i + 1.
 */
#pragma once

#include "util/base.h"

enum {
	NAS_REGISTRATION_BYTES = 5
};

struct nas_registration {
	uint8_t ue_class;
	uint32_t serial; /* from 0, in the order of switching on; also its 5G-S-TMSI */
};

static inline void nas_write_registration(struct nas_registration registration,
					  uint8_t bytes[NAS_REGISTRATION_BYTES])
{
	bytes[0] = registration.ue_class;
	for (uint32_t i = 1; i < NAS_REGISTRATION_BYTES; i++)
		bytes[i] = (uint8_t)(registration.serial >> 8 * (NAS_REGISTRATION_BYTES - 1 - i));
}

static inline bool nas_read_registration(const uint8_t *bytes, size_t size,
					 struct nas_registration *registration)
{
	if (size != NAS_REGISTRATION_BYTES)
		return false;
	*registration = (struct nas_registration){.ue_class = bytes[0]};
	for (size_t i = 1; i < size; i++)
		registration->serial = registration->serial << 8 | bytes[i];
	return true;
}
