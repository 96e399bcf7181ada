#include "sim/ue/terminal.h"

#include <stdlib.h>

#include "sim/link/decoder.h"

enum stream {
	STREAM_FADING, /* one for each direction */
	STREAM_NOISE = DIRECTIONS,
	STREAM_TRAFFIC,
};

enum {
	QPSK_BITS = 2,
	POLAR_MAX_BITS = 512, /* longer PDCCHs repeat them */
};

/* By RNTI, so that no UE's luck depends on which others there are. The MAC's streams lie lower. */
static struct rng stream_of(const struct terminal_settings *settings, uint32_t stream)
{
	return rng_seed(settings->seed,
			UINT64_C(1) << 48 | (uint64_t)settings->member->seat.rnti << 8 | stream);
}

static bool open_link(struct terminal *terminal, const struct terminal_settings *settings,
		      enum direction direction)
{
	terminal->fading[direction] = fading_create(settings->class->profile, direction, 0,
						    stream_of(settings, STREAM_FADING + direction));
	terminal->inbox[direction] = inbox_create(settings->truth, settings->member, direction,
						  &terminal->stats.link[direction]);
	return terminal->fading[direction] && terminal->inbox[direction];
}

static double within(const double range[2], double place)
{
	return range[0] + place * (range[1] - range[0]);
}

void terminal_set_channel(struct terminal *terminal, const struct channel_config *channel,
			  double place, int64_t symbol)
{
	const struct radio *radio = terminal->member->radio;

	for (size_t i = 0; i < DIRECTIONS; i++)
		fading_retune(terminal->fading[i], within(channel->snr_db, place), symbol);
	terminal->bearing = bearing_of(within(channel->angle_deg, place), radio->csi.beams);
	terminal->second_gain = (float)pow(10, -channel->codeword_gap_db / 10);
	transmitter_place(&terminal->transmitter, channel, radio->mu);
}

struct terminal *terminal_create(const struct terminal_settings *settings)
{
	struct terminal *terminal = calloc(1, sizeof(*terminal));

	if (!terminal)
		return NULL;
	terminal->truth = settings->truth;
	terminal->member = settings->member;
	terminal->meter = &settings->class->meter;
	terminal->aperiodic_meter = &settings->class->aperiodic_meter;
	terminal->rng = stream_of(settings, STREAM_NOISE);
	terminal->stats.rnti = settings->member->seat.rnti;
	if (open_link(terminal, settings, DOWNLINK) && open_link(terminal, settings, UPLINK))
		terminal->outflow = outflow_create(
			settings->truth->config, settings->member->group, terminal->inbox[UPLINK],
			settings->sent, stream_of(settings, STREAM_TRAFFIC), settings->now_ns);
	if (!terminal->outflow) {
		terminal_destroy(terminal);
		return NULL;
	}
	terminal_set_channel(terminal, &settings->class->channel, settings->place, 0);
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
	const struct information *information = &terminal->truth->information;
	struct footprint footprint = {slot, dci->area.prbs, dci->area.symbols, .layers = 1,
				      .qm = QPSK_BITS};
	uint32_t sent = (uint32_t)dci->pdu.level * PDCCH_CCE_BITS;
	uint32_t distinct = MIN(sent, (uint32_t)POLAR_MAX_BITS);
	struct exposure exposure = {.gain = DECODER_PDCCH_GAIN * (float)sent / (float)distinct};
	struct share share;

	footprint_gather(&footprint, &exposure, information, terminal->fading[DOWNLINK], &share, 1);
	return !rng_chance(&terminal->rng,
			   decoder_error(dci->pdu.payload.count + (uint32_t)PDCCH_CRC_BITS,
					 distinct, share.per_bit));
}

void terminal_hear_pdcch(struct terminal *terminal, struct slot slot, const struct air_dci *dci)
{
	uint32_t spaces = ue_grant_search(terminal->member, slot, dci);
	struct ue_grant grant;

	if (!spaces || !decodes_pdcch(terminal, slot, dci) ||
	    ue_grant_read(terminal->member, slot, dci, spaces, &grant))
		return;
	transmitter_take_tpc(&terminal->transmitter,
			     grant.direction == DOWNLINK ? TRANSMITTER_PUCCH : TRANSMITTER_PUSCH,
			     grant.dci.tpc);
	if (grant.direction == DOWNLINK)
		terminal_take_assignment(terminal, &grant);
	else
		terminal_take_grant(terminal, &grant);
}

void terminal_hear_preemption(struct terminal *terminal, struct slot slot,
			      const struct air_dci *dci)
{
	uint16_t symbols;

	if (terminal->erasable && ue_grant_read_preemption(terminal->member->radio, dci, &symbols))
		terminal_erase(terminal, slot_add(slot, -1),
			       decodes_pdcch(terminal, slot, dci) ? symbols : 0);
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
