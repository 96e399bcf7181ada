/*
 * What OpenAirInterface's PHY needs beyond the protocol, all of it. The daemon passes each message
 * through here when the handshake has shown that PHY. fapi/dialect.h has its wire format.
 */
#pragma once

#include "config/config.h"
#include "fapi/p7.h"

/* Its owner embeds it. */
struct oai {
	void (*send)(struct oai *oai, const struct p7_message *request);
	bool reversed_acks;
	struct p7_message scratch;
};

/* Sends what that PHY needs for this request: itself, nothing, or more. */
void oai_send(struct oai *oai, const struct p7_message *request);

/* Returns the indication as another PHY would have sent it. It lasts until the next call. */
const struct p7_message *oai_receive(struct oai *oai, const struct p7_message *indication);

/* NULL, or the first thing in this cell that that PHY cannot do, with the cure. */
const char *oai_objection(const struct config *config);
