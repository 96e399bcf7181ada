/* All the UEs that attach by random access, whether or not they are attached at the moment. */
#pragma once

#include "sim/phy/population.h"
#include "sim/ue/rrc.h"

struct ra_population {
	struct sim_context *context;
	const struct rrc_table *rrc_table;
	struct population *population;
	uint64_t seed;
	struct ue_rrc_host *rrc_host; /* NULL unless the cell is a DU */
	struct rng storm;
	struct slot prach_slot; /* of the latest PRACH PDU */
	struct p7_prach prach;	/* that PDU; without occasions once they have been received */
	struct ra_ue_counters counters;
	uint32_t serial; /* of the next UE */
	size_t count, capacity;
	struct ra_ue **ues; /* oldest first */
};

/* The population is empty at first. */
struct ra_population ra_population_open(struct sim_context *context,
					const struct rrc_table *rrc_table,
					struct population *population, uint64_t seed);
void ra_population_close(struct ra_population *ra_population);

/* Switches UEs on, or the newest off without telling the cell. False if memory is short. */
bool ra_population_resize(struct ra_population *ra_population, uint32_t class_index, uint32_t count,
			  int64_t now_ns);

/* The UE in this state that has the RNTI; NULL if there is none. */
struct ra_ue *ra_population_find(const struct ra_population *ra_population, enum ra_ue_state state,
				 uint16_t rnti);

/* Applies the UE class's new channel from `symbol` on. */
void ra_population_retune(const struct ra_population *ra_population, uint32_t class_index,
			  int64_t symbol);

/* Each is called when the channel has ended. */
void ra_population_receive_pdcch(const struct ra_population *ra_population, struct slot slot,
				 const struct air_dci *dci);
void ra_population_receive_pdsch(const struct ra_population *ra_population,
				 const struct air_slot *air, const struct air_pdsch *pdsch);
