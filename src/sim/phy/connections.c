#include "sim/phy/connections.h"

static int64_t now_ns(const struct connections *connections)
{
	return slot_symbol_ns(connections->now, 0,
			      connections->host.context->config->cell.rrm->carrier.mu);
}

/* A UE that the cell has dropped without a word gives way when its RNTI goes to another. */
static void evict(struct connections *connections, uint16_t rnti, const struct sim_ue *spared)
{
	const struct ra_population *ra_population = connections->ra_population;
	const struct rrc_context *holder = rrc_table_find(connections->rrc_table, rnti);

	for (size_t i = 0; holder && i < ra_population->count; i++) {
		struct ue_rrc *rrc = ue_rrc_of(ra_population->ues[i]);
		const struct sim_ue *ue = ue_rrc_connection(rrc);

		if (ue && ue != spared && ue->rrc == holder)
			ue_rrc_leave(rrc);
	}
}

static void claim_rntis(struct connections *connections, const struct ue_resources *resources,
			const struct sim_ue *ue)
{
	evict(connections, resources->rnti, ue);
	evict(connections, resources->mcs_rnti, ue);
	evict(connections, resources->cs_rnti, ue);
}

static struct sim_ue *on_connect(struct ue_rrc_host *host, const struct ra_ue *ra_ue,
				 const struct rrc_cell_group *group)
{
	struct connections *connections = CONTAINER_OF(host, struct connections, host);
	struct population *population = connections->ra_population->population;
	const struct rrc_context *rrc;

	claim_rntis(connections, &group->resources, NULL);
	rrc = rrc_table_connect(connections->rrc_table, ra_ue->settings.ue_class, &group->dedicated,
				&group->resources);
	if (!rrc)
		return NULL;
	if (!population_add(population, rrc, ra_ue, now_ns(connections))) {
		rrc_table_remove(connections->rrc_table, rrc);
		return NULL;
	}
	checker_attach(connections->checker, rrc, slot_add(connections->now, -1));
	host->context->stats->access.arrivals++;
	return population_entry_of(population, rrc)->ue;
}

static void on_reconfigure(struct ue_rrc_host *host, struct sim_ue *ue,
			   const struct rrc_cell_group *group)
{
	struct connections *connections = CONTAINER_OF(host, struct connections, host);
	const struct dedicated_config old = *ue->rrc->dedicated;

	claim_rntis(connections, &group->resources, ue);
	sim_ue_catch_up(ue, now_ns(connections));
	checker_begin_reconfiguration(connections->checker, ue->rrc);
	rrc_table_reconfigure(connections->rrc_table, ue->rrc, &group->dedicated,
			      &group->resources);
	checker_end_reconfiguration(connections->checker, ue->rrc, &old);
	sim_ue_reconfigure(ue, &old, now_ns(connections));
}

static void on_excuse(struct ue_rrc_host *host, struct sim_ue *ue)
{
	checker_excuse(CONTAINER_OF(host, struct connections, host)->checker, ue->rrc);
}

static void on_disconnect(struct ue_rrc_host *host, struct sim_ue *ue)
{
	struct connections *connections = CONTAINER_OF(host, struct connections, host);

	checker_detach(connections->checker, ue->rrc);
	population_remove(connections->ra_population->population, ue->rrc, now_ns(connections));
	rrc_table_remove(connections->rrc_table, ue->rrc);
}

struct connections connections_open(struct rrc_table *rrc_table, struct checker *checker,
				    struct ra_population *ra_population)
{
	return (struct connections){{on_connect, on_reconfigure, on_excuse, on_disconnect,
				     .context = ra_population->context},
				    rrc_table,
				    checker,
				    .ra_population = ra_population};
}

/* Cell search: the SSB's own frequency and symbols, and what its PBCH says. */
static struct rrc_found_cell find_cell(const struct carrier *carrier, const struct p7_ssb *pdu)
{
	struct ssb ssb = carrier->ssb;

	ssb.offset_to_point_a = pdu->offset_point_a;
	ssb.subcarrier_offset = pdu->subcarrier_offset;
	return (struct rrc_found_cell){pdu->pci, carrier_ssb_khz(carrier, &ssb),
				       ssb.mu,	 ssb.symbols,
				       pdu->mib, pdu->subcarrier_offset >> 4 & 1};
}

void connections_run(struct connections *connections, const struct air_slot *air)
{
	const struct ra_population *ra_population = connections->ra_population;

	connections->now = air->slot;
	if (air_is_complete(air) && air->ssb_count)
		connections->host.found =
			find_cell(&ra_population->context->config->cell.rrm->carrier, &air->ssb);
	for (size_t i = 0; i < ra_population->count; i++)
		ue_rrc_run(ue_rrc_of(ra_population->ues[i]), air->slot);
}
