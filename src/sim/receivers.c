#include "sim/receivers.h"

#include "sim/pucch_receiver.h"
#include "sim/srs_receiver.h"

static struct station *station_of(const struct receivers *receivers, uint16_t rnti)
{
	return crowd_station(receivers->crowd, roster_find(receivers->roster, rnti));
}

struct terminal *receivers_terminal(const struct receivers *receivers, uint16_t rnti)
{
	struct station *station = station_of(receivers, rnti);

	return station ? station->terminal : NULL;
}

/* A DCI for no one UE can matter only to those that had a PDSCH in the slot before. */
static void hear_dci(const struct receivers *receivers, const struct air_slot *air,
		     const struct air_slot *before, const struct air_dci *dci)
{
	struct terminal *terminal = receivers_terminal(receivers, dci->pdu.rnti);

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

void receivers_run_downlink(const struct receivers *receivers, const struct air_slot *air,
			    const struct air_slot *before, uint32_t symbol)
{
	for (size_t i = 0; i < air->dci_count; i++)
		if (air_ends_in(air->dcis[i].area.symbols, symbol))
			hear_dci(receivers, air, before, &air->dcis[i]);
	for (size_t i = 0; i < air->pdsch_count; i++) {
		const struct air_pdsch *pdsch = &air->pdschs[i];
		struct terminal *terminal = air_ends_in(pdsch->area.symbols, symbol)
						    ? receivers_terminal(receivers, pdsch->pdu.rnti)
						    : NULL;

		if (terminal)
			terminal_hear_pdsch(terminal, air, pdsch);
	}
}

static void hear_pusch(const struct receivers *receivers, struct slot slot,
		       const struct air_pusch *pusch, struct outbox *outbox)
{
	struct station *station = station_of(receivers, pusch->pdu.rnti);

	pusch_receiver_run(station ? &station->pusch : NULL, station ? station->terminal : NULL,
			   slot, pusch, outbox);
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
			pucch_receiver_run(receivers_terminal(receivers, pucch->pdu.rnti),
					   air->slot, pucch, outbox);
	}
	for (size_t i = 0; i < air->srs_count; i++)
		if (air->srss[i].symbol == symbol)
			srs_receiver_run(receivers_terminal(receivers, air->srss[i].rnti),
					 receivers->carrier, air->slot, &air->srss[i], outbox);
	return outbox->crc.crc.count || outbox->uci.uci.count || outbox->srs.srs.count;
}
