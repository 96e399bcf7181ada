#include "sched/common/ra_context.h"

#include "nr/processing.h"
#include "nr/rar.h"
#include "sched/grid/run.h"

enum {
	MSG3_BYTES = 9, /* the longer CCCH message with its subheader */
	MSG3_MCS = 0,
	ROUNDS = 4,
	MSG3_SHARE = 4, /* Msg3s take at most this part of a slot's PRBs, and of its PUSCHs */
};

static uint32_t msg3_prbs(const struct common_channels *common)
{
	struct tdra tdra = common_pusch_tdra(common, 0);
	uint32_t prbs = 1;

	while (common_tbs_bytes(common, UPLINK, &tdra, prbs, MSG3_MCS) < MSG3_BYTES)
		prbs++;
	return prbs;
}

/* From the grant's slot to that of Msg3: TS 38.214 6.1.2.1.1. */
static uint32_t msg3_delay_slots(const struct carrier *carrier, const struct tdra *tdra,
				 bool in_rar)
{
	return tdra->k2 + (in_rar ? common_msg3_delta_slots(carrier->mu) : 0);
}

/*
 * N_T,1 + 0.5 ms and the UE's timing advance, which follow a RAR and a Msg4: TS 38.213 8.3 and 8.4.
 * N1 is that of capability 1 with additional DMRS.
 */
static uint32_t decoding_halves(const struct ra_context *context, uint32_t mu)
{
	return 2 * (mu ? 13U : 14U) + ((uint32_t)SLOT_SYMBOLS << mu) +
	       rar_advance_halves(context->timing_advance, mu);
}

/* A RAR's PDSCH is taken to end with its slot, because it is sized after its grants. */
static bool leaves_processing_time(const struct common_channels *common,
				   const struct ra_context *context, uint32_t delay_slots,
				   bool in_rar)
{
	uint32_t n2_halves = 2 * (common->mu ? 12U : 10U); /* TS 38.214 table 6.4-1 */

	if (in_rar)
		return processing_fits(decoding_halves(context, common->mu) + n2_halves,
				       SLOT_SYMBOLS, delay_slots, 0);
	return processing_fits(n2_halves + rar_advance_halves(context->timing_advance, common->mu),
			       common->coreset.symbols, delay_slots, 0);
}

static bool has_msg3_room(const struct common_sender *sender, const struct ul_slot *slot,
			  uint32_t width)
{
	uint32_t most =
		MIN(sender->params->rbgs.prbs / width, (uint32_t)sender->result->max_grants) /
		MSG3_SHARE;

	return slot->msg3_count < MAX(most, 1U) &&
	       result_has_pusch_room(sender->result, slot->slot, slot->cg_count + 1U);
}

bool ra_allocate_msg3(const struct ra_channels *channels, const struct ra_context *context,
		      bool in_rar, struct common_allocation *allocation)
{
	const struct cell_params *params = channels->sender->params;
	const struct common_channels *common = &params->carrier->common;
	uint32_t width = msg3_prbs(common);

	for (uint32_t i = 0; i < COMMON_PUSCH_TDRAS; i++) {
		struct tdra tdra = common_pusch_tdra(common, i);
		uint32_t delay_slots = msg3_delay_slots(params->carrier, &tdra, in_rar);
		struct slot slot = slot_add(channels->sender->clock->now, delay_slots);
		const struct ul_slot *opened;
		struct prb_set free;

		if (tdra_symbols(&tdra) & ~carrier_symbols(params->carrier, slot, UPLINK) ||
		    !leaves_processing_time(common, context, delay_slots, in_rar))
			continue;
		opened = ul_grid_open(channels->grid, slot);
		free = ul_grid_free_prbs(channels->grid, opened, tdra_symbols(&tdra));
		*allocation = (struct common_allocation){(uint8_t)i, MSG3_MCS,
							 run_first_fit(&free, width)};
		if (allocation->prbs.count == width &&
		    has_msg3_room(channels->sender, opened, width))
			return true;
	}
	return false;
}

