/* What goes before a MAC PDU in a capture, to tell Wireshark what it is. */
#pragma once

#include "mac/mac.h"
#include "nr/carrier.h"

enum {
	PREAMBLE_LINK_TYPE = 252, /* LINKTYPE_WIRESHARK_UPPER_PDU */
	PREAMBLE_MAX_BYTES = 48,
};

struct preamble {
	uint8_t bytes[PREAMBLE_MAX_BYTES];
	size_t size;
};

struct preamble preamble_of(const struct mac_block *block, const struct carrier *carrier);
