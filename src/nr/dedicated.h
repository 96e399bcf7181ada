/*
 * A UE's dedicated configuration: what RRC tells it, and so all that the UE and the cell agree on
 * beforehand. The UEs of a class share a `struct dedicated_config`, and each has its own `struct
 * ue_resources`.
 */
#pragma once

#include "nr/allocation.h"
#include "nr/csi.h"
#include "nr/mcs.h"
#include "nr/pdcch.h"
#include "nr/uci.h"

enum {
	MAX_CORESETS = 3,
	MAX_SEARCH_SPACES = 6,
	MAX_TDRAS = 16,
	MAX_K1_VALUES = 8,
	MAX_K1 = 15,
	MAX_K2 = 32,
	PUCCH_RESOURCES_PER_SET = 8, /* all that the PRI can name */
	MAX_PUCCH_CONFIGS = 8,
	HARQ_PROCESSES = 16,
	LAST_C_RNTI = 0xffef, /* TS 38.321 table 7.1-1 */
};

enum allocation_type {
	ALLOCATION_BITMAP,  /* type 0 */
	ALLOCATION_RUN,	    /* type 1 */
	ALLOCATION_DYNAMIC, /* dynamicSwitch: the FDRA's highest bit is 1 for type 1 */
};

/* The widths of what the extended profile changes in a DCI. All are 0 in NR. */
struct extended_fields {
	uint8_t mcs[2];	    /* in the full and in the fallback format, in place of 5 */
	uint8_t table;	    /* in both formats; the rest is in the full format only */
	uint8_t dch;	    /* the FDRA names a first Dch and their number */
	uint8_t keeps_size; /* in place of NR's reserved MCS indices */
	uint8_t mapping;
	bool omits_cbgs; /* the UE learns the retransmitted CBGs without a CBGTI */
	bool per_cbg;	 /* each CBG has its own RV word and flush bit */
	bool layers;	 /* uplink: each codeword's layers, and the bit that turns alpha on */
	bool second_codeword;
};

/* PDSCH-Config or PUSCH-Config, for DCI 1_1 or 0_1. The fallback formats share the TDRA table. */
struct pxsch_config {
	struct tdra tdras[MAX_TDRAS];
	uint8_t tdra_count;
	enum allocation_type allocation;
	const struct mcs_table *mcs_table;
	uint8_t max_layers;
	uint8_t dmrs_additional;
	uint8_t cbgs;	    /* the most CBGs in a TB; 0 turns them off */
	uint8_t vrb_bundle; /* 2 or 4 if type 1 may be interleaved, else 0 */
	uint8_t mini_slot;  /* the length of the TDRAs that may share a slot, or 0 */
	struct extended_fields extended;
};

/* A PUCCH resource of format 0 to 3. Format 1 has time-domain OCC 0. */
struct pucch_resource {
	uint8_t format;
	uint8_t start_symbol, symbols;
	uint8_t cyclic_shift; /* formats 0 and 1 */
	struct prb_run prbs;
	bool hopping; /* after floor(symbols / 2) symbols */
	uint16_t second_hop_prb;
};

/* The PUCCH resource sets for HARQ-ACK: 0 for up to two bits, 1 for more. */
struct pucch_config {
	struct pucch_resource set[2][PUCCH_RESOURCES_PER_SET];
	uint8_t count; /* in each set */
};

/*
 * UCI-OnPUSCH. If a PUCCH overlaps a PUSCH in time, its HARQ-ACK and CSI move to the PUSCH, and its
 * SR is dropped: TS 38.213 9 and 9.2.5.
 */
struct uci_on_pusch_config {
	bool enabled;
	uint8_t alpha_x100;
	uint8_t choices; /* 1, or 4 for the DCI to choose from */
	struct uci_betas {
		uint32_t ack[3]; /* for up to 2 bits, up to 11, and more */
		uint32_t csi;
	} betas[4];
	struct csi_format
		aperiodic; /* on request, in place of a periodic report; CSI_NONE if never */
};

enum {
	GRANT_FREE_PROCESSES = 4 /* the first of each direction; dynamic grants avoid them */
};

/*
 * SPS-Config and ConfiguredGrantConfig, for one bearer and on its service's MCS table. An
 * occasion's HARQ process is its slot's number in the SFN cycle, divided by the period, modulo 4:
 * TS 38.321 5.3.1 and 5.4.1.
 *
 * The cell sends a PDSCH in every SPS occasion. Its HARQ-ACK bit has the activation's K1, and comes
 * last in the codebook; alone, it uses the UE's `sps_ack` resource. An activation or a release is
 * acknowledged as an assignment is. The UE skips a configured grant when it has nothing to send,
 * confirms each activation and release in a MAC CE, and sends no SR for the bearer while it has the
 * grant. Such a UE has no CBGs and no SRS, and its CSI is on symbols that no occasion has.
 */
