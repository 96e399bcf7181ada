/* How the UEs of a group turn their channel into a CSI report, TS 38.214 5.2.2.1. */
#pragma once

#include "nr/carrier.h"
#include "nr/dedicated.h"
#include "sim/link/fading.h"
#include "sim/link/information.h"

enum {
	METER_MAX_RANK = 4
};

struct meter {
	const struct carrier *carrier;
	const struct dedicated_config *dedicated;
	const struct csi_format *format;
	const struct information *information;
	/* The information per coded bit at which a CQI meets its table's error rate. */
	float wideband_need[METER_MAX_RANK][CQI_MAX + 1];
	float subband_need[METER_MAX_RANK][CQI_MAX + 1];
};

void meter_init(struct meter *meter, const struct carrier *carrier,
		const struct dedicated_config *dedicated, const struct csi_format *format,
		const struct information *information);

/* The report to send in `slot`, from the last reference signal that the UE has had time for. */
struct csi_report meter_report(const struct meter *meter, struct fading *fading, struct slot slot);
