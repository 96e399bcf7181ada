/* CSI-ReportConfig, and the trigger state of the aperiodic report. */
#include "rrc/cell_group/coder.h"

enum {
	REPORT_IDS = 48,
	FEWEST_SUBBANDS = 3,
	ROOT_SUBBAND_CHOICES = 16,
	RANK_BITS = 8,
};

/* reportConfigType. Its value is also the report's id. */
enum report_type {
	PERIODIC = 0,
	SEMI_PERSISTENT = 1, /* on PUCCH */
	APERIODIC = 3,
	REPORT_TYPES,
};

/* reportQuantity */
enum report_quantity {
	CRI_RI_PMI_CQI = 1,
	CRI_RI_CQI = 4,
	SSB_INDEX_RSRP = 6,
	REPORT_QUANTITIES = 8,
};

uint64_t rrc_csi_report_ids(const struct dedicated_config *dedicated)
{
	return (uint64_t)(dedicated->csi.quantity != CSI_NONE) << PERIODIC |
	       (uint64_t)(dedicated->sp_csi.quantity != CSI_NONE) << SEMI_PERSISTENT |
	       (uint64_t)(dedicated->uci.aperiodic.quantity != CSI_NONE) << APERIODIC;
}

static struct csi_format *format_of(struct dedicated_config *dedicated, uint32_t type)
{
	if (type == APERIODIC)
		return &dedicated->uci.aperiodic;
	return type == SEMI_PERSISTENT ? &dedicated->sp_csi : &dedicated->csi;
}

static void code_pucch_occasions(struct per *per, struct periodic *when)
{
	static const uint32_t periods[] = {4, 5, 8, 10, 16, 20, 40, 80, 160, 320};

	rrc_code_periodic(per, when, periods, COUNT_OF(periods));
	rrc_code_one_id(per, 4, 0, BWP_IDS);
	rrc_fixed_index(per, PUCCH_ID_CSI, PUCCH_IDS);
}

/* reportSlotOffsetList: the K2 of each TDRA, for a PUSCH with nothing else (TS 38.214 6.1.2.1). */
static void code_slot_offsets(struct per *per, const struct pxsch_config *pusch)
{
	rrc_fixed_index(per, pusch->tdra_count - 1U, MAX_TDRAS);
	for (size_t i = 0; i < pusch->tdra_count; i++)
		rrc_fixed_index(per, pusch->tdras[i].k2, MAX_K2 + 1);
}

/* csi-ReportingBand: all the subbands. */
static void code_reporting_band(struct per *per, uint32_t count)
{
	uint32_t index = count - FEWEST_SUBBANDS;
	struct per_open addition;

	if (per_extensible_index(per, index, ROOT_SUBBAND_CHOICES) != index)
		per_fail(per, "a CSI report has other subbands than the BWP");
	if (index < ROOT_SUBBAND_CHOICES) {
		rrc_fixed_bits(per, bit_run(0, count), count);
		return;
	}
	addition = per_open(per);
	rrc_fixed_bits(per, bit_run(0, count), count);
	per_close(per, addition);
}

/* reportFreqConfiguration. A PMI is always wideband. */
static void code_frequency(struct per *per, struct prb_run bwp, struct csi_format *format)
{
	uint32_t size = csi_subband_prbs(bwp.count);
	struct rbg_layout subbands = size ? rbg_layout_sized(bwp, size) : (struct rbg_layout){0};

	rrc_preamble(per, size ? "111" : "110");
	if (per_flag(per, format->subbands.count))
		format->subbands = subbands;
	rrc_fixed_index(per, 0, 2); /* widebandPMI */
	if (size)
		code_reporting_band(per, subbands.count);
}

/* The ranks that a report may have, as a bit for each from rank 1. */
static uint8_t highest_rank(struct per *per, uint64_t ranks, uint32_t ports)
{
	if (!ranks || ranks & (ranks + 1) || count_bits(ranks) > ports)
		per_fail(per, "a CSI report's ranks are not those from 1 up");
	return per->fault ? 1 : (uint8_t)count_bits(ranks);
}

/* CodebookConfig: Type I, on one row of antennas, with every precoder allowed. */
static void code_codebook(struct per *per, uint32_t ports, uint8_t *max_rank)
{
	uint32_t precoders = ports == 2 ? 6 : precoder_beams(ports);

	rrc_fixed_index(per, 0, 2); /* type1 */
	rrc_fixed_index(per, 0, 2); /* typeI-SinglePanel */
	rrc_fixed_index(per, ports > 2, 2);
	if (ports > 2) {
		rrc_preamble(per, "0");
		rrc_fixed_index(per, ports == 4 ? 0 : 2, 13); /* two-one or four-one */
	}
	rrc_fixed_bits(per, bit_run(0, precoders), precoders);
	*max_rank = highest_rank(per, per_bit_string(per, bit_run(0, *max_rank), RANK_BITS), ports);
	rrc_fixed_index(per, 0, 2); /* codebookMode: 1 */
}

