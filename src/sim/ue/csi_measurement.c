#include "sim/ue/csi_measurement.h"

#include "nr/dmrs.h"
#include "nr/tbs.h"
#include "sim/link/decoder.h"

enum {
	PROCESSING_SLOTS = 4,
	REFERENCE_SYMBOLS = 12, /* TS 38.214 5.2.2.5 */
	LEAST_RSRP_DBM = -140,
	MOST_RSRP_DBM = -44,
};

#define NOISE_DBM_PER_HZ (-174.0 + 7) /* with the UE's noise figure */

/* For one rank: the information per coded bit of each modulation, summed over PRBs. */
struct reading {
	struct sum {
		float of[INFORMATION_MODULATIONS];
		uint32_t prbs;
	} wideband, subbands[CSI_MAX_SUBBANDS];
	uint8_t rank, cqi;
};

/* The information per coded bit that a TB of this CQI needs on the CSI reference resource. */
static float need_of(const struct csi_measurement *measurement, uint32_t cqi, uint32_t prbs,
		     uint32_t rank)
{
	enum cqi_table table = measurement->format->table;
	uint32_t pilots =
		(1U + measurement->dedicated->pxsch[DOWNLINK].dmrs_additional) * PRB_SUBCARRIERS;
	uint32_t res = tbs_res_per_prb(REFERENCE_SYMBOLS, pilots, 0) * prbs;
	struct mcs mcs = cqi_mcs(table, cqi);
	struct code_blocks blocks = tbs_code_blocks(tbs_bits(mcs, res, rank), mcs);
	uint32_t sent = res * rank * mcs.qm / blocks.count;
	uint32_t distinct = MIN(sent, blocks.bits * (blocks.base_graph == 1 ? 3U : 5U));
	double need = decoder_need(blocks.bits, distinct, cqi_bler_target(table) / blocks.count);
	float sinr = information_sinr(measurement->information, mcs.qm, (float)need);

	return information_at(measurement->information, mcs.qm,
			      sinr * (float)distinct / (float)sent);
}

static void prepare(struct csi_measurement *measurement, const struct carrier *carrier,
		    const struct dedicated_config *dedicated, const struct csi_format *format,
		    const struct information *information)
{
	*measurement =
		(struct csi_measurement){carrier, dedicated, format, .information = information};
	if (format->quantity != CSI_CQI)
		return;
	for (uint32_t rank = 1; rank <= format->max_rank; rank++) {
		for (uint32_t cqi = 1; cqi <= CQI_MAX; cqi++) {
			measurement->wideband_need[rank - 1][cqi] =
				need_of(measurement, cqi, dedicated->prbs, rank);
			if (format->subbands.count)
				measurement->subband_need[rank - 1][cqi] =
					need_of(measurement, cqi, format->subbands.size, rank);
		}
	}
}

void csi_measurements_init(struct csi_measurements *measurements, const struct carrier *carrier,
			   const struct dedicated_config *dedicated,
			   const struct information *information)
{
	prepare(&measurements->periodic, carrier, dedicated, &dedicated->csi, information);
	prepare(&measurements->semi_persistent, carrier, dedicated, &dedicated->sp_csi,
		information);
	prepare(&measurements->aperiodic, carrier, dedicated, &dedicated->uci.aperiodic,
		information);
}

/*
 * The symbol of the last usable CSI-RS or SSB. For one before slot 0, the start of slot 0 is used.
 */
static int64_t measured_symbol(const struct csi_measurement *measurement, struct slot slot)
{
	const struct carrier *carrier = measurement->carrier;
	bool on_ssb = measurement->format->quantity == CSI_RSRP || !carrier->csi_rs.when.period;
	struct periodic when = on_ssb ? carrier->ssb.when : carrier->csi_rs.when;
	uint32_t symbol = on_ssb ? lowest_bit(carrier->ssb.symbols) : carrier->csi_rs.symbol;
	struct slot latest = slot_add(slot, -PROCESSING_SLOTS);
	int64_t age = slot_in_period(slot_add(latest, -when.offset), when.period);

	return MAX((latest.count - age) * SLOT_SYMBOLS + symbol, 0);
}

static uint8_t cqi_of(const struct csi_measurement *measurement, const float need[],
		      const struct sum *sum)
{
	uint8_t cqi = CQI_MAX;

	while (cqi && sum->of[cqi_mcs(measurement->format->table, cqi).qm / 2 - 1] <
			      need[cqi] * (float)sum->prbs)
		cqi--;
	return cqi;
}

