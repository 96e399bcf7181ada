#include "sched/common.h"

#include <stdlib.h>

#include "sched/control.h"
#include "sched/placement.h"

enum {
	LOWEST_MCS = 1,
	ACCESS_LEVEL_LOG2 = 2, /* broadcasts, which cannot be asked for again, have the next */
};

static void cast_shadow(struct cce_map *shadow, const struct prb_set *prbs,
			const struct dedicated_config *dedicated)
{
	for (const struct coreset *other = dedicated->coresets;
	     other < dedicated->coresets + dedicated->coreset_count; other++)
		control_cover(shadow, other, prbs);
}

struct common *common_create(const struct cell *cell)
{
	const struct common_config *config = &cell->config->common;
	struct common *common = calloc(1, sizeof(*common));

	if (!common)
		return NULL;
	common->common = &cell->carrier->common;
	common->si_sent.count = -SLOT_FRAME_NUMBERS;
	common->system_information[0] = config->sib1;
	for (size_t i = 0; i < config->si_count; i++)
		common->system_information[i + 1] = config->si[i].message;
	for (uint32_t cce = 0; cce < coreset_cces(&common->common->coreset); cce++) {
		struct prb_set prbs = coreset_cce_prbs(&common->common->coreset, cce, 1);

		for (size_t group = 0; group < cell->config->ue_class_count; group++)
			cast_shadow(&common->shadows[cce], &prbs, cell->groups[group].dedicated);
	}
	return common;
}

/* The CCEs of `own_cces` were booked in other CORESETs, which may lie on the same blocks. */
static bool is_free(const struct cell *cell, struct candidate candidate)
{
	uint64_t covered = 0;

	for (uint32_t cce = candidate.cce; cce < (uint32_t)candidate.cce + candidate.level; cce++)
		for (size_t id = 1; id < CORESET_IDS; id++)
			for (size_t word = 0; word < CCE_WORDS; word++)
				covered |= cell->common->shadows[cce].taken[id][word] &
					   cell->downlink.own_cces.taken[id][word];
	return !covered && control_is_free(cell, &cell->carrier->common.coreset, candidate);
}

bool common_find_control(const struct cell *cell, enum common_kind kind, struct pdcch *control)
{
	const struct common_channels *common = &cell->carrier->common;

	for (uint32_t i = ACCESS_LEVEL_LOG2 + (kind < COMMON_RAR); i >= ACCESS_LEVEL_LOG2; i--) {
		for (uint32_t m = 0; m < common->space.candidates[i]; m++) {
			struct candidate candidate = {
				(uint8_t)pdcch_first_cce(0, coreset_cces(&common->coreset), 1U << i,
							 m, common->space.candidates[i]),
				(uint8_t)(1U << i)};

			*control =
				(struct pdcch){&common->space,
					       &common->coreset,
					       0,
					       candidate.cce,
					       candidate.level,
					       .format = kind == COMMON_MSG3 ? DCI_0_0 : DCI_1_0};
			if (is_free(cell, candidate))
				return true;
		}
	}
	return false;
}

struct grant *common_open(struct cell *cell, enum direction direction, const struct pdcch *pdcch,
			  enum common_kind kind, uint16_t rnti)
{
	struct grant *grant = &cell->result.grants[direction][cell->result.grant_count[direction]];

	if (cell->result.grant_count[direction] == SLOT_MAX_GRANTS)
		return NULL;
	cell->result.grant_count[direction]++;
	*grant = (struct grant){*pdcch, {.ue_index = NO_UE, .rnti = rnti, .common = kind}};
	control_take(cell, pdcch);
	for (uint32_t cce = pdcch->cce; cce < (uint32_t)pdcch->cce + pdcch->level; cce++)
		for (size_t id = 1; id < CORESET_IDS; id++)
			for (size_t word = 0; word < CCE_WORDS; word++)
				cell->downlink.cces.taken[id][word] |=
					cell->common->shadows[cce].taken[id][word];
	return grant;
}

static struct prb_run free_run(const struct cell *cell, const struct tdra *tdra, uint32_t width)
{
	struct prb_set free = cell_free_prbs(cell, tdra_symbols(tdra));
	struct prb_set outside = prb_set_of((struct prb_run){0, cell->rbgs.prbs}),
		       inside = prb_set_of(cell->carrier->common.coreset.prbs);

	prb_set_remove(&outside, &inside);
	prb_set_remove(&free, &outside);
	return placement_best_run(&cell->rbgs, NULL, &free, width);
}

bool common_place_pdsch(const struct cell *cell, uint32_t bytes, struct common_place *place)
{
	const struct common_channels *common = &cell->carrier->common;
	const struct tdra *tdra;
	uint32_t most = 0;

	for (uint32_t i = 0; i < COMMON_PDSCH_TDRAS; i++) {
		struct prb_run run = free_run(cell, &common_pdsch_tdras[i], PRB_MAX);
		uint32_t room = run.count
					? common_tbs_bytes(common, DOWNLINK, &common_pdsch_tdras[i],
							   run.count, LOWEST_MCS)
					: 0;

		if (room > most) {
			*place = (struct common_place){(uint8_t)i, LOWEST_MCS, run};
			most = room;
		}
	}
	if (!most)
		return false;
	tdra = &common_pdsch_tdras[place->row];
	while (common_tbs_bytes(common, DOWNLINK, tdra, place->prbs.count, place->mcs) < bytes)
		if (common->table->entry[++place->mcs].qm != 2)
			return false;
	while (place->prbs.count > 1 &&
	       common_tbs_bytes(common, DOWNLINK, tdra, place->prbs.count - 1U, place->mcs) >=
		       bytes)
		place->prbs.count--;
	return true;
}

