/* The common channels' DCIs in CORESET 0, and their PDSCHs: system information and paging. */
#pragma once

#include "nr/rar.h"
#include "sched/state.h"

enum {
	COMMON_MAX_PAGES = 64,
	COMMON_MAX_PREAMBLES = 2 * COMMON_PREAMBLES,
	COMMON_MAX_CONTENDERS = 64,
	COMMON_MAX_CCES = 16,
};

/* A UE between its response and its Msg4's acknowledgement. */
struct contender {
	enum contender_state {
		CONTENDER_NONE,
		CONTENDER_AWAITS_MSG3,
		CONTENDER_NEEDS_GRANT,
		CONTENDER_NEEDS_MSG4,
		CONTENDER_AWAITS_ACK,
	} state;
	uint16_t rnti;
	uint8_t rounds;
	struct slot due;     /* of its Msg3 or its HARQ-ACK */
	struct slot expires; /* its contention resolution timer */
	struct pucch_resource ack;
	struct opaque msg4;
	uint8_t row, mcs; /* of its first Msg4, for the same size again */
	uint16_t prbs;
};

struct common {
	const struct common_channels *common;
	struct cce_map
		shadows[COMMON_MAX_CCES]; /* what each CCE of CORESET 0 covers in the others */

	struct opaque system_information[COMMON_MAX_SI + 1]; /* SIB1 first */
	struct slot si_sent;
	struct page {
		struct periodic when; /* its period is 0 if this one is free */
		uint64_t serial;
		struct opaque message;
	} pages[COMMON_MAX_PAGES];
	uint64_t page_serial;

	struct preamble {
		struct slot slot;
		uint8_t index;
		uint16_t timing_advance;
	} preambles[COMMON_MAX_PREAMBLES];
	uint8_t preamble_count;
	struct contender contenders[COMMON_MAX_CONTENDERS];
	uint8_t response[1 + RAR_MAX_RESPONSES * RAR_BYTES];
	bool rests; /* random access had the slot before, so connected UEs get this one */
};

/* NULL if memory is short. */
struct common *common_create(const struct cell *cell);

/* SIB1, other system information and paging. */
void common_schedule(struct cell *cell);

/* For access.c. Finds CCEs in CORESET 0, and takes nothing. */
bool common_find_control(const struct cell *cell, enum common_kind kind, struct pdcch *control);

/* Takes them, and returns a grant on the common channels; NULL if the slot has too many. */
struct grant *common_open(struct cell *cell, enum direction direction, const struct pdcch *pdcch,
			  enum common_kind kind, uint16_t rnti);

/* A common PDSCH or PUSCH. */
struct common_place {
	uint8_t row, mcs;
	struct prb_run prbs;
};

/* The sturdiest free place for that many bytes. */
bool common_place_pdsch(const struct cell *cell, uint32_t bytes, struct common_place *place);

/* The same row, MCS and width again. */
bool common_place_again(const struct cell *cell, struct common_place *place);
void common_send(struct cell *cell, struct grant *grant, const struct common_place *place,
		 const uint8_t *message, uint32_t bytes);
struct transmission common_transmission(const struct cell *cell, enum direction direction,
					const struct tdra *tdra, const struct common_place *place);
