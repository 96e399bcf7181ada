/* What the scheduler works out once for all the UEs of a group. */
#pragma once

#include "config/config.h"
#include "nr/dci.h"
#include "nr/dmrs.h"
#include "sched/link.h"

/* How one bearer is sent in one direction. */
struct route {
	const struct service_config *service;
	uint8_t service_index;
	struct link_ladder ladder;
	struct table_signal signal;
	enum dci_format format;
	bool urgent;   /* goes before other services' retransmissions */
	bool reliable; /* its error target asks for diversity more than for rate */
	bool bitmap;   /* allocation type 0 */
	uint8_t max_layers;
	uint8_t cbgs;
	uint8_t riders; /* the bearers, as a mask, that may share its blocks */
	uint8_t equals; /* those of them that have its priority */
	float sigmas;	/* its margin, in standard deviations of the channel's doubt */
	float control_sigmas;
	float level_db[PDCCH_LEVELS]; /* the SINR that its DCI needs at each aggregation level */
	uint16_t dmrs_symbols[RADIO_MAX_TIME_ROWS];
};

struct group {
	const struct group_config *config;
	const struct radio *radio;
	struct route routes[DIRECTIONS][CONFIG_MAX_BEARERS];
	uint8_t by_priority[CONFIG_MAX_BEARERS]; /* the bearers, best first */
	float ul_snr_target_db;

	/* By slot of the TDD pattern: the mask of PUSCH rows for which this is the last chance. */
	uint16_t pusch_rows[TDD_MAX_SLOTS];
};

void group_init(struct group *group, const struct config *config, uint32_t index);

/* The DMRS ports for this many layers. */
struct dmrs_ports route_ports(const struct route *route, const struct time_row *row,
			      uint32_t layers);

/* The resource elements in one block and layer that count towards the size. */
uint32_t route_res_per_prb(const struct route *route, const struct link_radio *link, uint32_t row,
			   uint32_t layers);

/* The symbols of the PDCCH at the start of a slot. */
uint16_t route_pdcch_symbols(const struct route *route, const struct radio *radio);
