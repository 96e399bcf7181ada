/* What goes before each PDU in a capture, to tell Wireshark what it is. */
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

/* For a PDU that this dissector takes as it is, such as "f1ap". */
struct framing framing_for(const char *dissector);
