/* One run of the simulator, and what is kept of it. */
#pragma once

#include "apps/nrsched-sim/report/curve.h"
#include "apps/nrsched-sim/report/progress.h"
#include "config/config.h"
#include "io/capture/capture.h"
#include "io/picture/picture.h"
#include "sim/air/violation.h"

/* One service in one direction. */
struct flow_outcome {
	const struct service_config *service;
	enum direction direction;
	uint64_t offered, delivered, dropped, queued;
	uint64_t late;		       /* past the deadline, or dropped */
	double mbps;		       /* the figures below are NAN if there is nothing to count */
	double p50_ms, p99_ms, max_ms; /* of delivered packets */
	double late_share, queued_share, first_bler;
	struct curve tail; /* see curve_of_tail() */
	struct curve rate; /* Mbit/s over seconds */
};

struct ue_outcome {
	uint16_t rnti;
	const struct ue_class_config *ue_class; /* NULL if the cell has lost it */
	double mbps[DIRECTIONS];
};

struct outcome {
	const struct config *config;
	json_t *stats;
	struct picture *picture;
	struct violations violations;
	double seconds, period_ms; /* on air, and of each step of a `rate` */
	double mbps[DIRECTIONS];
	uint64_t slots, late_slots;
	struct flow_outcome *flows; /* those that had packets */
	size_t flow_count;
	struct ue_outcome *ues; /* those that were connected at the end */
	size_t ue_count;
};

struct outcome_request {
	uint64_t seed;
	double seconds;
	uint32_t picture_slots;
	bool wants_rates;	 /* over time */
	struct capture *capture; /* optional */
};

/* `config` must outlive it. NULL if memory is short. */
struct outcome *outcome_of_run(const struct config *config, const struct outcome_request *request,
			       struct progress *progress);
void outcome_destroy(struct outcome *outcome);

/* The flow of the same name and direction as another run's, or NULL. */
const struct flow_outcome *outcome_find_flow(const struct outcome *outcome,
					     const struct flow_outcome *like);
