/* Checks that barred PRBs leave each UE a PDCCH candidate and a HARQ-ACK resource. */
#include "nr/pucch.h"
#include "rrm/builder.h"

static bool run_is_clear(struct prb_run run, const struct prb_set *barred)
{
	struct prb_set prbs = prb_set_of(run);

	return !prb_set_overlaps(&prbs, barred);
}

static bool has_clear_ack(const struct pucch_config *pucch, const struct prb_set *barred)
{
	for (size_t i = 0; i < pucch->count; i++) {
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

const char *rrm_check_barred(const struct cell_config *config, const struct prb_set *barred)
{
	const struct rrm_config *rrm = config->rrm;

	if (prb_set_next_run(barred, rrm->carrier.prbs).count)
		return "a range reaches past the bandwidth part; count from its first block";
	for (size_t class_index = 0; class_index < config->ue_class_count; class_index++) {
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