struct grant_free_config {
	uint16_t period_slots[DIRECTIONS]; /* 0 for none */
	uint8_t bearer;
	uint8_t ul_type; /* type 1 is in `ue_resources`; type 2 is activated by DCI */
	const struct mcs_table *table;
};

/*
 * DRX, TS 38.321 5.7, without retransmission timers. The Active Time is the on-duration, the
 * inactivity time after the slot of a DCI for new data, and the time while an SR that was sent is
 * pending. A UE with DRX has no SRS.
 */
struct drx_params {
	uint16_t cycle_slots; /* 0 without DRX */
	uint16_t on_slots, inactivity_slots;
	bool csi_mask; /* csi-Mask: CSI on PUCCH only in the on-duration */
};

enum {
	MAC_INFINITY = UINT16_MAX /* TS 38.331's value of that name */
};

/* MAC-CellGroupConfig */
struct mac_cell_group_config {
	uint16_t periodic_bsr_ms, retx_bsr_ms;
	uint16_t periodic_phr_ms, phr_prohibit_ms;
	uint16_t phr_power_change_db; /* phr-Tx-PowerFactorChange */
	uint16_t sr_prohibit_ms;      /* 0 if sr-ProhibitTimer is absent */
	uint8_t sr_trans_max;
	uint16_t time_alignment_ms;
};

/* txConfig of PUSCH-Config. */
enum tx_config {
	TX_CONFIG_CODEBOOK,
	TX_CONFIG_NON_CODEBOOK,
};

struct extension; /* see method/extension.h */

/*
 * The pre-emption indication (DCI 2_1), sent at the start of a slot about the slot before:
 * TS 38.213 11.2.
 */
struct preemption_config {
	uint16_t rnti; /* the INT-RNTI; 0 if the UE does not monitor DCI 2_1 */
	struct search_space space;
};

struct dedicated_config {
	const struct extension *extension; /* NULL in the nr profile */
	uint8_t mu;
	uint16_t first_prb, prbs; /* the BWP */
	struct rbg_layout rbgs;
	uint8_t processing; /* UE capability 1 or 2 */
	uint8_t bwp_id;	    /* 0 is the initial BWP; 1 adds an indicator to DCI 1_1 and 0_1 */

	struct coreset coresets[MAX_CORESETS];
	uint8_t coreset_count;
	struct search_space search_spaces[MAX_SEARCH_SPACES];
	uint8_t search_space_count;
	struct preemption_config preemption;
	enum pdcch_monitoring monitoring;
	/* From the MIB; a UE goes on monitoring them. They are empty in a cell without SIB1. */
	struct coreset coreset_zero;
	struct search_space space_zero;

	struct pxsch_config pxsch[DIRECTIONS];
	bool has_mcs_rnti;
	bool flush_field; /* CBGFI in DCI 1_1 */

	/*
	 * HARQ-ACK is sent once in each sub-slot of 2, 7 or 14 symbols. K1 counts sub-slots, and
	 * the symbols of the resources in `pucch_configs` count from a sub-slot's start.
	 */
	uint8_t subslot_symbols;
	uint8_t k1[MAX_K1_VALUES]; /* for DCI 1_1; those of 1_0 are 1 to 8 */
	uint8_t k1_count;
	struct pucch_config pucch_configs[MAX_PUCCH_CONFIGS]; /* a UE has one of them */
	uint8_t pucch_config_count;
	uint8_t pucch_rate_x100; /* maxCodeRate */
	uint16_t pucch_hopping_id;
	enum tx_config tx_config;
	struct mac_cell_group_config mac;
	struct csi_format csi; /* the periodic report, which is wideband */
	/*
	 * A report with subbands, semi-persistent on PUCCH; CSI_NONE if there is none. It has the
	 * periodic report's slots and resource, and once active displaces it: TS 38.214 5.2.5.
	 */
	struct csi_format sp_csi;
	struct uci_on_pusch_config uci;
	struct grant_free_config grant_free;
	struct drx_params drx;
};

struct periodic_pucch {
	struct periodic when;
	struct pucch_resource resource;
};

/* A UE's periodic SRS. It is dropped where one of the UE's PUCCHs or PUSCHs has its symbol. */
struct srs_resource {
	struct periodic when;
	uint8_t comb_offset, cyclic_shift;
};

/* A configured grant of type 1, on one layer, with DCI 0_1's DMRS in two CDM groups. */
struct configured_grant {
	struct periodic when;
	uint8_t tdra_index, mcs;
	struct prb_run prbs;
};

