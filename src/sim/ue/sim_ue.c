#include "sim/ue/sim_ue.h"
#include "sim/air/ue_monitoring.h"

#include <stdlib.h>

static bool open_link(struct sim_ue *ue, const struct sim_ue_settings *settings,
		      enum direction direction)
{
	ue->fading[direction] =
		fading_create(settings->class->profile, direction, 0,
			      ue_channel_stream(settings->seed, settings->position.identity,
						UE_STREAM_FADING + direction));
	ue->demux[direction] = demux_create(settings->context, settings->rrc, direction,
					    &ue->stats.link[direction]);
	return ue->fading[direction] && ue->demux[direction];
}

static void find_beam(struct sim_ue *ue)
{
	ue->beam_gains = beam_gains_at(ue->angle_deg, csi_pmi_ports(&ue->rrc->dedicated->csi));
	/* Only the first two values of i2 exist at both ranks. */
	ue->beam_gains.co_phase = ue->rrc->resources.rnti % 2;
}

void sim_ue_set_channel(struct sim_ue *ue, const struct channel_config *channel, int64_t symbol)
{
	const struct dedicated_config *dedicated = ue->rrc->dedicated;

	for (size_t i = 0; i < DIRECTIONS; i++)
		fading_retune(ue->fading[i], ue_position_within(&ue->position, channel->snr_db),
			      symbol);
	ue->angle_deg = ue_position_within(&ue->position, channel->angle_deg);
	find_beam(ue);
	ue->second_gain = (float)pow(10, -channel->codeword_gap_db / 10);
	transmitter_place(&ue->transmitter, channel, dedicated->mu);
}

struct sim_ue *sim_ue_create(const struct sim_ue_settings *settings)
{
	struct sim_ue *ue = calloc(1, sizeof(*ue));
	uint16_t rnti = settings->rrc->resources.rnti;

	if (!ue)
		return NULL;
	ue->context = settings->context;
	ue->rrc = settings->rrc;
	ue->carrier = &settings->context->config->cell.rrm->carrier;
	ue->measurements = &settings->class->measurements;
	ue->sp_csi_from = (struct slot){INT64_MAX};
	ue->position = settings->position;
	ue->rng = ue_channel_stream(settings->seed, rnti, UE_STREAM_NOISE);
	ue->stats.rnti = rnti;
	if (open_link(ue, settings, DOWNLINK) && open_link(ue, settings, UPLINK))
		ue->ul_buffer = ul_buffer_create(
			settings->context->config, settings->rrc, ue->demux, settings->sent,
			ue_channel_stream(settings->seed, rnti, UE_STREAM_TRAFFIC),
			settings->now_ns);
	if (!ue->ul_buffer) {
		sim_ue_destroy(ue);
		return NULL;
	}
	sim_ue_set_channel(ue, &settings->class->channel, 0);
	transmitter_set_advance(&ue->transmitter, settings->advance);
	sim_ue_start_configured_grant(ue, settings->now_ns);
	return ue;
}

void sim_ue_reconfigure(struct sim_ue *ue, const struct dedicated_config *old, int64_t now_ns)
{
	const struct dedicated_config *dedicated = ue->rrc->dedicated;

	find_beam(ue);
	ul_buffer_configure(ue->ul_buffer, &dedicated->mac);
	if (dedicated->sp_csi.quantity == CSI_NONE)
		ue->sp_csi_from = (struct slot){INT64_MAX};
	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		if (!ue_grant_free_lasts(old, dedicated, direction))
			sim_ue_clear_grant_free(ue, direction);
	sim_ue_start_configured_grant(ue, now_ns);
}

void sim_ue_destroy(struct sim_ue *ue)
{
	if (!ue)
		return;
	ul_buffer_destroy(ue->ul_buffer);
	for (size_t i = 0; i < DIRECTIONS; i++) {
		demux_destroy(ue->demux[i]);
		fading_destroy(ue->fading[i]);
	}
	for (size_t i = 0; i < HARQ_PROCESSES; i++) {
		soft_buffer_free(&ue->dl_harq[i].soft);
		free(ue->ul_harq[i].bytes);
	}
	free(ue);
}

