/* All attached simulated UEs, and the totals of what they have sent and received. */
#pragma once

#include "sim/phy/pusch_receiver.h"
#include "sim/ue/random_access.h"

/* A UE, and the cell's PUSCH receiver for it. */
struct population_entry {
	struct sim_ue *ue;
	struct pusch_receiver pusch;
	bool has_left; /* its packets are still counted until the UE index is reused */
};

struct population;

/* Empty at first. NULL if memory is short. */
struct population *population_create(struct sim_context *context, uint64_t seed);
void population_destroy(struct population *population);

/* Call it after UE classes were added. False if memory is short. */
bool population_follow_config(struct population *population);

const struct sim_ue_class *population_class(const struct population *population,
					    uint32_t class_index);

/*
 * A UE's place in its class's ranges. The file's UEs spread evenly; a further one gets the middle.
 */
static inline double population_place(const struct ue_class_config *ue_class, uint32_t rank)
{
	return rank < ue_class->count && ue_class->count > 1 ? (double)rank / (ue_class->count - 1)
							     : 0.5;
}

/* `ra_ue` is NULL unless the UE has come by random access. False if memory is short. */
bool population_add(struct population *population, const struct rrc_context *rrc,
		    const struct ra_ue *ra_ue, int64_t now_ns);

/* Switches the UE off, unless it is off already. */
void population_remove(struct population *population, const struct rrc_context *rrc,
		       int64_t now_ns);

/* Changes the channel of a class's present and future UEs, from `symbol` on. */
void population_set_channel(struct population *population, uint32_t class_index,
			    const struct channel_config *channel, int64_t symbol);

/* A UE that has left, whose packets count until its UE index is reused. NULL if there is none. */
struct sim_ue *population_find_left(const struct population *population, uint16_t rnti);

/* NULL if `rrc` is NULL. */
struct population_entry *population_entry_of(struct population *population,
					     const struct rrc_context *rrc);

/*
 * Fills in the UEs, and the packets that are not delivered. `mac` has the downlink sender's own
 * counts; without it, they are inferred.
 */
void population_update_stats(struct population *population, const struct stats *mac,
			     int64_t now_ns);
