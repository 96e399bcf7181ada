/* A simulated UE. It does nothing unless a channel addressed to it, or awaited from it, ends. */
#pragma once

#include "sim/link/bearing.h"
#include "sim/link/soft_buffer.h"
#include "sim/ue/antenna.h"
#include "sim/ue/codebook.h"
#include "sim/ue/outflow.h"
#include "sim/ue_uci.h"

struct incoming_block {
	struct soft_buffer soft;
	bool used, ndi;
	uint32_t round;
	uint32_t checksum;	       /* of the bytes that `soft` has heard */
	struct ue_grant grant;	       /* the latest */
	struct assignment *assignment; /* of that grant, until its PDSCH has ended */
	struct exposure exposure;      /* of that PDSCH, without its punctures */
};

struct outgoing_block {
	uint8_t *bytes;
	uint32_t size, capacity; /* the size is 0 if the process has no block */
	struct code_blocks blocks;
	bool ndi;
	bool arrived;	 /* at the receiver; a real UE cannot know, so only the counts use it */
	uint64_t serial; /* tells this UE's blocks apart; from 1 */
	struct mux_load load;
	struct ue_grant grant;	  /* the latest */
	struct exposure exposure; /* of that grant's PUSCH */
	struct uci_codeword codeword;
};

/* A semi-persistent assignment, or a configured grant. */
struct standing_grant {
	bool is_active;
	bool is_released; /* a configured grant lasts until the UE has confirmed that */
	struct ue_grant activation;
	struct slot first, next; /* of its occasions without a DCI */
};

struct terminal {
	struct truth *truth;
	const struct member *member;
	const struct meter *meter, *aperiodic_meter;
	struct site site;
	struct rng rng; /* for the noise, in both directions */
	struct fading *fading[DIRECTIONS];
	struct bearing bearing;
	struct transmitter transmitter;
	float second_gain; /* of the layers of a PUSCH's second codeword */
	struct inbox *inbox[DIRECTIONS];
	struct outflow *outflow;
	struct ue_stats stats;
	struct codebook codebook;
	uint16_t awaited;  /* a mask of the downlink processes whose PDSCH is yet to end */
	uint16_t erasable; /* and of those whose latest PDSCH was heard, but not decoded */
	uint64_t serial;
	struct slot last_pusch;	 /* the latest that has been granted */
	struct slot awake_until; /* the first slot after the inactivity time */
	bool owes_confirmation;
	struct standing_grant standing[DIRECTIONS];
	struct incoming_block incoming[HARQ_PROCESSES];
	struct outgoing_block outgoing[HARQ_PROCESSES];
};

struct terminal_settings {
	struct truth *truth;
	const struct member *member;
	const struct terminal_class *class;
	struct flow_stats *sent; /* the uplink senders' own counts, by service */
	struct site site;
	int32_t advance; /* from random access */
	uint64_t seed;
	int64_t now_ns;
};

/* NULL if memory is short. */
struct terminal *terminal_create(const struct terminal_settings *settings);
void terminal_destroy(struct terminal *terminal);

/* Takes its group's new channel from `symbol` on. The fading profile has the new speed. */
void terminal_set_channel(struct terminal *terminal, const struct channel_config *channel,
			  int64_t symbol);

/* See terminal_catch_up(). */
void terminal_run_occasions(struct terminal *terminal, int64_t now_ns);

/* Acts on the grant-free occasions so far. This comes before any other call at that time. */
static inline void terminal_catch_up(struct terminal *terminal, int64_t now_ns)
{
	if (terminal->member->resources.cs_rnti)
		terminal_run_occasions(terminal, now_ns);
}

/* Each is called when the channel has ended. */
void terminal_hear_pdcch(struct terminal *terminal, struct slot slot, const struct air_dci *dci);
void terminal_hear_preemption(struct terminal *terminal, struct slot slot,
			      const struct air_dci *dci);
void terminal_hear_pdsch(struct terminal *terminal, const struct air_slot *air,
			 const struct air_pdsch *pdsch);

/* The block that it has sent just as the PDU describes; NULL if it has not. */
struct outgoing_block *terminal_sent_pusch(struct terminal *terminal, struct slot slot,
					   const struct air_pusch *pusch);

/* As a receiver measures it. Both may be NULL, for silence. */
struct p7_quality terminal_pusch_quality(struct terminal *terminal,
					 const struct outgoing_block *sent);

struct terminal_pusch_uci {
	struct ue_uci uci;
	struct bits payloads[UCI_KINDS];
};

/* What its PUSCH in that slot carries. Without one, there is only the payload of its HARQ-ACK. */
void terminal_sent_uci(struct terminal *terminal, struct slot slot,
		       struct terminal_pusch_uci *sent);

struct terminal_uci {
	struct bits acks, csi;
	bool sr;
};

/* False unless it has sent something on just this resource, and with these lengths. */
bool terminal_sent_pucch(struct terminal *terminal, struct slot slot, const struct pucch *pucch,
			 struct terminal_uci *uci);

/* Whether it has sounded just as the PDU describes. */
bool terminal_sent_srs(const struct terminal *terminal, struct slot slot, const struct p7_srs *pdu);

/* The receiver has these bytes from this process, perhaps not for the first time. */
void terminal_block_arrived(struct terminal *terminal, uint32_t harq, struct p7_bytes bytes,
			    int64_t now_ns);

/* The processes of both directions whose block has not got through. */
uint32_t terminal_busy_processes(const struct terminal *terminal);

static inline struct soft_input terminal_soft_input(const struct terminal *terminal,
						    const struct ue_grant *grant,
						    const struct exposure *exposure)
{
	return (struct soft_input){
		.footprint = &grant->footprint,
		.exposure = exposure,
		.rvs = grant->rvs,
		.max_groups = MAX(grant->max_groups, 1U),
		.groups = grant->groups,
		.replaced = grant->direction == DOWNLINK ? grant->flushed : 0,
		.extension = terminal->member->dedicated->extension,
		.word_model = &terminal->truth->word_model,
	};
}

/* For the files of this folder: what follows from a DCI. */
void terminal_take_assignment(struct terminal *terminal, const struct ue_grant *grant);
void terminal_take_grant(struct terminal *terminal, const struct ue_grant *grant);
void terminal_erase(struct terminal *terminal, struct slot slot, uint16_t symbols);
struct assignment *terminal_note_assignment(struct terminal *terminal, const struct ue_grant *grant,
					    uint8_t acks);

/* And for grant-free traffic. An order is an activation or a release. */
void terminal_start_configured(struct terminal *terminal, int64_t now_ns);
void terminal_take_order(struct terminal *terminal, const struct ue_grant *grant);
void terminal_use_occasion(struct terminal *terminal, const struct ue_grant *grant, int64_t now_ns);
void terminal_confirm(struct terminal *terminal);
bool terminal_had_uplink_occasion(const struct terminal *terminal, struct slot slot);
