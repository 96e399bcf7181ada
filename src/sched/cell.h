/*
 * The scheduler of one cell: feedback and backlogs in, one slot's decisions out.
 * It has no socket or clock, and allocates memory only when it is created.
 * A UE is known by its index, which lies below RRM's `ue_capacity`.
 */
#pragma once

#include "nr/bsr.h"
#include "rrm/cell_config.h"
#include "sched/explain.h"
#include "sched/result/listener.h"
#include "sched/result/result.h"
#include "stats/stats.h"

/* A jump of this many slots outlasts all that the cell has granted or awaits. */
enum {
	CELL_HORIZON_SLOTS = 128
};

struct cell;

/* The cell counts in `stats`. NULL if memory is short. */
struct cell *cell_create(const struct cell_config *config, struct stats *stats,
			 struct cell_listener *listener);
void cell_destroy(struct cell *cell);

/* After its policy, services or slices have changed in place, or UE classes were added. */
void cell_follow_config(struct cell *cell);

/* After a class that no UE has was made, or made anew. */
void cell_follow_class(struct cell *cell, uint32_t ue_class);

/* A cell is on at first. One that is off sends nothing, and ends all random access. */
void cell_switch(struct cell *cell, bool is_on);

/* Keeps data and DCIs off these PRBs. */
void cell_bar_prbs(struct cell *cell, const struct prb_set *prbs);

/* ---- UEs ---- */

/* The index and the RNTI must be free. */
void cell_attach(struct cell *cell, uint32_t ue_index, uint32_t ue_class, uint16_t rnti);

/*
 * For a UE that has just been attached, and has yet to get RRCSetup: it is served only after the
 * second call, once it has had the time to process that message.
 */
void cell_await_setup(struct cell *cell, uint32_t ue_index);
void cell_complete_setup(struct cell *cell, uint32_t ue_index);

/*
 * Holds back the UE's new TBs until it has none left, then moves it and tells the listener. It
 * keeps its channel state, and by LCID its backlogs. A later call overrides one that is under way.
 */
void cell_change_class(struct cell *cell, uint32_t ue_index, uint32_t ue_class);

/* The same for a UE that may have its present configuration or the target's, until the next change.
 */
void cell_begin_interim(struct cell *cell, uint32_t ue_index, uint32_t interim_class,
			uint32_t target_class);

/* A bearer's own GBR and MBR, until the UE's class changes. 0 leaves one to its service. */
void cell_set_rates(struct cell *cell, uint32_t ue_index, uint32_t bearer, enum direction direction,
		    double guaranteed_mbps, double maximum_mbps);

/*
 * Stops serving the UE. Its index stays in use while its transmissions are on air, until
 * cell_vacate() frees it and returns true.
 */
void cell_detach(struct cell *cell, uint32_t ue_index);
bool cell_vacate(struct cell *cell, uint32_t ue_index);

/* For when the PHY is gone: drops the TBs on air, which its successor knows nothing of. */
void cell_abandon_tbs(struct cell *cell);

/* What waits on a downlink bearer, headers included, and since when. */
void cell_set_backlog(struct cell *cell, uint32_t ue_index, uint32_t bearer, uint32_t bytes,
		      int64_t oldest_ns);

/* The least time from a decision's first symbol to the end of decoding, on this bearer. */
int64_t cell_least_delay_ns(const struct cell *cell, uint32_t ue_index, uint32_t bearer);

/* Writes the bearers that may fill a downlink TB, first served first, and returns how many. */
uint8_t cell_fill_order(const struct cell *cell, const struct transmission *sent,
			uint8_t bearers[CONFIG_MAX_BEARERS]);

/* The NDI of an uplink TB that has just been received. */
bool cell_uplink_ndi(const struct cell *cell, const struct transmission *sent);

/* Grants the UE a small PUSCH, which shows that it is there and what it has to send. */
void cell_poll(struct cell *cell, uint32_t ue_index);

/*
 * Whether the UE has not been heard for so long, and for some DRX cycles more. From half that time
 * on, each call polls it, since an idle UE need not send anything.
 */
