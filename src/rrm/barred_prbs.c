/* Checks that barred PRBs leave each UE and the common channels a PDCCH and a HARQ-ACK resource. */
#include "nr/pucch.h"
#include "rrm/builder.h"

enum {
	COMMON_LEVEL_LOG2 = 2, /* the lowest of a common search space, TS 38.213 table 10.1-1 */
	MSG3_PRBS = 4,
};

static bool run_is_clear(struct prb_run run, const struct prb_set *barred)
{
	struct prb_set prbs = prb_set_of(run);

	return !prb_set_overlaps(&prbs, barred);
}

static bool has_clear_ack(const struct pucch_config *pucch, const struct prb_set *barred)
{
	FOR_EACH_BIT(i, bit_run(0, pucch->count) & ~pucch_long_pris(pucch)) {
		bool clear = true;

		for (uint32_t j = 0; j < 4; j++) {
			struct pucch_hop hop = pucch_hop(&pucch->set[j / 2][i], j % 2);

			clear = clear && (!hop.symbols || run_is_clear(hop.prbs, barred));
		}
		if (clear)
			return true;
	}
	return false;
}

static bool has_clear_cces(const struct coreset *coreset, const struct prb_set *barred)
{
	uint32_t level = MIN(1U << highest_bit(coreset_cces(coreset)), 4U);

	for (uint32_t cce = 0; cce + level <= coreset_cces(coreset); cce += level) {
		struct prb_set prbs = coreset_cce_prbs(coreset, cce, level);

		if (!prb_set_overlaps(&prbs, barred))
			return true;
	}
	return false;
}

const char *rrm_check_barred_ues(const struct cell_config *config, const struct prb_set *barred)
{
	const struct rrm_config *rrm = config->rrm;

	if (prb_set_next_run(barred, rrm->carrier.prbs).count)
		return "a range reaches past the bandwidth part; count from its first block";
	for (size_t class_index = 0; class_index < rrm_class_count(config); class_index++) {
		const struct dedicated_config *dedicated = &rrm->dedicated[class_index];

		if (!has_clear_cces(&dedicated->coresets[0], barred))
			return "the ranges leave no room for a DCI; block less, or narrow cell.bwp";
		for (size_t config_index = 0; config_index < dedicated->pucch_config_count;
		     config_index++)
			if (!has_clear_ack(&dedicated->pucch_configs[config_index], barred))
				return "the ranges cover every HARQ-ACK resource of a UE; block "
				       "less at the band's edges, or narrow cell.bwp";
	}
	return NULL;
}

static uint32_t longest_clear_run(struct prb_run within, const struct prb_set *barred)
{
	struct prb_set clear = prb_set_of(within);
	uint32_t longest = 0;

	prb_set_remove(&clear, barred);
	for (struct prb_run run = prb_set_next_run(&clear, 0); run.count;
	     run = prb_set_next_run(&clear, prb_run_end(run)))
		longest = MAX(longest, run.count);
	return longest;
}

static bool has_clear_msg4_ack(const struct common_channels *common, uint32_t cce,
			       const struct prb_set *barred)
{
	for (uint32_t pri = 0; pri < PUCCH_RESOURCES_PER_SET; pri++) {
		struct pucch_resource ack = common_ack_resource(common, cce, pri);

		if (run_is_clear(pucch_hop(&ack, 0).prbs, barred) &&
		    run_is_clear(pucch_hop(&ack, 1).prbs, barred))
			return true;
	}
	return false;
}

/* The first CCE of the first clear candidate in CORESET 0; false if there is none. */
static bool find_clear_candidate(const struct common_channels *common, const struct prb_set *barred,
				 uint32_t *cce)
{
	uint32_t level = 1U << COMMON_LEVEL_LOG2,
		 count = common->space.candidates[COMMON_LEVEL_LOG2];

	for (uint32_t i = 0; i < count; i++) {
		struct prb_set prbs;

		*cce = pdcch_first_cce(0, coreset_cces(&common->coreset), level, i, count);
		prbs = coreset_cce_prbs(&common->coreset, *cce, level);
		if (!prb_set_overlaps(&prbs, barred))
			return true;
	}
	return false;
}

const char *rrm_check_barred_common(const struct cell_config *config, const struct rrm_config *rrm,
				    const struct prb_set *barred)
{
	const struct common_channels *common = &rrm->carrier.common;
	uint32_t clear_prbs = longest_clear_run(common->coreset.prbs, barred), cce;

	if (!common->enabled || !prb_set_count(barred))
		return NULL;
	if (!find_clear_candidate(common, barred, &cce))
		return "the ranges leave CORESET 0 no room for a DCI, which stops SIB1 and random "
		       "access; block less of it";
	if (clear_prbs < common->coreset.prbs.count &&
	    !rrm_common_messages_fit(config, &rrm->carrier, clear_prbs))
		return "the ranges leave CORESET 0 too few blocks in a row for the system "
		       "information or Msg4; block less of it";
	if (longest_clear_run(rrm->pusch_prbs, barred) < MSG3_PRBS)
		return "the ranges leave no room for Msg3, which stops random access; block less";
	if (!has_clear_msg4_ack(common, cce, barred))
		return "the ranges cover every HARQ-ACK resource of Msg4, which stops random "
		       "access; block less at the band's edges, or narrow cell.bwp";
	return NULL;
}

const char *rrm_check_barred(const struct cell_config *config, const struct prb_set *barred)
{
	const char *fault = rrm_check_barred_ues(config, barred);

	return fault ? fault : rrm_check_barred_common(config, config->rrm, barred);
}
