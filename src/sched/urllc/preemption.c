#include "sched/urllc/preemption.h"

#include "sched/harq/harq.h"

enum {
	/* In halves of a code block: a DCI, and a slot in which the UE gets no new data. */
	RETX_COST = 8
};

static struct harq_tb tb_of(const struct preemption *preemption, const struct transmission *sent)
{
	return harq_tb_of(&preemption->ues[sent->ue_index], DOWNLINK, sent->harq);
}

/* The resource elements of one PRB before a symbol. */
static uint32_t res_before(const struct transmission *sent, uint32_t symbol)
{
	uint16_t earlier = symbol_run(0, symbol);

	return PRB_SUBCARRIERS * count_bits(sent->symbols & earlier) -
	       dmrs_res(sent->dmrs_symbols & earlier, sent->ports);
}

/* The CBGs in these symbols. Code blocks are mapped frequency first: TS 38.211 7.3.1.5. */
static uint32_t cbgs_in(const struct transmission *sent, uint32_t max_cbgs, uint16_t symbols)
{
	uint32_t code_blocks = cbg_code_block_count(sent->code_blocks, max_cbgs, sent->cbgs);
	uint32_t all_res = res_before(sent, SLOT_SYMBOLS);
	uint32_t from = res_before(sent, lowest_bit(symbols));
	uint32_t to = res_before(sent, highest_bit(symbols) + 1);
	uint32_t first = 0, cbgs = 0;

	FOR_EACH_BIT(cbg, sent->cbgs) {
		uint32_t end = first + cbg_span(sent->code_blocks, max_cbgs, (uint32_t)cbg).count;

		if (first * all_res < to * code_blocks && from * code_blocks < end * all_res)
			cbgs |= 1U << cbg;
		first = end;
	}
	return cbgs;
}

/* A TB that is punctured already needs no further retransmission, but is still not free. */
static uint16_t victim_cost(const struct preemption *preemption, const struct transmission *sent,
			    uint16_t symbols)
{
	struct harq_tb tb = tb_of(preemption, sent);
	uint32_t max_cbgs = bearer_max_cbgs(tb.bearer), punctured = tb.process->punctured_cbgs;
	uint32_t lost = cbg_code_block_count(sent->code_blocks, max_cbgs,
					     cbgs_in(sent, max_cbgs, symbols) & ~punctured);

	return (uint16_t)(2 * lost + (punctured ? 1 : RETX_COST));
}

/* Only an amendment punctures. At the slot's start, a mini-slot goes around an SPS activation. */
static bool is_protected(const struct preemption *preemption, const struct transmission *sent)
{
	const struct bearer *bearer;

	if (!preemption->grid->params->config->scheduler.preemption ||
	    !preemption->clock->is_amending || sent->urgent || sent->common || sent->grant_free)
		return true;
	bearer = ue_bearer(&preemption->ues[sent->ue_index], DOWNLINK, sent->bearer);
	return bearer->reliable ||
	       (sent->tdra.mapping == MAPPING_B && sent->tdra.length == bearer->pxsch->mini_slot);
}

void preemption_map_victims(const struct preemption *preemption, const struct ue *ue,
			    uint16_t symbols, struct victim_map *map)
{
	*map = (struct victim_map){.open = dl_grid_puncturable_rbgs(preemption->grid, symbols)};
	for (uint32_t i = 0; i < result_grant_count(preemption->result, DOWNLINK); i++) {
		const struct transmission *sent =
			&result_grant(preemption->result, DOWNLINK, i)->transmission;

		if (!(sent->symbols & symbols))
			continue;
		if (is_protected(preemption, sent) || sent->ue_index == ue->index ||
		    sent->dmrs_symbols & symbols) {
			map->open &= ~sent->rbgs;
			continue;
		}
		map->cost[i] = victim_cost(preemption, sent, symbols);
		FOR_EACH_BIT(rbg, sent->rbgs)
			map->victims[rbg] |= UINT64_C(1) << i;
	}
}

uint64_t preemption_victims(const struct victim_map *map, uint32_t rbgs)
{
	uint64_t victims = 0;

	FOR_EACH_BIT(rbg, rbgs)
		victims |= map->victims[rbg];
	return victims;
}

uint32_t preemption_cost(const struct victim_map *map, uint64_t victims)
{
	uint32_t cost = 0;

	FOR_EACH_BIT(victim, victims)
		cost += map->cost[victim];
	return cost;
}

/* DCI 2_1 is half as long as the victim's own DCI, so half the aggregation level reaches it. */
static void add_to_indication(struct preemption_indication *indication, const struct bearer *bearer,
			      const struct grant *victim, uint16_t symbols)
{
	const struct preemption_config *config = &bearer->dedicated->preemption;
	uint8_t level = (uint8_t)MAX(victim->pdcch.level / 2, MAX(indication->pdcch.level, 1));

	if (!config->rnti)
		return;
	indication->pdcch = pdcch_at(bearer, &config->space, (struct pdcch_candidate){0, level}, 0);
	indication->rnti = config->rnti;
	indication->symbols |= symbols;
}

/* Returns whether anything was there. */
static bool puncture(struct preemption *preemption, const struct grant *grant, uint16_t symbols,
		     const struct prb_set *prbs)
{
	bool has_hit = false;

	for (uint32_t i = 0; i < result_grant_count(preemption->result, DOWNLINK); i++) {
		const struct grant *victim = result_grant(preemption->result, DOWNLINK, i);
		const struct transmission *sent = &victim->transmission;
		struct harq_tb tb;

		if (victim == grant || !(sent->symbols & symbols) ||
		    !prb_set_overlaps(&sent->prbs, prbs))
			continue;
		tb = tb_of(preemption, sent);
		harq_puncture(&tb, cbgs_in(sent, bearer_max_cbgs(tb.bearer), symbols));
		add_to_indication(&preemption->indication, tb.bearer, victim,
				  symbols & sent->symbols);
		has_hit = true;
	}
	return has_hit;
}

void preemption_apply(struct preemption *preemption, const struct grant *grant)
{
	const struct pdcch *pdcch = &grant->pdcch;
	const struct transmission *sent = &grant->transmission;
	struct prb_set prbs = coreset_cce_prbs(pdcch->coreset, pdcch->cce, pdcch->level);
	bool has_hit = puncture(preemption, grant, pdcch_symbol_mask(pdcch), &prbs);

	if (pdcch->dci.downlink) {
		has_hit |= puncture(preemption, grant, sent->symbols, &sent->prbs);
		preemption->stats->free_symbol_grants +=
			!has_hit && sent->rbgs & preemption->grid->slot.freed_rbgs;
	}
	preemption->stats->punctures += has_hit;
}

/* If the indication cannot go, each retransmission's CBGFI still repairs the soft bits. */
void preemption_indicate(struct preemption *preemption, struct slot previous)
{
	struct preemption_indication indication;
	struct pdcch *pdcch = &indication.pdcch;

	if (!preemption->indication.symbols)
		return;
	indication = preemption->indication;
	preemption->indication = (struct preemption_indication){0};
	if (slot_since(preemption->clock->now, previous) != 1 ||
	    pdcch_symbol_mask(pdcch) & ~clock_symbols(preemption->clock, DOWNLINK))
		return;
	while (pdcch->level && !pdcch_is_free(preemption->pdcch, pdcch->coreset,
					      (struct pdcch_candidate){pdcch->cce, pdcch->level}))
		pdcch->level /= 2; /* barred PRBs are in its way */
	if (!pdcch->level)
		return;
	pdcch_reserve(preemption->pdcch, pdcch);
	result_set_preemption(preemption->result, &indication);
}
