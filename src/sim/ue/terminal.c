#include "sim/ue/terminal.h"

#include <stdlib.h>

static bool open_link(struct terminal *terminal, const struct terminal_settings *settings,
		      enum direction direction)
{
	terminal->fading[direction] =
		fading_create(settings->class->profile, direction, 0,
			      antenna_stream(settings->seed, settings->site.identity,
					     ANTENNA_FADING + direction));
	terminal->inbox[direction] = inbox_create(settings->truth, settings->member, direction,
						  &terminal->stats.link[direction]);
	return terminal->fading[direction] && terminal->inbox[direction];
}

void terminal_set_channel(struct terminal *terminal, const struct channel_config *channel,
			  int64_t symbol)
{
	const struct dedicated_config *dedicated = terminal->member->dedicated;

	for (size_t i = 0; i < DIRECTIONS; i++)
		fading_retune(terminal->fading[i], site_within(&terminal->site, channel->snr_db),
			      symbol);
	terminal->bearing =
		bearing_of(site_within(&terminal->site, channel->angle_deg), dedicated->csi.beams);
	terminal->second_gain = (float)pow(10, -channel->codeword_gap_db / 10);
	transmitter_place(&terminal->transmitter, channel, dedicated->mu);
}

struct terminal *terminal_create(const struct terminal_settings *settings)
{
	struct terminal *terminal = calloc(1, sizeof(*terminal));
	uint16_t rnti = settings->member->resources.rnti;

	if (!terminal)
		return NULL;
	terminal->truth = settings->truth;
	terminal->member = settings->member;
	terminal->meter = &settings->class->meter;
	terminal->aperiodic_meter = &settings->class->aperiodic_meter;
	terminal->site = settings->site;
	terminal->rng = antenna_stream(settings->seed, rnti, ANTENNA_NOISE);
	terminal->stats.rnti = rnti;
	if (open_link(terminal, settings, DOWNLINK) && open_link(terminal, settings, UPLINK))
		terminal->outflow = outflow_create(
			settings->truth->config, settings->member->group, terminal->inbox[UPLINK],
			settings->sent, antenna_stream(settings->seed, rnti, ANTENNA_TRAFFIC),
			settings->now_ns);
	if (!terminal->outflow) {
		terminal_destroy(terminal);
		return NULL;
	}
	terminal_set_channel(terminal, &settings->class->channel, 0);
	transmitter_set_advance(&terminal->transmitter, settings->advance);
	terminal_start_configured(terminal, settings->now_ns);
	return terminal;
}

void terminal_destroy(struct terminal *terminal)
{
	if (!terminal)
		return;
	outflow_destroy(terminal->outflow);
	for (size_t i = 0; i < DIRECTIONS; i++) {
		inbox_destroy(terminal->inbox[i]);
		fading_destroy(terminal->fading[i]);
	}
	for (size_t i = 0; i < HARQ_PROCESSES; i++) {
		soft_buffer_free(&terminal->incoming[i].soft);
		free(terminal->outgoing[i].bytes);
	}
	free(terminal);
}

static bool decodes_pdcch(struct terminal *terminal, struct slot slot, const struct air_dci *dci)
{
	return antenna_decodes_pdcch(&terminal->truth->information, terminal->fading[DOWNLINK],
				     &terminal->rng, slot, dci);
}

/* TS 38.321 5.7 */
static bool is_awake(const struct terminal *terminal, struct slot slot)
{
	return drx_is_on_duration(terminal->member->dedicated, &terminal->member->resources,
				  slot) ||
	       slot_before(slot, terminal->awake_until);
}

static bool is_for_new_data(const struct terminal *terminal, const struct ue_grant *grant)
{
	const struct incoming_block *incoming = &terminal->incoming[grant->dci.harq];
	const struct outgoing_block *outgoing = &terminal->outgoing[grant->dci.harq];

	if (grant->direction == DOWNLINK)
		return !incoming->used || incoming->ndi != grant->dci.ndi ||
		       (grant->tbs_bits && grant->tbs_bits != incoming->soft.tbs_bits);
	return !outgoing->size || outgoing->ndi != grant->dci.ndi ||
	       (grant->tbs_bits && grant->tbs_bits != 8 * outgoing->size);
}

void terminal_hear_pdcch(struct terminal *terminal, struct slot slot, const struct air_dci *dci)
{
	const struct drx_params *drx = &terminal->member->dedicated->drx;
	uint32_t spaces =
		is_awake(terminal, slot) ? ue_grant_search(terminal->member, slot, dci) : 0;
	struct ue_grant grant;

	if (!spaces || !decodes_pdcch(terminal, slot, dci) ||
	    ue_grant_read(terminal->member, slot, dci, spaces, &grant))
		return;
	transmitter_take_tpc(&terminal->transmitter,
			     grant.direction == DOWNLINK ? TRANSMITTER_PUCCH : TRANSMITTER_PUSCH,
			     grant.dci.tpc);
	if (drx->cycle_slots && is_for_new_data(terminal, &grant))
		terminal->awake_until = slot_add(slot, drx->inactivity_slots + 1);
	if (grant.kind == UE_GRANT_ACTIVATION || grant.kind == UE_GRANT_RELEASE)
		terminal_take_order(terminal, &grant);
	else if (grant.direction == DOWNLINK)
		terminal_take_assignment(terminal, &grant);
	else
		terminal_take_grant(terminal, &grant);
}

void terminal_hear_preemption(struct terminal *terminal, struct slot slot,
			      const struct air_dci *dci)
{
	uint16_t symbols;

	if (terminal->erasable &&
	    ue_grant_read_preemption(terminal->member->dedicated, dci, &symbols))
		terminal_erase(terminal, slot_add(slot, -1),
			       is_awake(terminal, slot) && decodes_pdcch(terminal, slot, dci)
				       ? symbols
				       : 0);
}

uint32_t terminal_busy_processes(const struct terminal *terminal)
{
	uint32_t busy = 0;

	for (size_t i = 0; i < HARQ_PROCESSES; i++) {
		const struct incoming_block *incoming = &terminal->incoming[i];

		busy += incoming->used && !soft_buffer_is_decoded(&incoming->soft);
		busy += terminal->outgoing[i].size && !terminal->outgoing[i].arrived;
	}
	return busy;
}
