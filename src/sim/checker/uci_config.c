/* Which SRs, CSI reports and PUCCHs a UE can be given, and which report it sends. */
#include <string.h>

#include "nr/mac_pdu.h"
#include "sim/checker/internal.h"

/* SchedulingRequestResourceConfig of TS 38.331, in slots, for 15, 30 and 60 kHz. */
static const uint16_t sr_periods[][10] = {
	{1, 2, 4, 5, 8, 10, 16, 20, 40, 80},
	{1, 2, 4, 8, 10, 16, 20, 40, 80, 160},
	{1, 2, 4, 8, 16, 20, 40, 80, 160, 320},
};

static const struct stated_config *stated_of(const struct checker *checker,
					     const struct rrc_context *rrc)
{
	return &checker->config->cell.ue_classes[rrc->ue_class].stated;
}

/* Whether RRM has warned the user of a key with this in its name. */
static bool is_warned_of(const struct checker *checker, const char *key)
{
	const struct rrm_config *rrm = checker->config->cell.rrm;

	for (size_t i = 0; i < rrm->warning_count; i++)
		if (strstr(rrm->warnings[i].key, key))
			return true;
	return false;
}

static bool has_legal_sr(const struct checker *checker, const struct rrc_context *rrc)
{
	uint16_t period = rrc->resources.sr.when.period;

	for (size_t i = 0; i < COUNT_OF(sr_periods[0]); i++)
		if (sr_periods[rrc->dedicated->mu][i] == period)
			return true;
	return !period || stated_of(checker, rrc)->sr.when.period ||
	       is_warned_of(checker, "cell.sr_period_slots");
}

static const char *csi_fault(const struct rrc_context *rrc)
{
	const struct dedicated_config *dedicated = rrc->dedicated;

	if (dedicated->csi.subbands.count)
		return "periodic CSI on PUCCH has no subbands";
	if (dedicated->csi.quantity == CSI_CQI && !dedicated->csi.pmi_ports &&
	    !feature_in(rrc->features, FEATURE_CSI_WITHOUT_PMI))
		return "the UE reports no CQI without a PMI";
	if (dedicated->sp_csi.quantity != CSI_NONE &&
	    !feature_in(rrc->features, FEATURE_SEMI_PERSISTENT_CSI))
		return "the UE has no semi-persistent CSI";
	if ((dedicated->sp_csi.subbands.count || dedicated->uci.aperiodic.subbands.count) &&
	    !feature_in(rrc->features, FEATURE_SUBBAND_CSI))
		return "the UE reports only wideband CSI";
	if (dedicated->drx.cycle_slots &&
	    (!dedicated->drx.csi_mask || rrc->resources.srs.when.period))
		return "CSI or SRS would depend on the Active Time, which the cell cannot know";
	return NULL;
}

void checker_uci_config(struct checker *checker, const struct rrc_context *rrc)
{
	const char *fault = csi_fault(rrc);

	if (!has_legal_sr(checker, rrc))
		violation_report(checker->violations, VIOLATION_PUCCH_RESOURCE, rrc->resources.rnti,
				 "no SR has a period of %u slots at this spacing",
				 rrc->resources.sr.when.period);
	if (fault)
		violation_report(checker->violations, VIOLATION_FEATURE, rrc->resources.rnti, "%s",
				 fault);
}

/* TS 38.306 makes every second PUCCH in a slot optional. What a file states is excused. */
static void check_pucch_count(struct checker *checker, const struct rrc_context *rrc, size_t count)
{
	const struct stated_config *stated = stated_of(checker, rrc);

	if (count > 1 && !feature_in(rrc->features, FEATURE_TWO_PUCCHS) &&
	    dedicated_subslots(rrc->dedicated) == 1 && !stated->ack_count &&
	    !stated->sr.when.period && !stated->csi.when.period &&
	    !is_warned_of(checker, "radio.csi") && !rrc->dedicated->pxsch[DOWNLINK].mini_slot)
		violation_report(checker->violations, VIOLATION_FEATURE, rrc->resources.rnti,
				 "%zu PUCCHs in a slot", count);
}

/* A configured grant has a PUSCH, and SPS a HARQ-ACK, whatever the scheduler decides. */
void checker_pucch_features(struct checker *checker, const struct rrc_context *rrc,
			    const struct pucch pucchs[], size_t count, bool has_pusch)
{
	bool has_csi = false, has_ack = false;

	check_pucch_count(checker, rrc, count);
	if (feature_in(rrc->features, FEATURE_SHARED_CSI_SLOT) || rrc->resources.cs_rnti)
		return;
	for (size_t i = 0; i < count; i++) {
		has_csi |= pucchs[i].csi_bits > 0;
		has_ack |= pucchs[i].ack_bits > 0;
	}
	if (has_csi && (has_ack || has_pusch))
		violation_report(checker->violations, VIOLATION_FEATURE, rrc->resources.rnti, "%s",
				 feature_name(FEATURE_SHARED_CSI_SLOT));
}

/* It applies from the first slot after 3 ms from its HARQ-ACK: TS 38.214 5.2.4. */
void checker_csi_activation(struct checked_ue *ue, const struct ue_grant *grant, struct p7_bytes tb)
{
	struct mac_pdu_reader reader = mac_pdu_read(DOWNLINK, tb.data, tb.size);
	int64_t from = grant->feedback_slot.count + (3 << ue->rrc->dedicated->mu) + 1;
	struct mac_subpdu element;

	while (mac_pdu_next(&reader, &element) && element.lcid > LCID_LAST_CHANNEL)
		if (element.lcid == LCID_DL_SP_CSI && element.bytes[1] & 1)
			ue->sp_csi_from.count = MIN(ue->sp_csi_from.count, from);
}

static bool has_pdu_for(const struct air_slot *air, const struct checked_ue *ue, uint32_t bits)
{
	for (size_t i = 0; i < air->pucch_count; i++)
		if (air->pucchs[i].pdu.rnti == ue->rrc->resources.rnti &&
		    air->pucchs[i].pucch.csi_bits == bits)
			return true;
	return false;
}

/*
 * The UE may have failed to decode an activation, so from then on a PUCCH PDU may be for either
 * report. A PUSCH would be lost with the wrong one, so its PDU must be for the semi-persistent.
 */
bool checker_has_sp_csi(const struct checker *checker, const struct checked_ue *ue)
{
	const struct air_slot *air = checker->air;
	uint32_t bits = csi_bits(&ue->rrc->dedicated->sp_csi);
	bool is_blind = checker_is_blind(checker, ue, (struct slot){0});

	if (!bits || (!is_blind && slot_before(air->slot, ue->sp_csi_from)))
		return false;
	if (slot_equal(ue->pusch.slot, air->slot) &&
	    ue->pusch.codewords[0]->grant.footprint.symbols &
		    pucch_symbols(&ue->rrc->resources.csi.resource))
		return !is_blind || (ue->pusch.pdu && ue->pusch.pdu->uci.csi1_bits == bits);
	return has_pdu_for(air, ue, bits);
}
