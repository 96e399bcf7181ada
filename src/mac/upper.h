/*
 * The MAC as a DU sees it: UEs from Msg3 to their release, their bearers by LCID, and the cell's
 * state. A UE is known by its UE index, from upper_reserve_ue() to upper_release_ue().
 * SIB1 and pages go through mac_set_system_information() and mac_page().
 */
#pragma once

#include "mac/mac.h"
#include "nr/rlc_config.h"

enum {
	UPPER_MAX_CCCH_BYTES = COMMON_MAX_BYTES - 3, /* beside its subheader */
};

enum upper_event {
	UPPER_CONNECTED,     /* Msg4 is through, and the UE is served from now on */
	UPPER_ACCESS_FAILED, /* its random access has ended without that */
	UPPER_SILENT,	     /* it has not been heard for its class's `silence_ms` */
	UPPER_RLC_FAILURE,   /* an AM bearer has reached maxRetxThreshold */

	/*
	 * It has come back by random access with its C-RNTI. After sr-TransMax it has released its
	 * SR, CSI and SRS resources (TS 38.331 5.3.12), which only a reconfiguration restores.
	 */
	UPPER_RETURNED,
};

/*
 * The DU embeds this in its own struct. In `ccch` and `event` it may call anything here. In
 * `deliver` it may offer SDUs, and in the others do neither. Bytes last only for the call.
 */
struct upper_listener {
	/* Msg3 has brought a CCCH message. Within a second, upper_send_ccch() should answer it. */
	void (*ccch)(struct upper_listener *listener, uint16_t rnti, const uint8_t *message,
		     size_t size);

	/* The UE stays, whatever has happened, until upper_release_ue(). */
	void (*event)(struct upper_listener *listener, uint32_t ue_index, enum upper_event event);

	/* An uplink RLC SDU. */
	void (*deliver)(struct upper_listener *listener, uint32_t ue_index, uint8_t lcid,
			const uint8_t *sdu, size_t size);

	/*
	 * RLC no longer holds this downlink SDU. It was delivered if the UE has acknowledged it:
	 * by a status report in AM, and by HARQ in UM.
	 */
	void (*released)(struct upper_listener *listener, uint32_t ue_index, uint8_t lcid,
			 uint64_t sdu, bool is_delivered);

	/* Fills in what the DU knows of a UE, for mac_ue_stats(). */
	void (*describe)(struct upper_listener *listener, uint32_t ue_index,
			 struct ue_context_stats *context);

	/*
	 * Each call below that names a class and succeeds takes over one reference to it. This
	 * gives one back, once nothing on air depends on it. mac_destroy() gives none back.
	 */
	void (*release_class)(struct upper_listener *listener, uint32_t class_index);
};

/* Makes the MAC a DU's. Its cell is off until upper_set_active(). */
void upper_open(struct mac *mac, struct upper_listener *listener);

/* An inactive cell sends nothing, and ends all random access. Its UEs stay. */
void upper_set_active(struct mac *mac, bool is_active);

/* The air's time, which stands still without a PHY. */
int64_t upper_now_ns(const struct mac *mac);

/* ---- UEs ---- */

/*
 * Gives the UE of a CCCH message an index, and so its resources: see rrm_ue_resources(). It has no
 * bearer yet, and is not served before UPPER_CONNECTED.
 */
enum mac_verdict upper_reserve_ue(struct mac *mac, uint16_t rnti, uint32_t class_index,
				  uint32_t *ue_index);

/*
 * Sends SRB0's message in Msg4, or after it if the contention resolution could not wait. A UE
 * that is reserved when it has gone is then connected; for RRCReject, release it first or reserve
 * none. MAC_UNKNOWN_UE if that random access is over, or has its answer.
 */
enum mac_verdict upper_send_ccch(struct mac *mac, uint16_t rnti, const uint8_t *message,
				 size_t size);

/* Drops its bearers, with no further call about it. Its index is reused only slots later. */
void upper_release_ue(struct mac *mac, uint32_t ue_index);

/*
 * Moves a UE to another class. No new TB starts until those of its present class have ended, so an
 * SDU that is offered after this call goes out under the new one. A later call overrides an
 * earlier one that has not taken effect.
 *
 * Begin before an RRCReconfiguration is offered. `interim` holds under both configurations, and the
 * slots of the CSI reports of the old class and of `target` are kept free of other UCI. Only
 * `interim` is taken over. Commit when the UE is known to have one configuration: the new one, or
 * after a failure the old.
 */
void upper_begin_reconfiguration(struct mac *mac, uint32_t ue_index, uint32_t interim_class,
				 uint32_t target_class);
void upper_commit_reconfiguration(struct mac *mac, uint32_t ue_index, uint32_t class_index);

/* ---- Bearers ---- */

/* GBR and MBR in bit/s. 0 leaves each to the service. */
struct upper_rates {
	uint64_t guaranteed_bps[DIRECTIONS], maximum_bps[DIRECTIONS];
};

/*
 * Makes a bearer's RLC entity; `service` is an index. The bearer queues and receives at once, and
 * is scheduled while the UE's class lists its LCID. It replaces any that has this LCID.
 */
enum mac_verdict upper_add_bearer(struct mac *mac, uint32_t ue_index,
				  const struct rlc_bearer_config *config, uint32_t service);

/* These do nothing if the UE has no such bearer. */
void upper_set_rates(struct mac *mac, uint32_t ue_index, uint8_t lcid,
		     const struct upper_rates *rates);
void upper_remove_bearer(struct mac *mac, uint32_t ue_index, uint8_t lcid);
void upper_reestablish_bearer(struct mac *mac, uint32_t ue_index, uint8_t lcid);

/* Copies a downlink SDU. A bearer numbers those that it accepts from 0. */
enum mac_verdict upper_offer(struct mac *mac, uint32_t ue_index, uint8_t lcid, const uint8_t *sdu,
			     size_t size);

/* Drops the SDUs from `first` to before `end` of which nothing has been sent: TS 38.322 5.4. */
void upper_discard(struct mac *mac, uint32_t ue_index, uint8_t lcid, uint64_t first, uint64_t end);

/* A bearer's downlink queue, for NR-U's flow control. Zeros if there is no such bearer. */
struct upper_queue {
	uint32_t waiting_bytes, free_bytes;
	uint64_t accepted;    /* the number that the next SDU gets */
	uint64_t transmitted; /* all SDUs before this number have been sent once, or dropped */
	uint64_t delivered;   /* in AM, all before this one are acknowledged, or dropped */
};

struct upper_queue upper_queue(const struct mac *mac, uint32_t ue_index, uint8_t lcid);
