/*
 * A UE's RRC in a DU's cell, TS 38.331 5. All that it knows of the cell comes from the bits of the
 * MIB, SIB1 and each CellGroupConfig. It lasts across connections.
 */
#pragma once

#include "rrc/cell_group/cell_group.h"
#include "rrc/system_information.h"
#include "sim/ue/random_access.h"
#include "sim/ue/sim_ue.h"

/* The UE's place among the connected ones. Whoever keeps those embeds this. */
struct ue_rrc_host {
	/* NULL if there is no room. */
	struct sim_ue *(*connect)(struct ue_rrc_host *host, const struct ra_ue *ra_ue,
				  const struct rrc_cell_group *group);
	void (*reconfigure)(struct ue_rrc_host *host, struct sim_ue *ue,
			    const struct rrc_cell_group *group);

	/* Until the next reconfiguration, the cell cannot know what the UE will send. */
	void (*excuse)(struct ue_rrc_host *host, struct sim_ue *ue);
	void (*disconnect)(struct ue_rrc_host *host, struct sim_ue *ue);

	struct sim_context *context;
	struct rrc_found_cell found; /* by the latest SSB; no `ssb_symbols` before the first */
};

struct ue_rrc;

/* It takes charge of when `ra_ue` asks for access. NULL if memory is short. */
struct ue_rrc *ue_rrc_create(struct ra_ue *ra_ue, struct ue_rrc_host *host);
void ue_rrc_destroy(struct ue_rrc *rrc);

/* NULL in a cell that is no DU. */
struct ue_rrc *ue_rrc_of(const struct ra_ue *ra_ue);

/* Runs its timers and the messages that it has had time for. Call it as each slot begins. */
void ue_rrc_run(struct ue_rrc *rrc, struct slot slot);

/* Ends its connection, if it has one, without telling the cell. */
void ue_rrc_leave(struct ue_rrc *rrc);

/* NULL unless it is connected. */
const struct sim_ue *ue_rrc_connection(const struct ue_rrc *rrc);
