#include "sched/link_adaptation/link.h"

#include "sched/link_adaptation/estimate.h"
#include "sched/link_adaptation/probe.h"

enum {
	RANKED_GAIN_DB = 1
};

/* An OLLA offset this far down means a false CQI: no true one is so far above the channel. */
static const float false_cqi_offset_db = -6;

void link_attach(struct ue *ue)
{
	*ue->link = (struct link_state){0};
	dl_channel_init(&ue->link->dl);
	ul_channel_init(&ue->link->ul);
}

void link_follow_class(struct ue *ue, const struct ue_class *old)
{
	const struct link_state before = *ue->link;

	for (uint32_t i = 0; i < ue_bearer_count(ue); i++) {
		uint32_t was;
		bool stays = ue_class_find_bearer(old, ue_bearer(ue, DOWNLINK, i)->lcid, &was);

		for (enum direction direction = 0; direction < DIRECTIONS; direction++)
			ue->link->olla[i][direction] =
				stays ? before.olla[was][direction] : (struct olla){0};
	}
	probe_reset(ue);
}

void link_receive_csi(struct ue *ue, const struct csi_format *format, const struct bits *part_1,
		      const struct bits *part_2)
{
	struct link_state *link = ue->link;
	float rate = estimate_rate(ue, DOWNLINK);
	struct csi_report report;

	if (format->quantity != CSI_CQI || !csi_unpack(format, part_1, &report))
		return;
	if (!csi_unpack_part_2(format, part_2, &report))
		report.pmi = link->dl.pmi;
	dl_channel_receive_report(&link->dl, &ue_dedicated(ue)->rbgs, &format->subbands,
				  &ue->ue_class->cqi_levels, &report);
	if (slot_before(link->csi_slot, ue->clock->now))
		link->csi_slot = ue->clock->now;
	if (estimate_rate(ue, DOWNLINK) != rate)
		ue_changed(ue, DOWNLINK);
	probe_follow_cqi(ue);
	if (report.cqi > 0 && !link->dl.ignored_reports) {
		probe_hasten(ue, DOWNLINK);
		probe_hasten(ue, UPLINK);
	}
}

void link_expect_csi(struct ue *ue, struct slot slot)
{
	ue->link->csi_slot = slot;
}

static const float pucch_diversity = 2; /* its hops */

/* A UE that waits is ranked anew for each dB that it gains, or it might never get its turn. */
static void receive_snr(struct ue *ue, float snr_db, float diversity)
{
	struct link_state *link = ue->link;

	ul_channel_receive_snr(&link->ul, snr_db, diversity);
	link->ranked_snr_db = MIN(link->ranked_snr_db, link->ul.snr_db.mean + RANKED_GAIN_DB);
	if (link->ul.snr_db.mean < link->ranked_snr_db + RANKED_GAIN_DB)
		return;
	link->ranked_snr_db = link->ul.snr_db.mean;
	link_estimate_downlink_from_uplink(ue);
	ue_changed_both_ways(ue);
}

void link_receive_pucch_snr(struct ue *ue, float snr_db)
{
	receive_snr(ue, snr_db, pucch_diversity);
	power_measure(&ue->link->pucch_power, snr_db, ue->ue_class->ul_snr_target_db);
}

void link_miss_pucch(struct ue *ue)
{
	power_miss(&ue->link->pucch_power);
}

/* In RBGs. It errs high, which is the safe side for the fading margin. */
static float pusch_diversity(const struct ue *ue, const struct transmission *sent)
{
	if (sent->fdra == FDRA_DCH)
		return (float)MAX(count_bits(sent->rbgs), sent->run.count);
	return MAX((float)sent->run.count / (float)ue_dedicated(ue)->rbgs.size, 1.0F);
}

bool link_receive_pusch_snr(struct ue *ue, const struct transmission *sent, float sinr_db,
			    bool failed)
{
	struct link_state *link = ue->link;
	uint32_t layers = count_bits(sent->ports.ports) + sent->other_layers;
	float snr_db = ul_channel_receive_codeword(&link->ul, sent->codeword, layers, sinr_db);
	bool was_sent = !failed || !ul_channel_is_dtx(&link->ul, snr_db);

	if (sent->codeword == 0) {
		if (!failed && probe_is_cut_off(ue, UPLINK))
			ul_channel_restart(&link->ul);
		if (was_sent)
			power_measure(&link->pusch_power, sinr_db, ue->ue_class->ul_snr_target_db);
		else
			power_miss(&link->pusch_power);
		receive_snr(ue, snr_db, pusch_diversity(ue, sent));
	}
	return was_sent;
}

void link_receive_srs(struct ue *ue, struct slot slot, float snr_db, const uint8_t *half_db)
{
	if (!ul_channel_is_dtx(&ue->link->ul, snr_db))
		ul_channel_receive_srs(&ue->link->ul, slot, &ue_dedicated(ue)->rbgs,
				       ue->clock->carrier->srs.prbs, half_db);
}

void link_receive_phr(struct ue *ue, int32_t headroom_db)
{
	ue->link->is_at_full_power = headroom_db <= 0;
}

/* A false CQI never moves, and first transmissions contradict it. It is worse than none. */
static void check_cqi(struct ue *ue, const struct bearer *bearer, bool failed)
{
	struct dl_channel *channel = &ue->link->dl;
	float offset_db = ue->link->olla[bearer->index][DOWNLINK].offset_db[0];

	if (dl_channel_is_out_of_range(channel)) {
		if (!dl_channel_disproves_cqi_0(channel, failed))
			return;
		link_ignore_reports(ue, bearer->thresholds.required_db[0], false);
		probe_follow_cqi(ue);
	} else if (failed && offset_db < false_cqi_offset_db && dl_channel_is_stuck(channel)) {
		link_ignore_reports(ue, channel->wideband_db + offset_db, true);
	}
}

void link_receive_first_outcome(struct ue *ue, const struct bearer *bearer,
				const struct allocation *allocation, uint32_t olla_steps,
				bool failed)
{
	double bler_target = bearer->service->bler_target;

	if (bearer->direction == DOWNLINK)
		check_cqi(ue, bearer, failed);
	if (!olla_may_step(olla_steps, failed))
		return;
	if (bearer->direction == DOWNLINK && !dl_channel_has_reports(&ue->link->dl))
		dl_channel_follow_ack(&ue->link->dl, bler_target, failed);
	else
		olla_update(&ue->link->olla[bearer->index][bearer->direction], allocation,
			    bler_target, failed);
}

void link_estimate_downlink_from_uplink(struct ue *ue)
{
	if (!dl_channel_has_reports(&ue->link->dl) && !probe_is_cut_off(ue, DOWNLINK) &&
	    !probe_is_cut_off(ue, UPLINK))
		dl_channel_estimate_from_uplink(&ue->link->dl, ue->link->ul.snr_db.mean);
}

uint32_t link_tpc_command(struct ue *ue, enum direction direction)
{
	struct link_state *link = ue->link;
	float target_db = ue->ue_class->ul_snr_target_db;
	struct power_loop *loop = direction == DOWNLINK ? &link->pucch_power : &link->pusch_power;

	if (probe_is_cut_off(ue, direction))
		return power_command_blindly(loop, target_db);
	return power_command(loop, target_db, direction == DOWNLINK || !link->is_at_full_power);
}
