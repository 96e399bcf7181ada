#include "sched/puncture.h"

#include "sched/control.h"

enum {
	/* In halves of a code block: a DCI, and a slot in which the UE gets no new data. */
	RETRANSMISSION_COST = 8
};

static struct harq_block *block_of(const struct cell *cell, const struct transmission *sent)
{
	return &cell->ues[sent->ue_index].link[DOWNLINK].harq.block[sent->harq];
}

static const struct route *route_of(const struct cell *cell, const struct transmission *sent)
{
	return ue_route(&cell->ues[sent->ue_index], DOWNLINK, sent->bearer);
}

/* In one block, before a symbol. */
static uint32_t res_before(const struct transmission *sent, uint32_t symbol)
{
	uint16_t earlier = symbol_run(0, symbol);

	return PRB_SUBCARRIERS * count_bits(sent->symbols & earlier) -
	       dmrs_res(sent->dmrs_symbols & earlier, sent->ports);
}

/* Code blocks follow each other through the symbols, frequency first: TS 38.211 7.3.1.5. */
static uint8_t groups_in(const struct transmission *sent, uint32_t max_groups, uint16_t symbols)
{
	uint32_t blocks = cbg_block_count(sent->code_blocks, max_groups, sent->cbgs),
		 all = res_before(sent, SLOT_SYMBOLS);
	uint32_t from = res_before(sent, lowest_bit(symbols)),
		 to = res_before(sent, highest_bit(symbols) + 1);
	uint32_t first = 0, groups = 0;

	FOR_EACH_BIT(group, sent->cbgs) {
		uint32_t end =
			first + cbg_span(sent->code_blocks, max_groups, (uint32_t)group).count;

		if (first * all < to * blocks && from * blocks < end * all)
			groups |= 1U << group;
		first = end;
	}
	return (uint8_t)groups;
}

static uint16_t lost_blocks(const struct cell *cell, const struct transmission *sent,
			    uint16_t symbols)
{
	uint32_t max_groups = MAX(route_of(cell, sent)->cbgs, 1U);
	uint32_t groups = groups_in(sent, max_groups, symbols) &
			  ~(uint32_t)block_of(cell, sent)->punctured_cbgs;

	return (uint16_t)cbg_block_count(sent->code_blocks, max_groups, groups);
}

/* A block that is damaged already still costs more than free symbols. */
static uint16_t victim_cost(const struct cell *cell, const struct transmission *sent,
			    uint16_t symbols)
{
	return (uint16_t)(2 * lost_blocks(cell, sent, symbols) +
			  (block_of(cell, sent)->punctured_cbgs ? 1 : RETRANSMISSION_COST));
}

static bool is_protected(const struct cell *cell, const struct transmission *sent)
{
	const struct route *route;

	if (sent->urgent || sent->common || sent->grant_free)
		return true;
	route = route_of(cell, sent);
	return route->reliable ||
	       (sent->tdra.mapping == MAPPING_B && sent->tdra.length == route->pxsch->mini_slot);
}

void puncture_survey(const struct cell *cell, const struct ue *ue, uint16_t symbols,
		     struct survey *survey)
{
	*survey = (struct survey){.open = rbg_grid_free(&cell->downlink.bare, symbols) &
					  rbg_whole(&cell->rbgs)};
	for (uint32_t i = 0; i < cell->result.grant_count[DOWNLINK]; i++) {
		const struct transmission *sent = &cell->result.grants[DOWNLINK][i].transmission;

		if (!(sent->symbols & symbols))
			continue;
		if (!cell->config->scheduler.preemption || is_protected(cell, sent) ||
		    sent->ue_index == ue->index || sent->dmrs_symbols & symbols) {
			survey->open &= ~sent->rbgs;
			continue;
		}
		survey->cost[i] = victim_cost(cell, sent, symbols);
		FOR_EACH_BIT(rbg, sent->rbgs)
			survey->victims[rbg] |= 1U << i;
	}
}

uint32_t puncture_victims(const struct survey *survey, uint32_t rbgs)
{
	uint32_t victims = 0;

	FOR_EACH_BIT(rbg, rbgs)
		victims |= survey->victims[rbg];
	return victims;
}

uint32_t puncture_cost(const struct survey *survey, uint32_t victims)
{
	uint32_t cost = 0;

	FOR_EACH_BIT(victim, victims)
		cost += survey->cost[victim];
	return cost;
}

/* DCI 2_1 is half as long as the victim's own, so half the level reaches it as well. */
static void notify(struct cell *cell, const struct grant *victim, uint16_t symbols)
{
	const struct route *route = route_of(cell, &victim->transmission);
	const struct preemption_config *preemption = &route->dedicated->preemption;
	uint8_t level = (uint8_t)MAX(victim->pdcch.level / 2, MAX(cell->preemption.pdcch.level, 1));

	if (!preemption->rnti)
		return;
	cell->preemption.pdcch =
		control_of(route, &preemption->space, (struct candidate){0, level}, 0);
	cell->preemption.rnti = preemption->rnti;
	cell->preemption.symbols |= symbols;
}

/* Returns whether anything was there. */
static bool destroy(struct cell *cell, const struct grant *grant, uint16_t symbols,
		    const struct prb_set *prbs)
{
	const struct grant *grants = cell->result.grants[DOWNLINK];
	bool hit = false;

	for (const struct grant *victim = grants;
	     victim < grants + cell->result.grant_count[DOWNLINK]; victim++) {
		const struct transmission *sent = &victim->transmission;

		if (victim == grant || !(sent->symbols & symbols) ||
		    !prb_set_overlaps(&sent->prbs, prbs))
			continue;
		block_of(cell, sent)->punctured_cbgs |=
			groups_in(sent, MAX(route_of(cell, sent)->cbgs, 1U), symbols);
		notify(cell, victim, symbols & sent->symbols);
		hit = true;
	}
	return hit;
}

void puncture_apply(struct cell *cell, const struct grant *grant)
{
	const struct pdcch *pdcch = &grant->pdcch;
	const struct transmission *sent = &grant->transmission;
	struct prb_set prbs = coreset_cce_prbs(pdcch->coreset, pdcch->cce, pdcch->level);
	bool hit = destroy(cell, grant, pdcch_symbol_mask(pdcch), &prbs);

	if (pdcch->dci.downlink) {
		hit |= destroy(cell, grant, sent->symbols, &sent->prbs);
		cell->stats->dl.free_symbol_grants +=
			!hit && sent->rbgs & cell->downlink.freed_rbgs;
	}
	cell->stats->dl.punctures += hit;
}

/* If the notice cannot go, the flush of each retransmission still repairs the soft bits. */
void puncture_announce(struct cell *cell, struct slot previous)
{
	struct preemption_indication preemption = cell->preemption;
	struct pdcch *control = &preemption.pdcch;

	cell->preemption.symbols = cell->preemption.pdcch.level = 0;
	cell->result.preemption.symbols = 0;
	if (!preemption.symbols || slot_since(cell->now, previous) != 1 ||
	    pdcch_symbol_mask(control) & ~carrier_symbols(cell->carrier, cell->now, DOWNLINK))
		return;
	while (control->level && !control_is_free(cell, control->coreset,
						  (struct candidate){control->cce, control->level}))
		control->level /= 2; /* blocked blocks are in its way */
	if (!control->level)
		return;
	control_take(cell, control);
	cell->result.preemption = preemption;
}
