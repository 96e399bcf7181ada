#include "rrc/measurement_timing.h"

#include "nr/band.h"
#include "rrc/fields.h"

enum {
	ARFCNS = 3279166,
	MAX_MEAS_TIMINGS = 32,
	HALF_FRAME_MS = 5,
};

/* SSB-MTC. The window is the SSB's half frame. */
static void write_window(struct per *per, const struct carrier *carrier)
{
	uint32_t period_ms = (uint32_t)carrier->ssb.when.period >> carrier->mu;
	uint32_t offset_ms = (uint32_t)carrier->ssb.when.offset >> carrier->mu;

	per_index(per, log2_ceil(period_ms / HALF_FRAME_MS), 6);
	per_index(per, offset_ms - offset_ms % HALF_FRAME_MS, period_ms);
	per_integer(per, HALF_FRAME_MS, 1, HALF_FRAME_MS);
}

size_t rrc_write_measurement_timing(const struct carrier *carrier,
				    uint8_t bytes[RRC_MEASUREMENT_TIMING_MAX_BYTES])
{
	struct per per = per_writer(PER_UNALIGNED, bytes, RRC_MEASUREMENT_TIMING_MAX_BYTES);

	rrc_fixed_index(&per, 0, 2); /* c1 */
	rrc_fixed_index(&per, 0, 4); /* measTimingConf */
	rrc_preamble(&per, "10");
	per_integer(&per, 1, 1, MAX_MEAS_TIMINGS);
	rrc_preamble(&per, ".1");
	rrc_preamble(&per, "0"); /* frequencyAndTiming */
	per_index(&per, band_arfcn(carrier_ssb_khz(carrier, &carrier->ssb)), ARFCNS);
	per_index(&per, carrier->ssb.mu, 8);
	write_window(&per, carrier);
	return per_finish(&per);
}
