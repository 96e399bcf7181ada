/* The callbacks of the program that runs the simulated PHY. */
#pragma once

#include "util/base.h"

struct p7_message;

/* What the PHY needs from the program around it, which embeds this struct in its own. */
struct phy_host {
	/*
	 * The message and its payloads last only for the call, which must not advance the PHY.
	 * `faults` are not applied: see faults.h.
	 */
	void (*send)(struct phy_host *host, const struct p7_message *indication);

	/* Optional: a downlink packet that no built-in source made. It lasts only for the call. */
	void (*deliver)(struct phy_host *host, uint16_t rnti, uint32_t bearer,
			const uint8_t *packet, size_t size);

	/* The MAC is in the same process, and the host calls phy_released() and phy_arrived(). */
	bool sees_mac;

	/* Requests take no time to come, so an amendment must be `phy.lead_symbols` early. */
	bool is_instant;
};
