/*
 * The rule checker. It sees every request, misses no DCI, and knows of the scheduler only what a
 * UE knows. What may follow from a slot whose requests never came is not held against anyone.
 */
#pragma once

#include "sim/air.h"
#include "sim/checker/breach.h"
#include "sim/roster.h"
#include "stats/stats.h"

struct checker;

/* It counts the grants that it sees in `stats`. NULL if memory is short. */
struct checker *checker_create(const struct config *config, const struct roster *roster,
			       struct breaches *breaches, struct stats *stats);
void checker_destroy(struct checker *checker);

/* `unknown_until` is the last slot that may have been planned without this UE or for another. */
void checker_attach(struct checker *checker, const struct member *member,
		    struct slot unknown_until);
void checker_detach(struct checker *checker, const struct member *member);

/* Takes each slot in turn, complete or not, when it is over. */
void checker_check(struct checker *checker, const struct air_slot *air);

/*
 * Takes each indication as the PHY sends it. RACH.indication tells which preambles may be
 * answered, and RX_DATA.indication what Msg4 must return and when a release is confirmed.
 */
void checker_hear(struct checker *checker, const struct p7_message *indication);

/* A slot that it has checked had more DCIs than it has seen. */
void checker_doubt(struct checker *checker, struct slot slot);
