/* What the scheduler decides in one slot. */
#pragma once

#include "nr/dci.h"
#include "nr/dmrs.h"
#include "nr/pucch.h"

enum {
	SLOT_MAX_GRANTS = 32, /* in each direction */
	SLOT_MAX_PUCCHS = 220,
};

/* A DCI and its place. */
struct control {
	const struct search_space *space;
	const struct coreset *coreset;
	uint8_t start_symbol;
	uint8_t cce, level;
	enum dci_format format;
	struct dci dci;
};

/* One PDSCH or PUSCH. */
struct transmission {
	uint16_t ue;	/* the seat */
	uint16_t rnti;	/* the C-RNTI or the MCS-C-RNTI */
	uint8_t bearer; /* whose service chose the table and the MCS */
	uint8_t harq;
	uint8_t round; /* 0 for a new block */
	uint8_t rv;
	bool combines; /* the receiver should hold soft bits of this block */

	uint32_t rbgs;	    /* under allocation type 0; otherwise 0 */
	struct prb_run run; /* under type 0, only its count means something */
	struct time_row row;
	uint16_t dmrs_symbols;
	struct dmrs_ports ports;

	const struct mcs_table *table;
	uint8_t mcs_index; /* as in the DCI */
	struct mcs mcs;
	uint32_t tb_bytes;
	uint8_t base_graph;
	bool partial;  /* only some code block groups */
	bool last_cbg; /* the block's last code block is among them */
};

struct grant {
	struct control control;
	struct transmission transmission;
};

struct planned_pusch {
	struct transmission transmission;
	bool answered;
};

struct planned_pucch {
	struct pucch pucch;
	uint16_t ue, rnti;
	uint8_t ack_group; /* the scheduler's note of what the HARQ-ACK bits answer */
	bool answered;
};

struct slot_plan {
	struct slot slot;
	bool ssb, csi_rs;

	/* Downlink grants are for this slot, and uplink grants for later ones. */
	struct grant grants[DIRECTIONS][SLOT_MAX_GRANTS];
	uint8_t grant_count[DIRECTIONS];

	/* What the UEs send in this slot. An entry's index is the handle for its feedback. */
	const struct planned_pusch *puschs;
	const struct planned_pucch *pucchs;
	uint8_t pusch_count, pucch_count;
};
