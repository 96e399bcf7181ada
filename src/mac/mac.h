/*
 * The MAC of one cell: P7 indications in, P7 requests out. It joins the scheduler to the bearers'
 * packets and to nFAPI, and has no socket or clock, so that the daemon and nrsched-sim run the
 * same code. Its time is the air's, which it reads from SLOT.indications.
 */
#pragma once

#include "config/config.h"
#include "stats/stats.h"

struct mac;
struct p7_message;

/* What the MAC needs from the program around it, which embeds this struct in its own. */
struct mac_host {
	/* The message and its payloads last only for the call. */
	void (*send)(struct mac_host *host, const struct p7_message *request);

	/*
	 * Optional: the MAC no longer holds this downlink packet, whatever became of it.
	 * A bearer numbers its packets from 0 as they are offered.
	 */
	void (*released)(struct mac_host *host, uint16_t rnti, uint32_t bearer, uint64_t packet);
};

/* Attaches the file's UEs. `seed` drives the traffic sources. NULL if memory is short. */
struct mac *mac_create(const struct config *config, uint64_t seed, struct mac_host *host);
void mac_destroy(struct mac *mac);

/*
 * Takes any decoded message. A SLOT.indication makes it send that slot's requests.
 * Returns NULL, or why the message was dropped as ill-timed or out of place.
 */
const char *mac_receive(struct mac *mac, const struct p7_message *indication);

/* The PHY went away. The next SLOT.indication may carry any number; nothing queued is lost. */
void mac_phy_lost(struct mac *mac);

/*
 * Brings the counters up to date and returns them. The host counts `bad_messages` and
 * `slot_work_ns` there itself, and adds to `late_slots`, where the MAC counts skipped slots.
 */
struct stats *mac_stats(struct mac *mac);
