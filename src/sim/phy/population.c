#include "sim/phy/population.h"

#include <stdlib.h>

struct population {
	struct sim_context *context;
	uint64_t seed;
	struct sim_ue_class classes[CONFIG_MAX_UE_CLASSES];
	struct flow_stats sent[CONFIG_MAX_SERVICES]; /* as the uplink's senders count */
	uint64_t dropped_on_leaving[DIRECTIONS]
				   [CONFIG_MAX_SERVICES]; /* dropped, of UEs that have left */
	struct population_entry entries[];		  /* by UE index */
};

bool population_follow_config(struct population *population)
{
	const struct sim_context *context = population->context;
	const struct rrm_config *rrm = context->config->cell.rrm;

	for (size_t i = 0; i < context->config->cell.ue_class_count; i++) {
		struct sim_ue_class *class = &population->classes[i];

		if (class->profile)
			continue;
		class->channel = context->config->scenario.ue_classes[i].channel;
		if (!context->config->cell.f1.enabled)
			csi_measurements_init(&class->measurements, &rrm->carrier,
					      &rrm->dedicated[i], &context->information);
		class->profile = fading_profile_create(&class->channel, &rrm->carrier);
		if (!class->profile)
			return false;
	}
	return true;
}

struct population *population_create(struct sim_context *context, uint64_t seed)
{
	struct population *population =
		calloc(1, sizeof(*population) + context->config->cell.rrm->ue_capacity *
							sizeof(struct population_entry));

	if (!population)
		return NULL;
	population->context = context;
	population->seed = seed;
	if (population_follow_config(population))
		return population;
	population_destroy(population);
	return NULL;
}

static void vacate(struct population_entry *entry)
{
	if (!entry->ue)
		return;
	sim_ue_destroy(entry->ue);
	pusch_receiver_free(&entry->pusch);
	*entry = (struct population_entry){0};
}

void population_destroy(struct population *population)
{
	if (!population)
		return;
	for (size_t i = 0; i < population->context->config->cell.rrm->ue_capacity; i++)
		vacate(&population->entries[i]);
	for (size_t i = 0; i < CONFIG_MAX_UE_CLASSES; i++)
		fading_profile_destroy(population->classes[i].profile);
	free(population);
}

const struct sim_ue_class *population_class(const struct population *population,
					    uint32_t class_index)
{
	return &population->classes[class_index];
}

static struct ue_position ue_position_of(const struct config *config, const struct rrc_context *rrc)
{
	uint32_t rank = rrc->index;

	for (size_t i = 0; i < rrc->ue_class; i++)
		rank -= config->cell.ue_classes[i].count; /* wraps for a lower UE index */
	return (struct ue_position){
		rrc->resources.rnti,
		population_place(&config->cell.ue_classes[rrc->ue_class], rank)};
}

void population_set_channel(struct population *population, uint32_t class_index,
			    const struct channel_config *channel, int64_t symbol)
{
	const struct config *config = population->context->config;

	population->classes[class_index].channel = *channel;
	fading_profile_set_speed(population->classes[class_index].profile, channel->speed_kmh);
	for (size_t ue_index = 0; ue_index < config->cell.rrm->ue_capacity; ue_index++) {
		struct sim_ue *ue = population->entries[ue_index].ue;

		if (ue && !population->entries[ue_index].has_left &&
		    ue->rrc->ue_class == class_index)
			sim_ue_set_channel(ue, channel, symbol);
	}
}

static void retire(struct population *population, struct population_entry *entry, int64_t now_ns)
{
	for (size_t direction = 0; direction < DIRECTIONS; direction++) {
		struct demux_totals totals[CONFIG_MAX_SERVICES] = {0};

		demux_add_totals(entry->ue->demux[direction], now_ns, totals);
		for (size_t i = 0; i < CONFIG_MAX_SERVICES; i++)
			population->dropped_on_leaving[direction][i] +=
				totals[i].dropped + totals[i].pending;
	}
	vacate(entry);
}

bool population_add(struct population *population, const struct rrc_context *rrc,
		    const struct ra_ue *ra_ue, int64_t now_ns)
{
	struct population_entry *entry = &population->entries[rrc->index];

	/* The RNTI's previous UE is retired too, or its last packets could count for either. */
	for (size_t ue_index = 0; ue_index < population->context->config->cell.rrm->ue_capacity;
	     ue_index++) {
		struct population_entry *old = &population->entries[ue_index];

		if (old->has_left && (old == entry || old->ue->stats.rnti == rrc->resources.rnti))
			retire(population, old, now_ns);
	}
	entry->ue = sim_ue_create(&(struct sim_ue_settings){
		.context = population->context,
		.rrc = rrc,
		.class = &population->classes[rrc->ue_class],
		.sent = population->sent,
		.position = ra_ue ? ra_ue->settings.position
				  : ue_position_of(population->context->config, rrc),
		.advance = ra_ue ? ra_ue->transmitter.advance : 0,
		.seed = population->seed,
		.now_ns = now_ns,
	});
	return entry->ue;
}