static bool decodes_pdcch(struct sim_ue *ue, struct slot slot, const struct air_dci *dci)
{
	return ue_channel_decodes_pdcch(&ue->context->information, ue->fading[DOWNLINK], &ue->rng,
					slot, dci);
}

/* DRX Active Time, TS 38.321 5.7. */
static bool is_in_active_time(const struct sim_ue *ue, struct slot slot)
{
	return drx_is_on_duration(ue->rrc->dedicated, &ue->rrc->resources, slot) ||
	       slot_before(slot, ue->active_until) ||
	       (ue->ul_buffer && ul_buffer_awaits_grant(ue->ul_buffer));
}

static bool is_for_new_data(const struct sim_ue *ue, const struct ue_grant *grant)
{
	const struct sim_ue_dl_harq *dl_harq = &ue->dl_harq[grant->dci.harq];
	const struct sim_ue_ul_harq *ul_harq = &ue->ul_harq[grant->dci.harq];

	if (grant->direction == DOWNLINK)
		return !dl_harq->used || dl_harq->ndi != grant->dci.ndi ||
		       (grant->tbs_bits && grant->tbs_bits != dl_harq->soft.tbs_bits);
	return !ul_harq->size || ul_harq->ndi != grant->dci.ndi ||
	       (grant->tbs_bits && grant->tbs_bits != 8 * ul_harq->size);
}

void sim_ue_receive_pdcch(struct sim_ue *ue, struct slot slot, const struct air_dci *dci)
{
	const struct drx_params *drx = &ue->rrc->dedicated->drx;
	uint32_t spaces = is_in_active_time(ue, slot) ? ue_grant_search(ue->rrc, slot, dci) : 0;
	struct ue_grant grant;

	if (spaces)
		spaces &= ~ue_monitoring_dropped(ue->rrc, slot, lowest_bit(dci->area.symbols));
	if (!spaces || !decodes_pdcch(ue, slot, dci) ||
	    ue_grant_read(ue->rrc, slot, dci, spaces, &grant))
		return;
	ue->last_heard = slot;
	transmitter_apply_tpc(&ue->transmitter,
			      grant.direction == DOWNLINK ? TRANSMITTER_PUCCH : TRANSMITTER_PUSCH,
			      grant.dci.tpc);
	if (drx->cycle_slots && is_for_new_data(ue, &grant))
		ue->active_until = slot_add(slot, drx->inactivity_slots + 1);
	if (grant.kind == UE_GRANT_ACTIVATION || grant.kind == UE_GRANT_RELEASE)
		sim_ue_apply_sps_dci(ue, &grant);
	else if (grant.direction == DOWNLINK)
		sim_ue_apply_assignment(ue, &grant);
	else
		sim_ue_apply_ul_grant(ue, &grant);
}

void sim_ue_receive_preemption(struct sim_ue *ue, struct slot slot, const struct air_dci *dci)
{
	uint16_t symbols;

	if (ue->erasable && ue_grant_read_preemption(ue->rrc->dedicated, dci, &symbols))
		sim_ue_erase(ue, slot_add(slot, -1),
			     is_in_active_time(ue, slot) && decodes_pdcch(ue, slot, dci) ? symbols
											 : 0);
}

uint32_t sim_ue_busy_processes(const struct sim_ue *ue)
{
	uint32_t busy = 0;

	for (size_t i = 0; i < HARQ_PROCESSES; i++) {
		const struct sim_ue_dl_harq *dl_harq = &ue->dl_harq[i];

		busy += dl_harq->used && !soft_buffer_is_decoded(&dl_harq->soft);
		busy += ue->ul_harq[i].size && !ue->ul_harq[i].arrived;
	}
	return busy;
}
