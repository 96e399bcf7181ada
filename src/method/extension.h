/*
 * The extended profile: what its UEs are configured with beyond NR, and how they and the cell read
 * the added DCI fields. nrsched-extended(7) specifies the same for other implementations.
 */
#pragma once

#include "method/dch.h"
#include "method/layout.h"
#include "method/rv_word.h"
#include "method/service.h"
#include "method/uci_cw.h"
#include "nr/dci.h"
#include "nr/tbs.h"

/* How the UE learns which of its MCS tables a grant uses. */
enum table_way {
	TABLE_WAY_AUTO,
	TABLE_WAY_CONFIGURATION, /* it has one */
	TABLE_WAY_DCI_FIELD,
	TABLE_WAY_DCI_FORMAT, /* the fallback formats use the second */
};

/* How it learns the symbols of a partial retransmission. */
enum mapping_form {
	MAPPING_FORM_AUTO,
	MAPPING_FORM_NONE,   /* the layout is configured */
	MAPPING_FORM_INDEX,  /* 0 is the whole TDRA, and n is layout n of enum layout */
	MAPPING_FORM_BITMAP, /* of the TDRA's symbols, symbol 0 first; also for new data */
	MAPPING_FORM_ROW,    /* 0 is the whole TB; n is a table's row n - 1, with its CBGs */
};

/* How it learns which CBGs are retransmitted. */
enum resent_form {
	RESENT_FORM_BITMAP, /* CBGTI, unless MAPPING_FORM_ROW replaces it */
	RESENT_FORM_NACKS,  /* with `keeps_size`, those that it has reported as failed */
};

/* The dimension in which a partial retransmission shrinks. The FDRA tells the UE its RBGs. */
enum split {
	SPLIT_TIME,
	SPLIT_FREQUENCY, /* RBGs; it keeps all symbols */
	SPLIT_BOTH,	 /* half its RBGs, and then symbols */
};

struct extension {
	enum table_way table_way;
	struct service_table tables[2];
	uint8_t table_count;

	/* Partial retransmission of a PDSCH. That of a PUSCH keeps its TDRA, on fewer PRBs. */
	enum mapping_form mapping;
	enum resent_form resent;
	enum split split;
	enum layout layout; /* under MAPPING_FORM_NONE and MAPPING_FORM_ROW */
	uint8_t unit_symbols;
	const struct layout_table *layout_tables;
	uint8_t layout_table_count;

	/*
	 * With `dci.dch`, the FDRA is of type 1, and its RIV counts Dchs in place of PRBs. All Dchs
	 * in a slot have one TDRA, and no data in its DMRS symbols (two CDM groups). On the
	 * downlink they share a PRB's DMRS; on the uplink, part p has DMRS port p.
	 */
	struct dch_layout dch[DIRECTIONS];

	/*
	 * A PUSCH's layers have DMRS ports 0 upwards in two CDM groups, the first codeword's first.
	 * A link with two codewords has no CBGs, and its `keeps_size` holds for both. A Dch has one
	 * layer.
	 */
	uint8_t codewords;
	struct uci_cw_settings uci;

	struct rv_settings rv;
	uint32_t soft_buffer_bits; /* of a code block, in both directions; 0 for no limit */
};

/*
 * The sizes of a code block that give its RV word a meaning. The code blocks that are sent share
 * the `res` REs of each layer, counted as for the TBS: UCI and punctures change nothing here.
 */
struct rv_code_block extension_rv_code_block(const struct extension *extension, uint32_t size_bits,
					     struct code_blocks code_blocks,
					     uint32_t sent_code_blocks, uint32_t res,
					     uint32_t layers, uint32_t qm);

/* The most REs that UCI may use on each layer. */
static inline uint32_t extension_uci_room(const struct dedicated_config *dedicated, uint32_t res)
{
	return res * dedicated->uci.alpha_x100 / 100;
}

static inline const struct service_table *extension_table(const struct extension *extension,
							  bool fallback, const struct dci *dci)
{
	return &extension->tables[extension->table_way == TABLE_WAY_DCI_FORMAT ? fallback
									       : dci->table];
}

/* The REs that count towards the TBS, in one PRB or Dch and on one layer. */
static inline uint32_t extension_res_per_prb(uint16_t symbols, uint32_t dmrs_res)
{
	return PRB_SUBCARRIERS * count_bits(symbols) - dmrs_res;
}

/*
 * The symbols that a layout gives the CBGs in the mask `resent`, of a TB's `cbgs`. They are the
 * whole TDRA if all are resent or a table has no row for them. A table for another number of units
 * acts as `front`.
 */
uint16_t extension_layout_symbols(const struct extension *extension, enum layout layout,
				  const struct tdra *tdra, uint32_t cbgs, uint32_t resent);

/* The CBGs that `dci.mapping` names under MAPPING_FORM_ROW; 0 if the table has no such row. */
uint32_t extension_row_cbgs(const struct extension *extension, uint32_t mapping, uint32_t cbgs);

/* The symbols of a PDSCH under DCI 1_1, or 0 if `mapping` is not a legal value. */
uint16_t extension_symbols(const struct extension *extension, uint32_t mapping,
			   const struct tdra *tdra, uint32_t cbgs, uint32_t resent);

/*
 * The DMRS of a PDSCH that has only some of its TDRA's symbols: in the first of them, and with an
 * additional position also in the last, if that is at least 7 later. N1 is still the TDRA's.
 */
uint16_t extension_dmrs_symbols(uint16_t symbols, uint32_t additional);

/* Sets the widths of the added DCI fields in a dedicated configuration. */
void extension_size_fields(const struct extension *extension, bool per_cbg,
			   struct dedicated_config *dedicated);

/* How a DCI tells a UE, of either profile, which MCS table it uses. */
struct table_signal {
	bool fallback; /* the format */
	bool by_mcs_rnti;
	uint8_t field; /* dci.table */
};

/*
 * Finds the signal for a table, preferring DCI 0_1 and 1_1. False if no DCI that the UE monitors
 * can select the table.
 */
bool extension_signal_table(const struct dedicated_config *dedicated, enum direction direction,
			    const struct service_table *table, struct table_signal *signal);
bool extension_same_table(const struct service_table *a, const struct service_table *b);
