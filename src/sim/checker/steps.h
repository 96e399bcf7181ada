/* What the parts of the rule checker share. */
#pragma once

#include "nr/rar.h"
#include "sim/checker/canvas.h"
#include "sim/checker/checker.h"
#include "sim/match.h"

enum {
	CHECKER_AGENDA_SLOTS = MAX_K2 + 1,
	CHECKER_CSI_OFFSETS = 320,
	CHECKER_CSI_PERIODS = 10,    /* all that TS 38.331 has */
	CHECKER_PRACH_OCCASIONS = 2, /* a window is no longer than their period */
};

/* A HARQ process's block, as its DCIs describe it. */
struct seen_block {
	uint32_t tbs_bits; /* 0 if no DCI has told */
	struct code_blocks blocks;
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
	const struct p7_pusch *pdu;	      /* of the first */
};

/* A semi-persistent downlink, or a configured uplink grant. */
struct seen_standing {
	bool active;
	int64_t listens_until; /* uplink: the slot before which a released one may have PDUs */
	struct periodic when;
	struct slot first;     /* the first occasion that no DCI's own PDSCH fills */
	struct ue_grant grant; /* as it was activated */
};

/* What the checker remembers of a UE. Slots and symbols that have not been yet are negative. */
struct record {
	const struct member *member;
	struct record *next_with_csi; /* at the same offset */
	struct record *next_with_srs; /* the same */
	struct record *next_with_standing;
	struct slot unknown_until;
	struct slot unsure_until; /* the latest slot that may or may not have been an occasion */
	struct slot awake_until;  /* the first after its inactivity timer */
	uint8_t longest_k1, longest_k2;
	struct seen_block blocks[DIRECTIONS][HARQ_PROCESSES];
	struct timeline {
		int64_t last_dci, end, earlier_end; /* the latter is of DCIs before the last */
		struct slot slot;		    /* of the latest PDSCH or PUSCH on air */
		uint16_t symbols;		    /* of all in that slot */
		bool has_slot_based;
	} timelines[DIRECTIONS];
	struct seen_pusch pusch;
	struct seen_standing standing[DIRECTIONS];
	struct slot configured_slot; /* of its latest uplink occasion */
	int64_t last_occasion;	     /* of HARQ-ACK */
	struct slot pucch_checked;
	uint16_t pucch_symbols; /* in that slot, without a lone SR */
};

/* The HARQ-ACK that a UE's DCIs have put into one sub-slot. */
struct feedback_due {
	struct record *record; /* NULL after it has left */
	uint16_t dcis[2];      /* of each sub-codebook */
	bool has_sps;	       /* the bit of a PDSCH without a DCI */
	uint8_t subslot, resource;
	int64_t ready_halves; /* when the UE has decoded all of it, in half symbols */
	int64_t last_dci_end;
};

static inline uint32_t checker_ack_bits(const struct feedback_due *acks)
{
	return acks->has_sps + (uint32_t)acks->dcis[0] +
	       (uint32_t)acks->dcis[1] * acks->record->member->dedicated->pxsch[DOWNLINK].cbgs;
}

struct grant_due {
	struct record *record;
	struct ue_grant grant;
	struct seen_block block;
	bool first; /* of its block */
};

/* What has been seen on a temporary RNTI. */
struct contender {
	struct slot expires; /* the contention resolution timer */
	uint32_t msg3_bits;
	uint8_t identity[RAR_CONTENTION_BYTES];
	bool granted, has_identity;
	bool answered; /* by Msg4 */
	bool doubtful; /* its response was not seen */
};

struct access {
	struct dedicated_config dedicated; /* as far as processing times depend on it */
	struct tdra tdras[COMMON_PUSCH_TDRAS];
	struct heard_occasion {
		struct slot slot;
		uint64_t preambles; /* a mask */
	} occasions[CHECKER_PRACH_OCCASIONS];
	struct contender contenders[UINT16_MAX + 1]; /* by RNTI */
};

/* What DCIs have promised for one slot. */
struct agenda {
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
	const struct roster *roster;
	struct breaches *breaches;
	struct stats *stats;
	const struct air_slot *air;
	struct slot checked; /* the latest slot */
	struct slot last_lost, last_sib1, last_si;
	struct canvas canvas;
	struct punctures {
		struct overlay victims; /* the PDSCHs that amendments overlap */
		uint16_t amended;	/* the symbols of those amendments */
		uint16_t owed;		/* those in which a UE that listens for DCI 2_1 lost data */
		const struct dedicated_config *listener; /* one such UE's */
	} punctures;			       /* of the slot before, until checker_punctures() */
	bool claimed[DIRECTIONS][P7_MAX_PDUS]; /* the slot's PDSCHs and PUSCHs, by a DCI */
	bool claimed_pucchs[P7_MAX_PDUS];      /* by Msg4 */
	struct access access;
	struct agenda agendas[CHECKER_AGENDA_SLOTS];
	struct record *with_csi[CHECKER_CSI_OFFSETS];
	struct record *with_srs[CHECKER_CSI_OFFSETS];
	struct record *with_standing;
	uint16_t csi_periods[CHECKER_CSI_PERIODS]; /* those in use, then zeros */
	struct record records[];
};

static inline struct agenda *checker_agenda(struct checker *checker, struct slot slot)
{
	return &checker->agendas[slot_in_period(slot, CHECKER_AGENDA_SLOTS)];
}

