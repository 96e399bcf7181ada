#include "sched/grant/grant.h"

#include "sched/backlog/buffer_status.h"
#include "sched/grant/transmission.h"
#include "sched/link_adaptation/link.h"
#include "sched/pdcch/dci_builder.h"
#include "sched/pucch/harq_ack.h"
#include "sched/ue/drx.h"

struct grant *grant_open(const struct grant_maker *maker, struct ue *ue,
			 const struct bearer *bearer, uint32_t tdra_index, uint32_t id,
			 const struct pdcch *pdcch)
{
	enum direction direction = bearer->direction;
	struct pdcch chosen;

	if (!result_has_grant_room(maker->result, direction) || !drx_is_active(ue) ||
	    !ue_has_dci_room(ue, direction))
		return NULL;
	if (pdcch) {
		chosen = *pdcch;
	} else if (!pdcch_find(maker->pdcch, ue, bearer, &chosen)) {
		ue_note_limit(ue, direction, CAUSE_NO_PDCCH);
		return NULL;
	}
	if (direction == DOWNLINK &&
	    !harq_ack_reserve(maker->pucch, ue, bearer, bearer_tdra(bearer, tdra_index), id,
			      &chosen)) {
		ue_note_limit(ue, direction, CAUSE_NO_PUCCH);
		return NULL;
	}
	pdcch_reserve(maker->pdcch, &chosen);
	ue_count_dci(ue, direction);
	return result_add_grant(maker->result, direction, &chosen);
}

struct harq_tb grant_start_tb(struct ue *ue, const struct bearer *bearer,
			      const struct allocation *allocation, struct tb_size size)
{
	struct harq_tb tb = harq_start_tb(ue, bearer, harq_next_id(ue, bearer->direction),
					  allocation, size, false);

	if (bearer->direction == UPLINK)
		buffer_status_note_tb(ue, tb.id, size.bytes);
	backlog_serve(ue, bearer, size.bytes);
	return tb;
}

static void count_grant(struct link_stats *stats, const struct transmission *sent)
{
	stats->grants += !sent->grant_free;
	stats->resource_elements += transmission_res(sent);
	if (sent->round == 0)
		return;
	stats->retransmissions++;
	stats->partial_retransmissions += sent->partial;
	stats->retransmitted_resource_elements += transmission_res(sent);
}

/* What every transmission does, with a DCI or without. */
static void account(const struct grant_maker *maker, const struct harq_tb *tb,
		    const struct transmission *sent)
{
	count_grant(&maker->stats->link[tb->bearer->direction], sent);
	slices_charge(maker->slices, tb->bearer, sent);
}

/* Only mini-slots may follow each other within a slot. */
static void occupy_ue(const struct harq_tb *tb, struct slot slot, const struct tdra *tdra)
{
	ue_occupy(tb->ue, tb->bearer->direction, slot,
		  tb->bearer->tier == TIER_MINI ? tdra_end(tdra) : SLOT_SYMBOLS);
}

static void send_pdsch(const struct grant_maker *maker, const struct grant *grant,
		       const struct harq_tb *tb, const struct allocation *allocation)
{
	const struct transmission *sent = &grant->transmission;
	struct downlink_stats *stats = &maker->stats->dl;
	struct slot now = maker->clock->now;

	stats->lch_grants += sent->placement == PLACEMENT_LCH;
	stats->dch_grants += sent->placement == PLACEMENT_DCH;
	stats->free_symbol_grants +=
		sent->rbgs & maker->dl_grid->slot.freed_rbgs && !maker->clock->is_amending;
	dl_grid_reserve_pdsch(maker->dl_grid, sent, tb->bearer, allocation);
	occupy_ue(tb, now, &sent->tdra);
	harq_count_round(tb, bearer_decoded_ns(tb->bearer, now, &sent->tdra,
					       pdcch_symbol_mask(&grant->pdcch)));
}

/* An SPS TB has room for its packet alone. */
static void add_csi_activation(struct transmission *sent, const struct harq_tb *tb)
{
	struct sp_csi *state = &tb->ue->pucch->sp_csi;

	if (sent->round == 0 && !tb->process->is_grant_free)
		sp_csi_start_tb(state, tb->ue, tb->id, sent->tb_bytes);
	sent->activates_csi = state->processes >> tb->id & 1;
}

