/* What is simulated around the cell: channels, traffic sources, faults and events. */
#pragma once

#include "rrm/cell_config.h"

enum {
	CONFIG_MAX_EVENTS = 128,
	CONFIG_MAX_CHANGES = 8, /* of an event */
	TRAFFIC_MIN_BYTES =
		8, /* a synthetic packet starts with its number and its time of arrival */
};

enum traffic_kind {
	TRAFFIC_NONE,
	TRAFFIC_FULL_BUFFER,
	TRAFFIC_POISSON,
	TRAFFIC_PERIODIC,
};

/* A built-in traffic source. */
struct traffic {
	enum traffic_kind kind;
	uint16_t bytes;
	double per_second;
	double phase_ms; /* of a periodic source, from frame 0; negative for a random one */
};

enum channel_model {
	CHANNEL_AWGN,
	CHANNEL_TDL_A,
	CHANNEL_TDL_B,
	CHANNEL_TDL_C,
};

struct channel_config {
	enum channel_model model;
	double delay_spread_ns;
	double speed_kmh;
	double snr_db[2];	/* of the class's first and last UE */
	uint8_t antennas;	/* receive branches */
	double codeword_gap_db; /* by which an uplink's second codeword is weaker */
	double angle_deg[2];	/* of the first and last UE, from the cell's boresight */
	double distance_m;  /* from the cell, beyond what the UE's first timing advance covers */
	double headroom_db; /* how much more power than for `snr_db` the UE has */
};

struct bearer_scenario {
	struct traffic traffic[DIRECTIONS];
};

struct ue_class_scenario {
	struct channel_config channel;
	struct bearer_scenario bearers[CONFIG_MAX_BEARERS];
};

/* Injected faults, as shares of the simulated PHY's messages. */
struct faults_config {
	double lose_feedback, repeat_feedback, skip_slots, reorder, corrupt;
	double preambles; /* the share of preambles that each PRACH occasion falsely detects */
};

enum change_kind {
	CHANGE_SPEED,
	CHANGE_SNR,
	CHANGE_COUNT,
	CHANGE_BARRED_PRBS,
	CHANGE_KINDS,
};

/* A key's new value. */
struct change {
	enum change_kind kind;
	uint8_t ue_class;
	union {
		double speed_kmh, snr_db[2];
		uint16_t count;
		struct prb_set barred_prbs;
	} to;
};

/* Events are listed in order of time. */
struct event_config {
	double at_s;
	struct change changes[CONFIG_MAX_CHANGES];
	uint8_t change_count;
};

struct scenario {
	struct ue_class_scenario ue_classes[CONFIG_MAX_UE_CLASSES]; /* by the cell's UE classes */
	struct faults_config faults;
	struct event_config events[CONFIG_MAX_EVENTS];
	uint8_t event_count;
};
