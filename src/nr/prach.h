/*
 * The PRACH of FR1, TS 38.211 6.3.3: unrestricted sets, one occasion in frequency, and one SSB for
 * each occasion. Short formats have the carrier's numerology, which is 15 or 30 kHz.
 */
#pragma once

#include "nr/prb.h"
#include "nr/slot.h"

enum {
	PRACH_PREAMBLES = 64,
	PRACH_LONG_LENGTH = 839,
	PRACH_SHORT_LENGTH = 139,
	PRACH_LAST_INDEX = 262,
	PRACH_LAST_ZONE = 15,
	PRACH_MAX_OCCASIONS = 7, /* in a slot */
	PRACH_CYCLE_FRAMES = 16, /* after which every configuration and TDD pattern repeats */
	PRACH_MAX_CYCLE_SLOTS = 320,
};

/* In the order of the PRACH PDU's prachFormat, SCF 222.10.02 table 3-45. */
enum prach_format {
	PRACH_FORMAT_0,
	PRACH_FORMAT_1,
	PRACH_FORMAT_2,
	PRACH_FORMAT_3,
	PRACH_A1,
	PRACH_A2,
	PRACH_A3,
	PRACH_B1,
	PRACH_B4,
	PRACH_C0,
	PRACH_C2,
	PRACH_A1_B1,
	PRACH_A2_B2,
	PRACH_A3_B3,
};

/* A row of tables 6.3.3.2-2 and -3. */
struct prach_row {
	enum prach_format format;
	uint8_t period_frames, frame;
	uint16_t subframes;   /* a mask */
	uint8_t start_symbol; /* at 15 kHz for a long format */
	uint8_t slots;	      /* in a subframe, at 30 kHz */
	uint8_t occasions;    /* in a slot */
	uint8_t symbols;      /* of an occasion; 0 for a long format */
};

/* A long format's occasion belongs to the first slot of its subframe, and runs on from there. */
struct prach_slot {
	uint8_t occasions;    /* the valid ones, which follow each other */
	uint8_t start_symbol; /* of the first of them, as the row counts */
	uint16_t symbols;     /* a mask of those that preambles and their guard time occupy */
};

struct prach_config {
	uint16_t index;	     /* prach-ConfigurationIndex */
	uint16_t root;	     /* prach-RootSequenceIndex */
	uint8_t zone;	     /* zeroCorrelationZoneConfig */
	struct prb_run prbs; /* from msg1-FrequencyStart */

	/* What prach_derive() works out, as it does the number of PRBs. */
	uint8_t mu;
	struct prach_row row;
	uint16_t cycle_slots; /* 0 if the cell has no PRACH */
	struct prach_slot slots[PRACH_MAX_CYCLE_SLOTS];
};

struct prach_occasion {
	struct slot slot;
	uint8_t start_symbol;
};

struct carrier;

/* NULL if the table has no such index. */
const struct prach_row *prach_row(bool is_tdd, uint32_t index);

/* Returns the number of valid occasions in the cycle, TS 38.213 8.1. The index must exist. */
uint32_t prach_derive(struct prach_config *prach, const struct carrier *carrier);

static inline bool prach_is_long(enum prach_format format)
{
	return format <= PRACH_FORMAT_3;
}

/* L_RA */
static inline uint32_t prach_length(enum prach_format format)
{
	return prach_is_long(format) ? PRACH_LONG_LENGTH : PRACH_SHORT_LENGTH;
}

/* N_CS, tables 6.3.3.1-5 to -7. */
uint16_t prach_n_cs(enum prach_format format, uint32_t zone);

/* The preambles that one root sequence gives, TS 38.211 6.3.3.1. */
static inline uint32_t prach_shifts(enum prach_format format, uint32_t n_cs)
{
	return n_cs ? prach_length(format) / n_cs : 1;
}

/* The root sequences that give all the preambles. */
uint32_t prach_roots(enum prach_format format, uint32_t zone);

static inline struct prach_slot prach_in_slot(const struct prach_config *prach, struct slot slot)
{
	return prach->cycle_slots ? prach->slots[slot_in_period(slot, prach->cycle_slots)]
				  : (struct prach_slot){0};
}

/* The slot's valid occasion with this rank. */
struct prach_occasion prach_occasion(const struct prach_config *prach, struct slot slot,
				     uint32_t rank);
bool prach_is_occasion(const struct prach_config *prach, struct prach_occasion occasion);

/* The slot in which the occasion ends. */
struct slot prach_last_slot(const struct prach_config *prach, struct prach_occasion occasion);

/* TS 38.321 5.1.3 */
uint16_t prach_ra_rnti(const struct prach_config *prach, struct prach_occasion occasion);

/* The first slot of the RAR window, which starts a symbol or more later: TS 38.213 8.2. */
struct slot prach_rar_window_start(const struct prach_config *prach,
				   struct prach_occasion occasion);
