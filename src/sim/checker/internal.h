/* The state and the functions that the rule checker's files share. */
#pragma once

#include "nr/rar.h"
#include "sim/air/match.h"
#include "sim/checker/checker.h"
#include "sim/checker/occupancy.h"

enum {
	CHECKER_EXPECTATION_SLOTS = MAX_K2 + 1,
	CHECKER_CSI_OFFSETS = 320,
	CHECKER_CSI_PERIODS = 10, /* the number of CSI report periods in TS 38.331 */
	CHECKER_PRACH_FRAMES = 4, /* more than a preamble and its RAR window touch */
	CHECKER_PRACH_SLOTS = 8,  /* that the longest preamble reaches over */
	CHECKER_RA_RNTIS = 20 * SLOT_SYMBOLS,
};

/* A HARQ process's TB, as its DCIs describe it. */
struct seen_tb {
	uint32_t tbs_bits; /* 0 if no DCI has given it */
	struct code_blocks code_blocks;
	uint32_t checksum;
	bool used, ndi, has_checksum;
	bool doubtful; /* a lost slot may have hidden one of its DCIs */
	struct slot dci_slot;
	int64_t busy_until; /* a symbol */
	struct uci_codeword codeword;
};

/* A UE's latest PUSCH. The pointers last as long as its slot is checked. */
struct seen_pusch {
	struct slot slot;
	const struct grant_due *codewords[2]; /* or NULL */
	const struct p7_pusch *pdu;	      /* of the first codeword */
};

/* A UE's SPS in the downlink, or its configured grant in the uplink. */
struct seen_sps {
	bool active;
	bool was_served, was_missed; /* an occasion, and then a later one */
	int64_t listens_until;	     /* uplink: a released grant may have PDUs before this slot */
	struct periodic when;
	struct slot first;     /* the first occasion without a DCI of its own */
	struct ue_grant grant; /* as it was activated */
};

/* The checker's state for one UE. A slot or symbol is negative until the event has happened. */
struct checked_ue {
	const struct rrc_context *rrc;
	struct checked_ue *next_with_csi; /* at the same offset */
	struct checked_ue *next_with_srs; /* the same */
	struct checked_ue *next_with_sps;
	struct slot unknown_until;
	struct slot unsure_until;  /* the latest slot that may or may not have been an occasion */
	struct slot active_until;  /* the first slot after the DRX inactivity timer */
	struct slot settled_from;  /* the cell surely knows of its latest reconfiguration */
	struct slot unheard_since; /* the cell first passed over its CSI; 0 for not since then */
	struct slot last_listened; /* the latest slot with a PUCCH or PUSCH PDU for it */
	bool has_pending_sr;	   /* the PHY has reported one, and no new uplink TB has followed */
	uint8_t longest_k1, longest_k2;
	struct seen_tb tbs[DIRECTIONS][HARQ_PROCESSES];
	struct grant_history {
		int64_t last_dci, end,
			earlier_end; /* `earlier_end` is of the grants before the last DCI */
		struct slot slot;    /* of the latest PDSCH or PUSCH on air */
		uint16_t symbols;    /* of all in that slot */
		bool has_slot_based;
	} histories[DIRECTIONS];
	struct seen_dcis {
		struct slot slot;
		uint32_t formats; /* a mask */
		uint8_t count[DIRECTIONS];
	} dcis; /* of the latest slot that had any */
	struct seen_pusch pusch;
	struct seen_sps sps[DIRECTIONS];
	struct slot sp_csi_from; /* the earliest for semi-persistent CSI, by the MAC CEs so far */
	int64_t last_occasion;	 /* of HARQ-ACK */
	struct slot pucch_checked;
	uint16_t pucch_symbols; /* in that slot, without a lone SR */
};

/* The HARQ-ACK codebook that a UE's DCIs have put into one sub-slot. */
struct feedback_due {
	struct checked_ue *ue; /* NULL after the UE has left */
	uint16_t dcis[2];      /* of each sub-codebook */
	bool has_sps;	       /* the bit of an SPS PDSCH */
	uint8_t subslot, resource;
	int64_t ready_halves; /* when the UE has decoded all of it, in half symbols */
	int64_t last_dci_end;
};

static inline uint32_t checker_ack_bits(const struct feedback_due *acks)
{
	return acks->has_sps + (uint32_t)acks->dcis[0] +
	       (uint32_t)acks->dcis[1] * acks->ue->rrc->dedicated->pxsch[DOWNLINK].cbgs;
}

