/* A UE's HARQ processes in one direction. */
#pragma once

#include "nr/radio.h"
#include "nr/tbs.h"

/* What the outcome of a first transmission may teach the outer loop. */
enum harq_lesson {
	LESSON_RAISE =
		1 << 0, /* the MCS was the highest that the estimate allowed, not the table */
	LESSON_LOWER = 1 << 1, /* there is a lower one */
};

/* The transport block in a busy process. */
struct harq_block {
	uint32_t tb_bytes;
	struct code_blocks code_blocks;
	uint8_t bearer;
	uint8_t mcs_index, layers;
	uint8_t lessons;

	/* The first transmission's shape, from which a DCI can state the size again. */
	uint8_t row;
	uint16_t prbs;
	uint32_t data_res;

	uint8_t rounds;	      /* transmissions so far */
	uint8_t versions;     /* of those, how many the receiver is known to have combined */
	uint8_t pending_cbgs; /* a mask of the groups not yet acknowledged */
	bool size_known;      /* the UE has surely had a DCI that states the size */
	union {
		int64_t decoded_ns;    /* downlink: when the UE is done with the latest round */
		uint64_t granted_mark; /* uplink: the UE's granted bytes up to this block */
	};
};

struct harq {
	uint16_t busy, ndi; /* masks of processes */
	struct harq_block block[HARQ_PROCESSES];
};

static inline bool harq_has_room(const struct harq *harq)
{
	return harq->busy != UINT16_MAX;
}

/* The process that the next new block will get. */
static inline uint8_t harq_next(const struct harq *harq)
{
	return (uint8_t)lowest_bit((uint16_t)~harq->busy);
}

/* Takes that process, and toggles its NDI. */
static inline uint8_t harq_start(struct harq *harq)
{
	uint8_t process = harq_next(harq);

	harq->busy |= (uint16_t)(1U << process);
	harq->ndi ^= (uint16_t)(1U << process);
	return process;
}

static inline void harq_release(struct harq *harq, uint32_t process)
{
	harq->busy &= (uint16_t) ~(1U << process);
}

/* A version that may not have arrived goes again: RV 1 and 2 do not decode alone. */
static inline uint8_t harq_next_rv(const struct harq_block *block)
{
	static const uint8_t order[] = {0, 2, 3, 1};

	return order[block->versions % COUNT_OF(order)];
}

/* The mask of all a block's groups. Without code block groups, it is one group. */
static inline uint8_t harq_all_cbgs(const struct harq_block *block, uint32_t max_groups)
{
	return (uint8_t)bit_run(0, CLAMP(max_groups, 1U, block->code_blocks.count));
}