struct transmission ra_await_msg3(const struct ra_channels *channels, struct ra_context *context,
				  bool in_rar, const struct common_allocation *allocation)
{
	const struct common_sender *sender = channels->sender;
	const struct carrier *carrier = sender->params->carrier;
	struct tdra tdra = common_pusch_tdra(&carrier->common, allocation->tdra_index);
	struct transmission sent =
		common_describe(sender, COMMON_MSG3, context->rnti, &tdra, allocation);

	sent.round = context->rounds++;
	sent.combines = sent.round > 0;
	context->state = RA_AWAITS_MSG3;
	context->due = slot_add(sender->clock->now, msg3_delay_slots(carrier, &tdra, in_rar));
	context->expires = slot_add(context->due, carrier->common.contention_slots);
	ul_grid_reserve_msg3(channels->grid, context->due, &sent);
	result_add_pusch(sender->result, context->due, &sent);
	return sent;
}

bool ra_grant_msg3_retx(const struct ra_channels *channels, struct ra_context *context)
{
	struct common_allocation allocation;
	struct transmission sent;
	struct pdcch pdcch;

	if (!common_find_pdcch(channels->sender, COMMON_MSG3, &pdcch) ||
	    !ra_allocate_msg3(channels, context, false, &allocation))
		return false;
	sent = ra_await_msg3(channels, context, false, &allocation);
	common_grant(channels->sender, &pdcch, &sent, &allocation);
	return true;
}

/* The earliest free PUCCH of the common resource set: TS 38.213 9.2.1. */
static bool find_ack(const struct ra_channels *channels, struct ra_context *context,
		     const struct tdra *tdra, struct pdcch *pdcch)
{
	const struct common_sender *sender = channels->sender;

	const struct carrier *carrier = sender->params->carrier;
	uint32_t halves = decoding_halves(context, carrier->mu);

	for (uint32_t k1 = MAX(carrier->min_k1, 1U); k1 <= MAX_K1_VALUES; k1++) {
		context->due = slot_add(sender->clock->now, k1);
		for (uint32_t pri = 0; pri < PUCCH_RESOURCES_PER_SET; pri++) {
			context->ack = common_ack_resource(&carrier->common, pdcch->cce, pri);
			if (!processing_fits(halves, tdra_end(tdra), k1,
					     context->ack.start_symbol) ||
			    !ul_grid_pucch_is_free(channels->grid, context->due, &context->ack))
				continue;
			pdcch->dci.k1_index = k1 - 1;
			pdcch->dci.pri = pri;
			return true;
		}
	}
	return false;
}

bool ra_send_msg4(const struct ra_channels *channels, struct ra_context *context)
{
	const struct common_sender *sender = channels->sender;
	struct common_allocation allocation = context->msg4_allocation;
	struct pdcch pdcch;

	if (context->rounds ? !common_reallocate_pdsch(sender, &allocation)
			    : !common_allocate_pdsch(sender, context->msg4.size, &allocation))
		return false;
	if (!common_find_pdcch(sender, COMMON_MSG4, &pdcch) ||
	    !find_ack(channels, context, &common_pdsch_tdras[allocation.tdra_index], &pdcch))
		return false;
	pdcch.dci.harq = context->is_resolved; /* another process, so that it is a new TB */
	common_send_pdsch(sender, &pdcch, COMMON_MSG4, context->rnti, &allocation,
			  context->msg4.bytes, context->msg4.size, context->rounds++);
	ul_grid_reserve_pucch(channels->grid, context->due, &context->ack);
	context->state = RA_AWAITS_ACK;
	context->msg4_allocation = allocation;
	return true;
}

bool ra_fail_round(struct ra_context *context)
{
	enum ra_state again =
		context->state == RA_AWAITS_MSG3 ? RA_NEEDS_MSG3_GRANT : RA_NEEDS_MSG4;

	context->state = again;
	return context->rounds < ROUNDS;
}
