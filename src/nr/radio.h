/*
 * A UE's radio settings: what an RRC layer tells it, and so all that UE and cell agree on
 * beforehand. The UEs of a group share a `struct radio`, and each has its own `struct seat`.
 */
#pragma once

#include "nr/allocation.h"
#include "nr/csi.h"
#include "nr/mcs.h"
#include "nr/pdcch.h"
#include "nr/uci.h"

enum {
	RADIO_MAX_CORESETS = 3,
	RADIO_MAX_SEARCH_SPACES = 6,
	RADIO_MAX_TIME_ROWS = 16,
	RADIO_MAX_K1_VALUES = 8,
	RADIO_MAX_K1 = 15,
	RADIO_MAX_K2 = 32,
	RADIO_ACK_RESOURCES = 8, /* all that the DCI's indicator can name */
	RADIO_MAX_ACK_BANKS = 4,
	HARQ_PROCESSES = 16,
	RADIO_LAST_RNTI = 0xffef, /* TS 38.321 table 7.1-1 */
};

enum allocation_type {
	ALLOCATION_BITMAP,  /* type 0 */
	ALLOCATION_RUN,	    /* type 1 */
	ALLOCATION_DYNAMIC, /* either; the highest bit of the frequency field is 1 for type 1 */
};

/* The widths of what the extended profile changes in a DCI. All are 0 in NR. */
struct extended_fields {
	uint8_t mcs[2];	    /* in the full and in the fallback format, in place of 5 */
	uint8_t table;	    /* in both formats; the rest is in the full format only */
	uint8_t dch;	    /* the frequency field names a first Dch and their number */
	uint8_t keeps_size; /* in place of NR's reserved MCS indices */
	uint8_t mapping;
	bool omits_cbgs; /* the UE knows the resent groups in another way */
	bool per_group;	 /* each group has its own word and flush bit */
	bool layers;	 /* uplink: each codeword's layers, and the bit that turns alpha on */
	bool second_codeword;
};

/* PDSCH-Config or PUSCH-Config. It holds for DCI 1_1 or 0_1; the fallback formats share the rows.
 */
struct link_radio {
	struct time_row rows[RADIO_MAX_TIME_ROWS];
	uint8_t row_count;
	enum allocation_type allocation;
	const struct mcs_table *mcs_table;
	uint8_t max_layers;
	uint8_t dmrs_additional;
	uint8_t cbgs;	    /* code block groups per transport block; 0 turns them off */
	uint8_t vrb_bundle; /* 2 or 4 if a run may be interleaved, else 0 */
	uint8_t mini_slot;  /* the length of the rows that may be sent several to a slot, or 0 */
	struct extended_fields extended;
};

/* Formats 0, 2 and 3. */
struct pucch_resource {
	uint8_t format;
	uint8_t start_symbol, symbols;
	uint8_t cyclic_shift; /* format 0 */
	struct prb_run prbs;
	bool hopping; /* after floor(symbols / 2) symbols */
	uint16_t second_hop_prb;
};

/* The PUCCH resource sets for HARQ-ACK: 0 for up to two bits, 1 for more. */
struct ack_bank {
	struct pucch_resource set[2][RADIO_ACK_RESOURCES];
	uint8_t count; /* in each set */
};

/* UCI-OnPUSCH. A PUCCH that overlaps a PUSCH in time gives it its HARQ-ACK and CSI, and loses its
 * SR. */
struct uci_radio {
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

struct extension; /* see method/extension.h */

/* DCI 2_1, at the start of each slot, about the slot before: TS 38.213 11.2. */
struct preemption_radio {
	uint16_t rnti; /* the INT-RNTI; 0 if the UE does not listen */
	struct search_space space;
};

struct radio {
	const struct extension *extension; /* NULL in the nr profile */
	uint8_t mu;
	uint16_t first_prb, prbs; /* the bandwidth part */
	struct rbg_layout rbgs;
	uint8_t processing; /* UE capability 1 or 2 */
	uint8_t bwp_id;	    /* 0 is the initial part; 1 adds an indicator bit to DCI 1_1 and 0_1 */

	struct coreset coresets[RADIO_MAX_CORESETS];
	uint8_t coreset_count;
	struct search_space search_spaces[RADIO_MAX_SEARCH_SPACES];
	uint8_t search_space_count;
	struct preemption_radio preemption;

	struct link_radio link[DIRECTIONS];
	bool has_mcs_rnti;
	bool flush_field; /* CBGFI in DCI 1_1 */

	/*
	 * HARQ-ACK comes once in each sub-slot of 2, 7 or 14 symbols. K1 counts sub-slots, and the
	 * symbols of the banks' resources count from a sub-slot's start.
	 */
	uint8_t subslot_symbols;
	uint8_t k1[RADIO_MAX_K1_VALUES]; /* for DCI 1_1; those of 1_0 are 1 to 8 */
	uint8_t k1_count;
	struct ack_bank ack_banks[RADIO_MAX_ACK_BANKS]; /* a UE has one of them */
	uint8_t ack_bank_count;
	uint8_t pucch_rate_x100; /* maxCodeRate */
	uint16_t pucch_hopping_id;
	struct csi_format csi;
	struct uci_radio uci;
};

struct periodic_pucch {
	struct periodic when;
	struct pucch_resource resource;
};

/* A UE does not sound in a slot in which one of its PUCCHs or PUSCHs has that symbol. */
struct sounding {
	struct periodic when;
	uint8_t comb_offset, cyclic_shift;
};

struct seat {
	uint16_t rnti;
	uint16_t mcs_rnti; /* 0 if the UE has none */
	uint8_t ack_bank;
	struct periodic_pucch sr, csi;
	struct sounding srs;
};

static inline struct prb_run radio_bwp(const struct radio *radio)
{
	return (struct prb_run){radio->first_prb, radio->prbs};
}

static inline uint32_t radio_subslots(const struct radio *radio)
{
	return SLOT_SYMBOLS / radio->subslot_symbols;
}

/*
 * The sub-slot, counted from the start of a PDSCH's slot, that acknowledges it: TS 38.213 9.2.3.
 * `end_symbol` is the first after its row.
 */
static inline uint32_t radio_ack_subslot(const struct radio *radio, uint32_t end_symbol,
					 uint32_t k1)
{
	return (end_symbol - 1) / radio->subslot_symbols + k1;
}

/* The DMRS of a type B PDSCH that starts in a CORESET of its UE comes after it,
 * TS 38.211 7.4.1.1.2. */
uint16_t radio_move_dmrs(const struct radio *radio, const struct time_row *row,
			 uint16_t dmrs_symbols, const struct prb_set *prbs);

/* The table that a DCI's format and RNTI select, TS 38.214 5.1.3.1 and 6.1.4.1. */
const struct mcs_table *radio_mcs_table(const struct radio *radio, enum direction direction,
					bool fallback, bool by_mcs_rnti);

/*
 * The UE's best search space for these formats, at the start of a slot or for mini-slots within
 * it. NULL if it has none.
 */
const struct search_space *radio_search_space(const struct radio *radio, bool fallback,
					      bool mid_slot);

/* The payloads of a PUSCH, with the offsets that the DCI's `choice` gives them. */
struct uci_load radio_uci_load(const struct radio *radio, uint32_t choice, uint32_t ack_bits,
			       uint32_t csi_1_bits, uint32_t csi_2_bits);
