/* In a DU's cell, UEs connect and leave by their own RRC. This keeps the PHY's lists in step. */
#pragma once

#include "sim/checker/checker.h"
#include "sim/phy/ra_population.h"

struct connections {
	struct ue_rrc_host host;
	struct rrc_table *rrc_table;
	struct checker *checker;
	struct ra_population *ra_population;
	struct slot now;
};

struct connections connections_open(struct rrc_table *rrc_table, struct checker *checker,
				    struct ra_population *ra_population);

/*
 * Runs each UE's RRC as a slot begins, after the checker has seen the one before. So both read a
 * slot by the same configuration.
 */
void connections_run(struct connections *connections, const struct air_slot *air);
