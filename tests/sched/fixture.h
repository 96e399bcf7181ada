/* A wired cell with every UE attached. Only the test moves its clock and calls its owners. */
#pragma once

#include "sched/state.h"
#include "support/cell.h"
#include "support/test.h"

#define FIXTURE_CELL(ues) "{cell: {duplex: fdd, csi: off}, ues: [" ues "]}"

struct fixture {
	struct config *config;
	struct cell *cell;
	struct ue *ue; /* the first */
	struct cell_listener listener;
	unsigned delivered, lost;
};

static inline void fixture_count_delivered(struct cell_listener *listener, uint32_t ue_index,
					   uint32_t harq, int64_t ns)
{
	(void)ue_index, (void)harq, (void)ns;
	CONTAINER_OF(listener, struct fixture, listener)->delivered++;
}

static inline void fixture_count_lost(struct cell_listener *listener, uint32_t ue_index,
				      uint32_t harq)
{
	(void)ue_index, (void)harq;
	CONTAINER_OF(listener, struct fixture, listener)->lost++;
}

static inline void fixture_start(struct fixture *f, const char *yaml, uint32_t ues)
{
	*f = (struct fixture){test_config(yaml),
			      .listener = {fixture_count_delivered, fixture_count_lost}};
	f->cell = cell_create(&f->config->cell, stats_create(1, ues), &f->listener);
	ck_assert_ptr_nonnull(f->cell);
	f->ue = f->cell->ues;
	for (uint32_t i = 0; i < ues; i++)
		cell_attach(f->cell, i, 0, (uint16_t)(0x4601 + i));
}

static inline void fixture_stop(struct fixture *f)
{
	struct stats *stats = f->cell->stats;

	cell_destroy(f->cell);
	stats_destroy(stats);
	config_free(f->config);
}

static inline void fixture_set_slot(struct fixture *f, int64_t count)
{
	clock_start_slot(&f->cell->clock, slot_add((struct slot){0}, count));
}

/* Sends a downlink TB of 8 code blocks to the first UE. */
static inline struct harq_tb fixture_send(struct fixture *f)
{
	const struct bearer *bearer = ue_bearer(f->ue, DOWNLINK, 0);
	struct allocation allocation = allocation_spread(bearer);
	struct harq_tb tb;

	allocation_set_tdra(&allocation, bearer, 0);
	tb = harq_start_tb(f->ue, bearer, harq_next_id(f->ue, DOWNLINK), &allocation,
			   (struct tb_size){.mcs_index = 20, .bytes = 8000}, false);
	harq_count_round(&tb, 0);
	return tb;
}