static void await_pusch(const struct grant_maker *maker, const struct harq_tb *tb, struct slot slot,
			const struct transmission *sent)
{
	result_add_pusch(maker->result, slot, sent);
	harq_count_round(tb, 0);
}

void grant_send(const struct grant_maker *maker, struct grant *grant, const struct harq_tb *tb,
		const struct allocation *allocation)
{
	struct transmission *sent = &grant->transmission;
	struct slot pusch_slot;

	if (tb->process->rounds > 0)
		retx_queue_remove(maker->retx, tb);
	transmission_describe(sent, tb, allocation);
	dci_build_grant(&grant->pdcch.dci, tb, sent, allocation);
	grant->pdcch.dci.tpc = link_tpc_command(tb->ue, tb->bearer->direction);
	account(maker, tb, sent);
	if (tb->bearer->direction == DOWNLINK) {
		add_csi_activation(sent, tb);
		send_pdsch(maker, grant, tb, allocation);
		return;
	}
	pusch_slot = slot_add(maker->clock->now, sent->tdra.k2);
	ul_grid_reserve_pusch(maker->ul_grid, pusch_slot, sent, tb->bearer, allocation);
	occupy_ue(tb, pusch_slot, &sent->tdra);
	await_pusch(maker, tb, pusch_slot, sent);
}

void grant_add_codeword(const struct grant_maker *maker, struct grant *grant,
			const struct harq_tb *tb, const struct allocation *allocation)
{
	struct harq_tb first = harq_tb_of(tb->ue, UPLINK, grant->transmission.harq);
	struct transmission second;

	if (tb->process->rounds > 0)
		retx_queue_remove(maker->retx, tb);
	transmission_describe(&second, tb, allocation);
	dci_build_second_codeword(&grant->pdcch.dci, tb, &second);
	await_pusch(maker, tb, slot_add(maker->clock->now, grant->transmission.tdra.k2), &second);
	harq_pair(&first, tb);
}

void grant_pair(const struct grant_maker *maker, struct grant *a, struct grant *b)
{
	result_pair_grants(maker->result, a, b);
	maker->stats->dl.mu_mimo_grants += 2;
}

void grant_send_sps_occasion(const struct grant_maker *maker, const struct harq_tb *tb)
{
	struct grant *grant = result_add_grant(maker->result, DOWNLINK, &(struct pdcch){0});

	transmission_describe(&grant->transmission, tb, &tb->process->first);
	grant->transmission.grant_free = true;
	account(maker, tb, &grant->transmission);
	send_pdsch(maker, grant, tb, &tb->process->first);
}

void grant_await_cg_occasion(const struct grant_maker *maker, const struct harq_tb *tb)
{
	struct transmission sent;

	transmission_describe(&sent, tb, &tb->process->first);
	sent.grant_free = true;
	buffer_status_note_tb(tb->ue, tb->id, sent.tb_bytes);
	account(maker, tb, &sent);
	await_pusch(maker, tb, maker->clock->now, &sent);
}

static struct grant *open_on_cs_rnti(const struct grant_maker *maker, struct ue *ue,
				     const struct bearer *bearer, uint32_t tdra_index, uint8_t id)
{
	struct grant *grant = grant_open(maker, ue, bearer, tdra_index, id, NULL);

	if (grant)
		grant->transmission =
			(struct transmission){ue->index, ue->resources.cs_rnti, .harq = id};
	return grant;
}

/* The DCI describes the first occasion, which is then listed as any other. */
bool grant_activate_cg(const struct grant_maker *maker, struct ue *ue, const struct bearer *bearer,
		       const struct allocation *allocation, uint32_t mcs_index)
{
	const struct tdra *tdra = bearer_tdra(bearer, allocation->tdra_index);
	struct grant *grant = open_on_cs_rnti(maker, ue, bearer, allocation->tdra_index, 0);

	if (!grant)
		return false;
	dci_build_cg_activation(&grant->pdcch.dci, bearer, allocation, mcs_index);
	ue_occupy(ue, UPLINK, slot_add(maker->clock->now, tdra->k2), tdra_end(tdra));
	return true;
}

bool grant_release(const struct grant_maker *maker, struct ue *ue, const struct bearer *bearer,
		   uint32_t tdra_index)
{
	struct grant *grant = open_on_cs_rnti(maker, ue, bearer, tdra_index, CODEBOOK_SPS_RELEASE);

	if (grant)
		dci_build_release(&grant->pdcch, bearer, tdra_index);
	return grant != NULL;
}
