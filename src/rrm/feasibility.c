#include "rrm/feasibility.h"

#include <math.h>
#include <stdio.h>

#include "rrm/least_latency.h"

enum {
	SHORTEST_TDRA_SYMBOLS = 2
};

static const char *const direction_words[] = {[DOWNLINK] = "downlink", [UPLINK] = "uplink"};

static struct rrm_error *add(struct shortfalls *shortfalls, const struct service_config *service,
			     const char *key)
{
	struct rrm_error *shortfall = &shortfalls->list[shortfalls->count++];

	snprintf(shortfall->key, sizeof(shortfall->key), "services.%s.%s", service->name, key);
	return shortfall;
}

/* A bearer of which the file says nothing may carry packets both ways. */
static bool carries(const struct bearer_config *bearer, enum direction direction)
{
	return bearer->expected[direction].arrivals != ARRIVALS_UNKNOWN ||
	       bearer->expected[direction == UPLINK ? DOWNLINK : UPLINK].arrivals ==
		       ARRIVALS_UNKNOWN;
}

/* ---- Deadlines ---- */

static struct latency_path path_of(const struct cell_config *config,
				   const struct service_config *service,
				   const struct dedicated_config *dedicated,
				   enum direction direction)
{
	return (struct latency_path){
		&config->rrm->carrier, dedicated, direction, config->phy.lead_symbols,
		.starts_mid_slot =
			service->mini_slot && feature_in(config->phy.features, FEATURE_AMENDMENTS)};
}

static struct latency bearer_latency(const struct cell_config *config, uint32_t class_index,
				     const struct bearer_config *bearer, enum direction direction)
{
	const struct service_config *service = &config->services[bearer->service];
	const struct expected_traffic *traffic = &bearer->expected[direction];
	struct latency_path path =
		path_of(config, service, &config->rrm->dedicated[class_index], direction);
	bool is_periodic = traffic->arrivals == ARRIVALS_PERIODIC;
	struct latency_range range;

	path.needs_request = !service->grant_free && !is_periodic &&
			     !config->ue_classes[class_index].proactive_grant_bytes;
	range = least_latency(&path);

	/* A stated phase may have been chosen to suit the pattern. */
	return is_periodic && traffic->phase_ms >= 0 ? range.best : range.worst;
}

/* That of the slowest group with the service; zeros if none has it. */
static struct latency groups_latency(const struct cell_config *config, size_t service,
				     enum direction direction)
{
	struct latency slowest = {0};

	for (uint32_t index = 0; index < config->ue_class_count; index++) {
		const struct ue_class_config *ue_class = &config->ue_classes[index];

		for (const struct bearer_config *bearer = ue_class->bearers;
		     bearer < ue_class->bearers + ue_class->bearer_count; bearer++) {
			struct latency latency;

			if (bearer->service != service || !carries(bearer, direction))
				continue;
			latency = bearer_latency(config, index, bearer, direction);
			if (latency_symbols(latency) > latency_symbols(slowest))
				slowest = latency;
		}
	}
	return slowest;
}

/* A DU does not know its UEs yet, so it reckons with the fastest that there can be. */
static struct latency fastest_ue_latency(const struct cell_config *config,
					 const struct service_config *service,
					 enum direction direction)
{
	struct dedicated_config fastest = {.mu = config->rrm->carrier.mu, .processing = 2};
	struct pxsch_config *pxsch = &fastest.pxsch[direction];
	struct latency_path path = path_of(config, service, &fastest, direction);

	for (uint32_t start = 0; start < SLOT_SYMBOLS; start += SHORTEST_TDRA_SYMBOLS)
		pxsch->tdras[pxsch->tdra_count++] =
			(struct tdra){(uint8_t)start, SHORTEST_TDRA_SYMBOLS, 0, MAPPING_B};
	return least_latency(&path).worst;
}

/* What shortens the greatest part. */
static const char *latency_cure(const struct cell_config *config,
				const struct service_config *service, enum direction direction,
				struct latency latency)
{
	double greatest =
		fmax(fmax(latency.lead, latency.alignment), fmax(latency.air, latency.processing));

	if (direction == UPLINK && latency.lead > 0)
		return "spare the SR with grant_free";
	if (latency.lead >= greatest)
		return "lower phy.lead_symbols";
	if (latency.processing >= greatest)
		return "use UEs with processing 2 or a wider cell.scs_khz";
	if (!service->mini_slot && latency.alignment < SLOT_SYMBOLS)
		return "set mini_slot";
	return config->rrm->carrier.is_tdd ? "use a shorter cell.tdd.pattern or FDD"
					   : "use a shorter mini_slot or a wider cell.scs_khz";
}

static void check_deadline(const struct cell_config *config, size_t index, enum direction direction,
			   struct shortfalls *shortfalls)
{
	const struct service_config *service = &config->services[index];
	double symbol_ms = ldexp(1.0 / SLOT_SYMBOLS, -config->rrm->carrier.mu);
	struct latency latency = config->f1.enabled ? fastest_ue_latency(config, service, direction)
						    : groups_latency(config, index, direction);
	double least_ms = latency_symbols(latency) * symbol_ms;
	struct rrm_error *shortfall;

