/* PDSCH-Config and PUSCH-Config, and their parts in ServingCellConfig. */
#include "rrc/cell_group/coder.h"

enum {
	SLIVS = 128,
	USUAL_DMRS_POSITION = 2, /* where dmrs-AdditionalPosition is absent */
	MAPPING_TYPES = 2,
	BETA_INDICES = 32,
};

/* ---- Both directions ---- */

static void code_dmrs_position(struct per *per, bool is_present, uint8_t *additional)
{
	static const uint32_t positions[] = {0, 1, 3};

	*additional = is_present ? (uint8_t)PER_ENUMERATED(per, *additional, positions, 3)
				 : USUAL_DMRS_POSITION;
}

static void code_tdra(struct per *per, struct tdra *tdra, enum direction direction)
{
	uint32_t sliv = per_reads(per) ? 0 : tdra_sliv(tdra);
	struct prb_run symbols = {0};

	rrc_fixed_bits(per, direction == UPLINK, 1); /* K0 is absent, and so 0 */
	if (direction == UPLINK)
		RRC_NUMBER(per, tdra->k2, 0, MAX_K2);
	RRC_NUMBER(per, tdra->mapping, MAPPING_A, MAPPING_B);
	if (!riv_decode(SLOT_SYMBOLS, per_index(per, sliv, SLIVS), &symbols))
		per_fail(per, "a TDRA has no valid start and length");
	tdra->start = (uint8_t)symbols.first;
	tdra->length = (uint8_t)symbols.count;
}

/* resourceAllocation, and the TDRA table that follows it. */
static void code_allocation(struct per *per, struct pxsch_config *pxsch, enum direction direction)
{
	RRC_NUMBER(per, pxsch->allocation, ALLOCATION_BITMAP, ALLOCATION_DYNAMIC);
	rrc_setup(per);
	pxsch->tdra_count = rrc_code_size(per, pxsch->tdra_count, MAX_TDRAS, MAX_TDRAS);
	for (size_t i = 0; i < pxsch->tdra_count; i++)
		code_tdra(per, &pxsch->tdras[i], direction);
}

const struct mcs_table *rrc_code_mcs_table(struct per *per, bool is_present,
					   const struct mcs_table *table)
{
	static const uint32_t ids[] = {MCS_QAM256, MCS_QAM64_LOWSE};

	return &mcs_tables[is_present ? PER_ENUMERATED(per, table ? table->id : 0, ids, 2)
				      : MCS_QAM64];
}

static bool has_larger_rbgs(const struct dedicated_config *dedicated)
{
	return dedicated->rbgs.size != rbg_layout_of(dedicated_bwp(dedicated), 1).size;
}

/* The SetupRelease of codeBlockGroupTransmission. */
static void code_cbgs(struct coder *coder, bool is_present, enum direction direction)
{
	static const uint32_t counts[] = {2, 4, 6, 8};
	struct per *per = &coder->per;
	struct dedicated_config *now = &coder->now.dedicated;

	if (!rrc_code_setup_release(per, is_present, coder->old.dedicated.pxsch[direction].cbgs,
				    now->pxsch[direction].cbgs))
		return;
	rrc_preamble(per, ".");
	RRC_VALUE(per, now->pxsch[direction].cbgs, counts, 4);
	if (direction == DOWNLINK)
		now->flush_field = per_flag(per, now->flush_field);
}

static bool names_cbgs(const struct coder *coder, enum direction direction)
{
	return coder->old.dedicated.pxsch[direction].cbgs ||
	       coder->now.dedicated.pxsch[direction].cbgs;
}

/* The addition with maxMIMO-Layers and processingType2Enabled. */
static void code_layers_and_processing(struct coder *coder, enum direction direction)
{
	struct per *per = &coder->per;
	struct dedicated_config *now = &coder->now.dedicated;
	struct per_open addition = rrc_open_first_addition(per);
	bool was_fast = coder->old.dedicated.processing == 2, is_fast = now->processing == 2;
	bool names_processing;

	rrc_preamble(per, "1");
	names_processing = per_flag(per, was_fast || is_fast);
	RRC_NUMBER(per, now->pxsch[direction].max_layers, 1, direction == DOWNLINK ? 8 : 4);
	is_fast = names_processing ? per_flag(per, is_fast) : was_fast;
	now->processing = is_fast ? 2 : 1;
	per_close(per, addition);
}

