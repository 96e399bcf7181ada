/*
 * The part of a UE that uses the common channels: system information, paging, and random access
 * (TS 38.321 5.1). It outlives the seats that it wins. Its timers run out when it is next asked.
 */
#pragma once

#include "sim/link/soft_buffer.h"
#include "sim/truth.h"
#include "sim/ue/antenna.h"
#include "sim/ue/common_grant.h"

enum {
	CALLER_MAX_MSG3_BYTES = 64
};

enum caller_state {
	CALLER_SEARCHING, /* for SIB1 */
	CALLER_READY,
	CALLER_AWAITS_RESPONSE,
	CALLER_CONTENDS,
	CALLER_AWAITS_SEAT, /* from the RRC layer */
	CALLER_CONNECTED,
};

/* Sums over all callers. */
struct caller_tally {
	uint64_t decoded[COMMON_KINDS]; /* messages of the downlink */
	uint64_t preambles, responses;	/* sent, and taken as their own */
	uint64_t lost_contentions;	/* where Msg4 named another */
};

struct caller_settings {
	const struct truth *truth;
	const struct terminal_class *class;
	struct caller_tally *tally;
	struct site site;
	uint64_t seed;
	uint32_t group, paging_id;
};

struct caller {
	struct caller_settings settings;
	const struct common_channels *common;
	struct rng rng;
	struct fading *fading[DIRECTIONS];
	struct transmitter transmitter;

	enum caller_state state;
	struct slot until; /* the last of its back-off, or in which it waits for an answer */
	uint32_t backoff_ms;
	uint16_t rnti; /* of the response that it awaits; then the temporary one, which it keeps */
	uint8_t preamble;
	uint8_t known_si; /* a mask */
	uint8_t request[RAR_CONTENTION_BYTES];

	uint8_t granted; /* a mask of kinds */
	struct common_grant grants[COMMON_KINDS];
	struct pucch ack; /* for the latest Msg4 */
	uint32_t msg3_size;
	uint8_t msg3[CALLER_MAX_MSG3_BYTES];
	struct soft_buffer broadcast, msg4;
	struct soft_buffer heard_msg3; /* by the cell */
};

/* NULL if memory is short. */
struct caller *caller_create(const struct caller_settings *settings);
void caller_destroy(struct caller *caller);

/* Takes its group's new channel from `symbol` on. */
void caller_retune(struct caller *caller, int64_t symbol);

/* Each is called when the channel has ended. The DCI is on a common candidate. */
void caller_hear_pdcch(struct caller *caller, struct slot slot, const struct air_dci *dci);
void caller_hear_pdsch(struct caller *caller, const struct air_slot *air,
		       const struct air_pdsch *pdsch);

/* Whether it uses this PRACH occasion, for `caller->preamble`. */
bool caller_sends_preamble(struct caller *caller, struct slot slot);

/* The grant on which it has sent `caller->msg3` just as the PDU describes; NULL if it has not. */
const struct ue_grant *caller_sent_msg3(const struct caller *caller, struct slot slot,
					const struct air_pusch *pusch);

/* Whether it has acknowledged Msg4 on just this resource. */
bool caller_sent_ack(const struct caller *caller, struct slot slot, const struct pucch *pucch);

/* Whether this is the temporary RNTI of its present attempt. */
static inline bool caller_contends_as(const struct caller *caller, uint16_t rnti)
{
	return caller->rnti == rnti &&
	       (caller->state == CALLER_CONTENDS || caller->state == CALLER_AWAITS_SEAT);
}

/* Combines a transmission of a common channel, and tells whether its block is decoded now. */
bool caller_decode(struct caller *caller, struct soft_buffer *soft, const struct ue_grant *grant,
		   const struct exposure *exposure);
