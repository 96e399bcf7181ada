/*
 * The MAC of one cell: P7 indications in, P7 requests out. It joins the scheduler to the bearers'
 * packets and to nFAPI, and has no socket or clock, so that the daemon and nrsched-sim run the
 * same code. Its time is the air's, which it reads from SLOT.indications.
 */
#pragma once

#include "rlc/packet_source.h"
#include "rrm/cell_config.h"
#include "sched/explain.h"
#include "stats/stats.h"

struct mac;
struct p7_message;
struct slot_result;

/* A MAC PDU as the host's tap sees it. */
struct mac_tapped_pdu {
	enum direction direction;
	struct slot slot;
	uint16_t ue_index, rnti;
	uint8_t harq, round;
	const uint8_t *bytes;
	size_t size;
	enum common_kind common;
	bool is_bch; /* the MIB */
};

struct mac_ue_id {
	uint16_t rnti, ue_index;
	uint8_t ue_class;
};

enum mac_event_kind {
	MAC_UE_ARRIVED, /* by random access: it has acknowledged Msg4, and has a UE index */
	MAC_UE_LOST,	/* it fell silent, and is removed */
};

struct mac_event {
	enum mac_event_kind kind;
	struct mac_ue_id ue;
	const uint8_t *request; /* of an arrival: Msg3's CCCH message, for the RRC layer */
	size_t request_size;
};

/* What the MAC needs from the program around it, which embeds this struct in its own. */
struct mac_host {
	/* The message and its payloads last only for the call. */
	void (*send)(struct mac_host *host, const struct p7_message *request);

	/*
	 * Optional: the MAC no longer holds this downlink packet, whatever became of it.
	 * A bearer numbers its packets from 0 as they are offered.
	 */
	void (*released)(struct mac_host *host, uint16_t rnti, uint32_t bearer, uint64_t packet);

	/* Optional: an uplink packet that no built-in source made. It lasts only for the call. */
	void (*deliver)(struct mac_host *host, uint16_t rnti, uint32_t bearer,
			const uint8_t *packet, size_t size);

	/* Optional: sees each downlink transmission, and each uplink TB that is decoded. */
	void (*tap)(struct mac_host *host, const struct mac_tapped_pdu *tb);

	/* Optional: sees the slot result when it is made, and again after each amendment. */
	void (*observe)(struct mac_host *host, const struct slot_result *result);

	/* Optional: a UE has arrived or is lost. The call must not add or remove UEs. */
	void (*announce)(struct mac_host *host, const struct mac_event *event);

	/* Optional: room for the payloads of the TX_DATA.request that is sent next, or NULL. */
	uint8_t *(*lend)(struct mac_host *host, size_t bytes);
};

struct mac_bearer_id {
	uint16_t ue_index;
	uint8_t ue_class, bearer;
};

/* Built-in traffic, which sim/traffic implements. An implementation embeds this in its own struct.
 */
struct mac_traffic {
	/* Starts a bearer's downlink source afresh. It lasts until the next start for that bearer.
	 */
	struct packet_source *(*start)(struct mac_traffic *traffic, struct mac_bearer_id id,
				       int64_t now_ns);
	/* Whether a reload has changed that source since it was started. */
	bool (*has_changed)(struct mac_traffic *traffic, struct mac_bearer_id id);
	payload_writer *write_payload;
	/* Whether a UE's source made this uplink packet. If so, moves `time_ns` back from its
	 * reception to its arrival at the UE. */
	bool (*read_arrival)(struct mac_traffic *traffic, struct mac_bearer_id id,
			     const uint8_t *packet, size_t length, int64_t *time_ns);
	void (*destroy)(struct mac_traffic *traffic);
};

/* Attaches the file's UEs, and takes `traffic` over. NULL if memory is short, as it is if `traffic`
 * is NULL. */
struct mac *mac_create(const struct cell_config *config, struct mac_traffic *traffic,
		       struct mac_host *host);