bool common_place_again(const struct cell *cell, struct common_place *place)
{
	uint32_t width = place->prbs.count;

	place->prbs = free_run(cell, &common_pdsch_tdras[place->row], width);
	return place->prbs.count == width;
}

struct transmission common_transmission(const struct cell *cell, enum direction direction,
					const struct tdra *tdra, const struct common_place *place)
{
	const struct common_channels *common = &cell->carrier->common;
	struct transmission sent = {
		.ue_index = NO_UE,
		.placement = PLACEMENT_WIDEBAND,
		.fdra = FDRA_RUN,
		.run = place->prbs,
		.prbs = prb_set_of(place->prbs),
		.tdra = *tdra,
		.symbols = tdra_symbols(tdra),
		.dmrs_symbols = dmrs_symbols(direction, tdra, DMRS_FALLBACK_ADDITIONAL),
		.ports = dmrs_fallback_ports(tdra),
		.table = common->table,
		.mcs_index = place->mcs,
		.mcs = common->table->entry[place->mcs],
		.tb_bytes =
			common_tbs_bytes(common, direction, tdra, place->prbs.count, place->mcs),
		.code_blocks = 1,
		.cbgs = 1,
	};

	sent.rbgs = rbg_touched(&cell->rbgs, &sent.prbs);
	sent.base_graph = tbs_code_blocks(8 * sent.tb_bytes, sent.mcs).base_graph;
	return sent;
}

void common_send(struct cell *cell, struct grant *grant, const struct common_place *place,
		 const uint8_t *message, uint32_t bytes)
{
	struct prb_run band = cell->carrier->common.coreset.prbs;
	struct transmission sent =
		common_transmission(cell, DOWNLINK, &common_pdsch_tdras[place->row], place);
	struct dci *dci = &grant->pdcch.dci;

	sent.rnti = grant->transmission.rnti;
	sent.common = grant->transmission.common;
	sent.message = message;
	sent.message_bytes = (uint16_t)bytes;
	grant->transmission = sent;
	dci->downlink = 1;
	dci->frequency = riv_encode(
		band.count, (struct prb_run){place->prbs.first - band.first, place->prbs.count});
	dci->tdra_index = place->row;
	dci->mcs = place->mcs;
	dci->si_indicator = sent.common == COMMON_SI;
	dci->paging_indicator = 1;
	cell_take_downlink(cell, sent.symbols, &sent.prbs, sent.rbgs);
}

static bool broadcast(struct cell *cell, enum common_kind kind, uint16_t rnti,
		      const struct opaque *message)
{
	struct common_place place;
	struct pdcch pdcch;
	struct grant *grant;

	if (!common_place_pdsch(cell, message->size, &place) ||
	    !common_find_control(cell, kind, &pdcch))
		return false;
	grant = common_open(cell, DOWNLINK, &pdcch, kind, rnti);
	if (grant)
		common_send(cell, grant, &place, message->bytes, message->size);
	return grant != NULL;
}

/* An occasion has one message, so the oldest goes and the others wait a cycle. */
static void send_page(struct cell *cell)
{
	struct page *pages = cell->common->pages, *oldest = NULL;

	for (struct page *page = pages; page < pages + COMMON_MAX_PAGES; page++)
		if (slot_is_due(cell->now, page->when) &&
		    (!oldest || page->serial < oldest->serial))
			oldest = page;
	if (oldest && broadcast(cell, COMMON_PAGING, COMMON_P_RNTI, &oldest->message)) {
		oldest->when.period = 0;
		cell->stats->access.pages++;
	}
}

void common_schedule(struct cell *cell)
{
	struct common *common = cell->common;
	const struct common_channels *radio = common->common;
	uint32_t window = common_si_window(radio, cell->now);
	struct slot opened =
		slot_add(cell->now, -(int64_t)slot_in_period(cell->now, radio->si_window_slots));

	if (slot_is_due(cell->now, radio->sib1))
		broadcast(cell, COMMON_SIB1, COMMON_SI_RNTI, &common->system_information[0]);
	else if (slot_in_frame(cell->now, radio->mu) == radio->paging_slot)
		send_page(cell);
	if (window < radio->si_count && slot_before(common->si_sent, opened) &&
	    !slot_is_due(cell->now, radio->sib1) &&
	    broadcast(cell, COMMON_SI, COMMON_SI_RNTI, &common->system_information[window + 1]))
		common->si_sent = cell->now;
}

const char *cell_set_system_information(struct cell *cell, uint32_t index,
					const struct opaque *message)
{
	const struct common_config *config = &cell->config->common;

	if (!cell->common || index > config->si_count)
		return "the configuration has no such message";
	if (message->size > (index ? config->si[index - 1].message.size : config->sib1.size))
		return "it is longer than the configured one, for which there is known to be room";
	cell->common->system_information[index] = *message;
	return NULL;
}

const char *cell_page(struct cell *cell, uint32_t ue_id, const struct opaque *message)
{
	struct common *common = cell->common;

	if (!common)
		return "the cell has no common channels; configure common.sib1";
	if (message->size > common->common->paging_bytes)
		return "it does not fit a paging occasion";
	for (struct page *page = common->pages; page < common->pages + COMMON_MAX_PAGES; page++) {
		if (!page->when.period) {
			*page = (struct page){common_paging_occasion(common->common, ue_id),
					      common->page_serial++, *message};
			return NULL;
		}
	}
	return "64 pages wait already";
}