struct ue_resources {
	uint16_t rnti;
	uint16_t mcs_rnti; /* 0 if the UE has none */
	uint8_t pucch_config;
	struct periodic_pucch sr, csi;
	struct srs_resource srs;
	uint16_t drx_offset;
	uint16_t cs_rnti; /* 0 without SPS or a configured grant */
	struct pucch_resource sps_ack;
	struct configured_grant configured;
};

/*
 * The slots since the latest on-duration began. Cycles are counted from SFN 0, so one of 60 or
 * 70 ms is out of step where the SFN wraps.
 */
static inline uint32_t drx_phase(const struct dedicated_config *dedicated,
				 const struct ue_resources *resources, struct slot slot)
{
	uint32_t wrap = SLOT_FRAME_NUMBERS * slots_per_frame(dedicated->mu);
	uint32_t cycle = dedicated->drx.cycle_slots, offset = resources->drx_offset;
	uint32_t numbered = slot_in_period(slot, wrap);

	if (numbered >= offset)
		return (numbered - offset) % cycle;
	return (wrap - 1 - offset) % cycle + 1 + numbered;
}

static inline bool drx_is_on_duration(const struct dedicated_config *dedicated,
				      const struct ue_resources *resources, struct slot slot)
{
	return !dedicated->drx.cycle_slots ||
	       drx_phase(dedicated, resources, slot) < dedicated->drx.on_slots;
}

static inline bool dedicated_csi_is_due(const struct dedicated_config *dedicated,
					const struct ue_resources *resources, struct slot slot)
{
	return slot_is_due(slot, resources->csi.when) &&
	       (!dedicated->drx.csi_mask || drx_is_on_duration(dedicated, resources, slot));
}

static inline const struct csi_format *dedicated_pucch_csi(const struct dedicated_config *dedicated,
							   bool semi_persistent)
{
	return semi_persistent ? &dedicated->sp_csi : &dedicated->csi;
}

static inline uint8_t dedicated_grant_free_process(const struct dedicated_config *dedicated,
						   enum direction direction, struct slot slot)
{
	return (uint8_t)(slot_in_period(slot, SLOT_FRAME_NUMBERS * slots_per_frame(dedicated->mu)) /
			 dedicated->grant_free.period_slots[direction] % GRANT_FREE_PROCESSES);
}

static inline struct prb_run dedicated_bwp(const struct dedicated_config *dedicated)
{
	return (struct prb_run){dedicated->first_prb, dedicated->prbs};
}

static inline uint32_t dedicated_subslots(const struct dedicated_config *dedicated)
{
	return SLOT_SYMBOLS / dedicated->subslot_symbols;
}

/* The values of K1 that DCI 1_1 can name, or the fallback format. */
static inline uint32_t dedicated_k1_count(const struct dedicated_config *dedicated, bool fallback)
{
	return fallback ? MAX_K1_VALUES : dedicated->k1_count;
}

static inline uint32_t dedicated_k1(const struct dedicated_config *dedicated, bool fallback,
				    uint32_t index)
{
	return fallback ? index + 1 : dedicated->k1[index];
}

/*
 * The sub-slot of a PDSCH's HARQ-ACK, counted from the start of its slot: TS 38.213 9.2.3.
 * `end_symbol` is the first symbol after the PDSCH.
 */
static inline uint32_t dedicated_ack_subslot(const struct dedicated_config *dedicated,
					     uint32_t end_symbol, uint32_t k1)
{
	return (end_symbol - 1) / dedicated->subslot_symbols + k1;
}

/*
 * The DMRS of a type B PDSCH that starts in a CORESET of its UE moves to after that CORESET:
 * TS 38.211 7.4.1.1.2.
 */
uint16_t dedicated_move_dmrs(const struct dedicated_config *dedicated, const struct tdra *tdra,
			     uint16_t dmrs_symbols, const struct prb_set *prbs);

/* The MCS table that a DCI's format and RNTI select, TS 38.214 5.1.3.1 and 6.1.4.1. */
const struct mcs_table *dedicated_mcs_table(const struct dedicated_config *dedicated,
					    enum direction direction, bool fallback,
					    bool by_mcs_rnti);

/*
 * The search space for these formats, at the start of a slot or for mini-slots within it. A
 * UE-specific one is preferred. NULL if there is none.
 */
const struct search_space *dedicated_search_space(const struct dedicated_config *dedicated,
						  bool fallback, bool mid_slot);

/* The UCI payloads of a PUSCH, with the beta offsets that `choice` selects: TS 38.213 9.3. */
struct uci_load dedicated_uci_load(const struct dedicated_config *dedicated, uint32_t choice,
				   uint32_t ack_bits, uint32_t csi_1_bits, uint32_t csi_2_bits);