	if (service->deadline_ms >= least_ms - 1e-9 || isinf(least_ms))
		return;
	shortfall = add(shortfalls, service, "deadline_ms");
	snprintf(shortfall->text, sizeof(shortfall->text),
		 "%s packets will miss %g ms even in an empty cell: lead %.2f + alignment %.2f + "
		 "air "
		 "%.2f + processing %.2f = %.2f ms; raise it, or %s",
		 direction_words[direction], service->deadline_ms, latency.lead * symbol_ms,
		 latency.alignment * symbol_ms, latency.air * symbol_ms,
		 latency.processing * symbol_ms, least_ms,
		 latency_cure(config, service, direction, latency));
}

/* ---- Load ---- */

/* In PRBs times symbols, each second. */
struct load {
	double guaranteed, grant_free;
};

static double capacity(const struct carrier *carrier, enum direction direction)
{
	uint32_t symbols = 0;

	for (size_t slot = 0; slot < carrier->tdd.slots; slot++)
		symbols += count_bits(carrier->tdd.symbols[slot][direction]);
	return ldexp(1000.0 * symbols / carrier->tdd.slots, carrier->mu) * carrier->prbs;
}

/* Of one PRB, symbol and layer, at the service's highest MCS. */
static double most_bits(const struct service_config *service)
{
	const struct mcs_table *table = service->mcs_table;
	int32_t mcs = service->mcs == CONFIG_AUTO ? table->count - 1 : service->mcs;

	return PRB_SUBCARRIERS * mcs_efficiency(table->entry[mcs]);
}

/* An occasion takes whole PRBs on one layer, and one of its symbols is the DMRS's. */
static double occasion_size(const struct service_config *service, uint32_t bytes)
{
	uint32_t symbols = service->mini_slot ? service->mini_slot : SLOT_SYMBOLS - 2;

	return symbols * ceil(8.0 * bytes / (most_bits(service) * (symbols - 1)));
}

static struct load bearer_load(const struct cell_config *config, uint32_t class_index,
			       const struct bearer_config *bearer, enum direction direction)
{
	const struct service_config *service = &config->services[bearer->service];
	const struct expected_traffic *traffic = &bearer->expected[direction];
	uint32_t layers = config->rrm->dedicated[class_index].pxsch[direction].max_layers;
	struct load load = {0};

	if (!carries(bearer, direction))
		return load;
	if (service->grant_free)
		load.grant_free = traffic->per_second * occasion_size(service, traffic->bytes);

	/* What the occasions carry counts towards the guarantee. */
	load.guaranteed =
		fmax(0, 1e6 * service->guaranteed_mbps / (most_bits(service) * MAX(layers, 1U)) -
				load.grant_free);
	return load;
}

/* The service that takes most is blamed. */
static void check_load(const struct cell_config *config, enum direction direction,
		       struct shortfalls *shortfalls)
{
	double percent = capacity(&config->rrm->carrier, direction) / 100;
	double by_service[CONFIG_MAX_SERVICES] = {0};
	const struct service_config *service;
	struct rrm_error *shortfall;
	struct load sum = {0};
	size_t greatest = 0;

	for (uint32_t index = 0; index < config->ue_class_count; index++) {
		const struct ue_class_config *ue_class = &config->ue_classes[index];

		for (const struct bearer_config *bearer = ue_class->bearers;
		     bearer < ue_class->bearers + ue_class->bearer_count; bearer++) {
			struct load load = bearer_load(config, index, bearer, direction);

			sum.guaranteed += ue_class->count * load.guaranteed / percent;
			sum.grant_free += ue_class->count * load.grant_free / percent;
			by_service[bearer->service] +=
				ue_class->count * (load.guaranteed + load.grant_free);
			if (by_service[bearer->service] > by_service[greatest])
				greatest = bearer->service;
		}
	}
	if (sum.guaranteed + sum.grant_free <= 100)
		return;
	service = &config->services[greatest];
	shortfall = add(shortfalls, service,
			service->guaranteed_mbps > 0 ? "guaranteed_mbps" : "grant_free");
	snprintf(shortfall->text, sizeof(shortfall->text),
		 "the %s is overbooked even at the highest MCS: guaranteed rates %.0f%% + "
		 "grant-free occasions %.0f%% = %.0f%% of it; promise less, use fewer UEs, or give "
		 "it more PRBs or slots",
		 direction_words[direction], sum.guaranteed, sum.grant_free,
		 sum.guaranteed + sum.grant_free);
}

/* A DU's load is not in its file: it admits each bearer when the CU asks. */
void feasibility_check(const struct cell_config *config, struct shortfalls *shortfalls)
{
	shortfalls->count = 0;
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		for (size_t i = 0; i < config->service_count; i++)
			if (config->services[i].deadline_ms > 0)
				check_deadline(config, i, direction, shortfalls);
		if (!config->f1.enabled)
			check_load(config, direction, shortfalls);
	}
}
