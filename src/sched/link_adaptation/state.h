/* All that link adaptation keeps of one UE. */
#pragma once

#include "sched/link_adaptation/olla.h"
#include "sched/link_adaptation/power.h"
#include "sched/link_adaptation/ul_channel.h"
#include "sched/ue/ue.h"

/* A bearer's run of failed transmissions, and its probes: see probe.h. */
struct probe_timer {
	uint8_t failures; /* in a row */
	float rate;	  /* the link's, at the first of them */
	int64_t first_failure_ns, last_failure_ns;
	int64_t probed_ns, next_probe_ns;
};

/* What every slot reads lies together, from the uplink's SNR to the first bearer's OLLA. */
struct link_state {
	struct ul_channel ul;
	struct dl_channel dl;
	struct slot csi_slot; /* of its latest report, or of one that has been asked for */
	struct power_loop pusch_power, pucch_power;
	float ranked_snr_db;   /* about the lowest uplink SNR by which it may still be ranked */
	bool is_at_full_power; /* by its latest PHR */

	/* Masks of bearers. */
	uint16_t failing[DIRECTIONS]; /* the latest transmission failed, or ended probing */
	uint16_t probed[DIRECTIONS];  /* they get only probes */

	/* The least rate by which a failing link is ranked, so that it is still tried; else 0. */
	float held_rate[DIRECTIONS];

	struct olla olla[CONFIG_MAX_BEARERS][DIRECTIONS];

	struct probe_timer probes[DIRECTIONS][CONFIG_MAX_BEARERS];
};

static inline void link_prefetch(const struct ue *ue)
{
	slab_prefetch(&ue->link->ul.snr_db, offsetof(struct link_state, olla[1]) -
						    offsetof(struct link_state, ul.snr_db));
}

/* Ignores the UE's CSI reports while their CQI stays, and drops the OLLA offsets on them. */
static inline void link_ignore_reports(struct ue *ue, float sinr_db, bool is_close)
{
	dl_channel_ignore_reports(&ue->link->dl, sinr_db, is_close);
	for (size_t i = 0; i < CONFIG_MAX_BEARERS; i++)
		olla_reset(&ue->link->olla[i][DOWNLINK]);
}

/* Starts from a low estimate again, and believes the next report. */
static inline void link_forget_downlink(struct ue *ue, float sinr_db)
{
	link_ignore_reports(ue, sinr_db, false);
	dl_channel_believe_reports(&ue->link->dl);
}
