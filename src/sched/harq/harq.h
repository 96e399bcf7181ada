/* A UE's HARQ entity in one direction, TS 38.321 5.3.2 and 5.4.2. Only this folder changes it. */
#pragma once

#include "sched/link_adaptation/tb_size.h"
#include "sched/ue/ue.h"
#include "stats/stats.h"

enum {
	HARQ_KEPT_WORDS = 4
};

enum harq_outcome {
	HARQ_ACK,
	HARQ_NACK,
	HARQ_DTX, /* nothing was heard: a failure that tells nothing of the channel */
};

/* The TB in a busy process. */
struct harq_process {
	uint32_t tb_bytes;
	struct code_blocks code_blocks;
	uint8_t bearer_index;
	uint8_t mcs_index;
	uint8_t olla_steps;
	struct allocation first; /* from which a DCI can state the TBS again */
	uint32_t first_res;	 /* its resource elements on each layer */
	struct harq_partner {
		uint16_t ue_index;
		uint8_t id;
	} partner; /* if `first` was paired by MU-MIMO, or one of two codewords */

	uint8_t rounds;	  /* transmissions so far */
	uint8_t spoiled;  /* of those, how many a puncture has made fail */
	uint8_t combined; /* of those, how many the receiver is known to hold as soft bits */
	struct rv_round words[HARQ_KEPT_WORDS]; /* in the extended profile, the latest of those */
	bool ue_knows_tbs;			/* it has surely received a DCI that states it */

	/* Masks of CBGs, TS 38.214 5.1.7. */
	uint8_t pending_cbgs;	/* not yet acknowledged */
	uint8_t punctured_cbgs; /* in the latest round */
	uint8_t flushed_cbgs;	/* whose soft bits the next round must replace, by CBGFI */

	bool is_grant_free;
	struct slot dci_slot; /* of its first transmission */
	int64_t expires_ns;   /* when its packets are all late */
	int64_t decoded_ns;   /* downlink: when the UE is done with the latest round */
};

struct harq_entity {
	uint16_t busy, ndi; /* masks of processes */
	uint16_t reserved;  /* for SPS or a configured grant */
	struct ue_link_stats stats;
	struct harq_process processes[HARQ_PROCESSES];
};

/* A handle on the TB of a busy process. */
struct harq_tb {
	struct ue *ue;
	const struct bearer *bearer;
	const struct harq_process *process;
	uint8_t id;
};

void harq_attach(struct ue *ue);

/* After its resources have changed. The NDIs stay, as they do in the UE. */
void harq_follow_resources(struct ue *ue);

static inline uint16_t harq_free_processes(const struct ue *ue, enum direction direction)
{
	return (uint16_t) ~(ue->harq[direction]->busy | ue->harq[direction]->reserved);
}

/* The process that the next new TB will get. One must be free. */
static inline uint8_t harq_next_id(const struct ue *ue, enum direction direction)
{
	return (uint8_t)lowest_bit(harq_free_processes(ue, direction));
}

static inline bool harq_is_busy(const struct ue *ue, enum direction direction, uint32_t id)
{
	return ue->harq[direction]->busy >> id & 1;
}

static inline struct harq_tb harq_tb_of(struct ue *ue, enum direction direction, uint32_t id)
{
	const struct harq_process *process = &ue->harq[direction]->processes[id];

	return (struct harq_tb){ue, ue_bearer(ue, direction, process->bearer_index), process,
				(uint8_t)id};
}

static inline uint32_t harq_ndi(const struct harq_tb *tb)
{
	return tb->ue->harq[tb->bearer->direction]->ndi >> tb->id & 1;
}

static inline uint8_t harq_all_cbgs(const struct harq_tb *tb)
{
	return (uint8_t)bit_run(0,
				MIN(bearer_max_cbgs(tb->bearer), tb->process->code_blocks.count));
}

static inline uint32_t harq_pending_code_blocks(const struct harq_tb *tb)
{
	return cbg_code_block_count(tb->process->code_blocks.count, bearer_max_cbgs(tb->bearer),
				    tb->process->pending_cbgs);
}

/* The resource elements that the pending code blocks had at first, and should have again. */
static inline uint32_t harq_pending_res(const struct harq_tb *tb)
{
	return div_ceil(tb->process->first_res * harq_pending_code_blocks(tb),
			tb->process->code_blocks.count);
}

static inline void harq_prefetch(const struct ue *ue, enum direction direction)
{
	slab_prefetch(ue->harq[direction], offsetof(struct harq_entity, processes[1]));
}

/* ---- Sending ---- */

/* Puts a new TB in a free process, and toggles its NDI. */
struct harq_tb harq_start_tb(struct ue *ue, const struct bearer *bearer, uint32_t id,
			     const struct allocation *allocation, struct tb_size size,
			     bool is_grant_free);

/* The RV of the next round, or in the extended profile its joint word. */
uint8_t harq_choose_rv(const struct harq_tb *tb, const struct allocation *allocation);

/* A round has been granted. `decoded_ns` is for the downlink. */
void harq_count_round(const struct harq_tb *tb, int64_t decoded_ns);

/* Makes each the other's partner. */
void harq_pair(const struct harq_tb *a, const struct harq_tb *b);

void harq_puncture(const struct harq_tb *tb, uint32_t cbgs);

/* After a failed round. One that was punctured does not count, up to 16 rounds in all. */
bool harq_has_rounds_left(const struct harq_tb *tb, uint32_t rounds);

/* The next round has these CBGs, which include the pending ones. */
void harq_resend_cbgs(const struct harq_tb *tb, uint32_t cbgs);

/* The next round states the TBS again, and has all the CBGs. */
void harq_resend_whole(const struct harq_tb *tb);

/* ---- Feedback ---- */

/* `acked_cbgs` are its bits of a HARQ-ACK codebook, which `is_alone` if it answers no other DCI. */
enum harq_outcome harq_receive_ack_bits(const struct harq_tb *tb, uint32_t acked_cbgs,
					bool is_alone);

/* For a PUSCH that failed. Code block i is bit i % 8 of byte i / 8; a count of 0 says nothing. */
void harq_receive_code_block_crcs(const struct harq_tb *tb, uint32_t count, const uint8_t *failed);

/* A PUSCH was heard, so the UE has received its DCI. */
void harq_note_dci_received(const struct harq_tb *tb);

/* Counts a round that was heard, for the UE and in its service's `bler`. */
void harq_count_bler(const struct harq_tb *tb, struct bler_stats *bler, bool failed);

/* Works out what the receiver holds after a NACK or DTX. */
void harq_prepare_retx(const struct harq_tb *tb, enum harq_outcome outcome);

void harq_release(const struct harq_tb *tb);
