/*
 * A UE's radio settings: what an RRC layer tells it, and so all that UE and cell agree on
 * beforehand. The UEs of a group share a `struct radio`, and each has its own `struct seat`.
 * One bandwidth part covers the carrier.
 */
#pragma once

#include "nr/allocation.h"
#include "nr/csi.h"
#include "nr/mcs.h"
#include "nr/pdcch.h"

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
	ALLOCATION_BITMAP, /* type 0 */
	ALLOCATION_RUN,	   /* type 1 */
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
	uint8_t cbgs; /* code block groups per transport block; 0 turns them off */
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

struct radio {
	uint8_t mu;
	uint16_t prbs;
	struct rbg_layout rbgs;
	uint8_t processing; /* UE capability 1 or 2 */
	uint8_t bwp_id;	    /* 0 is the initial part; 1 adds an indicator bit to DCI 1_1 and 0_1 */

	struct coreset coresets[RADIO_MAX_CORESETS];
	uint8_t coreset_count;
	struct search_space search_spaces[RADIO_MAX_SEARCH_SPACES];
	uint8_t search_space_count;

	struct link_radio link[DIRECTIONS];
	bool has_mcs_rnti;
	bool flush_field; /* CBGFI in DCI 1_1 */

	uint8_t k1[RADIO_MAX_K1_VALUES]; /* for DCI 1_1; those of 1_0 are 1 to 8 */
	uint8_t k1_count;
	struct ack_bank ack_banks[RADIO_MAX_ACK_BANKS]; /* a UE has one of them */
	uint8_t ack_bank_count;
	uint8_t pucch_rate_x100; /* maxCodeRate */
	uint16_t pucch_hopping_id;
	struct csi_format csi;
};

struct periodic_pucch {
	struct periodic when;
	struct pucch_resource resource;
};

struct seat {
	uint16_t rnti;
	uint16_t mcs_rnti; /* 0 if the UE has none */
	uint8_t ack_bank;
	struct periodic_pucch sr, csi;
};

/* The table that a DCI's format and RNTI select, TS 38.214 5.1.3.1 and 6.1.4.1. */
const struct mcs_table *radio_mcs_table(const struct radio *radio, enum direction direction,
					bool fallback, bool by_mcs_rnti);

/* How a DCI tells the UE of a table. */
struct table_signal {
	const struct search_space *space; /* which decides the format */
	bool by_mcs_rnti;
};

/* Prefers the UE's own search spaces and the full formats. False if no DCI can name the table. */
bool radio_signal_table(const struct radio *radio, enum direction direction,
			const struct mcs_table *table, struct table_signal *signal);
