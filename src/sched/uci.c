#include "sched/uci.h"

#include "sched/access.h"
#include "sched/ack.h"

enum {
	REPORT_KINDS = 2 /* a UE's items in the calendar: its SR and its CSI */
};

struct uci_due uci_periodic(const struct ue *ue, struct slot slot)
{
	return (struct uci_due){.sr = slot_is_due(slot, ue->resources.sr.when),
				.csi = dedicated_csi_is_due(ue_radio(ue), &ue->resources, slot) &&
				       !ue_has_occasion(ue, UPLINK, slot)};
}

uint16_t uci_periodic_symbols(const struct ue *ue, struct slot slot)
{
	const struct ue_resources *resources = &ue->resources;

	return (slot_is_due(slot, resources->sr.when) ? pucch_symbols(&resources->sr.resource)
						      : 0) |
	       (uci_periodic(ue, slot).csi ? pucch_symbols(&resources->csi.resource) : 0) |
	       (slot_is_due(slot, resources->srs.when) ? ue->group->srs_symbols : 0);
}

uint16_t uci_pusch_symbols(const struct uplink_slot *uplink, const struct ue *ue)
{
	uint16_t symbols = 0;

	if (!uplink->pusch_count || ue_is_free_from(ue, UPLINK, uplink->slot, 0))
		return 0;
	for (size_t i = 0; i < uplink->pusch_count; i++)
		if (uplink->puschs[i].transmission.ue_index == ue->index)
			symbols |= uplink->puschs[i].transmission.symbols;
	return symbols;
}

void uci_take_pucch(struct grid *grid, const struct pucch_resource *resource)
{
	for (uint32_t i = 0; i < 2; i++) {
		struct pucch_hop hop = pucch_hop(resource, i);

		grid_take_run(grid, hop.symbols, hop.prbs);
	}
}

static void reserve_pucch(struct cell *cell, const struct pucch_resource *resource)
{
	uci_take_pucch(&cell->fixed_pucch, resource);
	uci_take_pucch(&cell->periodic_pucch, resource);
}

static void reserve_seat(struct cell *cell, const struct ue_resources *resources)
{
	if (resources->sr.when.period)
		reserve_pucch(cell, &resources->sr.resource);
	if (resources->csi.when.period)
		reserve_pucch(cell, &resources->csi.resource);
	if (resources->cs_rnti)
		reserve_pucch(cell, &resources->sps_ack);
	if (resources->srs.when.period)
		cell->sounds[resources->srs.when.offset] = true;
}

/* Spare seats too: a UE that takes one must not meet a PUSCH granted before it came. */
void uci_reserve(struct cell *cell)
{
	const struct rrm_plan *rrm = cell->config->rrm;
	struct prb_set edges = prb_set_of((struct prb_run){0, rrm->carrier.prbs}),
		       middle = prb_set_of(rrm->pusch_prbs);

	prb_set_remove(&edges, &middle);
	grid_take(&cell->periodic_pucch, SLOT_ALL_SYMBOLS, &edges);
	for (uint32_t index = 0; index < rrm->ue_capacity; index++) {
		struct ue_resources resources = rrm_pooled_resources(cell->config, index);

		reserve_seat(cell, &resources);
	}
}

void uci_attach(struct cell *cell, const struct ue *ue)
{
	reserve_seat(cell, &ue->resources);
	calendar_add(&cell->reports, ue->index * REPORT_KINDS, ue->resources.sr.when);
	calendar_add(&cell->reports, ue->index * REPORT_KINDS + 1U, ue->resources.csi.when);
	calendar_add(&cell->soundings, ue->index, ue->resources.srs.when);
}

void uci_detach(struct cell *cell, const struct ue *ue)
{
	calendar_remove(&cell->reports, ue->index * REPORT_KINDS, ue->resources.sr.when);
	calendar_remove(&cell->reports, ue->index * REPORT_KINDS + 1U, ue->resources.csi.when);
	calendar_remove(&cell->soundings, ue->index, ue->resources.srs.when);
}

static void count_pucch(struct uplink_stats *stats, const struct pucch *pucch)
{
	stats->ack_bits += pucch->ack_bits;
	stats->uci_resource_elements +=
		(uint64_t)PRB_SUBCARRIERS * pucch->resource.prbs.count * pucch->resource.symbols;
}

/* `groups` has the index of the group of each sub-slot that is due. */
static void list_pucchs(struct cell *cell, struct uplink_slot *uplink, const struct ue *ue,
			struct uci_due due, const uint8_t groups[PUCCH_MAX_SUBSLOTS])
{
	struct pucch pucchs[PUCCH_MAX_PER_SLOT];
	size_t count = pucch_resolve(ue_radio(ue), &ue->resources, due, pucchs);
	uint16_t pusch_symbols = uci_pusch_symbols(uplink, ue);

	for (size_t i = 0; i < count && uplink->pucch_count < SLOT_MAX_PUCCHS; i++) {
		if (pucch_symbols(&pucchs[i].resource) & pusch_symbols)
			continue;
		uplink->pucchs[uplink->pucch_count++] =
			(struct scheduled_pucch){.pucch = pucchs[i],
						 .ue_index = ue->index,
						 .rnti = ue->resources.rnti,
						 .ack_group = groups[pucchs[i].subslot]};
		count_pucch(&cell->stats->ul, &pucchs[i]);
	}
}

