/*
 * Stands in for the PHY and the UEs: makes up the feedback that a slot's plan asks for. UEs on an
 * AWGN channel report CQI 15 and lose nothing. The others report fading subbands, and lose blocks
 * as often as their service allows.
 */
#pragma once

#include "config/config.h"
#include "sched/cell.h"
#include "util/rng.h"

enum echo_kind {
	ECHO_UCI,
	ECHO_BLOCK, /* with a report of a full buffer */
	ECHO_CRC_FAILURE,
	ECHO_SOUNDING,
};

struct echo_item {
	enum echo_kind kind;
	uint8_t harq; /* of a PUSCH */
	struct reception reception;
	struct uci_report uci;
};

/* All that was received in one slot. */
struct echo_slot {
	size_t count;
	struct echo_item items[SLOT_MAX_PUCCHS + SLOT_MAX_GRANTS + SLOT_MAX_SOUNDINGS];
};

struct echo {
	const struct config *config;
	uint8_t group_of[CONFIG_MAX_UES]; /* by seat */
	struct rng rng;
	struct bsr full_buffer;
	uint8_t half_db[PRB_MAX]; /* what every sounding shows */
};

/* The UEs have their seats in the order of the file. */
void echo_init(struct echo *echo, const struct config *config);
void echo_answer(struct echo *echo, const struct slot_result *result, struct echo_slot *answers);
void echo_apply(const struct echo *echo, const struct echo_slot *answers, struct cell *cell);
