/* The DCIs in CORESET 0 that name no connected UE, and the PDUs that they describe. */
#include "sim/checker/internal.h"
#include "sim/link/soft_buffer.h"

enum {
	QPSK = 2
};

static bool is_ra_rnti(const struct common_channels *common, uint16_t rnti)
{
	return rnti >= 1 && rnti <= SLOT_SYMBOLS * slots_per_frame(common->mu);
}

bool checker_is_shared_rnti(const struct checker *checker, uint16_t rnti)
{
	const struct common_channels *common = &checker->carrier->common;

	return common->enabled &&
	       (rnti == COMMON_SI_RNTI || rnti == COMMON_P_RNTI || is_ra_rnti(common, rnti));
}

bool checker_is_common_dci(struct checker *checker, const struct air_dci *dci)
{
	return checker_is_shared_rnti(checker, dci->pdu.rnti) ||
	       (dci->in_coreset_zero && checker_is_in_random_access(checker, dci));
}

static bool unpack(const struct checker *checker, enum common_kind kind, const struct air_dci *dci,
		   struct dci *fields)
{
	struct dci_layout layout;

	common_dci_layout(&layout, &checker->carrier->common, kind);
	return dci_unpack(&layout, &dci->pdu.payload, fields);
}

/* The kind of a common DCI; COMMON_NONE if it has the wrong size. */
static enum common_kind read_kind(const struct checker *checker, const struct air_dci *dci,
				  struct dci *fields)
{
	uint16_t rnti = dci->pdu.rnti;
	enum common_kind kind = rnti == COMMON_SI_RNTI			      ? COMMON_SIB1
				: rnti == COMMON_P_RNTI			      ? COMMON_PAGING
				: is_ra_rnti(&checker->carrier->common, rnti) ? COMMON_RAR
									      : COMMON_MSG4;

	if (!unpack(checker, kind, dci, fields))
		return COMMON_NONE;
	if (kind == COMMON_MSG4 && !fields->downlink)
		return unpack(checker, COMMON_MSG3, dci, fields) ? COMMON_MSG3 : COMMON_NONE;
	return fields->si_indicator ? COMMON_SI : kind;
}

static const char *read_place(const struct checker *checker, struct ue_grant *grant)
{
	const struct common_channels *common = &checker->carrier->common;
	bool downlink = grant->direction == DOWNLINK;
	struct prb_run band = downlink ? common->coreset.prbs : (struct prb_run){0, common->prbs};
	struct prb_run run;

	if (grant->dci.tdra_index >= (downlink ? COMMON_PDSCH_TDRAS : COMMON_PUSCH_TDRAS))
		return "no such time allocation";
	if (grant->dci.interleaved || grant->dci.hopping)
		return "interleaving or hopping is not configured";
	if (!riv_decode(band.count, grant->dci.frequency, &run))
		return "no such run of blocks";
	grant->tdra =
		&(downlink ? common_pdsch_tdras : checker->access.tdras)[grant->dci.tdra_index];
	grant->footprint = (struct footprint){
		.slot = slot_add(grant->dci_slot, grant->tdra->k2),
		.prbs = prb_set_of((struct prb_run){(uint16_t)(band.first + run.first), run.count}),
		.symbols = tdra_symbols(grant->tdra),
		.layers = 1,
	};
	return NULL;
}

const char *checker_read_common(const struct checker *checker, struct ue_grant *grant)
{
	const struct common_channels *common = &checker->carrier->common;
	struct footprint *footprint = &grant->footprint;
	const char *fault = read_place(checker, grant);

	if (fault)
		return fault;
	if (grant->dci.mcs >= common->table->count)
		return "an MCS that the default table lacks";
	grant->format = dci_format_of(grant->direction, true);
	grant->ports = dmrs_fallback_ports(grant->tdra);
	grant->table = common->table;
	grant->cbg_mask = 1;
	grant->rvs = soft_buffer_same_rvs(grant->dci.rv);
	grant->tbs_bits = 8 * common_tbs_bytes(common, grant->direction, grant->tdra,
					       footprint_width(footprint), grant->dci.mcs);
	footprint->dmrs_symbols =
		dmrs_symbols(grant->direction, grant->tdra, DMRS_FALLBACK_ADDITIONAL);
	footprint->dmrs_res = (uint8_t)(grant->ports.cdm_groups * DMRS_RES_PER_CDM_GROUP);
	footprint->qm = common->table->entry[grant->dci.mcs].qm;
	return grant->tbs_bits ? NULL : "an allocation too small for a byte";
}

