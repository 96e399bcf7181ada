/*
 * The far end of P7, as cheap as it can be: it indicates slots, and answers each PUCCH with ACKs
 * and CQI 15 at the highest rank. It asks for no uplink, and decodes only UL_TTI.requests. It knows
 * its VNF by address alone, so that may be in this process or, after a handshake, in another.
 */
#pragma once

#include "config/config.h"
#include "fapi/p7_endpoint.h"

struct datagram_sizes {
	uint32_t count;
	uint16_t bytes[P7_MAX_BATCH];
};

/* What crossed the socket for one slot. */
struct slot_exchange {
	struct datagram_sizes indications, requests;
};

struct ideal_phy;

/* Opens a free port on the host of `vnf`, for the file's UEs. NULL with errno set. */
struct ideal_phy *ideal_phy_create(const struct config *config, struct sockaddr_in vnf);
void ideal_phy_destroy(struct ideal_phy *phy);

struct sockaddr_in ideal_phy_address(const struct ideal_phy *phy);

/* Readable when requests wait. */
int ideal_phy_fd(const struct ideal_phy *phy);

/* Turns to the address that a handshake gave, and has the kernel note when each request comes. */
void ideal_phy_follow(struct ideal_phy *phy, struct sockaddr_in vnf);

/* Sends the feedback that is due, and the next SLOT.indication. Returns NULL, or why it cannot. */
const char *ideal_phy_indicate(struct ideal_phy *phy);

/* Reads the requests that wait, and never blocks. Returns NULL, or what was wrong with one. */
const char *ideal_phy_collect(struct ideal_phy *phy);

/* The exchange of the latest slot, once its last request has been collected; NULL until then. */
const struct slot_exchange *ideal_phy_exchange(const struct ideal_phy *phy);

/*
 * After ideal_phy_follow(), that slot's time from just before the SLOT.indication until that
 * request reached the socket, however much later it was read.
 */
int64_t ideal_phy_answer_ns(const struct ideal_phy *phy);
