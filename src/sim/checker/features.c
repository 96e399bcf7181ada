/* Each use of what a UE or the PHY may lack: TS 38.306. */
#include "nr/dmrs.h"
#include "sim/checker/internal.h"

enum {
	SLOT_BASED_PDCCH = 0x7 /* the first three symbols */
};

/* One use: whose it is, and what they have. */
struct use {
	struct checker *checker;
	uint16_t rnti;
	struct feature_set features;
};

static struct use use_by(struct checker *checker, uint16_t rnti)
{
	const struct rrc_context *rrc = rrc_table_find(checker->rrc_table, rnti);

	return (struct use){checker, rnti,
			    rrc ? rrc->features : checker->config->cell.phy.features};
}

static void require(const struct use *use, enum feature feature, bool is_used)
{
	if (is_used && !feature_in(use->features, feature))
		violation_report(use->checker->violations, VIOLATION_FEATURE, use->rnti, "%s",
				 feature_name(feature));
}

static void check_allocation(const struct use *use, const struct p7_allocation *allocation,
			     const struct p7_extension *extension)
{
	require(use, FEATURE_CBG, extension->resent.max_cbgs);
	require(use, FEATURE_RBG_BITMAP,
		allocation->type == P7_ALLOCATION_BITMAP && !extension->dch.channels.count);
	require(use, FEATURE_INTERLEAVING, allocation->vrb_to_prb);
}

static void check_pucch(const struct use *use, const struct pucch_resource *resource)
{
	require(use, FEATURE_LONG_PUCCH, resource->format > 2);
	require(use, FEATURE_FORMAT_2_ANYWHERE,
		resource->format == 2 && (resource->hopping || resource->prbs.first % 4));
}

void checker_pdu_features(struct checker *checker)
{
	const struct air_slot *air = checker->air;
	struct use use = use_by(checker, 0);

	require(&use, FEATURE_MU_MIMO, air->multi_user);
	require(&use, FEATURE_AMENDMENTS, air->amended);
	for (const struct air_pdsch *pdsch = air->pdschs; pdsch < air->pdschs + air->pdsch_count;
	     pdsch++) {
		use = use_by(checker, pdsch->pdu.rnti);
		check_allocation(&use, &pdsch->pdu.allocation, &pdsch->pdu.extension);
		require(&use, FEATURE_CBG, pdsch->pdu.parts & P7_PDSCH_CBG);
	}
	for (const struct air_pusch *pusch = air->puschs; pusch < air->puschs + air->pusch_count;
	     pusch++) {
		use = use_by(checker, pusch->pdu.rnti);
		check_allocation(&use, &pusch->pdu.allocation, &pusch->pdu.extension);
		require(&use, FEATURE_CBG, pusch->pdu.data.present.count);
		require(&use, FEATURE_UCI_ON_PUSCH, pusch->pdu.parts & P7_PUSCH_UCI);
	}
	for (size_t i = 0; i < air->pucch_count; i++) {
		use = use_by(checker, air->pucchs[i].pdu.rnti);
		check_pucch(&use, &air->pucchs[i].pucch.resource);
	}
	for (size_t i = 0; i < air->srs_count; i++) {
		use = use_by(checker, air->srss[i].rnti);
		require(&use, FEATURE_SRS, true);
	}
}