/* ---- The downlink ---- */

static void code_downlink_dmrs(struct per *per, uint8_t *additional)
{
	bool has_position;

	rrc_preamble(per, ".0");
	has_position = per_flag(per, *additional != USUAL_DMRS_POSITION);
	rrc_preamble(per, "0000");
	code_dmrs_position(per, has_position, additional);
}

/* The TRS follows the SSB, and all else the TRS: TS 38.214 5.1.5. */
static void code_tci_states(struct per *per, bool has_trs)
{
	rrc_fixed_index(per, has_trs, TCI_IDS);
	rrc_preamble(per, ".0");
	rrc_fixed_index(per, TCI_ID_SSB, TCI_IDS);
	rrc_preamble(per, ".00");
	rrc_fixed_index(per, 1, 2); /* ssb */
	rrc_fixed_index(per, 0, SSB_IDS);
	rrc_fixed_index(per, 2, 4); /* typeC */
	if (!has_trs)
		return;
	rrc_preamble(per, ".0");
	rrc_fixed_index(per, TCI_ID_TRS, TCI_IDS);
	rrc_preamble(per, ".01");
	rrc_fixed_index(per, 0, BWP_IDS);
	rrc_fixed_index(per, 0, 2); /* csi-rs */
	rrc_fixed_index(per, NZP_ID_FIRST_TRS, NZP_IDS);
	rrc_fixed_index(per, 0, 4); /* typeA */
}

void rrc_code_pdsch(struct coder *coder)
{
	static const uint32_t bundles[] = {2, 4};
	struct per *per = &coder->per;
	struct dedicated_config *now = &coder->now.dedicated;
	struct pxsch_config *pdsch = &now->pxsch[DOWNLINK];
	bool interleaves, names_table;

	rrc_preamble(per, ".01110");
	interleaves = per_flag(per, pdsch->vrb_bundle);
	rrc_preamble(per, "100000");
	names_table = per_flag(per, rrc_names_table(pdsch->mcs_table));
	rrc_preamble(per, "00000000");
	for (size_t type = 0; type < MAPPING_TYPES; type++) {
		rrc_setup(per);
		code_downlink_dmrs(per, &pdsch->dmrs_additional);
	}
	code_tci_states(per, coder->has_trs);
	if (interleaves)
		RRC_VALUE(per, pdsch->vrb_bundle, bundles, 2);
	code_allocation(per, pdsch, DOWNLINK);
	now->rbgs = rbg_layout_of(dedicated_bwp(now), 1U + per_flag(per, has_larger_rbgs(now)));
	pdsch->mcs_table = rrc_code_mcs_table(per, names_table, pdsch->mcs_table);
	rrc_fixed_index(per, 0, 2); /* staticBundling, */
	rrc_preamble(per, "0");	    /* of 2 PRBs, which suits every kind of allocation */
}

void rrc_code_pdsch_serving_cell(struct coder *coder)
{
	struct per *per = &coder->per;
	bool has_cbgs;

	_Static_assert(HARQ_PROCESSES == 16, "nrofHARQ-ProcessesForPDSCH says so");
	rrc_preamble(per, "1");
	has_cbgs = per_flag(per, names_cbgs(coder, DOWNLINK));
	rrc_preamble(per, "010");
	code_cbgs(coder, has_cbgs, DOWNLINK);
	rrc_fixed_index(per, 5, 6); /* n16 */
	code_layers_and_processing(coder, DOWNLINK);
}

/* ---- The uplink ---- */

void rrc_code_uplink_dmrs(struct per *per, uint8_t *additional)
{
	bool has_position;

	rrc_preamble(per, ".0");
	has_position = per_flag(per, *additional != USUAL_DMRS_POSITION);
	rrc_preamble(per, "0010");
	code_dmrs_position(per, has_position, additional);
	rrc_preamble(per, ".00"); /* transformPrecodingDisabled: scrambled by the PCI */
}

