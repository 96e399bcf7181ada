/* What the scheduler decides in one slot. */
#pragma once

#include "method/uci_cw.h"
#include "nr/common.h"
#include "nr/dci.h"
#include "nr/dmrs.h"
#include "nr/pucch.h"

enum {
	SLOT_MAX_GRANTS = 64, /* in each direction: a mask of them is one word */
	SLOT_MAX_SRS = 16,
	SLOT_MAX_PUCCHS = 200,
	/* PUSCHs and PUCCHs together: what a UL_TTI's 255 PDUs leave beside a PRACH and the SRSs */
	SLOT_MAX_UL_CHANNELS = 254 - SLOT_MAX_SRS,
	NO_UE = UINT16_MAX, /* the UE index of what is sent on the common channels */
};

/* How PRBs are chosen: localized, distributed, or without regard to the channel. */
enum placement {
	PLACEMENT_LCH,
	PLACEMENT_DCH,
	PLACEMENT_WIDEBAND,
};

/* The frequency domain resource assignment: how a DCI names its PRBs, TS 38.214 5.1.2.2. */
enum fdra {
	FDRA_BITMAP,	  /* of RBGs: allocation type 0 */
	FDRA_RUN,	  /* type 1 */
	FDRA_INTERLEAVED, /* type 1, with interleaved VRBs */
	FDRA_DCH,	  /* a run of the extended profile's Dchs */
};

/* A DCI and its CCEs. */
struct pdcch {
	const struct search_space *space;
	const struct coreset *coreset;
	uint8_t start_symbol;
	uint8_t cce, level; /* the aggregation level is 0 for a transmission that has no DCI */
	bool releases;	    /* it ends SPS or a configured grant, and has no transmission */
	enum dci_format format;
	struct dci dci;
};

/* One PDSCH or PUSCH. */
struct transmission {
	uint16_t ue_index;
	uint16_t rnti; /* that of its DCI */
	enum common_kind common;
	const uint8_t *message; /* on a common channel: its bytes, before the padding */
	uint16_t message_bytes;
	bool grant_free; /* an occasion of SPS or of a configured grant */
	uint8_t bearer;	 /* whose service chose the MCS table and the MCS */
	uint8_t harq;
	uint8_t round; /* 0 for a new TB */
	uint8_t rv;
	bool combines; /* the receiver should hold soft bits of this TB */
	bool urgent;
	bool activates_csi; /* the TB has the MAC CE for semi-persistent CSI */

	enum placement placement;
	enum fdra fdra;
	struct prb_run run;  /* of PRBs, VRBs or Dchs; a bitmap has only the count */
	struct prb_set prbs; /* those in which it has any part */
	uint32_t rbgs;	     /* the same */
	struct tdra tdra;
	uint16_t symbols; /* the TDRA's, or in the extended profile some of them */
	uint16_t dmrs_symbols;
	struct dmrs_ports ports;
	uint8_t precoder; /* an index of nr/precoder.h */
	uint8_t partner;  /* MU-MIMO: the index plus one of the grant on the same PRBs, or 0 */

	const struct mcs_table *table;
	uint8_t mcs_index; /* as in the DCI */
	struct mcs mcs;
	uint32_t tb_bytes;
	uint8_t base_graph;
	uint16_t code_blocks;
	uint8_t cbgs;			/* the mask of the CBGs that it carries */
	bool partial;			/* those are not all */
	uint32_t cbg_rvs;		/* a joint word for each CBG, if they have their own */
	uint8_t codeword, other_layers; /* uplink: which this is, and the layers of the other */
};

struct grant {
	struct pdcch pdcch;
	struct transmission transmission;
};

/* The UCI on a PUSCH. */
struct pusch_uci {
	struct uci_load load;
	struct uci_cw_res sizes;
	uint8_t beta_choice;
	bool aperiodic, semi_persistent; /* its CSI report is */
};

/* One codeword. The first of a PUSCH has its UCI, and the second follows it in the list. */
struct scheduled_pusch {
	struct transmission transmission;
	struct pusch_uci uci;
	bool answered;
};

/* UCI that is awaited. */
struct scheduled_pucch {
	struct pucch pucch;
	bool on_pusch, aperiodic; /* with the first, there is no PUCCH and no resource */
	uint16_t ue_index, rnti;
	uint8_t codebook; /* the index of its HARQ-ACK codebook, among the slot's */
	bool answered;
};

struct scheduled_srs {
	struct srs_resource sounding;
	uint16_t ue_index, rnti;
	bool answered;
};

/* DCI 2_1, TS 38.213 11.2. */
struct preemption_indication {
	struct pdcch pdcch;
	uint16_t rnti;
	uint16_t symbols; /* of the slot before; 0 if there is no indication */
};

struct slot_result {
	struct slot slot;
	bool is_off; /* the cell sends nothing, not even its TRS */
	bool ssb, csi_rs;
	struct prach_slot prach;
	struct preemption_indication preemption;

	/* Downlink grants are for this slot, and uplink grants for this or later ones. */
	struct grant grants[DIRECTIONS][SLOT_MAX_GRANTS];
	uint8_t grant_count[DIRECTIONS];

	/* What the UEs send in this slot. An entry's index is the handle for its feedback. */
	const struct scheduled_pusch *puschs;
	const struct scheduled_pucch *pucchs;
	const struct scheduled_srs *soundings;
	uint8_t pusch_count, pucch_count, srs_count;

	/* An amendment adds to the lists. This much of them has been sent before. */
	bool amendment;
	struct result_mark {
		uint8_t grants[DIRECTIONS], puschs, pucchs;
	} sent;
};

static inline uint16_t pdcch_symbol_mask(const struct pdcch *pdcch)
{
	return pdcch->level ? symbol_run(pdcch->start_symbol, pdcch->coreset->symbols) : 0;
}

/* The resource elements that it occupies on one layer, DMRS included. */
static inline uint32_t transmission_res(const struct transmission *sent)
{
	return (uint32_t)PRB_SUBCARRIERS * sent->run.count * count_bits(sent->symbols);
}
