/* All the simulated UEs, and the sum of what they have sent and received. */
#pragma once

#include "sim/pusch_receiver.h"
#include "sim/ue/caller.h"

/* Both ends of one UE's air interface. */
struct station {
	struct terminal *terminal;
	struct pusch_receiver pusch;
	bool has_left; /* its accounts stay open until the seat is taken again */
};

struct crowd;

/* Empty at first. NULL if memory is short. */
struct crowd *crowd_create(struct truth *truth, uint64_t seed);
void crowd_destroy(struct crowd *crowd);

/* After groups were added. False if memory is short. */
bool crowd_follow_config(struct crowd *crowd);

const struct terminal_class *crowd_class(const struct crowd *crowd, uint32_t group);

/* A group's ranges are spread over the file's UEs. A further one gets the middle. */
static inline double crowd_place(const struct ue_class_config *ue_class, uint32_t rank)
{
	return rank < ue_class->count && ue_class->count > 1 ? (double)rank / (ue_class->count - 1)
							     : 0.5;
}

/* `caller` is NULL unless the UE has come by random access. False if memory is short. */
bool crowd_add(struct crowd *crowd, const struct member *member, const struct caller *caller,
	       int64_t now_ns);

/* The UE falls silent, unless it is so already. */
void crowd_remove(struct crowd *crowd, const struct member *member, int64_t now_ns);

/* From `symbol` on, for the group's UEs of now and later. */
void crowd_set_channel(struct crowd *crowd, uint32_t group, const struct channel_config *channel,
		       int64_t symbol);

/* A UE that has left still keeps its accounts, until its seat is taken. NULL if there is none. */
struct terminal *crowd_find_left(const struct crowd *crowd, uint16_t rnti);

/* NULL for no member. */
struct station *crowd_station(struct crowd *crowd, const struct member *member);

/*
 * Fills in the UEs, and the packets that are not delivered. `mac` has the downlink sender's own
 * counts; without it, they are inferred.
 */
void crowd_update_stats(struct crowd *crowd, const struct stats *mac, int64_t now_ns);
