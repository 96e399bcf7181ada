/* What goes before a MAC PDU in a capture, to tell Wireshark what it is. */
#pragma once

#include "mac/mac.h"
#include "nr/carrier.h"

enum {
	FRAMING_LINK_TYPE = 252, /* LINKTYPE_WIRESHARK_UPPER_PDU */
	FRAMING_MAX_BYTES = 48,
};

struct framing {
	uint8_t bytes[FRAMING_MAX_BYTES];
	size_t size;
};

struct framing framing_of(const struct mac_tapped_pdu *tb, const struct carrier *carrier);
