/*
 * Stands in for the PHY and the UEs: makes up the feedback that a slot result asks for. UEs on an
 * AWGN channel report CQI 15 and lose nothing. The others report fading subbands, and lose TBs at
 * their service's BLER target.
 */
#pragma once

#include "config/config.h"
#include "sched/cell.h"
#include "util/rng.h"

enum fake_feedback_kind {
	FAKE_FEEDBACK_UCI,
	FAKE_FEEDBACK_TB, /* with the BSR of a full buffer */
	FAKE_FEEDBACK_CRC_FAILURE,
	FAKE_FEEDBACK_SRS,
};

struct fake_feedback_item {
	enum fake_feedback_kind kind;
	uint8_t harq; /* of a PUSCH */
	struct reception reception;
	struct uci_report uci;
};

/* All that was received in one slot. */
struct fake_feedback_slot {
	size_t count;
	struct fake_feedback_item items[SLOT_MAX_PUCCHS + SLOT_MAX_GRANTS + SLOT_MAX_SRS];
};

struct fake_feedback {
	const struct config *config;
	uint8_t ue_class_of[CONFIG_MAX_UES]; /* by UE index */
	struct rng rng;
	struct bsr full_buffer;
	uint8_t half_db[PRB_MAX]; /* the SNR of every SRS */
};

/* The UEs have their UE indices in the order of the file. */
void fake_feedback_init(struct fake_feedback *feedback, const struct config *config);
void fake_feedback_answer(struct fake_feedback *feedback, const struct slot_result *result,
			  struct fake_feedback_slot *answers);
void fake_feedback_apply(const struct fake_feedback *feedback,
			 const struct fake_feedback_slot *answers, struct cell *cell);
