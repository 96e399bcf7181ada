/* A UE's HARQ processes in one direction. */
#pragma once

#include "nr/tbs.h"
#include "sched/extent.h"

/* What the outcome of a first transmission may teach the outer loop. */
enum harq_lesson {
	LESSON_RAISE =
		1 << 0, /* the MCS was the highest that the estimate allowed, not the table */
	LESSON_LOWER = 1 << 1, /* there is a lower one */
};

enum {
	HARQ_WORDS = 4
};

/* The transport block in a busy process. */
struct harq_block {
	uint32_t tb_bytes;
	struct code_blocks code_blocks;
	uint8_t bearer;
	uint8_t mcs_index;
	uint8_t lessons;

	struct extent first; /* from which a DCI can state the size again */
	uint32_t data_res;   /* its resource elements on each layer */
	struct harq_partner {
		uint16_t ue;
		uint8_t harq;
	} partner; /* if `first` was paired, or one of two codewords */

	uint8_t rounds;	  /* transmissions so far */
	uint8_t versions; /* of those, how many the receiver is known to have combined */
	struct rv_round sent[HARQ_WORDS]; /* in the extended profile, the latest of those */
	bool size_known;		  /* the UE has surely had a DCI that states the size */

	/* Masks of code block groups. */
	uint8_t pending_cbgs;	/* not yet acknowledged */
	uint8_t punctured_cbgs; /* in the latest round */
	uint8_t spoilt_cbgs;	/* whose soft bits the next round must replace */

	bool grant_free;
	struct slot dci_slot; /* of its first transmission */
	int64_t expires_ns;   /* when its packets are all late */
	union {
		int64_t decoded_ns;    /* downlink: when the UE is done with the latest round */
		uint64_t granted_mark; /* uplink: the UE's granted bytes up to this block */
	};
};

struct harq {
	uint16_t busy, ndi; /* masks of processes */
	uint16_t reserved;  /* for semi-persistent grants */
	struct harq_block block[HARQ_PROCESSES];
};

static inline bool harq_has_room(const struct harq *harq)
{
	return (harq->busy | harq->reserved) != UINT16_MAX;
}

/* The process that the next new block will get. */
static inline uint8_t harq_next(const struct harq *harq)
{
	return (uint8_t)lowest_bit((uint16_t) ~(harq->busy | harq->reserved));
}

/* Takes a process, and toggles its NDI. */
static inline void harq_start(struct harq *harq, uint32_t process)
{

	harq->busy |= (uint16_t)(1U << process);
	harq->ndi ^= (uint16_t)(1U << process);
}

static inline void harq_release(struct harq *harq, uint32_t process)
{
	harq->busy &= (uint16_t) ~(1U << process);
}

/* A version that may not have arrived goes again: RV 1 and 2 do not decode alone. */
static inline uint8_t harq_rv_after(uint32_t versions)
{
	static const uint8_t order[] = {0, 2, 3, 1};

	return order[versions % COUNT_OF(order)];
}

/* The mask of all a block's groups. Without code block groups, it is one group. */
static inline uint8_t harq_all_cbgs(const struct harq_block *block, uint32_t max_groups)
{
	return (uint8_t)bit_run(0, CLAMP(max_groups, 1U, block->code_blocks.count));
}

/* The resent code blocks get as many resource elements as they had at first. */
static inline uint32_t harq_pending_res(const struct harq_block *block, uint32_t max_groups)
{
	uint32_t blocks = block->code_blocks.count;

	return div_ceil(block->data_res *
				cbg_block_count(blocks, MAX(max_groups, 1U), block->pending_cbgs),
			blocks);
}

/* The next round states the size again, and has all the groups. */
static inline void harq_start_over(struct harq_block *block, uint32_t max_groups)
{
	block->size_known = false;
	block->pending_cbgs = harq_all_cbgs(block, max_groups);
}
