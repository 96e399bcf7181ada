#include "sim/phy/receivers.h"

#include "sim/phy/pucch_receiver.h"
#include "sim/phy/ra_receiver.h"
#include "sim/phy/srs_receiver.h"

struct sim_ue *receivers_find_ue(const struct receivers *receivers, uint16_t rnti)
{
	struct population_entry *entry = population_entry_of(
		receivers->population, rrc_table_find(receivers->rrc_table, rnti));

	return entry && !entry->has_left ? entry->ue : NULL;
}

/* The UE with this RNTI, brought up to the end of that symbol. */
static struct sim_ue *catch_up(const struct receivers *receivers, uint16_t rnti, struct slot slot,
			       uint32_t symbol)
{
	struct sim_ue *ue = receivers_find_ue(receivers, rnti);

	if (ue)
		sim_ue_catch_up(ue, slot_symbol_ns(slot, symbol + 1, receivers->carrier->mu));
	return ue;
}

/* A DCI for no single UE may be DCI 2_1, which concerns the UEs with a PDSCH in the slot before. */
static void receive_dci(const struct receivers *receivers, const struct air_slot *air,
			const struct air_slot *before, const struct air_dci *dci)
{
	struct sim_ue *ue =
		catch_up(receivers, dci->pdu.rnti, air->slot, highest_bit(dci->area.symbols));

	if (dci->in_coreset_zero)
		ra_population_receive_pdcch(receivers->ra_population, air->slot, dci);
	if (ue)
		sim_ue_receive_pdcch(ue, air->slot, dci);
	if (ue || dci->in_coreset_zero)
		return;
	for (size_t i = 0; i < before->pdsch_count; i++) {
		ue = receivers_find_ue(receivers, before->pdschs[i].pdu.rnti);
		if (ue)
			sim_ue_receive_preemption(ue, air->slot, dci);
	}
}

static void receive_pdsch(const struct receivers *receivers, const struct air_slot *air,
			  const struct air_pdsch *pdsch)
{
	struct sim_ue *ue =
		catch_up(receivers, pdsch->pdu.rnti, air->slot, highest_bit(pdsch->area.symbols));

	if (ue)
		sim_ue_receive_pdsch(ue, air, pdsch);
	else
		ra_population_receive_pdsch(receivers->ra_population, air, pdsch);
}

void receivers_run_downlink(const struct receivers *receivers, const struct air_slot *air,
			    const struct air_slot *before, uint32_t symbol)
{
	for (size_t i = 0; i < air->dci_count; i++)
		if (air_ends_in(air->dcis[i].area.symbols, symbol))
			receive_dci(receivers, air, before, &air->dcis[i]);
	for (size_t i = 0; i < air->pdsch_count; i++)
		if (air_ends_in(air->pdschs[i].area.symbols, symbol))
			receive_pdsch(receivers, air, &air->pdschs[i]);
}

static void receive_pusch(const struct receivers *receivers, struct slot slot,
			  const struct air_pusch *pusch, struct ul_indications *indications)
{
	struct sim_ue *ue =
		catch_up(receivers, pusch->pdu.rnti, slot, highest_bit(pusch->area.symbols));

	if (ue)
		pusch_receiver_run(&population_entry_of(receivers->population, ue->rrc)->pusch, ue,
				   slot, pusch, indications);
	else
		ra_receiver_run_pusch(receivers->ra_population, slot, pusch, indications);
}

static void receive_pucch(const struct receivers *receivers, struct slot slot, uint32_t symbol,
			  const struct air_pucch *pucch, struct ul_indications *indications)
{
	struct sim_ue *ue = catch_up(receivers, pucch->pdu.rnti, slot, symbol);

	if (ue)
		pucch_receiver_run(ue, slot, pucch, indications);
	else
		ra_receiver_run_pucch(receivers->ra_population, slot, pucch, indications);
}

bool receivers_run_uplink(const struct receivers *receivers, const struct air_slot *air,
			  uint32_t symbol, struct ul_indications *indications)
{
	uint32_t mu = receivers->carrier->mu;

	ul_indications_open(indications, slot_frame_number(air->slot, mu),
			    slot_in_frame(air->slot, mu));
	for (size_t i = 0; i < air->pusch_count; i++)
		if (air_ends_in(air->puschs[i].area.symbols, symbol) && !air->puschs[i].is_second)
			receive_pusch(receivers, air->slot, &air->puschs[i], indications);
	for (size_t i = 0; i < air->pucch_count; i++) {
		const struct air_pucch *pucch = &air->pucchs[i];

		if (pucch->in_band && air_ends_in(pucch_symbols(&pucch->pucch.resource), symbol))
			receive_pucch(receivers, air->slot, symbol, pucch, indications);
	}
	for (size_t i = 0; i < air->srs_count; i++)
		if (air->srss[i].symbol == symbol)
			srs_receiver_run(receivers_find_ue(receivers, air->srss[i].rnti),
					 receivers->carrier, air->slot, &air->srss[i], indications);
	ra_receiver_run_prach(receivers->ra_population, air, symbol, indications);
	return indications->crc.crc.count || indications->uci.uci.count ||
	       indications->srs.srs.count || indications->rach.rach.count;
}
