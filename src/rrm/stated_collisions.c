/*
 * Checks that what one UE class states does not collide with another's resources. HARQ-ACK
 * resources may overlap each other, because the scheduler allocates them slot by slot.
 */
#include "nr/pucch.h"
#include "rrm/builder.h"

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

/* CORESETs with one id must be equal and others disjoint, because CCEs are reserved by id. */
static bool coresets_clash(const struct dedicated_config *dedicated,
			   const struct dedicated_config *other)
{
	for (const struct coreset *a = dedicated->coresets;
	     a < dedicated->coresets + dedicated->coreset_count; a++)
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

static bool report_meets_acks(const struct periodic_pucch *report,
			      const struct dedicated_config *dedicated)
{
	for (size_t config_index = 0;
	     report->when.period && config_index < dedicated->pucch_config_count; config_index++)
		for (size_t i = 0; i < 2 * (size_t)dedicated->pucch_configs[config_index].count;
		     i++)
			if (pucch_overlaps(
				    &report->resource,
				    &dedicated->pucch_configs[config_index].set[i % 2][i / 2]))
				return true;
	return false;
}

/* Whether another UE's SR or CSI report overlaps a PUCCH of this class. */
static bool report_clashes(const struct periodic_pucch *report, const struct stated_config *stated,
			   const struct dedicated_config *dedicated)
{
	return report_meets_acks(report, dedicated) || reports_clash(report, &stated->sr) ||
	       reports_clash(report, &stated->csi);
}

static bool pools_clash(const struct rrm_builder *builder, uint32_t class_index)
{
	const struct stated_config *stated = &rrm_class(builder->config, class_index)->stated;
	const struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];

	if (!stated->ack_count && !rrm_class_is_single(rrm_class(builder->config, class_index)))
		return false;
	for (uint32_t i = 0; i < builder->rrm->ue_capacity; i++) {
		struct ue_resources resources = rrm_pooled_resources(builder->config, i);

		if (report_clashes(&resources.sr, stated, dedicated) ||
		    report_clashes(&resources.csi, stated, dedicated))
			return true;
	}
	return false;
}

bool rrm_check_collisions(struct rrm_builder *builder, uint32_t class_index)
{
	const struct ue_class_config *ue_classes = builder->config->ue_classes;
	const struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];

	for (uint32_t i = 0; i < rrm_class_count(builder->config); i++) {
		const struct stated_config *other = &ue_classes[i].stated;

		if (ue_classes[class_index].stated.coreset_count &&
		    coresets_clash(dedicated, &builder->rrm->dedicated[i]))
			return rrm_refuse_stated(
				builder, class_index, "coresets",
				"they clash with those of ues.%u; state CORESETs that are "
				"the same, id and all, or apart and with other ids",
				i);
		if (i != class_index &&
		    (report_clashes(&other->sr, &ue_classes[class_index].stated, dedicated) ||
		     report_clashes(&other->csi, &ue_classes[class_index].stated, dedicated)))
			return rrm_refuse_stated(
				builder, i, other->sr.when.period ? "sr" : "csi",
				"its SR or CSI collides with a PUCCH of ues.%u; move it",
				class_index);
	}
	return !pools_clash(builder, class_index) ||
	       rrm_refuse_stated(
		       builder, class_index, "pucch",
		       "a resource collides with the SR or CSI that the daemon plans at the "
		       "band's edges; move it inwards, or state sr and csi for every group");
}