static void add_prbs(struct sum *sum, const float per_bit[INFORMATION_MODULATIONS], uint32_t prbs)
{
	for (size_t i = 0; i < INFORMATION_MODULATIONS; i++)
		sum->of[i] += per_bit[i] * (float)prbs;
	sum->prbs += prbs;
}

static void read_rank(const struct csi_measurement *measurement, struct fading *fading,
		      int64_t symbol, uint32_t rank, struct reading *reading)
{
	uint32_t bin_prbs = fading_bin_prbs(fading), prbs = measurement->dedicated->prbs;
	const struct rbg_layout *subbands = &measurement->format->subbands;

	*reading = (struct reading){.rank = (uint8_t)rank};
	for (uint32_t first = 0, bin = 0; first < prbs; first += bin_prbs, bin++) {
		uint32_t end = MIN(first + bin_prbs, prbs), subband, within;
		float sinr[CSI_MEASUREMENT_MAX_RANK], per_bit[INFORMATION_MODULATIONS] = {0};

		fading_sinr(fading, symbol, bin, rank, sinr);
		for (size_t layer = 0; layer < rank; layer++)
			for (uint32_t i = 0; i < INFORMATION_MODULATIONS; i++)
				per_bit[i] += information_at(measurement->information, 2 * (i + 1),
							     sinr[layer]) /
					      (float)rank;
		add_prbs(&reading->wideband, per_bit, end - first);
		if (!subbands->count)
			continue;
		/* A bin can reach into the next subband. */
		subband = rbg_of_prb(subbands, first);
		within = MIN(end, (subband + 1) * subbands->size - subbands->skew);
		add_prbs(&reading->subbands[subband], per_bit, within - first);
		if (within < end)
			add_prbs(&reading->subbands[subband + 1], per_bit, end - within);
	}
	reading->cqi =
		cqi_of(measurement, measurement->wideband_need[rank - 1], &reading->wideband);
}

static double efficiency_of(const struct csi_measurement *measurement,
			    const struct reading *reading)
{
	if (!reading->cqi)
		return 0;
	return reading->rank * mcs_efficiency(cqi_mcs(measurement->format->table, reading->cqi));
}

static struct csi_report report_cqi(const struct csi_measurement *measurement,
				    struct fading *fading, int64_t symbol)
{
	const struct csi_format *format = measurement->format;
	uint32_t max_rank = MIN(format->max_rank, fading_branches(fading));
	struct reading best, other;
	struct csi_report report;

	read_rank(measurement, fading, symbol, 1, &best);
	for (uint32_t rank = 2; rank <= max_rank; rank++) {
		read_rank(measurement, fading, symbol, rank, &other);
		if (efficiency_of(measurement, &other) > efficiency_of(measurement, &best))
			best = other;
	}
	report = (struct csi_report){.rank = best.rank, .cqi = best.cqi};
	for (size_t i = 0; i < format->subbands.count; i++)
		report.subband_cqi[i] = cqi_of(
			measurement, measurement->subband_need[best.rank - 1], &best.subbands[i]);
	return report;
}

static struct csi_report report_rsrp(const struct csi_measurement *measurement,
				     struct fading *fading, int64_t symbol)
{
	const struct ssb *ssb = &measurement->carrier->ssb;
	double power = 0, dbm;

	for (uint32_t i = 0; i < ssb->prbs.count; i++) {
		float sinr;

		fading_sinr(fading, symbol, (ssb->prbs.first + i) / fading_bin_prbs(fading), 1,
			    &sinr);
		power += sinr;
	}
	dbm = NOISE_DBM_PER_HZ + 10 * log10((15000U << ssb->mu) * power / ssb->prbs.count);
	return (struct csi_report){
		.rank = 1, .rsrp_dbm = (int16_t)floor(CLAMP(dbm, LEAST_RSRP_DBM, MOST_RSRP_DBM))};
}

struct csi_report csi_measurement_report(const struct csi_measurement *measurement,
					 struct fading *fading, struct slot slot)
{
	int64_t symbol = measured_symbol(measurement, slot);

	if (measurement->format->quantity == CSI_RSRP)
		return report_rsrp(measurement, fading, symbol);
	return report_cqi(measurement, fading, symbol);
}
