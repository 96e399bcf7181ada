#include "sched/result/awaited.h"

static struct ul_lists *find_lists(struct result_writer *writer, struct slot slot)
{
	return ring_has(&writer->ring, slot) ? &writer->uplink[ring_index(slot)] : NULL;
}

/* Those of a slot that has been scheduled, and whose feedback is not overdue. */
static struct ul_lists *find_awaited(struct result_writer *writer, struct slot slot)
{
	if (slot_before(slot, writer->first_awaited) || slot_before(writer->result.slot, slot))
		return NULL;
	return find_lists(writer, slot);
}

static bool claim_pucch(struct scheduled_pucch *scheduled, const struct uci_identity *uci)
{
	if (scheduled->rnti != uci->rnti || scheduled->answered ||
	    uci->has_acks != (scheduled->pucch.ack_bits > 0) ||
	    uci->has_csi != (scheduled->pucch.csi_bits > 0))
		return false;
	scheduled->answered = true;
	return true;
}

const struct scheduled_pucch *awaited_claim_pucch(struct result_writer *writer,
						  const struct uci_identity *uci)
{
	struct ul_lists *lists = find_awaited(writer, uci->slot);
	size_t count = lists ? lists->pucch_count : 0;

	if (uci->handle < count && claim_pucch(&lists->pucchs[uci->handle], uci))
		return &lists->pucchs[uci->handle];
	for (size_t i = 0; i < count; i++)
		if (claim_pucch(&lists->pucchs[i], uci))
			return &lists->pucchs[i];
	return NULL;
}

const struct transmission *awaited_claim_pusch(struct result_writer *writer, struct slot slot,
					       uint16_t rnti, uint32_t harq)
{
	struct ul_lists *lists = find_awaited(writer, slot);

	for (size_t i = 0; lists && i < lists->pusch_count; i++) {
		struct scheduled_pusch *pusch = &lists->puschs[i];

		if (pusch->transmission.rnti == rnti && pusch->transmission.harq == harq &&
		    !pusch->answered) {
			pusch->answered = true;
			return &pusch->transmission;
		}
	}
	return NULL;
}

const struct scheduled_srs *awaited_claim_srs(struct result_writer *writer, struct slot slot,
					      uint16_t rnti)
{
	struct ul_lists *lists = find_awaited(writer, slot);

	for (size_t i = 0; lists && i < lists->srs_count; i++) {
		struct scheduled_srs *srs = &lists->soundings[i];

		if (srs->rnti == rnti && !srs->answered) {
			srs->answered = true;
			return srs;
		}
	}
	return NULL;
}

const struct transmission *awaited_claim_overdue_pusch(struct result_writer *writer,
						       struct slot slot, uint32_t ue_index)
{
	struct ul_lists *lists = find_lists(writer, slot);

	for (size_t i = 0; lists && i < lists->pusch_count; i++) {
		struct scheduled_pusch *pusch = &lists->puschs[i];

		if (!pusch->answered && !pusch->transmission.common &&
		    (ue_index == NO_UE || pusch->transmission.ue_index == ue_index)) {
			pusch->answered = true;
			return &pusch->transmission;
		}
	}
	return NULL;
}

void awaited_expire(struct result_writer *writer, struct slot first)
{
	if (slot_before(writer->first_awaited, first))
		writer->first_awaited = first;
}

void awaited_forget_ue(struct result_writer *writer, uint32_t ue_index)
{
	for (struct slot slot = writer->first_awaited; !slot_before(writer->result.slot, slot);
	     slot.count++) {
		struct ul_lists *lists = find_lists(writer, slot);

		for (size_t i = 0; lists && i < lists->pucch_count; i++)
			lists->pucchs[i].answered |= lists->pucchs[i].ue_index == ue_index;
		for (size_t i = 0; lists && i < lists->srs_count; i++)
			lists->soundings[i].answered |= lists->soundings[i].ue_index == ue_index;
	}
}