/* PUSCH-PowerControl: SIB1's target, with full compensation of the path loss. */
static void code_power_control(struct per *per, int16_t *pusch_dbm)
{
	rrc_preamble(per, "0011100000");
	RRC_NUMBER(per, *pusch_dbm, -202, 24); /* p0-NominalWithoutGrant */
	rrc_fixed_index(per, 0, P0_ALPHA_IDS); /* one P0-PUSCH-AlphaSet */
	rrc_preamble(per, "11");
	rrc_fixed_index(per, 0, P0_ALPHA_IDS);
	rrc_fixed_index(per, 16, 32); /* p0: 0 dB */
	rrc_fixed_index(per, 7, 8);   /* alpha1 */
	rrc_code_pathloss_reference(per);
}

static void code_beta(struct per *per, enum uci_kind kind, uint32_t *beta)
{
	*beta = uci_beta(kind, per_index(per, uci_beta_index(kind, *beta), BETA_INDICES));
	if (!*beta)
		per_fail(per, "a beta offset is a reserved one");
}

/* BetaOffsets. Both parts of CSI have one offset, whatever their size. */
void rrc_code_betas(struct per *per, struct uci_betas *betas)
{
	rrc_preamble(per, "1111111");
	for (size_t i = 0; i < COUNT_OF(betas->ack); i++)
		code_beta(per, UCI_ACK, &betas->ack[i]);
	for (size_t i = 0; i < 4; i++)
		code_beta(per, UCI_CSI_1, &betas->csi);
}

static void code_uci(struct per *per, struct uci_on_pusch_config *uci)
{
	static const uint32_t choices[] = {COUNT_OF(uci->betas), 1};
	static const uint32_t alphas[] = {50, 65, 80, 100};

	uci->enabled = true;
	rrc_preamble(per, "1");
	RRC_VALUE(per, uci->choices, choices, 2);
	for (size_t i = 0; i < uci->choices; i++)
		rrc_code_betas(per, &uci->betas[i]);
	RRC_VALUE(per, uci->alpha_x100, alphas, 4);
}

/* Power control is sent once, since the UE would forget its TPC commands: TS 38.213 7.1.1. */
void rrc_code_pusch(struct coder *coder)
{
	struct per *per = &coder->per;
	struct dedicated_config *now = &coder->now.dedicated;
	struct pxsch_config *pusch = &now->pxsch[UPLINK];
	bool had_uci = coder->old.dedicated.uci.enabled;
	bool names_table, has_codebook, names_uci;

	rrc_preamble(per, coder->is_first ? ".011110010" : ".011100010");
	names_table = per_flag(per, rrc_names_table(pusch->mcs_table));
	rrc_preamble(per, "00");
	has_codebook = per_flag(per, now->tx_config == TX_CONFIG_CODEBOOK);
	rrc_fixed_bits(per, has_codebook, 1);
	per_flag(per, pusch->allocation != ALLOCATION_RUN && has_larger_rbgs(now)); /* rbg-Size */
	names_uci = per_flag(per, had_uci || now->uci.enabled);
	rrc_preamble(per, "0");
	RRC_NUMBER(per, now->tx_config, TX_CONFIG_CODEBOOK, TX_CONFIG_NON_CODEBOOK);
	for (size_t type = 0; type < MAPPING_TYPES; type++) {
		rrc_setup(per);
		rrc_code_uplink_dmrs(per, &pusch->dmrs_additional);
	}
	if (coder->is_first)
		code_power_control(per, &coder->now.pusch_dbm);
	code_allocation(per, pusch, UPLINK);
	pusch->mcs_table = rrc_code_mcs_table(per, names_table, pusch->mcs_table);
	if (has_codebook) {
		rrc_fixed_index(per, 2, 3); /* nonCoherent */
		RRC_NUMBER(per, pusch->max_layers, 1, 4);
	}
	if (rrc_code_setup_release(per, names_uci, had_uci, now->uci.enabled))
		code_uci(per, &now->uci);
}

void rrc_code_pusch_serving_cell(struct coder *coder)
{
	struct per *per = &coder->per;
	bool has_cbgs;

	rrc_preamble(per, "1");
	has_cbgs = per_flag(per, names_cbgs(coder, UPLINK));
	rrc_preamble(per, "00");
	code_cbgs(coder, has_cbgs, UPLINK);
	code_layers_and_processing(coder, UPLINK);
}