bool cell_watch_silence(struct cell *cell, uint32_t ue_index, int64_t limit_slots);

/* All but the bytes delivered, which the cell does not see. */
struct ue_stats cell_ue_stats(const struct cell *cell, uint32_t ue_index);
struct explanation cell_explain(const struct cell *cell, uint32_t ue_index,
				enum direction direction);

/* ---- Slots ---- */

/* `now` only ever grows, but may skip slots. The result lasts until the next call. */
const struct slot_result *cell_run_slot(struct cell *cell, struct slot now);

/*
 * Adds mini-slots to the latest slot, from `first_symbol` on, for urgent traffic that waits.
 * NULL if there is nothing to add.
 */
const struct slot_result *cell_amend(struct cell *cell, uint32_t first_symbol);

/* ---- Feedback. It may come late, twice or never. ---- */

/* Whose feedback, for which slot, and what the PHY measured. */
struct reception {
	struct slot slot;
	uint16_t rnti;
	uint32_t handle; /* only a hint: not every PHY returns it */
	bool has_snr;
	float snr_db;
};

/* `acks` and `csi` are empty if they were not heard. */
struct uci_report {
	bool has_acks, has_csi; /* whether the PHY looked for them */
	struct bits acks, csi, csi_2;
	bool sr;
};

/* Which code blocks of an uplink TB failed. A count of 0 says nothing. */
struct code_block_crcs {
	uint32_t count;
	const uint8_t *failed; /* code block i is bit i % 8 of byte i / 8 */
};

/* Each returns false for feedback that the cell does not await, and counts it. */
bool cell_receive_uci(struct cell *cell, const struct reception *reception,
		      const struct uci_report *report);
bool cell_receive_crc_failure(struct cell *cell, const struct reception *reception, uint32_t harq,
			      struct code_block_crcs crcs);

/* `half_db` has the SNR of each sounded PRB, in steps of half a dB from -64 dB. */
bool cell_receive_srs(struct cell *cell, const struct reception *reception, const uint8_t *half_db,
		      uint32_t prbs);

/* An uplink TB has arrived. Returns its transmission, once, and otherwise NULL. */
const struct transmission *cell_receive_tb(struct cell *cell, const struct reception *reception,
					   uint32_t harq);

/* What the TB that cell_receive_tb() has just returned held: MAC CEs, and data of a bearer. */
void cell_receive_bsr(struct cell *cell, const struct transmission *sent, const struct bsr *report);
void cell_receive_phr(struct cell *cell, uint32_t ue_index, int32_t headroom_db);
void cell_receive_cg_confirmation(struct cell *cell, uint32_t ue_index);
void cell_receive_data(struct cell *cell, struct slot slot, uint32_t ue_index, uint32_t bearer);

/* A whole packet took this much of that TB, so the next SR will probably need it too. */
void cell_receive_packet_size(struct cell *cell, uint32_t ue_index, uint32_t bearer,
			      uint32_t bytes);

/* ---- The common channels ---- */

void cell_receive_preamble(struct cell *cell, struct prach_occasion occasion, uint32_t preamble,
			   uint32_t timing_advance);

/*
 * After cell_receive_tb() has returned a Msg3: the MAC PDU for Msg4, or with size 0 none. If it
 * `awaits_ccch`, it is held back for cell_send_ccch() as long as contention resolution allows.
 */
void cell_answer_msg3(struct cell *cell, uint16_t rnti, const uint8_t *pdu, size_t size,
		      bool awaits_ccch);

/* A subPDU of at most COMMON_MAX_BYTES, for Msg4 or a TB after it. False if none is awaited. */
bool cell_send_ccch(struct cell *cell, uint16_t rnti, const uint8_t *subpdu, size_t size);

/* For a Msg3 with the C-RNTI of a connected UE, which wants a grant. */
void cell_receive_crnti_msg3(struct cell *cell, uint32_t ue_index);

/* Both return NULL, or why the message cannot be sent. Index 0 is SIB1, and then the others. */
const char *cell_set_system_information(struct cell *cell, uint32_t index,
					const struct opaque *message);
const char *cell_page(struct cell *cell, uint32_t ue_id, const struct opaque *message);
