/*
 * Uplink grants ahead of a period: periodic packets whose deadline leaves no time for an SR are
 * added to the backlog as they arrive in the UE. Unless their phase is declared, it is found by
 * granting every slot around the expected time, and noting the earliest DCI that brings a packet.
 */
#pragma once

#include "sched/params/cell_params.h"
#include "sched/ue/ue.h"
#include "util/heap.h"

enum {
	FORECAST_SAMPLES = 10 /* in TDD, each packet may meet the pattern at another place */
};

/* One UE's. */
struct forecast {
	int64_t next_ns;		      /* from when a DCI finds the next packet */
	int64_t samples_ns[FORECAST_SAMPLES]; /* the search's DCIs that have brought data */
	struct slot dci_slot;		      /* of the TB that is being read */
	uint16_t packets;		      /* since the latest search began */
	uint8_t idle;			      /* periods in a row without data */
	uint8_t bearer;
	uint8_t sample_count;
};

struct forecaster {
	const struct slot_clock *clock;
	struct ue *ues;
	struct forecast *forecasts; /* by UE index */
	struct heap due;	    /* the UEs that have one, by when to look at them next */
};

/* False if memory is short. */
bool forecaster_init(struct forecaster *forecaster, const struct slot_clock *clock, struct ue *ues,
		     uint32_t capacity);
void forecaster_free(struct forecaster *forecaster);

/* An SR starts the UE's forecast, if it has a bearer that needs one. */
void forecast_receive_sr(struct forecaster *forecaster, const struct ue *ue);

/* A TB has been decoded, and then each of its SDUs. */
void forecast_receive_tb(struct forecaster *forecaster, uint32_t ue_index, struct slot dci_slot);
void forecast_receive_data(struct forecaster *forecaster, const struct ue *ue,
			   uint32_t bearer_index);

/* Adds this slot's packets to the backlogs. */
void forecast_advance(struct forecaster *forecaster);

static inline void forecast_stop(struct forecaster *forecaster, uint32_t ue_index)
{
	heap_remove(&forecaster->due, ue_index);
}