struct grant_due {
	struct checked_ue *ue;
	struct ue_grant grant;
	struct seen_tb tb;
	bool first; /* transmission of its TB */
};

/* The RA context: what has been seen on a TC-RNTI. */
struct seen_ra_context {
	struct slot expires; /* the contention resolution timer */
	uint32_t msg3_bits;
	uint16_t timing_advance; /* of its RAR */
	uint8_t identity[RAR_CONTENTION_BYTES];
	bool granted, has_identity;
	bool answered; /* the PUCCHs that answer a Msg4 */
	bool doubtful; /* its RAR was not seen */

	/* In a DU's cell. */
	struct slot ready; /* the earliest by which the UE has applied RRCSetup; 0 before that */
};

/* A valid PRACH occasion. */
struct checked_occasion {
	int64_t start, end;   /* in symbols from slot 0 */
	uint8_t start_symbol; /* as the PDU counts */
	uint16_t ra_rnti;
};

struct seen_ra {
	struct tdra tdras[COMMON_PUSCH_TDRAS];
	struct seen_prach {
		struct slot slot;
		uint64_t preambles; /* a mask */
	} occasions[CHECKER_PRACH_FRAMES][CHECKER_RA_RNTIS];
	struct seen_ra_context contexts[UINT16_MAX + 1]; /* by RNTI */
};

/* The uplink channels that DCIs have scheduled for one slot. */
struct expectation {
	uint16_t ack_count, pusch_count, msg3_count, msg4_count;
	struct feedback_due acks[P7_MAX_PDUS];
	struct grant_due puschs[P7_MAX_PDUS];
	struct msg3_due {
		struct ue_grant grant;
		bool first;
	} msg3s[P7_MAX_PDUS];
	struct msg4_due {
		uint16_t rnti;
		struct pucch pucch;
	} msg4s[P7_MAX_PDUS];
};

struct checker {
	const struct config *config;
	const struct carrier *carrier;
	const struct rrc_table *rrc_table;
	struct violations *violations;
	struct stats *stats;
	const struct air_slot *air;
	struct slot checked; /* the latest slot */
	struct slot last_lost, last_sib1, last_si;
	bool is_inactive; /* a DU has left out a signal of its own, and sent nothing since */
	struct dedicated_config preempted; /* of the latest UE that monitors DCI 2_1 */
	struct occupancy occupancy;
	struct punctures {
		struct overlay victims; /* the PDSCHs that amendments overlap */
		uint16_t amended;	/* the symbols of those amendments */
		uint16_t owed;		/* the symbols that DCI 2_1 must indicate */
		const struct dedicated_config
			*listener;	       /* of a punctured UE that monitors DCI 2_1 */
	} punctures;			       /* of the slot before, until checker_preemption() */
	bool claimed[DIRECTIONS][P7_MAX_PDUS]; /* the PDSCHs and PUSCHs that a DCI describes */
	bool claimed_pucchs[P7_MAX_PDUS];      /* the PUCCHs that answer a Msg4 */
	struct seen_ra access;
	struct expectation expectations[CHECKER_EXPECTATION_SLOTS];
	struct checked_ue *with_csi[CHECKER_CSI_OFFSETS];
	struct checked_ue *with_srs[CHECKER_CSI_OFFSETS];
	struct checked_ue *with_sps;
	uint16_t csi_periods[CHECKER_CSI_PERIODS]; /* those in use, then zeros */
	struct checked_ue ues[];
};

static inline struct expectation *checker_expectation(struct checker *checker, struct slot slot)
{
	return &checker->expectations[slot_in_period(slot, CHECKER_EXPECTATION_SLOTS)];
}

static inline struct checked_ue *checker_find_ue(struct checker *checker, uint16_t rnti)
{
	const struct rrc_context *rrc = rrc_table_find(checker->rrc_table, rnti);

	return rrc ? &checker->ues[rrc->index] : NULL;
}

static inline bool checker_is_du(const struct checker *checker)
{
	return checker->config->cell.f1.enabled;
}

/* Whether the cell may still listen for what the UE sent under its previous configuration. */
static inline bool checker_is_settling(const struct checker *checker, const struct checked_ue *ue)
{
	return slot_before(checker->air->slot, ue->settled_from) ||
	       ue->unknown_until.count == INT64_MAX; /* see checker_excuse() */
}