void population_remove(struct population *population, const struct rrc_context *rrc, int64_t now_ns)
{
	struct population_entry *entry = &population->entries[rrc->index];
	struct sim_ue *ue = entry->ue;

	if (entry->has_left)
		return;
	sim_ue_catch_up(ue, now_ns);
	ul_buffer_catch_up(ue->ul_buffer, now_ns);
	ul_buffer_destroy(ue->ul_buffer); /* which releases all that it holds */
	ue->ul_buffer = NULL;
	entry->has_left = true;
}

struct sim_ue *population_find_left(const struct population *population, uint16_t rnti)
{
	for (size_t ue_index = 0; ue_index < population->context->config->cell.rrm->ue_capacity;
	     ue_index++) {
		const struct population_entry *entry = &population->entries[ue_index];
		const struct ue_resources *had =
			entry->has_left ? &entry->ue->rrc->resources : NULL;

		if (had && (had->rnti == rnti || had->cs_rnti == rnti || had->mcs_rnti == rnti))
			return entry->ue;
	}
	return NULL;
}

struct population_entry *population_entry_of(struct population *population,
					     const struct rrc_context *rrc)
{
	return rrc ? &population->entries[rrc->index] : NULL;
}

static const char *most_used_table(const struct config *config, const uint64_t tbs[SIM_MCS_TABLES])
{
	size_t most = 0;

	for (size_t i = 1; i < SIM_MCS_TABLES; i++)
		if (tbs[i] > tbs[most])
			most = i;
	return tbs[most] ? config_mcs_table(&config->cell, most)->name : NULL;
}

static void update_flow(struct population *population, size_t service, enum direction direction,
			const struct demux_totals *totals, const struct flow_stats *sender)
{
	struct flow_stats *flow = &population->context->stats->services[service].flow[direction];
	const struct f1_config *f1 = &population->context->config->cell.f1;

	flow->mcs_table = most_used_table(population->context->config,
					  population->context->tbs_by_table[service][direction]);
	flow->dropped = totals->dropped + population->dropped_on_leaving[direction][service];
	if (sender && !(f1->enabled && service == f1->signalling_service)) {
		flow->offered = sender->offered;
		flow->queued = sender->queued - MIN(totals->delivered_held, sender->queued);
	} else {
		flow->queued = totals->pending;
		flow->offered = flow->delivered + flow->dropped + flow->queued;
	}
}

static uint64_t dropped_packets(const struct demux *demux, int64_t now_ns)
{
	struct demux_totals totals[CONFIG_MAX_SERVICES] = {0};
	uint64_t dropped = 0;

	demux_add_totals(demux, now_ns, totals);
	for (size_t i = 0; i < CONFIG_MAX_SERVICES; i++)
		dropped += totals[i].dropped;
	return dropped;
}

static struct ue_stats catch_up(struct sim_ue *ue, int64_t now_ns)
{
	sim_ue_catch_up(ue, now_ns);
	ul_buffer_catch_up(ue->ul_buffer, now_ns);
	ue->stats.harq_busy = (uint8_t)sim_ue_busy_processes(ue);
	for (size_t i = 0; i < DIRECTIONS; i++)
		ue->stats.link[i].packets.dropped = dropped_packets(ue->demux[i], now_ns);
	return ue->stats;
}

void population_update_stats(struct population *population, const struct stats *mac, int64_t now_ns)
{
	struct demux_totals totals[DIRECTIONS][CONFIG_MAX_SERVICES] = {0};
	struct stats *stats = population->context->stats;

	stats->ue_count = 0;
	for (size_t ue_index = 0; ue_index < population->context->config->cell.rrm->ue_capacity;
	     ue_index++) {
		const struct population_entry *entry = &population->entries[ue_index];

		if (!entry->ue)
			continue;
		if (!entry->has_left)
			stats->ues[stats->ue_count++] = catch_up(entry->ue, now_ns);
		for (size_t i = 0; i < DIRECTIONS; i++)
			demux_add_totals(entry->ue->demux[i], now_ns, totals[i]);
	}
	for (size_t i = 0; i < stats->service_count; i++) {
		update_flow(population, i, DOWNLINK, &totals[DOWNLINK][i],
			    mac ? &mac->services[i].flow[DOWNLINK] : NULL);
		update_flow(population, i, UPLINK, &totals[UPLINK][i], &population->sent[i]);
	}
}
