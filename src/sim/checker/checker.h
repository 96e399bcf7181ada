/*
 * The rule checker. It sees every request, misses no DCI, and knows of the scheduler only what a UE
 * knows. It counts no violation that a slot with lost requests could explain.
 */
#pragma once

#include "sim/air/air.h"
#include "sim/air/rrc_table.h"
#include "sim/air/violation.h"
#include "stats/stats.h"

struct checker;

/* The checker counts the grants that it sees in `stats`. NULL if memory is short. */
struct checker *checker_create(const struct config *config, const struct rrc_table *rrc_table,
			       struct violations *violations, struct stats *stats);
void checker_destroy(struct checker *checker);

/* `unknown_until` is the last slot that may have been scheduled before this UE had its UE index. */
void checker_attach(struct checker *checker, const struct rrc_context *rrc,
		    struct slot unknown_until);
void checker_detach(struct checker *checker, const struct rrc_context *rrc);

/* Call these before and after RRC changes a UE's configuration. Its HARQ processes go on. */
void checker_begin_reconfiguration(struct checker *checker, const struct rrc_context *rrc);
void checker_end_reconfiguration(struct checker *checker, const struct rrc_context *rrc,
				 const struct dedicated_config *old);

/*
 * The UE has RRCRelease, or has released its PUCCH by itself. Until its next reconfiguration, what
 * it sends or expects unasked is not held against the cell.
 */
void checker_excuse(struct checker *checker, const struct rrc_context *rrc);

/* Checks a slot that is over. Call it for every slot in turn, complete or not. */
void checker_check(struct checker *checker, const struct air_slot *air);

/*
 * Observes each indication as the PHY sends it. RACH.indication tells which preambles may be
 * answered, and RX_DATA.indication what Msg4 must return and when a release is confirmed.
 */
void checker_observe(struct checker *checker, const struct p7_message *indication);

/* Notes that a slot which was checked already had further DCIs, in a late amendment. */
void checker_doubt(struct checker *checker, struct slot slot);