static inline struct record *checker_record(struct checker *checker, uint16_t rnti)
{
	const struct member *member = roster_find(checker->roster, rnti);

	return member ? &checker->records[member->index] : NULL;
}

/* Whether the checker may have missed a DCI for this UE in slot `since` or later. */
static inline bool checker_is_blind(const struct checker *checker, const struct record *record,
				    struct slot since)
{
	int64_t last = MAX(checker->last_lost.count, record->unknown_until.count);

	return last >= MAX(since.count, 0);
}

/* The same, for any DCI. */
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
void checker_punctures(struct checker *checker);
void checker_common(struct checker *checker);
void checker_dcis(struct checker *checker);
void checker_puschs(struct checker *checker);
void checker_pucchs(struct checker *checker);
void checker_sounding(struct checker *checker);

/* For checker_layout(): paint a PDSCH or PUSCH, and say whether it may lie where it does. */
bool checker_paint_pdsch(struct checker *checker, const struct air_pdsch *pdsch);
bool checker_paint_pusch(struct checker *checker, const struct air_pusch *pusch);
void checker_count_stranded(struct checker *checker);

/* Whether the RNTI is that of DCI 2_1. */
bool checker_is_preemption_rnti(const struct checker *checker, uint16_t rnti);
void checker_clear_of_blocked(struct checker *checker, const struct prb_set *prbs, uint16_t rnti,
			      const char *channel);

/* For each grant that a UE can read. */
struct grant_due checker_block(struct checker *checker, struct record *record,
			       const struct ue_grant *grant);
void checker_order(struct checker *checker, struct record *record, const struct ue_grant *grant);
void checker_process(struct checker *checker, const struct record *record,
		     const struct ue_grant *grant);
void checker_report_difference(struct checker *checker, const struct ue_grant *grant,
			       const char *difference);

/* For an assignment or a release, which the UE can answer from `ready_halves` on. */
void checker_expect_ack(struct checker *checker, struct record *record,
			const struct ue_grant *grant, int64_t ready_halves);

/* For a semi-persistent PDSCH. */
void checker_expect_sps_ack(struct checker *checker, struct record *record,
			    const struct ue_grant *grant);

/* Each checks a grant against its PDU in the slot. */
void checker_assignment(struct checker *checker, struct record *record, struct ue_grant *grant);
void checker_configured_pusch(struct checker *checker, struct record *record,
			      const struct ue_grant *grant);

/* For a new block, of whose elements on each layer `lost_res` carry UCI. */
void checker_code_rate(struct checker *checker, const struct seen_block *block,
		       const struct ue_grant *grant, uint32_t lost_res);

/* For checker_pucchs(), if the UE has a PUSCH. `acks` is NULL if none are due. */
void checker_multiplex(struct checker *checker, const struct record *record,
		       const struct feedback_due *acks, struct ue_uci_taken taken);

/* For each grant, in the slot of its PDSCH or PUSCH. */
void checker_occupy(struct checker *checker, struct record *record, const struct ue_grant *grant);

/* For a UE with a CS-RNTI. The occasions of a direction come after the slot's granted PDUs. */
void checker_standing_attach(struct checker *checker, struct record *record);
void checker_standing_detach(struct checker *checker, const struct record *record);
void checker_activation(struct checker *checker, struct record *record,
			const struct ue_grant *grant);
void checker_release(struct checker *checker, struct record *record, const struct ue_grant *grant);
void checker_occasions(struct checker *checker, enum direction direction);

/* Whether it is the SI-RNTI, the P-RNTI or an RA-RNTI, in a cell that has them. */
bool checker_is_shared_rnti(const struct checker *checker, uint16_t rnti);

/* Whether the DCI is for checker_common(), not checker_dcis(). */
bool checker_is_common_dci(struct checker *checker, const struct air_dci *dci);

/* NULL unless it is, or may be, a temporary RNTI. */
struct contender *checker_contender(struct checker *checker, uint16_t rnti);

/* Whether a PDU that no DCI describes is a breach, on an RNTI that no attached UE has. */
bool checker_is_ungranted(struct checker *checker, uint16_t rnti);

/* Completes a grant from its direction, slot and fields. Returns NULL, or why it cannot. */
const char *checker_read_common(const struct checker *checker, struct ue_grant *grant);

/* For checker_common(): each kind of DCI, with its block or NULL, and then what the slot owes. */
void checker_access_init(struct checker *checker);
void checker_broadcast(struct checker *checker, enum common_kind kind,
		       const struct ue_grant *grant);
void checker_response(struct checker *checker, const struct ue_grant *grant,
		      const struct air_block *block);
void checker_msg3_again(struct checker *checker, const struct ue_grant *grant);
void checker_msg4(struct checker *checker, const struct ue_grant *grant, uint32_t first_cce,
		  const struct air_block *block);
void checker_broadcasts_due(struct checker *checker);
void checker_access_due(struct checker *checker);

/* For checker_hear(). */
void checker_hear_preambles(struct checker *checker, struct slot slot, const struct p7_rach *rach);
void checker_hear_msg3(struct checker *checker, const struct p7_rx_pdu *pdu);
void checker_hear_confirmation(struct checker *checker, struct record *record, struct slot slot,
			       struct p7_bytes block);
