#include "rrm/pdcch_budget.h"

static uint32_t count_candidates(const struct search_space *space)
{
	uint32_t count = 0;

	for (uint32_t i = 0; i < PDCCH_LEVELS; i++)
		count += space->candidates[i];
	return count;
}

/* UE-specific search spaces of a CORESET share the hash: equal counts mean the same CCEs. */
static bool repeats_earlier(const struct dedicated_config *dedicated,
			    const struct search_space *space, uint32_t level_log2)
{
	for (const struct search_space *other = dedicated->search_spaces; other < space; other++)
		if (other->coreset == space->coreset && other->common == space->common &&
		    other->start_symbols == space->start_symbols &&
		    other->candidates[level_log2] == space->candidates[level_log2])
			return true;
	return false;
}

static uint32_t most_cces(const struct dedicated_config *dedicated,
			  const struct search_space *space)
{
	uint32_t cces = 0;

	for (uint32_t i = 0; i < PDCCH_LEVELS; i++)
		if (!repeats_earlier(dedicated, space, i))
			cces += (uint32_t)space->candidates[i] << i;
	return cces;
}

/* Common search spaces have no hash, so their CCEs are known. A CORESET has fewer than PRB_MAX. */
static void add_common_cces(const struct dedicated_config *dedicated,
			    const struct search_space *space, struct prb_set *cces)
{
	for (uint32_t i = 0; i < PDCCH_LEVELS; i++)
		for (uint32_t candidate = 0; candidate < space->candidates[i]; candidate++) {
			uint32_t first = pdcch_first_cce(
				0, coreset_cces(&dedicated->coresets[space->coreset]), 1U << i,
				candidate, space->candidates[i]);

			prb_set_put_run(&cces[space->coreset],
					(struct prb_run){(uint16_t)first, (uint16_t)(1U << i)});
		}
}

static struct pdcch_effort needed_at(const struct dedicated_config *dedicated, uint32_t symbol,
				     uint32_t full_format_sizes)
{
	const struct search_space *preemption = &dedicated->preemption.space;
	uint32_t cces[MAX_CORESETS] = {0};
	struct prb_set common_cces[MAX_CORESETS] = {0};
	struct pdcch_effort effort = {0};

	if (symbol == 0) {
		effort.decodes =
			count_candidates(&dedicated->space_zero) + count_candidates(preemption);
		effort.cces = coreset_cces(&dedicated->coreset_zero);
		add_common_cces(dedicated, preemption, common_cces);
	}
	for (size_t i = 0; i < dedicated->search_space_count; i++) {
		const struct search_space *space = &dedicated->search_spaces[i];

		if (space->id == 0 || space->coreset >= dedicated->coreset_count ||
		    !(space->start_symbols >> symbol & 1))
			continue;
		effort.decodes +=
			count_candidates(space) * (space->fallback ? 1 : full_format_sizes);
		if (space->common)
			add_common_cces(dedicated, space, common_cces);
		else
			cces[space->coreset] += most_cces(dedicated, space);
	}
	for (size_t i = 0; i < dedicated->coreset_count; i++)
		effort.cces += MIN(cces[i] + prb_set_count(&common_cces[i]),
				   coreset_cces(&dedicated->coresets[i]));
	return effort;
}

struct pdcch_effort pdcch_budget_needed(const struct dedicated_config *dedicated,
					uint32_t full_format_sizes)
{
	struct pdcch_effort slot = {0}, span = {0};

	for (uint32_t symbol = 0; symbol < SLOT_SYMBOLS; symbol++) {
		struct pdcch_effort here = needed_at(dedicated, symbol, full_format_sizes);

		slot = (struct pdcch_effort){slot.decodes + here.decodes, slot.cces + here.cces};
		span = (struct pdcch_effort){MAX(span.decodes, here.decodes),
					     MAX(span.cces, here.cces)};
	}
	return dedicated->monitoring == MONITORING_BY_SPAN ? span : slot;
}

struct pdcch_effort pdcch_budget_limit(const struct dedicated_config *dedicated)
{
	uint16_t starts = 1;

	if (dedicated->monitoring == MONITORING_BY_SLOT)
		return pdcch_slot_limit(dedicated->mu);
	for (size_t i = 0; i < dedicated->search_space_count; i++)
		starts |= dedicated->search_spaces[i].start_symbols;
	return pdcch_span_limit(dedicated->mu, starts);
}

bool pdcch_budget_holds(const struct dedicated_config *dedicated, uint32_t full_format_sizes)
{
	struct pdcch_effort needed = pdcch_budget_needed(dedicated, full_format_sizes),
			    limit = pdcch_budget_limit(dedicated);

	return needed.decodes <= limit.decodes && needed.cces <= limit.cces;
}
