#include "sched/pucch/listing.h"

#include "sched/link_adaptation/state.h"
#include "sched/pucch/harq_ack.h"

/* One UE's UCI in the slot. */
struct ue_uci {
	struct uci_due due;
	uint8_t codebooks[PUCCH_MAX_SUBSLOTS]; /* the index of each sub-slot's, where one is due */
};

static void add_codebook(struct ue_uci *uci, const struct ue *ue, const struct ack_slot *acks,
			 uint32_t index)
{
	const struct codebook *codebook = &acks->codebooks[index];

	uci->due.acks[codebook->subslot] = (struct ack_due){
		(uint16_t)codebook_bits(codebook, ue_dedicated(ue)), codebook->pri};
	uci->codebooks[codebook->subslot] = (uint8_t)index;
}

/* A PUCCH that overlaps the UE's PUSCH is not sent: its UCI is on the PUSCH, TS 38.213 9.2.5. */
static void list_pucchs(struct pucch_allocator *allocator, const struct ue *ue,
			const struct ue_uci *uci)
{
	struct pucch pucchs[PUCCH_MAX_PER_SLOT];
	uint16_t pusch_symbols =
		pucch_allocator_pusch_symbols(allocator, ue, allocator->clock->now);
	size_t count = pucch_resolve(ue_dedicated(ue), &ue->resources, &uci->due, pucchs);

	for (const struct pucch *pucch = pucchs; pucch < pucchs + count; pucch++) {
		struct scheduled_pucch *scheduled;

		if (pucch_symbols(&pucch->resource) & pusch_symbols)
			continue;
		scheduled = result_new_pucch(allocator->result);
		if (!scheduled)
			return;
		*scheduled = (struct scheduled_pucch){.ue_index = ue->index,
						      .rnti = ue->resources.rnti,
						      .codebook = uci->codebooks[pucch->subslot]};
		scheduled->pucch = *pucch;
		allocator->stats->ack_bits += pucch->ack_bits;
		allocator->stats->uci_resource_elements += (uint64_t)PRB_SUBCARRIERS *
							   pucch->resource.prbs.count *
							   pucch->resource.symbols;
	}
}

/* All of one UE's PUCCHs. Its codebooks, if it has any, lie from `first` to before `end`. */
static void list_ue(struct pucch_allocator *allocator, struct ue *ue, const struct ack_slot *acks,
		    uint32_t first, uint32_t end)
{
	struct slot now = allocator->clock->now;
	struct ue_uci uci;

	if (slot_equal(ue->pucch->listed, now))
		return;
	uci = (struct ue_uci){.due = pucch_allocator_periodic_uci(ue, now)};
	for (uint32_t i = first; i < end; i++)
		if (acks->codebooks[i].ue_index == ue->index)
			add_codebook(&uci, ue, acks, i);
	list_pucchs(allocator, ue, &uci);
	ue->pucch->listed = now;
}

static void count_uci_on_pusch(struct uplink_stats *stats, const struct scheduled_pusch *pusch)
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

static void list_uci_on_pusch(struct pucch_allocator *allocator, const struct ack_slot *acks,
			      const struct scheduled_pusch *pusch)
{
	const struct transmission *sent = &pusch->transmission;
	const uint16_t *bits = pusch->uci.load.bits;
	const struct codebook *codebook =
		harq_ack_find(allocator, &allocator->ues[sent->ue_index], allocator->clock->now);
	struct scheduled_pucch scheduled = {
		.pucch = {.ack_bits = bits[UCI_ACK],
			  .csi_bits = bits[UCI_CSI_1],
			  .semi_persistent = pusch->uci.semi_persistent},
		.on_pusch = true,
		.aperiodic = pusch->uci.aperiodic,
		.ue_index = sent->ue_index,
		.rnti = sent->rnti,
		.codebook = (uint8_t)(codebook ? codebook - acks->codebooks : 0),
	};

	if (result_add_pucch(allocator->result, &scheduled))
		count_uci_on_pusch(allocator->stats, pusch);
}

static void list_srs(struct pucch_allocator *allocator)
{
	uint16_t due[SLOT_MAX_SRS];
	size_t count =
		calendar_due(&allocator->soundings, allocator->clock->now, due, COUNT_OF(due));

	for (size_t i = 0; i < count; i++) {
		const struct ue_resources *resources = &allocator->ues[due[i]].resources;

		result_add_srs(allocator->result, &(struct scheduled_srs){resources->srs, due[i],
									  resources->rnti, false});
	}
}

/* Their channel state too, for the reports that come. */
static void prefetch_reporters(const struct pucch_allocator *allocator, const uint16_t *due,
			       size_t count)
{
	for (size_t i = 0; i < count; i++)
		ue_prefetch(&allocator->ues[due[i] / REPORT_KINDS]);
	for (size_t i = 0; i < count; i++) {
		const struct ue *ue = &allocator->ues[due[i] / REPORT_KINDS];

		__builtin_prefetch(ue->pucch);
		link_prefetch(ue);
	}
}

void pucch_list_slot(struct pucch_allocator *allocator)
{
	struct slot now = allocator->clock->now;
	const struct ul_lists *lists = result_find_uplink(allocator->result, now);
	const struct ack_slot *acks = pucch_allocator_acks(allocator, now);
	uint32_t codebooks = acks ? acks->count : 0;
	uint16_t due[SLOT_MAX_PUCCHS];
	size_t count = calendar_due(&allocator->reports, now, due, COUNT_OF(due));

	prefetch_reporters(allocator, due, count);
	for (size_t i = 0; lists && i < lists->pusch_count; i++)
		if (lists->puschs[i].uci.load.bits[UCI_ACK] ||
		    lists->puschs[i].uci.load.bits[UCI_CSI_1])
			list_uci_on_pusch(allocator, acks, &lists->puschs[i]);
	for (uint32_t i = 0; i < codebooks; i++) {
		struct ue *ue = &allocator->ues[acks->codebooks[i].ue_index];

		list_ue(allocator, ue, acks, i,
			dedicated_subslots(ue_dedicated(ue)) > 1 ? codebooks : i + 1);
	}
	for (size_t i = 0; i < count; i++)
		list_ue(allocator, &allocator->ues[due[i] / REPORT_KINDS], acks, 0, 0);
	list_srs(allocator);
	allocator->listed_codebooks = (uint8_t)codebooks;
}

void pucch_list_amendment(struct pucch_allocator *allocator)
{
	const struct ack_slot *acks = pucch_allocator_acks(allocator, allocator->clock->now);

	for (; acks && allocator->listed_codebooks < acks->count; allocator->listed_codebooks++) {
		const struct ue *ue =
			&allocator->ues[acks->codebooks[allocator->listed_codebooks].ue_index];
		struct ue_uci uci = {0};

		add_codebook(&uci, ue, acks, allocator->listed_codebooks);
		list_pucchs(allocator, ue, &uci);
	}
}
