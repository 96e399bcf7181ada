#include "sim/traffic/cell_traffic.h"

#include <stdlib.h>

#include "rrm/rrm.h"
#include "sim/traffic/synthetic.h"
#include "sim/traffic/traffic.h"

struct cell_traffic {
	struct mac_traffic base;
	const struct config *config;
	uint64_t seed;
	struct traffic_source sources[]; /* by source_index() */
};

static uint32_t source_index(struct mac_bearer_id id)
{
	return (uint32_t)id.ue_index * CONFIG_MAX_BEARERS + id.bearer;
}

/* A seed's traffic does not depend on how many bearers a DU's UE may have: those come after all. */
static uint32_t stream_of(struct mac_bearer_id id)
{
	if (id.bearer >= CONFIG_MAX_STATIC_BEARERS)
		return CONFIG_MAX_UES * CONFIG_MAX_STATIC_BEARERS + source_index(id);
	return (uint32_t)id.ue_index * CONFIG_MAX_STATIC_BEARERS + id.bearer;
}

static struct packet_source *start(struct mac_traffic *base, struct mac_bearer_id id,
				   int64_t now_ns)
{
	struct cell_traffic *cell = CONTAINER_OF(base, struct cell_traffic, base);
	struct traffic_source *source = &cell->sources[source_index(id)];

	*source = traffic_start(config_traffic(cell->config, id.ue_class, id.bearer, DOWNLINK),
				rng_seed(cell->seed, stream_of(id)), now_ns);
	return &source->packets;
}

static bool has_changed(struct mac_traffic *base, struct mac_bearer_id id)
{
	const struct cell_traffic *cell = CONTAINER_OF(base, struct cell_traffic, base);
	const struct traffic *old = &cell->sources[source_index(id)].traffic;
	const struct traffic *new = config_traffic(cell->config, id.ue_class, id.bearer, DOWNLINK);

	return old->kind != new->kind || old->bytes != new->bytes ||
	       old->per_second != new->per_second || old->phase_ms != new->phase_ms;
}

static bool read_arrival(struct mac_traffic *base, struct mac_bearer_id id, const uint8_t *packet,
			 size_t length, int64_t *time_ns)
{
	const struct cell_traffic *cell = CONTAINER_OF(base, struct cell_traffic, base);
	struct synthetic stamp = {.arrival_ns = *time_ns};
	bool is_intact = config_traffic(cell->config, id.ue_class, id.bearer, UPLINK)->kind !=
				 TRAFFIC_NONE &&
			 synthetic_read(packet, length, *time_ns, &stamp);

	if (is_intact)
		*time_ns = stamp.arrival_ns;
	return is_intact;
}

static void destroy(struct mac_traffic *base)
{
	free(CONTAINER_OF(base, struct cell_traffic, base));
}

struct mac_traffic *cell_traffic_create(const struct config *config, uint64_t seed)
{
	size_t sources = (size_t)config->cell.rrm->ue_capacity * CONFIG_MAX_BEARERS;
	struct cell_traffic *cell = calloc(1, sizeof(*cell) + sources * sizeof(*cell->sources));

	if (!cell)
		return NULL;
	cell->base = (struct mac_traffic){start, has_changed, synthetic_write_payload, read_arrival,
					  destroy};
	cell->config = config;
	cell->seed = seed;
	return &cell->base;
}