/*
 * Whether a DU may have dropped the UE, which cannot always be told: it has let an SR occasion
 * pass. What the UE then sends unasked is not the cell's fault.
 */
static inline bool checker_is_dropped(const struct checker *checker, const struct checked_ue *ue)
{
	return checker_is_du(checker) &&
	       (ue->last_listened.count < 0 || slot_since(checker->air->slot, ue->last_listened) >=
						       ue->rrc->resources.sr.when.period);
}

/* Whether the checker may have missed a DCI for this UE in slot `since` or later. */
static inline bool checker_is_blind(const struct checker *checker, const struct checked_ue *ue,
				    struct slot since)
{
	int64_t last = MAX(checker->last_lost.count, ue->unknown_until.count);

	return last >= MAX(since.count, 0);
}

/* Whether the checker may have missed any DCI in slot `since` or later. */
static inline bool checker_has_lost(const struct checker *checker, struct slot since)
{
	return checker->last_lost.count >= MAX(since.count, 0);
}

/* Whether the MAC gets the indications as the PHY has sent them. */
static inline bool checker_trusts_indications(const struct checker *checker)
{
	const struct faults_config *faults = &checker->config->scenario.faults;

	return faults->lose_feedback + faults->reorder + faults->corrupt <= 0;
}

/* The steps of checker_check(), in their order. */
void checker_layout(struct checker *checker);
void checker_cell_search(struct checker *checker);
void checker_pdu_features(struct checker *checker);
void checker_pdcch(struct checker *checker);
void checker_pdu_fields(struct checker *checker);
void checker_preemption(struct checker *checker);
void checker_common(struct checker *checker);
void checker_dcis(struct checker *checker);
void checker_puschs(struct checker *checker);
void checker_pucchs(struct checker *checker);
void checker_srs(struct checker *checker);

/* For checker_layout(): mark a PDSCH or PUSCH, and say whether it may lie where it does. */
bool checker_mark_pdsch(struct checker *checker, const struct air_pdsch *pdsch);
bool checker_mark_pusch(struct checker *checker, const struct air_pusch *pusch);
void checker_count_stranded(struct checker *checker);

/* Whether the RNTI is the INT-RNTI, that of DCI 2_1. */
bool checker_is_preemption_rnti(const struct checker *checker, uint16_t rnti);
void checker_clear_of_barred(struct checker *checker, const struct prb_set *prbs, uint16_t rnti,
			     const char *channel);

/* When the cell can first receive a grant's HARQ-ACK, its PUSCH, or its CSI report. */
int64_t checker_ack_ready_halves(const struct checker *checker, const struct checked_ue *ue,
				 const struct ue_grant *grant);
int64_t checker_pusch_ready_halves(const struct checker *checker, const struct checked_ue *ue,
				   const struct ue_grant *grant);
int64_t checker_csi_ready_halves(const struct checker *checker, const struct checked_ue *ue,
				 const struct ue_grant *grant, bool overlaps_pucch);
int64_t checker_advance_halves(const struct checker *checker, const struct checked_ue *ue);

void checker_dci_features(struct checker *checker, struct checked_ue *ue,
			  const struct ue_grant *grant);

/* The HARQ and timing rules, for each grant that a UE can read. */
struct grant_due checker_harq(struct checker *checker, struct checked_ue *ue,
			      const struct ue_grant *grant);
void checker_timing(struct checker *checker, struct checked_ue *ue, const struct ue_grant *grant);
void checker_cs_rnti_process(struct checker *checker, const struct checked_ue *ue,
			     const struct ue_grant *grant);
void checker_report_difference(struct checker *checker, const struct ue_grant *grant,
			       const char *difference);

/* Expects HARQ-ACK for an assignment or an SPS release, which is ready at `ready_halves`. */
void checker_expect_ack(struct checker *checker, struct checked_ue *ue,
			const struct ue_grant *grant, int64_t ready_halves);

/* Expects HARQ-ACK for an SPS PDSCH. */
void checker_expect_sps_ack(struct checker *checker, struct checked_ue *ue,
			    const struct ue_grant *grant);

/* Each checks a grant against its PDU in the slot. */
void checker_assignment(struct checker *checker, struct checked_ue *ue, struct ue_grant *grant);
void checker_configured_pusch(struct checker *checker, struct checked_ue *ue,
			      const struct ue_grant *grant);

