/* A simulated UE. It runs only when a channel to it or from it ends. */
#pragma once

#include "sim/air/ue_uci.h"
#include "sim/link/beam_gains.h"
#include "sim/link/soft_buffer.h"
#include "sim/ue/codebook.h"
#include "sim/ue/ue_channel.h"
#include "sim/ue/ul_buffer.h"

struct sim_ue_dl_harq {
	struct soft_buffer soft;
	bool used, ndi;
	uint32_t round;
	uint32_t checksum;	       /* of the TB that `soft` holds */
	struct ue_grant grant;	       /* the latest */
	struct assignment *assignment; /* of that grant, until its PDSCH has ended */
	struct exposure exposure;      /* of that PDSCH, without its punctures */
};

struct sim_ue_ul_harq {
	uint8_t *bytes;
	uint32_t size, capacity; /* the size is 0 if the process has no TB */
	struct code_blocks code_blocks;
	bool ndi;
	bool arrived;	 /* at the receiver; a real UE cannot know, so only the counts use it */
	uint64_t serial; /* tells this UE's TBs apart; from 1 */
	struct mux_load load;
	struct ue_grant grant;	  /* the latest */
	struct exposure exposure; /* of that grant's PUSCH */
	struct uci_codeword codeword;
};

/* SPS in the downlink, or a configured grant in the uplink. */
struct sim_ue_sps {
	bool is_active;
	bool is_released; /* a configured grant lasts until the release is confirmed */
	struct ue_grant activation;
	struct slot next; /* of its occasions without a DCI */
};

struct sim_ue {
	struct sim_context *context;
	const struct rrc_context *rrc;
	const struct carrier *carrier; /* as the UE knows it */
	const struct csi_measurements *measurements;
	struct slot sp_csi_from; /* the first with semi-persistent CSI; INT64_MAX while it is off */
	struct ue_position position;
	struct rng rng; /* for the noise, in both directions */
	struct fading *fading[DIRECTIONS];
	double angle_deg;
	struct beam_gains beam_gains;
	struct transmitter transmitter;
	float second_gain; /* of the layers of a PUSCH's second codeword */
	struct demux *demux[DIRECTIONS];
	struct ul_buffer *ul_buffer;
	struct ue_stats stats;
	struct ue_codebook codebook;
	uint16_t awaited;  /* a mask of the downlink processes whose PDSCH is yet to end */
	uint16_t erasable; /* a mask of those whose latest PDSCH failed to decode */
	uint64_t serial;
	struct slot last_pusch;	  /* the latest that has been granted */
	struct slot active_until; /* the first slot after the DRX inactivity timer */
	struct slot last_heard;	  /* of its latest DCI */
	bool owes_confirmation;
	struct sim_ue_sps sps[DIRECTIONS];
	struct sim_ue_dl_harq dl_harq[HARQ_PROCESSES];
	struct sim_ue_ul_harq ul_harq[HARQ_PROCESSES];
};

struct sim_ue_settings {
	struct sim_context *context;
	const struct rrc_context *rrc;
	const struct sim_ue_class *class;
	struct flow_stats *sent; /* the uplink senders' own counts, by service */
	struct ue_position position;
	int32_t advance; /* the timing advance from random access */
	uint64_t seed;
	int64_t now_ns;
};

/* NULL if memory is short. */
struct sim_ue *sim_ue_create(const struct sim_ue_settings *settings);
void sim_ue_destroy(struct sim_ue *ue);

/* Applies its class's new channel from `symbol` on. The fading profile must have the new speed. */
void sim_ue_set_channel(struct sim_ue *ue, const struct channel_config *channel, int64_t symbol);

/* Call it when RRC has replaced `old`. SPS and a configured grant last only if they stay. */
void sim_ue_reconfigure(struct sim_ue *ue, const struct dedicated_config *old, int64_t now_ns);

/* See sim_ue_catch_up(). */
void sim_ue_run_occasions(struct sim_ue *ue, int64_t now_ns);