/* non-PMI-PortIndication: rank r has the first r ports. */
static void code_port_indication(struct per *per, uint32_t ports, uint8_t *max_rank)
{
	rrc_fixed_index(per, 0, 128); /* for the one CSI-RS resource */
	rrc_fixed_index(per, 3 - log2_ceil(ports), 4);
	if (ports == 1)
		return;
	*max_rank = highest_rank(per, per_presence(per, bit_run(0, *max_rank), ports), ports);
	for (uint32_t rank = 1; rank <= *max_rank; rank++)
		for (uint32_t port = 0; port < rank; port++)
			rrc_fixed_index(per, port, ports);
}

/* From reportQuantity on. */
static void code_content(struct coder *coder, struct csi_format *format, bool has_pmi)
{
	struct per *per = &coder->per;
	uint8_t ports = coder->carrier.csi_rs.ports;
	bool has_cqi = format->quantity == CSI_CQI;

	rrc_fixed_index(per,
			has_pmi	  ? CRI_RI_PMI_CQI
			: has_cqi ? CRI_RI_CQI
				  : SSB_INDEX_RSRP,
			REPORT_QUANTITIES);
	if (has_cqi)
		code_frequency(per, carrier_bwp(&coder->carrier), format);
	rrc_fixed_bits(per, 3, 2); /* no time restrictions */
	format->max_rank = MAX(format->max_rank, 1);
	format->pmi_ports = has_pmi ? ports : 0;
	if (format->pmi_ports > 1)
		code_codebook(per, ports, &format->max_rank);
	rrc_fixed_index(per, 1, 2); /* groupBasedBeamReporting: disabled, */
	rrc_preamble(per, "0");	    /* with one reference signal */
	if (has_cqi && RRC_NUMBER(per, format->table, 0, CQI_TABLES) == CQI_TABLES)
		per_fail(per, "a CSI report has the CQI table of 1024QAM");
	rrc_fixed_index(per, 0, 2); /* subbandSize: value1 */
	if (has_cqi && !has_pmi)
		code_port_indication(per, ports, &format->max_rank);
}

static void code_report(struct coder *coder, uint32_t type, enum csi_quantity quantity)
{
	struct per *per = &coder->per;
	struct dedicated_config *dedicated = &coder->now.dedicated;
	bool has_cqi = quantity == CSI_CQI, has_pmi = csi_pmi_ports(format_of(dedicated, type));
	bool has_codebook;
	struct csi_format *format;

	rrc_preamble(per, has_cqi ? ".0101" : ".0000");
	has_codebook = per_flag(per, has_pmi && coder->carrier.csi_rs.ports > 1);
	rrc_preamble(per, has_cqi ? "01" : "00");
	has_pmi = !per_flag(per, has_cqi && !has_pmi) && has_cqi;
	type = per_index(per, type, REPORT_IDS);
	if (has_codebook != (has_pmi && coder->carrier.csi_rs.ports > 1) ||
	    (type > SEMI_PERSISTENT && type != APERIODIC))
		per_fail(per, "a CSI report is of a kind that we do not give");
	rrc_fixed_index(per, has_cqi ? CSI_SETTING_ID_CHANNEL : CSI_SETTING_ID_SSB,
			CSI_SETTING_IDS);
	if (has_cqi)
		rrc_fixed_index(per, CSI_SETTING_ID_INTERFERENCE, CSI_SETTING_IDS);
	rrc_fixed_index(per, type, REPORT_TYPES);
	if (type == APERIODIC)
		code_slot_offsets(per, &dedicated->pxsch[UPLINK]);
	else
		code_pucch_occasions(per, &coder->now.resources.csi.when);
	format = format_of(dedicated, type);
	format->quantity = quantity;
	format->two_parts = type == APERIODIC && has_codebook;
	code_content(coder, format, has_pmi);
}

void rrc_code_csi_reports(struct coder *coder, enum csi_quantity quantity)
{
	uint64_t ids = rrc_csi_report_ids(&coder->now.dedicated);
	size_t count = rrc_code_size(&coder->per, count_bits(ids), REPORT_IDS, REPORT_TYPES);

	for (; count; count--, ids &= ids - 1)
		code_report(coder, ids ? lowest_bit(ids) : PERIODIC, quantity);
}

/* CSI-AperiodicTriggerStateList: one state, for the aperiodic report on the periodic resources. */
void rrc_code_csi_trigger(struct per *per)
{
	rrc_fixed_index(per, 0, 128);
	rrc_preamble(per, ".");
	rrc_fixed_index(per, 0, 16); /* one CSI-AssociatedReportConfigInfo */
	rrc_preamble(per, ".10");
	rrc_fixed_index(per, APERIODIC, REPORT_IDS);
	rrc_fixed_index(per, 0, 2); /* nzp-CSI-RS */
	rrc_preamble(per, "0");
	rrc_fixed_index(per, 0, 16); /* the setting's first set, */
	rrc_fixed_index(per, 0, 16); /* and the first of CSI-IM */
}