/* Checks a new TB's code rate. `lost_res` resource elements of each layer carry UCI. */
void checker_code_rate(struct checker *checker, const struct seen_tb *tb,
		       const struct ue_grant *grant, uint32_t lost_res);

/* The rules for a UE's SR and CSI settings, when it attaches. */
void checker_uci_config(struct checker *checker, const struct rrc_context *rrc);

/* Looks in a UE's TB for the MAC CE that activates semi-persistent CSI. */
void checker_csi_activation(struct checked_ue *ue, const struct ue_grant *grant,
			    struct p7_bytes tb);

/* Whether the UE's report in this slot is the semi-persistent one. */
bool checker_has_sp_csi(const struct checker *checker, const struct checked_ue *ue);

/* Checks that the UE can send these PUCCHs in one slot, with or without a PUSCH in it. */
void checker_pucch_features(struct checker *checker, const struct rrc_context *rrc,
			    const struct pucch pucchs[], size_t count, bool has_pusch);

/* For checker_pucchs(), if the UE has a PUSCH. `acks` is NULL if none are due. */
void checker_uci_on_pusch(struct checker *checker, const struct checked_ue *ue,
			  const struct feedback_due *acks, struct ue_uci_moved moved);

/* Checks that a UE's PDSCHs or PUSCHs do not overlap. Call it in the slot of the channel. */
void checker_occupy(struct checker *checker, struct checked_ue *ue, const struct ue_grant *grant);

/* SPS and configured grants. A direction's occasions are checked after the slot's granted PDUs. */
void checker_sps_attach(struct checker *checker, struct checked_ue *ue);
void checker_sps_detach(struct checker *checker, const struct checked_ue *ue);
void checker_activation(struct checker *checker, struct checked_ue *ue,
			const struct ue_grant *grant);
void checker_release(struct checker *checker, struct checked_ue *ue, const struct ue_grant *grant);
void checker_occasions(struct checker *checker, enum direction direction);

/* Whether it is the SI-RNTI, the P-RNTI or an RA-RNTI, in a cell that has them. */
bool checker_is_shared_rnti(const struct checker *checker, uint16_t rnti);

/* Whether the DCI is for checker_common(), not checker_dcis(). */
bool checker_is_in_random_access(struct checker *checker, const struct air_dci *dci);
bool checker_is_common_dci(struct checker *checker, const struct air_dci *dci);

/* The RA context of an RNTI; NULL unless it is, or may be, a TC-RNTI. */
struct seen_ra_context *checker_ra_context(struct checker *checker, uint16_t rnti);

/* Whether a PDU that no DCI describes is a violation, on an RNTI that no attached UE has. */
bool checker_is_ungranted(struct checker *checker, uint16_t rnti);

/* Completes a common grant from its direction, slot and fields. Returns NULL, or why it cannot. */
const char *checker_read_common(const struct checker *checker, struct ue_grant *grant);

/* For checker_common(): each kind of DCI, with its TB or NULL, and then what is due in the slot. */
void checker_ra_init(struct checker *checker);
void checker_broadcast(struct checker *checker, enum common_kind kind,
		       const struct ue_grant *grant);
void checker_rar(struct checker *checker, const struct ue_grant *grant, const struct air_tb *tb);
void checker_msg3_retransmission(struct checker *checker, const struct ue_grant *grant);
void checker_msg4(struct checker *checker, const struct ue_grant *grant, uint32_t first_cce,
		  const struct air_tb *tb);
void checker_broadcasts_due(struct checker *checker);
void checker_dci_before_setup(struct checker *checker, uint16_t rnti);
void checker_ra_due(struct checker *checker);
void checker_prach(struct checker *checker);

/* Lists the occasions that a PRACH PDU of this slot must describe, and returns their number. */
uint32_t checker_prach_occasions(const struct checker *checker, struct slot slot,
				 struct checked_occasion *occasions);

/* For checker_observe(). */
void checker_observe_preambles(struct checker *checker, struct slot slot,
			       const struct p7_rach *rach);
void checker_observe_msg3(struct checker *checker, const struct p7_rx_pdu *pdu);
void checker_observe_confirmation(struct checker *checker, struct checked_ue *ue, struct slot slot,
				  struct p7_bytes tb);
