#include "sim/receivers.h"

#include "sim/access_receiver.h"
#include "sim/pucch_receiver.h"
#include "sim/srs_receiver.h"

struct terminal *receivers_terminal(const struct receivers *receivers, uint16_t rnti)
{
	struct station *station =
		crowd_station(receivers->crowd, roster_find(receivers->roster, rnti));

	return station && !station->has_left ? station->terminal : NULL;
}

/* The UE as it is when that symbol ends. */
static struct terminal *reach(const struct receivers *receivers, uint16_t rnti, struct slot slot,
			      uint32_t symbol)
{
	struct terminal *terminal = receivers_terminal(receivers, rnti);

	if (terminal)
		terminal_catch_up(terminal,
				  slot_symbol_ns(slot, symbol + 1, receivers->carrier->mu));
	return terminal;
}

/* Any other DCI for no one UE can matter only to those that had a PDSCH in the slot before. */
static void hear_dci(const struct receivers *receivers, const struct air_slot *air,
		     const struct air_slot *before, const struct air_dci *dci)
{
	struct terminal *terminal =
		reach(receivers, dci->pdu.rnti, air->slot, highest_bit(dci->area.symbols));

	if (dci->in_coreset_zero) {
		lobby_hear_pdcch(receivers->lobby, air->slot, dci);
		return;
	}
	if (terminal) {
		terminal_hear_pdcch(terminal, air->slot, dci);
		return;
	}
	for (size_t i = 0; i < before->pdsch_count; i++) {
		terminal = receivers_terminal(receivers, before->pdschs[i].pdu.rnti);
		if (terminal)
			terminal_hear_preemption(terminal, air->slot, dci);
	}
}

static void hear_pdsch(const struct receivers *receivers, const struct air_slot *air,
		       const struct air_pdsch *pdsch)
{
	struct terminal *terminal =
		reach(receivers, pdsch->pdu.rnti, air->slot, highest_bit(pdsch->area.symbols));

	if (terminal)
		terminal_hear_pdsch(terminal, air, pdsch);
	else
		lobby_hear_pdsch(receivers->lobby, air, pdsch);
}

void receivers_run_downlink(const struct receivers *receivers, const struct air_slot *air,
			    const struct air_slot *before, uint32_t symbol)
{
	for (size_t i = 0; i < air->dci_count; i++)
		if (air_ends_in(air->dcis[i].area.symbols, symbol))
			hear_dci(receivers, air, before, &air->dcis[i]);
	for (size_t i = 0; i < air->pdsch_count; i++)
		if (air_ends_in(air->pdschs[i].area.symbols, symbol))
			hear_pdsch(receivers, air, &air->pdschs[i]);
}

static void hear_pusch(const struct receivers *receivers, struct slot slot,
		       const struct air_pusch *pusch, struct outbox *outbox)
{
	struct terminal *terminal =
		reach(receivers, pusch->pdu.rnti, slot, highest_bit(pusch->area.symbols));

	if (terminal)
		pusch_receiver_run(&crowd_station(receivers->crowd, terminal->member)->pusch,
				   terminal, slot, pusch, outbox);
	else
		access_receiver_run_pusch(receivers->lobby, slot, pusch, outbox);
}

static void hear_pucch(const struct receivers *receivers, struct slot slot, uint32_t symbol,
		       const struct air_pucch *pucch, struct outbox *outbox)
{
	struct terminal *terminal = reach(receivers, pucch->pdu.rnti, slot, symbol);

	if (terminal)
		pucch_receiver_run(terminal, slot, pucch, outbox);
	else
		access_receiver_run_pucch(receivers->lobby, slot, pucch, outbox);
}

bool receivers_run_uplink(const struct receivers *receivers, const struct air_slot *air,
			  uint32_t symbol, struct outbox *outbox)
{
	uint32_t mu = receivers->carrier->mu;

	outbox_open(outbox, slot_frame_number(air->slot, mu), slot_in_frame(air->slot, mu));
	for (size_t i = 0; i < air->pusch_count; i++)
		if (air_ends_in(air->puschs[i].area.symbols, symbol) && !air->puschs[i].is_second)
			hear_pusch(receivers, air->slot, &air->puschs[i], outbox);
	for (size_t i = 0; i < air->pucch_count; i++) {
		const struct air_pucch *pucch = &air->pucchs[i];

		if (pucch->in_band && air_ends_in(pucch_symbols(&pucch->pucch.resource), symbol))
			hear_pucch(receivers, air->slot, symbol, pucch, outbox);
	}
	for (size_t i = 0; i < air->srs_count; i++)
		if (air->srss[i].symbol == symbol)
			srs_receiver_run(receivers_terminal(receivers, air->srss[i].rnti),
					 receivers->carrier, air->slot, &air->srss[i], outbox);
	if (symbol == COMMON_PRACH_SYMBOLS - 1 && air_has_prach(air, receivers->carrier))
		access_receiver_run_prach(receivers->lobby, air->slot, outbox);
	return outbox->crc.crc.count || outbox->uci.uci.count || outbox->srs.srs.count ||
	       outbox->rach.rach.count;
}
