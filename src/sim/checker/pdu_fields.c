/* The fields of PDUs that no DCI carries: a UE has them from its configuration. */
#include "sim/checker/internal.h"

enum {
	POWER_OFFSET_0_DB = 8, /* as nFAPI counts them */
	POWER_OFFSET_SS_0_DB = 1,
	CSI_RS_DENSITY_ONE = 2,
};

/* A UE without an RRC context sends on the common resources, whose hopping identity is the PCI. */
static void check_pucch(struct checker *checker, const struct air_pucch *pucch)
{
	const struct rrc_context *rrc = rrc_table_find(checker->rrc_table, pucch->pdu.rnti);
	uint16_t rnti = pucch->pdu.rnti;

	if (rrc && air_pucch_has_sequences(pucch, rrc->dedicated->pucch_hopping_id))
		return;
	if (checker_ra_context(checker, rnti)
		    ? !air_pucch_has_sequences(pucch, checker->carrier->pci)
		    : rrc != NULL)
		violation_report(checker->violations, VIOLATION_PUCCH_MISMATCH, rnti,
				 "other sequences or scrambling than the UE's");
}

/* TS 38.211 7.4.1.5.2 and table 7.4.1.5.3-1. UEs take their CQI from the power offset. */
static const char *csi_rs_fault(const struct carrier *carrier, const struct p7_csi_rs *pdu)
{
	uint32_t subcarrier_groups = carrier->csi_rs.ports == 8 ? 4 : 1;

	if (pdu->scrambling_id != carrier->pci)
		return "wrong scrambling";
	if (pdu->cdm_type != (carrier->csi_rs.ports > 1) || pdu->density != CSI_RS_DENSITY_ONE ||
	    pdu->freq_domain != bit_run(0, subcarrier_groups))
		return "wrong subcarriers";
	if (pdu->power_offset != POWER_OFFSET_0_DB || pdu->power_offset_ss != POWER_OFFSET_SS_0_DB)
		return "wrong power";
	return NULL;
}

void checker_pdu_fields(struct checker *checker)
{
	const struct air_slot *air = checker->air;
	const char *fault = air->csi_rs_count ? csi_rs_fault(checker->carrier, &air->csi_rs) : NULL;

	if (fault)
		violation_report(checker->violations, VIOLATION_CSI_RS, 0, "%s", fault);
	for (size_t i = 0; i < air->pucch_count; i++)
		check_pucch(checker, &air->pucchs[i]);
}
