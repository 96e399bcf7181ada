/* Pre-emption: what amendments may puncture, and its indication by DCI 2_1, TS 38.213 11.2. */
#include "sim/checker/internal.h"

bool checker_is_preemption_rnti(const struct checker *checker, uint16_t rnti)
{
	if (checker_is_du(checker))
		return rnti && checker->preempted.preemption.rnti == rnti;
	for (size_t i = 0; rnti && i < checker->config->cell.ue_class_count; i++)
		if (checker->config->cell.rrm->dedicated[i].preemption.rnti == rnti)
			return true;
	return false;
}

static bool read_preemption(const struct checker *checker, const struct air_dci *dci,
			    uint16_t *symbols)
{
	if (checker_is_du(checker))
		return ue_grant_read_preemption(&checker->preempted, dci, symbols);
	for (size_t i = 0; i < checker->config->cell.ue_class_count; i++)
		if (ue_grant_read_preemption(&checker->config->cell.rrm->dedicated[i], dci,
					     symbols))
			return true;
	return false;
}

/* Whether a broadcast's PDCCH has these PRBs. It wins, as it cannot move to another slot. */
static bool meets_broadcast(const struct air_slot *air, const struct prb_set *prbs)
{
	for (const struct air_dci *dci = air->dcis; dci < air->dcis + air->dci_count; dci++)
		if (dci->pdu.rnti >= COMMON_P_RNTI && prb_set_overlaps(prbs, &dci->area.prbs))
			return true;
	return false;
}

/* Whether the slot has a candidate for DCI 2_1, on downlink symbols and available PRBs. */
static bool can_indicate(const struct checker *checker, const struct dedicated_config *dedicated)
{
	const struct search_space *space = &dedicated->preemption.space;
	const struct coreset *coreset = &dedicated->coresets[space->coreset];

	if (symbol_run(0, coreset->symbols) &
	    ~carrier_symbols(checker->carrier, checker->air->slot, DOWNLINK))
		return false;
	for (uint32_t level = 0; level < PDCCH_LEVELS; level++) {
		struct prb_set prbs;

		if (!space->candidates[level])
			continue;
		prbs = coreset_cce_prbs(coreset, 0, 1U << level);
		if (!prb_set_overlaps(&prbs, &checker->air->barred) &&
		    !meets_broadcast(checker->air, &prbs))
			return true;
	}
	return false;
}

static void check_indications(struct checker *checker)
{
	const struct air_slot *air = checker->air;
	const struct punctures *before = &checker->punctures;
	uint16_t indicated = 0, symbols = 0;

	for (const struct air_dci *dci = air->dcis; dci < air->dcis + air->dci_count; dci++) {
		if (!checker_is_preemption_rnti(checker, dci->pdu.rnti))
			continue;
		if (read_preemption(checker, dci, &symbols))
			indicated |= symbols;
		else
			violation_report(checker->violations, VIOLATION_PREEMPTION_DCI,
					 dci->pdu.rnti,
					 "it has the wrong size, or is on no candidate");
	}
	if (checker->last_lost.count >= MAX(air->slot.count - 1, 0))
		return;
	if (indicated & ~before->amended)
		violation_report(checker->violations, VIOLATION_PREEMPTION_DCI, 0,
				 "it names symbol %u, which no amendment had",
				 lowest_bit(indicated & ~(uint32_t)before->amended));
	if (before->owed & ~indicated && can_indicate(checker, before->listener))
		violation_report(checker->violations, VIOLATION_PREEMPTION_DCI, 0,
				 "nothing tells of the puncture in symbol %u",
				 lowest_bit(before->owed & ~(uint32_t)indicated));
}

/* A PDU does not name its mapping type. Only the DMRS tells type A from B on the same symbols. */
static bool is_type_a(const struct pxsch_config *pxsch, const struct p7_pdsch *pdsch)
{
	for (const struct tdra *tdra = pxsch->tdras; tdra < pxsch->tdras + pxsch->tdra_count;
	     tdra++)
		if (tdra->mapping == MAPPING_A && match_tdra(tdra, &pdsch->allocation) &&
		    (pdsch->dmrs.symbols == dmrs_symbols(DOWNLINK, tdra, pxsch->dmrs_additional) ||
		     pdsch->dmrs.symbols == dmrs_symbols(DOWNLINK, tdra, DMRS_FALLBACK_ADDITIONAL)))
			return true;
	return false;
}

static bool is_mini_slot(const struct rrc_context *rrc, const struct p7_pdsch *pdsch)
{
	const struct pxsch_config *pxsch = &rrc->dedicated->pxsch[DOWNLINK];

	for (size_t i = 0; i < pxsch->tdra_count; i++)
		if (ue_grant_is_mini_slot(pxsch, &pxsch->tdras[i]) &&
		    match_tdra(&pxsch->tdras[i], &pdsch->allocation))
			return !is_type_a(pxsch, pdsch);
	return false;
}

static const char *puncture_fault(const struct checker *checker, const struct p7_pdsch *victim,
				  uint16_t symbols, uint16_t rnti)
{
	const struct rrc_context *rrc = rrc_table_find(checker->rrc_table, victim->rnti);

	if (!checker->config->cell.scheduler.preemption)
		return "pre-emption is off";
	if (checker_is_shared_rnti(checker, victim->rnti))
		return "the PDSCH is a common one";
	if (symbols & victim->dmrs.symbols)
		return "it takes a DMRS symbol";
	if (rrc && rrc == rrc_table_find(checker->rrc_table, rnti))
		return "the PDSCH is the same UE's";
	return rrc && is_mini_slot(rrc, victim) ? "the PDSCH is a mini-slot" : NULL;
}

static void check_puncture(struct checker *checker, const struct air_pdsch *victim,
			   const struct area *area, uint16_t rnti)
{
	const struct rrc_context *rrc = rrc_table_find(checker->rrc_table, victim->pdu.rnti);
	uint16_t symbols = area_meets(&victim->area, area);
	const char *fault = symbols ? puncture_fault(checker, &victim->pdu, symbols, rnti) : NULL;

	if (fault)
		violation_report(checker->violations, VIOLATION_PUNCTURE, rnti, "of 0x%04x: %s",
				 victim->pdu.rnti, fault);
	if (symbols && rrc && rrc->dedicated->preemption.rnti) {
		checker->punctures.owed |= symbols;
		checker->punctures.listener = rrc->dedicated;
	}
}

static void check_victim(struct checker *checker, const struct air_pdsch *victim)
{
	const struct air_slot *air = checker->air;

	overlay_add(&checker->punctures.victims, &victim->area);
	for (size_t i = 0; i < air->dci_count; i++)
		if (air->dcis[i].amends)
			check_puncture(checker, victim, &air->dcis[i].area, air->dcis[i].pdu.rnti);
	for (size_t i = 0; i < air->pdsch_count; i++)
		if (air->pdschs[i].amends)
			check_puncture(checker, victim, &air->pdschs[i].area,
				       air->pdschs[i].pdu.rnti);
}

void checker_preemption(struct checker *checker)
{
	const struct air_slot *air = checker->air;

	check_indications(checker);
	checker->punctures.victims.symbols = checker->punctures.owed = 0;
	checker->punctures.amended = air->overlay.symbols;
	for (size_t i = 0; i < air->pdsch_count; i++)
		if (!air->pdschs[i].amends && overlay_meets(&air->overlay, &air->pdschs[i].area))
			check_victim(checker, &air->pdschs[i]);
}
