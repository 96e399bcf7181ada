/*
 * The simulated PHY with its UEs and its rule checker: P7 requests in, P7 indications out. It has
 * no socket or clock. Its time is the air's, in which slot 0 begins at 0 (see slot_symbol_ns), so
 * the first event, that slot's SLOT.indication, is due `phy.lead_symbols` before 0.
 */
#pragma once

#include "config/config.h"
#include "sim/air/phy_host.h"
#include "sim/air/violation.h"
#include "stats/refusal.h"
#include "stats/stats.h"

struct ra_ue_counters;
struct phy;

/* Attaches the file's static UEs, and switches the others on. `config` must outlive the PHY. NULL
 * if memory is short. */
struct phy *phy_create(const struct config *config, uint64_t seed, struct phy_host *host);
void phy_destroy(struct phy *phy);

/*
 * Call it after a revision of the configuration. UEs keep their sources. False if memory is short.
 */
bool phy_follow_config(struct phy *phy);

/*
 * False if the UE class or index does not exist, the index or RNTI is in use, or memory is short.
 * This and the next two are not for a DU's cell, whose UEs come and go by their own RRC.
 */
bool phy_attach(struct phy *phy, uint32_t class_index, uint32_t ue_index, uint16_t rnti);

/*
 * Attaches the UE that has won this RNTI by random access. If none has, because the cell mistook
 * noise for an ACK, the UE index is occupied but silent.
 */
bool phy_admit(struct phy *phy, uint32_t class_index, uint32_t ue_index, uint16_t rnti);

/* False if there is no such UE. A UE that came by random access starts it again. */
bool phy_detach(struct phy *phy, uint16_t rnti);

/*
 * Switches UEs of a random-access class on, or the newest off without telling the cell. Their
 * paging identities count up from 0 as they are switched on. False if memory is short.
 */
bool phy_set_count(struct phy *phy, uint32_t class_index, uint32_t count);

/* The random-access UEs' counts of the common channels. */
const struct ra_ue_counters *phy_ra_counters(const struct phy *phy);

/* Copies a packet into a UE's uplink queue. */
enum refusal phy_offer(struct phy *phy, uint16_t rnti, uint32_t bearer, const uint8_t *packet,
		       size_t size);

/*
 * Changes a UE class's channel, except for its model, delay spread and antennas. The fading goes on
 * without a jump.
 */
void phy_set_channel(struct phy *phy, uint32_t class_index, const struct channel_config *channel);

/*
 * Bars PRBs: the rule checker holds the DCIs of slot `from` and later, and their grants, to this.
 * After mac_bar_prbs(), `from` is the slot after phy_indicated().
 */
void phy_bar_prbs(struct phy *phy, const struct prb_set *prbs, struct slot from);

/* The slot of the latest SLOT.indication. */
struct slot phy_indicated(const struct phy *phy);

/* The air time that the PHY has reached. */
int64_t phy_now_ns(const struct phy *phy);

/* There is always a next event. A request can bring it forward. */
int64_t phy_next_event_ns(const struct phy *phy);

/* Runs every event that is due up to and including `air_ns`. */
void phy_advance(struct phy *phy, int64_t air_ns);

/*
 * Receives any decoded message, at the air time that the PHY has reached. UL_TTI.request is the
 * last of a slot; a slot that begins without it stays silent, and counts in `late_slots`. An
 * amendment that comes too late for one of its channels counts there too. Returns NULL, or why the
 * message was dropped as late or out of place.
 */
const char *phy_receive(struct phy *phy, const struct p7_message *request);

/* Notes that a request could not be decoded. The slots that it may have been for stay silent. */
void phy_request_lost(struct phy *phy);

/*
 * Brings the counters up to date and returns them: what the receivers have counted, and what the
 * air shows of the sender. The host counts `bad_messages` there itself.
 */
struct stats *phy_stats(struct phy *phy);

/* The violations, by kind. */
const struct violations *phy_violations(const struct phy *phy);

/* The same, for a simulated CU to add those that it finds. */
struct violations *phy_violation_log(struct phy *phy);

/* The MAC no longer holds this downlink packet (mac_host.released). */
void phy_released(struct phy *phy, uint16_t rnti, uint32_t bearer, uint64_t packet);

/* The MAC has accepted this indication. Only then does uplink data count as delivered. */
void phy_arrived(struct phy *phy, const struct p7_message *indication);

/* Like phy_stats(), with the MAC's own count of the downlink packets offered and held. */
struct stats *phy_stats_with(struct phy *phy, const struct stats *mac);