/* What a UE would have refused in its RRC configuration. */
static void check_configuration(const struct use *use, const struct dedicated_config *dedicated)
{
	uint32_t sps_slots = dedicated->grant_free.period_slots[DOWNLINK];
	uint32_t grant_slots = dedicated->grant_free.period_slots[UPLINK];
	uint32_t coresets = 0;

	for (size_t i = 0; i < dedicated->coreset_count; i++) {
		const struct coreset *coreset = &dedicated->coresets[i];

		coresets += coreset->id != 0;
		require(use, FEATURE_INTERLEAVED_CORESET, coreset->id && coreset->interleaved);
	}
	require(use, FEATURE_MULTIPLE_CORESETS, coresets > 1);
	require(use, FEATURE_RBG_BITMAP,
		dedicated->pxsch[DOWNLINK].allocation == ALLOCATION_DYNAMIC);
	require(use, FEATURE_SUB_SLOTS, dedicated->subslot_symbols < SLOT_SYMBOLS);
	require(use, FEATURE_PREEMPTION, dedicated->preemption.rnti);
	require(use, FEATURE_UL_MIMO, dci_srs_ports(dedicated) > 1);
	require(use, FEATURE_MCS_C_RNTI, dedicated->has_mcs_rnti);
	require(use, FEATURE_DYNAMIC_BETA, dedicated->uci.choices > 1);
	require(use, FEATURE_FALLBACK_DMRS,
		dedicated->pxsch[UPLINK].dmrs_additional != DMRS_FALLBACK_ADDITIONAL);
	require(use, FEATURE_DRX, dedicated->drx.cycle_slots);
	require(use, FEATURE_SPS, sps_slots);
	require(use, FEATURE_SPS_PERIODS,
		sps_slots % (10U << dedicated->mu) && sps_slots % (32U << dedicated->mu));
	require(use, FEATURE_SPS_PERIODS,
		(sps_slots && 640 % sps_slots) || (grant_slots && 640 % grant_slots));
	require(use, FEATURE_CONFIGURED_GRANTS, dedicated->grant_free.period_slots[UPLINK]);
}

static void check_dci_count(const struct use *use, struct checked_ue *ue,
			    const struct ue_grant *grant)
{
	struct seen_dcis *dcis = &ue->dcis;
	uint32_t most = grant->direction == UPLINK && use->checker->carrier->is_tdd ? 2 : 1;
	bool has_size = false;

	if (!slot_equal(dcis->slot, grant->dci_slot))
		*dcis = (struct seen_dcis){.slot = grant->dci_slot};
	FOR_EACH_BIT(format, dcis->formats)
		has_size |= ue->rrc->layouts[format].bits == ue->rrc->layouts[grant->format].bits;
	dcis->formats |= 1U << grant->format;
	require(use, FEATURE_SAME_SIZE_DCIS, has_size);
	require(use, FEATURE_MANY_DCIS, ++dcis->count[grant->direction] > most);
}

static void check_transmission(const struct use *use, const struct ue_grant *grant, bool is_nr)
{
	uint32_t length = grant->tdra->length;
	bool is_type_b_pdsch = grant->direction == DOWNLINK && grant->tdra->mapping == MAPPING_B;

	require(use, FEATURE_CBG, grant->max_cbgs);
	require(use, FEATURE_TWO_SYMBOL_PDSCH, is_type_b_pdsch && length == 2);
	require(use, FEATURE_TYPE_B_LENGTHS,
		is_type_b_pdsch && length != 2 && length != 4 && length != 7);
	require(use, FEATURE_LOW_SE, is_nr && grant->table->id == MCS_QAM64_LOWSE);
	require(use, FEATURE_UL_QAM256,
		is_nr && grant->direction == UPLINK && grant->table->id == MCS_QAM256);
}

void checker_dci_features(struct checker *checker, struct checked_ue *ue,
			  const struct ue_grant *grant)
{
	const struct use use = {checker, grant->rnti, ue->rrc->features};

	if (!ue->dcis.formats)
		check_configuration(&use, ue->rrc->dedicated);
	check_dci_count(&use, ue, grant);
	require(&use, FEATURE_MINI_SLOTS, grant->pdcch_symbols & ~SLOT_BASED_PDCCH);
	if (grant->kind == UE_GRANT_RELEASE)
		require(&use, FEATURE_FULL_DCI_RELEASE, !dci_is_fallback(grant->format));
	else
		check_transmission(&use, grant, !ue->rrc->dedicated->extension);
}
