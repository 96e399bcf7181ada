#include "sched/result/writer.h"

#include <assert.h>

void result_init(struct result_writer *writer, uint8_t max_grants)
{
	assert(max_grants <= SLOT_MAX_GRANTS);
	writer->max_grants = max_grants;
	ring_init(&writer->ring);
	writer->result.puschs = writer->uplink->puschs;
	writer->result.pucchs = writer->uplink->pucchs;
	writer->result.soundings = writer->uplink->soundings;
}

void result_open(struct result_writer *writer, const struct carrier *carrier, struct slot now)
{
	struct slot_result *result = &writer->result;

	result->slot = now;
	result->ssb = slot_is_due(now, carrier->ssb.when);
	result->csi_rs = slot_is_due(now, carrier->csi_rs.when);
	result->prach = prach_in_slot(&carrier->common.prach, now);
	result->preemption.symbols = 0;
	result->grant_count[DOWNLINK] = result->grant_count[UPLINK] = 0;
	result->is_off = result->amendment = false;
	result->sent = (struct result_mark){0};
}

void result_drop_signals(struct result_writer *writer)
{
	writer->result.ssb = writer->result.csi_rs = false;
	writer->result.prach = (struct prach_slot){0};
	writer->result.is_off = true;
}

const struct slot_result *result_close(struct result_writer *writer)
{
	struct slot_result *result = &writer->result;
	const struct ul_lists *lists = result_find_uplink(writer, result->slot);

	if (!lists) {
		result->pusch_count = result->pucch_count = result->srs_count = 0;
		return result;
	}
	result->puschs = lists->puschs;
	result->pusch_count = lists->pusch_count;
	result->pucchs = lists->pucchs;
	result->pucch_count = lists->pucch_count;
	result->soundings = lists->soundings;
	result->srs_count = lists->srs_count;
	return result;
}

void result_open_amendment(struct result_writer *writer)
{
	struct slot_result *result = &writer->result;

	result->amendment = true;
	result->sent =
		(struct result_mark){{result->grant_count[DOWNLINK], result->grant_count[UPLINK]},
				     result->pusch_count,
				     result->pucch_count};
}

bool result_has_unsent_grants(const struct result_writer *writer)
{
	const struct slot_result *result = &writer->result;

	return result->grant_count[DOWNLINK] > result->sent.grants[DOWNLINK] ||
	       result->grant_count[UPLINK] > result->sent.grants[UPLINK];
}

struct grant *result_add_grant(struct result_writer *writer, enum direction direction,
			       const struct pdcch *pdcch)
{
	struct grant *grant;

	assert(result_has_grant_room(writer, direction));
	grant = &writer->result.grants[direction][writer->result.grant_count[direction]++];
	grant->pdcch = *pdcch;
	grant->pdcch.dci.downlink = direction == DOWNLINK;
	grant->transmission = (struct transmission){0};
	return grant;
}

static struct ul_lists *open_uplink(struct result_writer *writer, struct slot slot)
{
	struct ul_lists *lists = &writer->uplink[ring_index(slot)];

	if (ring_claim(&writer->ring, slot))
		lists->pusch_count = lists->pucch_count = lists->srs_count = 0;
	return lists;
}

bool result_has_pusch_room(const struct result_writer *writer, struct slot slot, uint32_t count)
{
	const struct ul_lists *lists = result_find_uplink(writer, slot);

	return (lists ? lists->pusch_count : 0U) + count <= writer->max_grants;
}

struct scheduled_pusch *result_add_pusch(struct result_writer *writer, struct slot slot,
					 const struct transmission *sent)
{
	struct ul_lists *lists = open_uplink(writer, slot);

	assert(lists->pusch_count < SLOT_MAX_GRANTS);
	lists->puschs[lists->pusch_count] = (struct scheduled_pusch){.transmission = *sent};
	return &lists->puschs[lists->pusch_count++];
}

struct scheduled_pucch *result_new_pucch(struct result_writer *writer)
{
	struct ul_lists *lists = open_uplink(writer, writer->result.slot);

	if (lists->pucch_count == SLOT_MAX_PUCCHS ||
	    lists->pucch_count + lists->pusch_count >= SLOT_MAX_UL_CHANNELS)
		return NULL;
	return &lists->pucchs[lists->pucch_count++];
}

bool result_add_pucch(struct result_writer *writer, const struct scheduled_pucch *pucch)
{
	struct scheduled_pucch *entry = result_new_pucch(writer);

	if (entry)
		*entry = *pucch;
	return entry != NULL;
}

bool result_add_srs(struct result_writer *writer, const struct scheduled_srs *srs)
{
	struct ul_lists *lists = open_uplink(writer, writer->result.slot);

	if (lists->srs_count == SLOT_MAX_SRS)
		return false;
	lists->soundings[lists->srs_count++] = *srs;
	return true;
}

const struct scheduled_pusch *result_last_pusch(const struct result_writer *writer,
						struct slot slot, uint32_t codewords)
{
	const struct ul_lists *lists = &writer->uplink[ring_index(slot)];

	return &lists->puschs[lists->pusch_count - codewords];
}

void result_set_pusch_uci(struct result_writer *writer, struct slot slot, uint32_t codewords,
			  const struct pusch_uci *uci)
{
	struct ul_lists *lists = &writer->uplink[ring_index(slot)];

	lists->puschs[lists->pusch_count - codewords].uci = *uci;
}

void result_pair_grants(struct result_writer *writer, struct grant *a, struct grant *b)
{
	const struct grant *grants = writer->result.grants[DOWNLINK];

	a->transmission.partner = (uint8_t)(b - grants + 1);
	b->transmission.partner = (uint8_t)(a - grants + 1);
}

void result_set_preemption(struct result_writer *writer,
			   const struct preemption_indication *indication)
{
	writer->result.preemption = *indication;
}
