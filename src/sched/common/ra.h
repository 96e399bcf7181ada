/* The RA scheduler, TS 38.321 5.1: from a preamble to the acknowledgement of Msg4. */
#pragma once

#include "nr/rar.h"
#include "sched/common/ra_context.h"
#include "sched/policy/waiting.h"
#include "sched/result/listener.h"

enum {
	RA_MAX_PREAMBLES = 2 * PRACH_PREAMBLES,
	RA_MAX_CONTEXTS = 64,
};

struct ra_scheduler {
	struct ra_channels channels;
	const struct waiting *waiting;
	struct cell_listener *listener;
	struct access_stats *stats;

	bool yields; /* random access had the slot before, so connected UEs get this one */
	uint8_t preamble_count;
	struct preamble {
		struct slot window_start;
		uint16_t ra_rnti;
		uint8_t index;
		uint16_t timing_advance;
	} preambles[RA_MAX_PREAMBLES];
	struct ra_context contexts[RA_MAX_CONTEXTS];
	uint8_t rar[1 + RAR_MAX_RESPONSES * RAR_BYTES];
};

/* RARs, grants for Msg3 to come again, and Msg4. */
void ra_schedule(struct ra_scheduler *ra);

/* Adds the PUCCHs of this slot that acknowledge a Msg4. */
void ra_list_pucchs(const struct ra_scheduler *ra);

/* False for one that is known already, or from no recent PRACH occasion. */
bool ra_receive_preamble(struct ra_scheduler *ra, struct prach_occasion occasion, uint32_t index,
			 uint32_t timing_advance);

void ra_receive_msg3_failure(struct ra_scheduler *ra, uint16_t rnti);

/* As cell_answer_msg3() and cell_send_ccch(). */
void ra_answer_msg3(struct ra_scheduler *ra, uint16_t rnti, const uint8_t *msg4, size_t size,
		    bool awaits_ccch);
bool ra_send_ccch(struct ra_scheduler *ra, uint16_t rnti, const uint8_t *subpdu, size_t size);

void ra_receive_msg4_ack(struct ra_scheduler *ra, uint16_t rnti, bool is_ack);

/* Ends every procedure. */
void ra_reset(struct ra_scheduler *ra);
