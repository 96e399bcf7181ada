/*
 * The simulated PHY with its UEs and its rule checker: P7 requests in, P7 indications out. It has
 * no socket or clock. Its time is the air's, in which slot 0 begins at 0 (see slot_symbol_ns), so
 * the first event, that slot's SLOT.indication, is due `phy.lead_symbols` before 0.
 */
#pragma once

#include "config/config.h"
#include "sim/checker/breach.h"
#include "stats/refusal.h"
#include "stats/stats.h"

struct caller_tally;
struct phy;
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

	/* The MAC is in the same process, and the host calls the last three functions below. */
	bool sees_mac;

	/* Requests take no time to come, so an amendment must be `phy.lead_symbols` early. */
	bool is_instant;
};

/* Attaches the file's static UEs, and switches the others on. `config` must outlive the PHY. NULL
 * if memory is short. */
struct phy *phy_create(const struct config *config, uint64_t seed, struct phy_host *host);
void phy_destroy(struct phy *phy);

/* After a revision of its configuration. UEs keep their sources. False if memory is short. */
bool phy_follow_config(struct phy *phy);

/* False if the group or the seat does not exist, the seat or the RNTI is taken, or memory is short.
 */
bool phy_attach(struct phy *phy, uint32_t group, uint32_t ue_index, uint16_t rnti);

/*
 * The same for the UE that has won this RNTI by random access. If none has, because the cell took
 * noise for an ACK, the seat stays silent.
 */
bool phy_admit(struct phy *phy, uint32_t group, uint32_t ue_index, uint16_t rnti);

/* False if there is no such UE. One that came by random access tries again. */
bool phy_detach(struct phy *phy, uint16_t rnti);

/*
 * Switches UEs of a random-access group on, or the newest off, of which the cell is not told. They
 * are numbered for paging as they are switched on, from 0. False if memory is short.
 */
bool phy_set_count(struct phy *phy, uint32_t group, uint32_t count);

/* What those UEs have done on the common channels. */
const struct caller_tally *phy_tally(const struct phy *phy);

/* Copies a packet into a UE's uplink queue. */
enum refusal phy_offer(struct phy *phy, uint16_t rnti, uint32_t bearer, const uint8_t *packet,
		       size_t size);

/*
 * Changes a group's channel, except for its model, delay spread and antennas. The fading goes on
 * without a jump.
 */
void phy_set_channel(struct phy *phy, uint32_t group, const struct channel_config *channel);

/*
 * The rule checker holds the DCIs of slot `from` and later, and what they grant, to these blocked
 * blocks. After mac_bar_prbs(), `from` is the slot after phy_indicated().
 */
void phy_block_prbs(struct phy *phy, const struct prb_set *prbs, struct slot from);

/* The slot of the latest SLOT.indication. */
struct slot phy_indicated(const struct phy *phy);

/* The air time that it has reached. */
int64_t phy_now_ns(const struct phy *phy);

/* There is always a next event. A request can bring it forward. */
int64_t phy_next_event_ns(const struct phy *phy);

/* Runs every event that is due up to and including `air_ns`. */
void phy_advance(struct phy *phy, int64_t air_ns);

/*
 * Takes any decoded message, at the air time that the PHY has reached. UL_TTI.request is the last
 * of a slot; a slot that begins without it stays silent, and counts in `late_slots`.
 * An amendment that comes too late for one of its channels counts there too.
 * Returns NULL, or why the message was dropped as late or out of place.
 */
const char *phy_receive(struct phy *phy, const struct p7_message *request);

/* A request could not be decoded. The slots that it may have been for stay silent. */
void phy_request_lost(struct phy *phy);

/*
 * Brings the counters up to date and returns them: the receivers' truth, and what the air shows
 * of the sender. The host counts `bad_messages` there itself.
 */
struct stats *phy_stats(struct phy *phy);

/* The violations, by kind. */
const struct breaches *phy_breaches(const struct phy *phy);

/* The MAC no longer holds this downlink packet (mac_host.released). */
void phy_released(struct phy *phy, uint16_t rnti, uint32_t bearer, uint64_t packet);

/* The MAC has accepted this indication. Only then does uplink data count as delivered. */
void phy_arrived(struct phy *phy, const struct p7_message *indication);

/* Like phy_stats(), with the MAC's own count of the downlink packets offered and held. */
struct stats *phy_stats_with(struct phy *phy, const struct stats *mac);
