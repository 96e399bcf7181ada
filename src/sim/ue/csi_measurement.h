/* CSI measurement: how the UEs of a class derive CQI, rank and RSRP, TS 38.214 5.2.2.1. */
#pragma once

#include "nr/carrier.h"
#include "nr/dedicated.h"
#include "sim/link/fading.h"
#include "sim/link/information.h"

enum {
	CSI_MEASUREMENT_MAX_RANK = 4
};

struct csi_measurement {
	const struct carrier *carrier;
	const struct dedicated_config *dedicated;
	const struct csi_format *format;
	const struct information *information;
	/* The information per coded bit at which a CQI meets its table's error rate. */
	float wideband_need[CSI_MEASUREMENT_MAX_RANK][CQI_MAX + 1];
	float subband_need[CSI_MEASUREMENT_MAX_RANK][CQI_MAX + 1];
};

/* For each report of a dedicated configuration. */
struct csi_measurements {
	struct csi_measurement periodic, semi_persistent, aperiodic;
};

void csi_measurements_init(struct csi_measurements *measurements, const struct carrier *carrier,
			   const struct dedicated_config *dedicated,
			   const struct information *information);

/* The report to send in `slot`, from the last reference signal that the UE has had time for. */
struct csi_report csi_measurement_report(const struct csi_measurement *measurement,
					 struct fading *fading, struct slot slot);
