/*
 * Checks that what one group states does not collide with another's resources. HARQ-ACK resources
 * may overlap each other, because the scheduler deals them slot by slot.
 */
#include "nr/pucch.h"
#include "rrm/steps.h"

enum {
	REPORT_CYCLE_SLOTS = 640 /* a multiple of every period */
};

static bool same_coreset(const struct coreset *a, const struct coreset *b)
{
	return a->prbs.first == b->prbs.first && a->prbs.count == b->prbs.count &&
	       a->symbols == b->symbols && a->interleaved == b->interleaved &&
	       a->bundle_regs == b->bundle_regs && a->interleaver_rows == b->interleaver_rows &&
	       a->shift == b->shift;
}

/* CCEs are booked by CORESET id. */
static bool coresets_clash(const struct radio *radio, const struct radio *other)
{
	for (const struct coreset *a = radio->coresets; a < radio->coresets + radio->coreset_count;
	     a++)
		for (const struct coreset *b = other->coresets;
		     b < other->coresets + other->coreset_count; b++)
			if (a->id == b->id ? !same_coreset(a, b)
					   : prb_runs_overlap(a->prbs, b->prbs))
				return true;
	return false;
}

static bool reports_clash(const struct periodic_pucch *a, const struct periodic_pucch *b)
{
	if (!a->when.period || (a->resource.format == 0 && b->resource.format == 0 &&
				a->resource.cyclic_shift != b->resource.cyclic_shift))
		return false;
	for (struct slot slot = {a->when.offset}; slot.count < REPORT_CYCLE_SLOTS;
	     slot.count += a->when.period)
		if (slot_is_due(slot, b->when))
			return pucch_overlaps(&a->resource, &b->resource);
	return false;
}

static bool report_meets_acks(const struct periodic_pucch *report, const struct radio *radio)
{
	for (size_t bank = 0; report->when.period && bank < radio->ack_bank_count; bank++)
		for (size_t i = 0; i < 2 * (size_t)radio->ack_banks[bank].count; i++)
			if (pucch_overlaps(&report->resource,
					   &radio->ack_banks[bank].set[i % 2][i / 2]))
				return true;
	return false;
}

/* Whether another UE's report is in the way of this group's. */
static bool report_clashes(const struct periodic_pucch *report, const struct radio_config *stated,
			   const struct radio *radio)
{
	return report_meets_acks(report, radio) || reports_clash(report, &stated->sr) ||
	       reports_clash(report, &stated->csi);
}

static bool pools_clash(const struct planner *planner, uint32_t index)
{
	const struct radio_config *stated = &planner->config->groups[index].radio;
	const struct radio *radio = &planner->plan->radios[index];

	if (!stated->ack_count && !plan_group_is_single(&planner->config->groups[index]))
		return false;
	for (uint32_t i = 0; i < planner->plan->seats; i++) {
		struct seat seat = plan_pooled_seat(planner->config, i);

		if (report_clashes(&seat.sr, stated, radio) ||
		    report_clashes(&seat.csi, stated, radio))
			return true;
	}
	return false;
}

bool plan_check_sharing(struct planner *planner, uint32_t index)
{
	const struct group_config *groups = planner->config->groups;
	const struct radio *radio = &planner->plan->radios[index];

	for (uint32_t i = 0; i < planner->config->group_count; i++) {
		const struct radio_config *other = &groups[i].radio;

		if (groups[index].radio.coreset_count &&
		    coresets_clash(radio, &planner->plan->radios[i]))
			return plan_refuse_radio(
				planner, index, "coresets",
				"they clash with those of ues.%u; state CORESETs that are "
				"the same, id and all, or apart and with other ids",
				i);
		if (i != index && (report_clashes(&other->sr, &groups[index].radio, radio) ||
				   report_clashes(&other->csi, &groups[index].radio, radio)))
			return plan_refuse_radio(
				planner, i, other->sr.when.period ? "sr" : "csi",
				"its SR or CSI collides with a PUCCH of ues.%u; move it", index);
	}
	return !pools_clash(planner, index) ||
	       plan_refuse_radio(
		       planner, index, "pucch",
		       "a resource collides with the SR or CSI that the daemon plans at the "
		       "band's edges; move it inwards, or state sr and csi for every group");
}
