/* Configured grants of type 1, whose allocation RRC fixes: TS 38.214 6.1.2.3. */
#include <math.h>

#include "nr/dmrs.h"
#include "nr/processing.h"
#include "nr/tbs.h"
#include "rrm/builder.h"

/* The grant's TDRA: the first of a whole slot, which is a symbol shorter in a cell with SRS. */
static uint8_t configured_tdra(const struct carrier *carrier, const struct pxsch_config *pxsch)
{
	uint8_t tdra_index = 0;

	while (tdra_index + 1 < pxsch->tdra_count &&
	       (pxsch->tdras[tdra_index].start ||
		pxsch->tdras[tdra_index].length !=
			(carrier->srs.period_slots ? carrier->srs.symbol : RRM_PUCCH_START)))
		tdra_index++;
	return tdra_index;
}

/*
 * The grant's offset: the first uplink slot that leaves the UE its preparation time after a
 * packet's arrival.
 */
static uint16_t configured_offset(const struct carrier *carrier,
				  const struct dedicated_config *dedicated,
				  const struct expected_traffic *traffic)
{
	const struct pxsch_config *pxsch = &dedicated->pxsch[UPLINK];
	uint16_t symbols = tdra_symbols(&pxsch->tdras[configured_tdra(carrier, pxsch)]);
	double ready = ldexp(fmax(traffic->phase_ms, 0), carrier->mu) +
		       (processing_pusch_halves(dedicated, true) + carrier->advance_halves) /
			       (2.0 * SLOT_SYMBOLS);
	uint32_t slot = (uint32_t)ceil(ready);

	while (!rrm_has_symbols(carrier, slot, UPLINK, symbols))
		slot++;
	return (uint16_t)(slot % dedicated->grant_free.period_slots[UPLINK]);
}

static uint32_t configured_prbs(const struct cell_config *config, uint32_t class_index)
{
	const struct dedicated_config *dedicated = &config->rrm->dedicated[class_index];
	const struct bearer_config *bearer =
		&config->ue_classes[class_index].bearers[dedicated->grant_free.bearer];
	const struct service_config *service = &config->services[bearer->service];
	const struct pxsch_config *pxsch = &dedicated->pxsch[UPLINK];
	const struct tdra *tdra = &pxsch->tdras[configured_tdra(&config->rrm->carrier, pxsch)];

	struct service_table table = config_service_table(service);
	uint32_t per_prb =
		PRB_SUBCARRIERS *
		(tdra->length - count_bits(dmrs_symbols(UPLINK, tdra, pxsch->dmrs_additional)));
	uint32_t prbs = 1;

	if (dedicated->grant_free.ul_type != 1)
		return 0;
	while (prbs < PRB_MAX &&
	       (dedicated->extension
			? service_tbs_bits(&table, (uint32_t)service->mcs, prbs * per_prb, 1)
			: tbs_bits(table.table->entry[service->mcs], prbs * per_prb, 1)) <
		       8 * rrm_grant_free_tb_bytes(config, class_index, UPLINK))
		prbs++;
	return prbs;
}

/* The grants lie side by side from the top of the PUSCH's PRBs, in the order of the UE indices. */
uint32_t rrm_configured_grant_prbs(const struct cell_config *config, uint32_t class_count,
				   uint32_t ue_index)
{
	uint32_t prbs = 0;

	for (uint32_t i = 0; i < class_count; i++) {
		uint32_t count = MIN((uint32_t)config->ue_classes[i].count, ue_index);

		prbs += count * configured_prbs(config, i);
		ue_index -= count;
	}
	return prbs;
}

static bool is_own_index(const struct cell_config *config, uint32_t class_index, uint32_t ue_index)
{
	for (uint32_t i = 0; i < class_index; i++)
		ue_index -= config->ue_classes[i].count; /* wraps for an earlier class's */
	return ue_index < config->ue_classes[class_index].count;
}

struct configured_grant rrm_configured_grant(const struct cell_config *config, uint32_t class_index,
					     uint32_t ue_index)
{
	const struct rrm_config *rrm = config->rrm;
	const struct dedicated_config *dedicated = &rrm->dedicated[class_index];
	const struct bearer_config *bearer =
		&rrm_class(config, class_index)->bearers[dedicated->grant_free.bearer];

	if (dedicated->grant_free.ul_type != 1 || !is_own_index(config, class_index, ue_index))
		return (struct configured_grant){0};
	return (struct configured_grant){
		{dedicated->grant_free.period_slots[UPLINK],
		 configured_offset(&rrm->carrier, dedicated, &bearer->expected[UPLINK])},
		configured_tdra(&rrm->carrier, &dedicated->pxsch[UPLINK]),
		(uint8_t)config->services[bearer->service].mcs,
		{(uint16_t)(prb_run_end(rrm->pusch_prbs) -
			    rrm_configured_grant_prbs(config, config->ue_class_count,
						      ue_index + 1)),
		 (uint16_t)configured_prbs(config, class_index)},
	};
}
