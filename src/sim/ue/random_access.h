/*
 * The part of a UE that uses the common channels: system information, paging, and random access (TS
 * 38.321 5.1). It lasts across attachments. Its timers are evaluated at the next call.
 */
#pragma once

#include "nr/mac_pdu.h"
#include "sim/air/context.h"
#include "sim/link/soft_buffer.h"
#include "sim/ue/common_grant.h"
#include "sim/ue/ue_channel.h"

enum {
	RA_UE_MAX_MSG3_BYTES = 64
};

enum ra_ue_state {
	RA_UE_SEARCHING, /* for SIB1 */
	RA_UE_READY,
	RA_UE_AWAITS_RAR,
	RA_UE_CONTENDS,
	RA_UE_AWAITS_RRC_SETUP, /* contention is resolved */
	RA_UE_CONNECTED,
	RA_UE_IDLE, /* in a DU's cell, until ra_ue_start() */
};

/* Sums over the UEs of a DU's cell. */
struct ue_rrc_counters {
	uint64_t setups, reconfigurations, releases, rejects;
	uint64_t failures;	  /* of the radio link */
	uint64_t pages;		  /* that named an idle UE */
	uint64_t c_rnti_accesses; /* that ended with a grant */
};

/* Sums over all random-access UEs. */
struct ra_ue_counters {
	uint64_t decoded[COMMON_KINDS]; /* messages of the downlink */
	uint64_t preambles, responses;	/* preambles sent, and RARs that matched */
	uint64_t lost_contentions;	/* where Msg4 named another UE */
	struct ue_rrc_counters rrc;
};

/* In a DU's cell, the UE's RRC embeds this. */
struct ra_ue_listener {
	/* SIB1, a paging message, or for COMMON_MSG4 a CCCH message, which may come again. */
	void (*receive)(struct ra_ue_listener *listener, enum common_kind kind,
			struct p7_bytes message);

	/* Fills the room that the C-RNTI leaves in Msg3. */
	void (*fill_msg3)(struct ra_ue_listener *listener, struct mac_pdu_writer *writer);
};

struct ra_ue_settings {
	const struct sim_context *context;
	const struct sim_ue_class *class;
	struct ra_ue_counters *counters;
	struct ue_position position;
	uint64_t seed;
	uint32_t ue_class, paging_id;
};

struct ra_ue {
	struct ra_ue_settings settings;
	struct ra_ue_listener *listener; /* NULL unless the cell is a DU */
	const struct common_channels *common;
	struct rng rng;
	struct fading *fading[DIRECTIONS];
	struct transmitter transmitter;

	enum ra_ue_state state;
	struct slot until;	  /* the last slot of its back-off, or of its wait for an answer */
	struct slot window_start; /* of its RAR */
	uint32_t backoff_ms;
	uint16_t rnti;	   /* the RA-RNTI; after the RAR, the TC-RNTI, which it keeps */
	uint16_t c_rnti;   /* that Msg3 names in place of `request`, or 0 */
	uint32_t attempts; /* PREAMBLE_TRANSMISSION_COUNTER */
	uint8_t preamble;
	uint8_t start_symbol; /* of its PRACH occasion */
	uint8_t known_si;     /* a mask */
	uint8_t request[RAR_CONTENTION_BYTES];

	uint8_t granted; /* a mask of kinds */
	struct common_grant grants[COMMON_KINDS];
	struct pucch ack; /* for the latest Msg4 */
	uint32_t msg3_size;
	uint8_t msg3[RA_UE_MAX_MSG3_BYTES];
	struct soft_buffer broadcast, msg4;
	struct soft_buffer received_msg3; /* the cell's soft buffer */
};

/* NULL if memory is short. */
struct ra_ue *ra_ue_create(const struct ra_ue_settings *settings);
void ra_ue_destroy(struct ra_ue *ra_ue);

/* Applies its class's new channel from `symbol` on. */
void ra_ue_retune(struct ra_ue *ra_ue, int64_t symbol);

/* For RRC: random access for `ra_ue->request`, or for a C-RNTI. It goes on until it is stopped. */
void ra_ue_start(struct ra_ue *ra_ue, struct slot now, uint16_t c_rnti);
void ra_ue_stop(struct ra_ue *ra_ue);

/* Whether that many preambles have led to nothing. */
bool ra_ue_has_failed(struct ra_ue *ra_ue, struct slot now, uint32_t most_attempts);

/* Each is called when the channel has ended. The DCI is in CORESET 0. */
void ra_ue_receive_pdcch(struct ra_ue *ra_ue, struct slot slot, const struct air_dci *dci);
void ra_ue_receive_pdsch(struct ra_ue *ra_ue, const struct air_slot *air,
			 const struct air_pdsch *pdsch);

/* Whether the UE sends `ra_ue->preamble` in one of the slot's PRACH occasions. */
bool ra_ue_sends_preamble(struct ra_ue *ra_ue, struct slot slot);

/* The grant on which the UE has sent `ra_ue->msg3` exactly as the PDU describes, or NULL. */
const struct ue_grant *ra_ue_sent_msg3(const struct ra_ue *ra_ue, struct slot slot,
				       const struct air_pusch *pusch);

/* Whether the UE has acknowledged Msg4 on exactly this resource. */
bool ra_ue_sent_ack(const struct ra_ue *ra_ue, struct slot slot, const struct pucch *pucch);

/* Whether this is the TC-RNTI of the UE's present attempt. */
static inline bool ra_ue_contends_as(const struct ra_ue *ra_ue, uint16_t rnti)
{
	return ra_ue->rnti == rnti &&
	       (ra_ue->state == RA_UE_CONTENDS || ra_ue->state == RA_UE_AWAITS_RRC_SETUP);
}

/* Soft-combines a transmission of a common channel, and returns whether its TB is decoded now. */
bool ra_ue_decode(struct ra_ue *ra_ue, struct soft_buffer *soft, const struct ue_grant *grant,
		  const struct exposure *exposure);
