/* SPS-Config and ConfiguredGrantConfig. */
#include "nr/dmrs.h"
#include "rrc/cell_group/coder.h"

enum {
	LONGEST_PERIOD_SLOTS = 5120,
	FREQUENCY_BITS = 18,
};

static const uint32_t sps_periods_ms[] = {10, 20, 32, 40, 64, 80, 128, 160, 320, 640};

static bool is_release_15_period(uint32_t slots, uint32_t mu)
{
	for (size_t i = 0; i < COUNT_OF(sps_periods_ms); i++)
		if (sps_periods_ms[i] << mu == slots)
			return true;
	return false;
}

/* Without qam64LowSE, the table is that of the DCI that activates: TS 38.214 5.1.3.1. */
static const struct mcs_table *sps_table(const struct dedicated_config *dedicated, bool is_low_se)
{
	const struct mcs_table *of_pdsch = dedicated->pxsch[DOWNLINK].mcs_table;

	if (is_low_se)
		return &mcs_tables[MCS_QAM64_LOWSE];
	return of_pdsch->id == MCS_QAM256 ? of_pdsch : &mcs_tables[MCS_QAM64];
}

/* A UE ignores `periodicity` where periodicityExt is there too. */
void rrc_code_sps(struct coder *coder)
{
	struct per *per = &coder->per;
	struct dedicated_config *now = &coder->now.dedicated;
	struct grant_free_config *sps = &now->grant_free;
	uint16_t *slots = &sps->period_slots[DOWNLINK];
	bool is_extended = per_flag(per, !is_release_15_period(*slots, now->mu)), is_low_se;
	uint32_t period_ms = is_extended ? sps_periods_ms[0] : (uint32_t)*slots >> now->mu;

	rrc_preamble(per, "1");
	is_low_se = per_flag(per, sps->table && sps->table->id == MCS_QAM64_LOWSE);
	RRC_VALUE(per, period_ms, sps_periods_ms, 16);
	rrc_fixed_index(per, GRANT_FREE_PROCESSES - 1, 8);
	rrc_fixed_index(per, PUCCH_ID_SPS, PUCCH_IDS);
	if (is_extended) {
		struct per_open addition = rrc_open_first_addition(per);

		rrc_preamble(per, "00100");
		RRC_NUMBER(per, *slots, 1, LONGEST_PERIOD_SLOTS);
		per_close(per, addition);
	} else {
		*slots = (uint16_t)(period_ms << now->mu);
	}
	if (per_reads(per))
		sps->table = sps_table(now, is_low_se);
}

/* rrc-ConfiguredUplinkGrant, which makes the grant one of type 1. */
static void code_type_1(struct per *per, const struct dedicated_config *dedicated,
			struct configured_grant *grant)
{
	uint32_t riv = per_reads(per) ? 0 : riv_encode(dedicated->prbs, grant->prbs);

	rrc_preamble(per, ".100");
	RRC_NUMBER(per, grant->when.offset, 0, LONGEST_PERIOD_SLOTS - 1);
	RRC_NUMBER(per, grant->tdra_index, 0, MAX_TDRAS - 1);
	riv = (uint32_t)per_bit_string(per, riv, FREQUENCY_BITS);
	rrc_fixed_index(per, dmrs_ports_encode(UPLINK, (struct dmrs_ports){2, 1}), 32);
	rrc_fixed_index(per, 0, 2);  /* dmrs-SeqInitialization */
	rrc_fixed_index(per, 0, 64); /* precodingAndNumberOfLayers */
	RRC_NUMBER(per, grant->mcs, 0, MCS_MAX - 1);
	rrc_fixed_index(per, 0, PATHLOSS_IDS);
	if (!riv_decode(dedicated->prbs, riv, &grant->prbs) ||
	    grant->tdra_index >= dedicated->pxsch[UPLINK].tdra_count)
		per_fail(per, "a configured grant has no valid allocation");
}

/* No DCI chooses a configured grant's beta offsets, so it has the highest. */
static void code_uci(struct coder *coder, bool is_present)
{
	struct uci_on_pusch_config *uci = &coder->now.dedicated.uci;
	bool had = rrc_has_grant_free(&coder->old, UPLINK) && coder->old.dedicated.uci.enabled;
	struct uci_betas betas = uci->betas[uci->choices ? uci->choices - 1 : 0];

	if (!rrc_code_setup_release(&coder->per, is_present, had, uci->enabled))
		return;
	rrc_fixed_index(&coder->per, 1, 2); /* semiStatic */
	rrc_code_betas(&coder->per, &betas);
}

/* The first two are shorter than a slot, and those after these are for the extended CP. */
static const uint32_t grant_periods[] = {0,   0,   1,	2,   4,	   5,	 8,    10,
					 16,  20,  32,	40,  64,   80,	 128,  160,
					 256, 320, 512, 640, 1024, 1280, 2560, 5120};

/* The divisors of 640 are those that `periodicity` has in every numerology. */
static bool is_extended_grant_period(uint32_t slots)
{
	return slots && 640 % slots;
}

static void code_extended_grant_period(struct per *per, uint16_t *slots)
{
	struct per_open addition = rrc_open_first_addition(per);

	rrc_preamble(per, "00000000000001000");
	RRC_NUMBER(per, *slots, 1, LONGEST_PERIOD_SLOTS);
	per_close(per, addition);
}

void rrc_code_configured_grant(struct coder *coder)
{
	struct per *per = &coder->per;
	struct dedicated_config *now = &coder->now.dedicated;
	struct grant_free_config *grant = &now->grant_free;
	uint16_t *slots = &grant->period_slots[UPLINK];
	bool is_extended = per_flag(per, is_extended_grant_period(*slots)), names_table, names_uci;
	uint16_t period = is_extended ? 1 : *slots;

	rrc_preamble(per, "0");
	names_table = per_flag(per, rrc_names_table(grant->table));
	rrc_preamble(per, "0");
	names_uci = per_flag(per, now->uci.enabled || coder->old.dedicated.uci.enabled);
	rrc_preamble(per, "0000");
	grant->ul_type = per_flag(per, grant->ul_type == 1) ? 1 : 2;
	rrc_code_uplink_dmrs(per, &now->pxsch[UPLINK].dmrs_additional);
	grant->table = rrc_code_mcs_table(per, names_table, grant->table);
	code_uci(coder, names_uci);
	rrc_fixed_index(per, ALLOCATION_RUN, 3);
	rrc_fixed_index(per, 0, 2); /* powerControlLoopToUse */
	rrc_fixed_index(per, 0, P0_ALPHA_IDS);
	rrc_fixed_index(per, GRANT_FREE_PROCESSES - 1, 16);
	rrc_fixed_index(per, 0, 4); /* repK: n1 */
	if (!RRC_VALUE(per, period, grant_periods, 45))
		per_fail(per, "a period is shorter than a slot");
	if (!is_extended)
		*slots = period;
	if (grant->ul_type == 1)
		code_type_1(per, now, &coder->now.resources.configured);
	if (is_extended)
		code_extended_grant_period(per, slots);
	if (grant->ul_type == 1)
		coder->now.resources.configured.when.period = *slots;
}