/*
 * Handles the SPS and configured grant occasions so far. Call it before any other call at that
 * time.
 */
static inline void sim_ue_catch_up(struct sim_ue *ue, int64_t now_ns)
{
	if (ue->rrc->resources.cs_rnti)
		sim_ue_run_occasions(ue, now_ns);
}

/* Each is called when the channel has ended. */
void sim_ue_receive_pdcch(struct sim_ue *ue, struct slot slot, const struct air_dci *dci);
void sim_ue_receive_preemption(struct sim_ue *ue, struct slot slot, const struct air_dci *dci);
void sim_ue_receive_pdsch(struct sim_ue *ue, const struct air_slot *air,
			  const struct air_pdsch *pdsch);

/* The HARQ process whose TB the UE has sent exactly as the PDU describes, or NULL. */
struct sim_ue_ul_harq *sim_ue_sent_pusch(struct sim_ue *ue, struct slot slot,
					 const struct air_pusch *pusch);

/* The SNR and timing that the receiver measures. Both arguments may be NULL, for DTX. */
struct p7_quality sim_ue_pusch_quality(struct sim_ue *ue, const struct sim_ue_ul_harq *sent);

struct sim_ue_pusch_uci {
	struct ue_uci uci;
	struct bits payloads[UCI_KINDS];
};

/* The UCI on the UE's PUSCH in that slot. Without a PUSCH, only the HARQ-ACK payload is set. */
void sim_ue_sent_uci(struct sim_ue *ue, struct slot slot, struct sim_ue_pusch_uci *sent);

struct sim_ue_uci {
	struct bits acks, csi;
	bool sr;
};

/* Whether the UE has sent a PUCCH on exactly this resource, and with these lengths. */
bool sim_ue_sent_pucch(struct sim_ue *ue, struct slot slot, const struct pucch *pucch,
		       struct sim_ue_uci *uci);

/* Whether the UE has sent SRS exactly as the PDU describes. */
bool sim_ue_sent_srs(const struct sim_ue *ue, struct slot slot, const struct p7_srs *pdu);

/* Delivers a TB that the cell has decoded on this HARQ process. A duplicate is ignored. */
void sim_ue_tb_arrived(struct sim_ue *ue, uint32_t harq, struct p7_bytes bytes, int64_t now_ns);

/* The HARQ processes of both directions whose TB has not been decoded. */
uint32_t sim_ue_busy_processes(const struct sim_ue *ue);

static inline struct soft_input sim_ue_soft_input(const struct sim_ue *ue,
						  const struct ue_grant *grant,
						  const struct exposure *exposure)
{
	return (struct soft_input){
		.footprint = &grant->footprint,
		.exposure = exposure,
		.rvs = grant->rvs,
		.max_cbgs = MAX(grant->max_cbgs, 1U),
		.cbg_mask = grant->cbg_mask,
		.replaced = grant->direction == DOWNLINK ? grant->flushed : 0,
		.extension = ue->rrc->dedicated->extension,
		.word_model = &ue->context->word_model,
	};
}

/* For the files of this folder: the handling of a DCI. */
void sim_ue_apply_assignment(struct sim_ue *ue, const struct ue_grant *grant);
void sim_ue_apply_ul_grant(struct sim_ue *ue, const struct ue_grant *grant);
void sim_ue_erase(struct sim_ue *ue, struct slot slot, uint16_t symbols);
struct assignment *sim_ue_note_assignment(struct sim_ue *ue, const struct ue_grant *grant,
					  uint8_t acks);

/* For the files of this folder: SPS and configured grants, and their activation and release. */
void sim_ue_start_configured_grant(struct sim_ue *ue, int64_t now_ns);
void sim_ue_clear_grant_free(struct sim_ue *ue, enum direction direction);
void sim_ue_apply_sps_dci(struct sim_ue *ue, const struct ue_grant *grant);
void sim_ue_use_occasion(struct sim_ue *ue, const struct ue_grant *grant, int64_t now_ns);
void sim_ue_confirm_configured_grant(struct sim_ue *ue);
