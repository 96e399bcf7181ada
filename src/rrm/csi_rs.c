/* The periodic CSI-RS, TS 38.211 7.4.1.5. */
#include "rrm/builder.h"

enum {
	LONGEST_PERIOD_MS = 20,
	SHORTEST_PDSCH = 3,
};

uint8_t rrm_csi_rs_ports(const struct carrier_config *cell)
{
	if (cell->antenna_ports != CONFIG_AUTO)
		return (uint8_t)cell->antenna_ports;
	return cell->layers[DOWNLINK] > 2 ? 4 : cell->layers[DOWNLINK];
}

/* The period: that of the most frequent CQI report, and at most 20 ms; 0 if no UE reports CQI. */
static uint32_t csi_rs_period(const struct rrm_builder *builder)
{
	uint32_t period = builder->rrm->csi.period_slots;
	uint32_t of_short = builder->rrm->short_csi.pool.period_slots;

	if (of_short && (!period || of_short < period))
		period = of_short;
	for (size_t i = 0; i < rrm_class_count(builder->config); i++) {
		const struct stated_config *stated = &rrm_class(builder->config, i)->stated;

		if (stated->csi_quantity == CSI_CQI && stated->csi.when.period &&
		    (!period || stated->csi.when.period < period))
			period = stated->csi.when.period;
	}
	return MIN(period, (uint32_t)LONGEST_PERIOD_MS << builder->rrm->carrier.mu);
}

/*
 * The CSI-RS lies in a slot's last downlink symbol, so a PDSCH avoids it by ending one symbol
 * early.
 */
bool rrm_configure_csi_rs(struct rrm_builder *builder)
{
	struct carrier *carrier = &builder->rrm->carrier;
	uint8_t ports = rrm_csi_rs_ports(&builder->config->carrier);
	uint32_t period = csi_rs_period(builder);
	uint32_t best = (uint32_t)builder->pdcch_symbols + SHORTEST_PDSCH;

	for (uint32_t offset = 0; offset < period; offset++) {
		struct periodic when = {(uint16_t)period, (uint16_t)offset};
		uint32_t symbols =
			count_bits(carrier_symbols(carrier, (struct slot){offset}, DOWNLINK));

		if (symbols <= best || (periodic_meets(when, carrier->ssb.when) &&
					carrier->ssb.symbols >> (symbols - 1)))
			continue;
		carrier->csi_rs = (struct csi_rs){when, (uint8_t)(symbols - 1), ports};
		best = symbols;
	}
	return period == 0 || carrier->csi_rs.when.period ||
	       rrm_refuse(builder, "cell.tdd.pattern",
			  "no downlink symbol is left for the CSI-RS; add a D slot, or set "
			  "cell.csi to off");
}
