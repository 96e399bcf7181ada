/* Data channels that may share PRBs: Dchs, each in its own parts, and MU-MIMO pairs. */
#include "sim/checker/internal.h"

enum {
	BOTH_CDM_GROUPS = 2
};

/* A PDSCH or PUSCH. */
struct channel {
	enum direction direction;
	uint16_t rnti;
	const struct area *area;
	const struct p7_dmrs *dmrs;
	const struct p7_dch *dch;
};

static const char *dch_fault(const struct checker *checker, const struct channel *channel)
{
	const struct dch_layout *layout = &checker->config->cell.rrm->dch[channel->direction];
	const struct dch_occupancy *others = &checker->occupancy.dch[channel->direction];

	if (checker->config->cell.profile != PROFILE_EXTENDED ||
	    !match_dch_layout(&channel->dch->layout, layout) ||
	    prb_run_end(channel->dch->channels) > dch_channel_count(layout))
		return "the cell has no such channels";
	if (others->area.symbols && (others->area.symbols != channel->area->symbols ||
				     others->dmrs_symbols != channel->dmrs->symbols))
		return "other symbols or DMRS than the slot's first Dch";
	return NULL;
}

/* A Dch may share PRBs with other Dchs, but not parts. */
static bool mark_dch(struct checker *checker, const struct channel *channel,
		     struct overlay *allowed)
{
	struct dch_occupancy *dchs = &checker->occupancy.dch[channel->direction];
	const char *fault = dch_fault(checker, channel);

	if (fault) {
		violation_report(checker->violations, VIOLATION_DCH, channel->rnti, "%s", fault);
		return true;
	}
	overlay_add(allowed, &dchs->area);
	prb_set_add(&dchs->area.prbs, &channel->area->prbs);
	dchs->area.symbols = channel->area->symbols;
	dchs->dmrs_symbols = channel->dmrs->symbols;
	return occupancy_mark_parts(&checker->occupancy, channel->direction, channel->dch);
}

static bool mark(struct checker *checker, const struct channel *channel, struct overlay *allowed)
{
	bool was_free = !channel->dch->channels.count || mark_dch(checker, channel, allowed);

	return occupancy_mark_over(&checker->occupancy, channel->direction, channel->area,
				   allowed) &&
	       was_free;
}

static const char *pairing_fault(const struct checker *checker, const struct p7_pdsch *a,
				 const struct p7_pdsch *b)
{
	const struct rrc_context *rrc = rrc_table_find(checker->rrc_table, a->rnti);

	if (rrc && rrc == rrc_table_find(checker->rrc_table, b->rnti))
		return "a UE is paired with itself";
	if (a->dmrs.ports & b->dmrs.ports)
		return "both use one DMRS port";
	if (a->dmrs.cdm_groups != BOTH_CDM_GROUPS || b->dmrs.cdm_groups != BOTH_CDM_GROUPS)
		return "one has data where the other may have DMRS";
	return NULL;
}

/* The later PDSCH of an MU-MIMO pair may overlap the earlier. */
static void check_pair(struct checker *checker, const struct air_pdsch *later,
		       struct overlay *allowed)
{
	const char *fault = pairing_fault(checker, &later->pdu, &later->partner->pdu);

	if (fault)
		violation_report(checker->violations, VIOLATION_PAIRING, later->pdu.rnti, "%s",
				 fault);
	overlay_add(allowed, &later->partner->area);
	checker->stats->dl.mu_mimo_grants += 2;
}

bool checker_mark_pdsch(struct checker *checker, const struct air_pdsch *pdsch)
{
	const struct p7_pdsch *pdu = &pdsch->pdu;
	struct overlay allowed;

	allowed.symbols = 0;
	if (!pdsch->amends && checker->air->overlay.symbols)
		allowed = checker->air->overlay;
	if (pdsch->partner && pdsch->partner < pdsch)
		check_pair(checker, pdsch, &allowed);
	return mark(checker,
		    &(struct channel){DOWNLINK, pdu->rnti, &pdsch->area, &pdu->dmrs,
				      &pdu->extension.dch},
		    &allowed);
}

bool checker_mark_pusch(struct checker *checker, const struct air_pusch *pusch)
{
	const struct p7_pusch *pdu = &pusch->pdu;
	struct overlay allowed;

	allowed.symbols = 0;
	return mark(
		checker,
		&(struct channel){UPLINK, pdu->rnti, &pusch->area, &pdu->dmrs, &pdu->extension.dch},
		&allowed);
}

/* Counts the PRBs that Dchs strand. Barred PRBs, and those of a PDSCH or the SSB, are not. */
void checker_count_stranded(struct checker *checker)
{
	const struct air_slot *air = checker->air;
	const struct area *dchs = &checker->occupancy.dch[DOWNLINK].area;
	struct prb_set stranded, ssb;

	if (!dchs->symbols)
		return;
	stranded = dch_stranded(&checker->config->cell.rrm->rbgs, &dchs->prbs);
	ssb = air->ssb_count ? prb_set_of(checker->carrier->ssb.prbs) : (struct prb_set){0};
	prb_set_remove(&stranded, &ssb);
	prb_set_remove(&stranded, &air->barred);
	for (size_t i = 0; i < air->pdsch_count; i++)
		prb_set_remove(&stranded, &air->pdschs[i].area.prbs);
	checker->stats->dl.stranded_rbs += prb_set_count(&stranded);
}