static const struct air_pdsch *claim_pdsch(struct checker *checker, uint16_t rnti)
{
	for (size_t i = 0; i < checker->air->pdsch_count; i++) {
		if (!checker->claimed[DOWNLINK][i] && checker->air->pdschs[i].pdu.rnti == rnti) {
			checker->claimed[DOWNLINK][i] = true;
			return &checker->air->pdschs[i];
		}
	}
	return NULL;
}

/* Checks the PDSCH against its DCI. Returns its TB, or NULL. */
static const struct air_tb *check_pdsch(struct checker *checker, const struct ue_grant *grant)
{
	const struct air_pdsch *pdsch = claim_pdsch(checker, grant->rnti);
	struct code_blocks blocks = ue_grant_code_blocks(grant);
	const char *difference;

	if (!pdsch) {
		violation_report(checker->violations, VIOLATION_DCI_WITHOUT_PDU, grant->rnti,
				 "no PDSCH");
		return NULL;
	}
	difference = match_pdsch(grant, blocks.count, pdsch);
	if (!difference && pdsch->pdu.base_graph != blocks.base_graph)
		difference = "base graph";
	checker_report_difference(checker, grant, difference);
	return air_tb_of(checker->air, &pdsch->pdu);
}

static void check_assignment(struct checker *checker, enum common_kind kind,
			     const struct air_dci *dci, const struct ue_grant *grant)
{
	const struct air_tb *tb = check_pdsch(checker, grant);

	if (kind != COMMON_MSG4 && grant->footprint.qm > QPSK) /* TS 38.214 5.1.3.1 */
		violation_report(checker->violations, VIOLATION_BAD_DCI, grant->rnti,
				 "MCS %u is above QPSK", grant->dci.mcs);
	if (kind == COMMON_MSG4)
		checker_msg4(checker, grant, dci->pdu.cce, tb);
	else if (kind == COMMON_RAR)
		checker_rar(checker, grant, tb);
	else
		checker_broadcast(checker, kind, grant);
}

static void check_dci(struct checker *checker, const struct air_dci *dci)
{
	struct ue_grant grant = {.rnti = dci->pdu.rnti,
				 .dci_slot = checker->air->slot,
				 .pdcch_symbols = dci->area.symbols};
	enum common_kind kind = read_kind(checker, dci, &grant.dci);
	const char *fault;

	if (!air_is_common_candidate(dci, &checker->carrier->common)) {
		violation_report(checker->violations, VIOLATION_ILLEGAL_CCE, grant.rnti,
				 "level %u from CCE %u is not a candidate in CORESET 0",
				 dci->pdu.level, dci->pdu.cce);
		return;
	}
	grant.direction = kind == COMMON_MSG3 ? UPLINK : DOWNLINK;
	fault = kind ? checker_read_common(checker, &grant)
		     : "no format of the search space has this size";
	if (fault)
		violation_report(checker->violations, VIOLATION_BAD_DCI, grant.rnti, "%s", fault);
	else if (kind == COMMON_MSG3)
		checker_msg3_retransmission(checker, &grant);
	else
		check_assignment(checker, kind, dci, &grant);
}

void checker_common(struct checker *checker)
{
	const struct air_slot *air = checker->air;

	if (!checker->carrier->common.enabled)
		return;
	for (size_t i = 0; i < air->dci_count; i++)
		if (checker_is_common_dci(checker, &air->dcis[i]))
			check_dci(checker, &air->dcis[i]);
		else if (checker_is_du(checker))
			checker_dci_before_setup(checker, air->dcis[i].pdu.rnti);
	checker_broadcasts_due(checker);
	checker_ra_due(checker);
}