static void add_group(const struct uplink_slot *uplink, const struct ue *ue, uint32_t index,
		      struct uci_due *due, uint8_t groups[PUCCH_MAX_SUBSLOTS])
{
	const struct ack_group *group = &uplink->acks[index];

	due->acks[group->subslot] =
		(struct ack_due){(uint16_t)ack_bits(group, ue_radio(ue)), group->resource};
	groups[group->subslot] = (uint8_t)index;
}

/* All of one UE's PUCCHs. Its groups of HARQ-ACK, if it has any, start at `first_group`. */
static void list_ue(struct cell *cell, struct uplink_slot *uplink, struct ue *ue,
		    uint32_t first_group)
{
	uint32_t end = dedicated_subslots(ue_radio(ue)) > 1
			       ? uplink->ack_count
			       : MIN(first_group + 1, uplink->ack_count);
	struct uci_due due = uci_periodic(ue, cell->now);
	uint8_t groups[PUCCH_MAX_SUBSLOTS] = {0};

	if (slot_equal(ue->pucch_slot, cell->now))
		return;
	for (uint32_t i = first_group; i < end; i++)
		if (uplink->acks[i].ue == ue->index)
			add_group(uplink, ue, i, &due, groups);
	list_pucchs(cell, uplink, ue, due, groups);
	ue->pucch_slot = cell->now;
}

static void count_multiplexed(struct uplink_stats *stats, const struct scheduled_pusch *pusch)
{
	const struct transmission *sent = &pusch->transmission;
	const uint32_t *res = pusch->uci.sizes.per_layer.res;
	uint32_t layers[] = {count_bits(sent->ports.ports), sent->other_layers};
	uint32_t ack_res = res[UCI_ACK] * (layers[0] + layers[1]);
	uint32_t csi_res =
		(res[UCI_CSI_1] + res[UCI_CSI_2]) * layers[pusch->uci.sizes.csi_codeword];

	stats->ack_bits += pusch->uci.load.bits[UCI_ACK];
	stats->uci_resource_elements += ack_res + csi_res;
	stats->pusch_ack_bits += pusch->uci.load.bits[UCI_ACK];
	stats->pusch_ack_resource_elements += ack_res;
	stats->pusch_uci_resource_elements += ack_res + csi_res;
}

static void list_multiplexed(struct cell *cell, struct uplink_slot *uplink,
			     const struct scheduled_pusch *pusch)
{
	const struct transmission *sent = &pusch->transmission;
	const uint16_t *bits = pusch->uci.load.bits;
	const struct ack_group *group = ack_find(uplink, &cell->ues[sent->ue_index]);

	uplink->pucchs[uplink->pucch_count++] = (struct scheduled_pucch){
		.pucch = {.ack_bits = bits[UCI_ACK], .csi_bits = bits[UCI_CSI_1]},
		.on_pusch = true,
		.aperiodic = pusch->uci.aperiodic,
		.ue_index = sent->ue_index,
		.rnti = sent->rnti,
		.ack_group = (uint8_t)(group ? group - uplink->acks : 0),
	};
	count_multiplexed(&cell->stats->ul, pusch);
}

void uci_schedule(struct cell *cell)
{
	struct uplink_slot *uplink = cell_open_uplink(cell, cell->now);
	uint16_t due[SLOT_MAX_PUCCHS];
	size_t count = calendar_due(&cell->reports, cell->now, due, COUNT_OF(due));

	for (size_t i = 0; i < count; i++)
		ue_prefetch(&cell->ues[due[i] / REPORT_KINDS]);
	for (const struct scheduled_pusch *pusch = uplink->puschs;
	     pusch < uplink->puschs + uplink->pusch_count; pusch++)
		if (pusch->uci.load.bits[UCI_ACK] || pusch->uci.load.bits[UCI_CSI_1])
			list_multiplexed(cell, uplink, pusch);
	for (uint32_t i = 0; i < uplink->ack_count; i++)
		list_ue(cell, uplink, &cell->ues[uplink->acks[i].ue], i);
	for (size_t i = 0; i < count; i++)
		list_ue(cell, uplink, &cell->ues[due[i] / REPORT_KINDS], uplink->ack_count);
	if (cell->common)
		access_list_pucchs(cell, uplink);
	uplink->sounding_count =
		(uint8_t)calendar_due(&cell->soundings, cell->now, due, SLOT_MAX_SOUNDINGS);
	for (size_t i = 0; i < uplink->sounding_count; i++) {
		const struct ue_resources *resources = &cell->ues[due[i]].resources;

		uplink->soundings[i] =
			(struct scheduled_srs){resources->srs, due[i], resources->rnti, false};
	}
}

void uci_amend(struct cell *cell, uint32_t first_group)
{
	struct uplink_slot *uplink = cell_open_uplink(cell, cell->now);

	for (uint32_t i = first_group; i < uplink->ack_count; i++) {
		const struct ue *ue = &cell->ues[uplink->acks[i].ue];
		uint8_t groups[PUCCH_MAX_SUBSLOTS] = {0};
		struct uci_due due = {0};

		add_group(uplink, ue, i, &due, groups);
		list_pucchs(cell, uplink, ue, due, groups);
	}
}