void mac_destroy(struct mac *mac);

/*
 * Receives any decoded message. On a SLOT.indication it sends that slot's requests. Returns NULL,
 * or why the message was dropped as ill-timed or out of place.
 */
const char *mac_receive(struct mac *mac, const struct p7_message *indication);

/* The PHY went away. The next SLOT.indication may carry any number; nothing queued is lost. */
void mac_phy_lost(struct mac *mac);

/*
 * Brings the counters up to date and returns them. The host counts `bad_messages` and
 * `slot_work_ns` there itself, and adds to `late_slots`, where the MAC counts skipped slots.
 */
struct stats *mac_stats(struct mac *mac);

/* The same for one UE, with its entry of `ues`. False if the UE index is free. */
bool mac_ue_stats(struct mac *mac, uint32_t ue_index, struct ue_stats *stats);

/* ---- UEs and their packets ---- */

enum mac_verdict {
	MAC_DONE,
	MAC_UNKNOWN_UE,
	MAC_UNKNOWN_BEARER,
	MAC_BAD_SIZE,
	MAC_QUEUE_FULL,
	MAC_BAD_RNTI,
	MAC_RNTI_TAKEN,
	MAC_RNTI_LEAVING,
	MAC_UE_CLASS_FULL,
	MAC_NO_UE_INDEX,
	MAC_NO_MEMORY,
	MAC_OWNED_BY_CU,
};

/* The cause and, where there is one, the cure. */
const char *mac_verdict_text(enum mac_verdict verdict);

/* Copies a packet into a downlink queue, `after_ns` since the latest SLOT.indication. */
enum mac_verdict mac_offer(struct mac *mac, uint16_t rnti, uint32_t bearer, const uint8_t *packet,
			   size_t size, int64_t after_ns);

/* Adds a UE of a class. With `*rnti` 0, it gets a free C-RNTI. */
enum mac_verdict mac_add_ue(struct mac *mac, uint32_t class_index, uint16_t *rnti);

/* Whether a UE could have this RNTI, and how many UEs could be added. */
enum mac_verdict mac_check_rnti(const struct mac *mac, uint16_t rnti);
uint32_t mac_free_ue_indices(struct mac *mac);

/*
 * Removes a UE, and counts its queued packets as dropped. Its index is free once nothing of it is
 * on air.
 */
enum mac_verdict mac_remove_ue(struct mac *mac, uint16_t rnti);

/* Both return false if there is no such UE. `ue_index` is below the cell's `ue_capacity`. */
bool mac_find_ue(const struct mac *mac, uint16_t rnti, struct mac_ue_id *id);
bool mac_ue_at(const struct mac *mac, uint32_t ue_index, struct mac_ue_id *id);

/* The UE index must be in use. */
struct explanation mac_explain(const struct mac *mac, uint32_t ue_index, enum direction direction);

/* ---- Between slots ---- */

/*
 * Schedules urgent traffic at once, into the latest slot, `after_ns` since its SLOT.indication.
 * The host calls it after each message and each offered packet, if its PHY takes amendments, and
 * again at the time that it returns: that of the next urgent arrival in this slot, or INT64_MAX.
 * It sends the requests that it needs, in the usual order, each marked as an amendment.
 */
int64_t mac_amend(struct mac *mac, int64_t after_ns);

/* Applies a configuration that has changed in place, as reload/revision.h allows. */
void mac_follow_config(struct mac *mac);

/* Bars these PRBs to data and DCIs from the next slot on. Returns NULL, or why it cannot. */
const char *mac_bar_prbs(struct mac *mac, const struct prb_set *prbs);

/* Both return NULL, or why they cannot. Index 0 is SIB1, and the other SI messages follow it. */
const char *mac_set_system_information(struct mac *mac, uint32_t index,
				       const struct opaque *message);
const char *mac_page(struct mac *mac, uint32_t ue_id, const struct opaque *message);
