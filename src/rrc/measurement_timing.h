/* MeasurementTimingConfiguration, TS 38.331 11.2.2: where and when other cells' UEs find the SSB.
 */
#pragma once

#include "nr/carrier.h"

enum {
	RRC_MEASUREMENT_TIMING_MAX_BYTES = 8
};

/* Returns the size. */
size_t rrc_write_measurement_timing(const struct carrier *carrier,
				    uint8_t bytes[RRC_MEASUREMENT_TIMING_MAX_BYTES]);
