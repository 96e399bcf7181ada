#include "sim/crowd.h"

#include <stdlib.h>

struct crowd {
	struct truth *truth;
	uint64_t seed;
	struct terminal_class classes[CONFIG_MAX_UE_CLASSES];
	struct flow_stats sent[CONFIG_MAX_SERVICES];	       /* as the uplink's senders count */
	uint64_t left_behind[DIRECTIONS][CONFIG_MAX_SERVICES]; /* dropped, of UEs that have left */
	struct station stations[];			       /* by seat */
};

bool crowd_follow_config(struct crowd *crowd)
{
	const struct truth *truth = crowd->truth;
	const struct rrm_plan *rrm = truth->config->cell.rrm;

	for (size_t i = 0; i < truth->config->cell.ue_class_count; i++) {
		struct terminal_class *class = &crowd->classes[i];

		if (class->profile)
			continue;
		class->channel = truth->config->scenario.ue_classes[i].channel;
		meter_init(&class->meter, &rrm->carrier, &rrm->dedicated[i], &rrm->dedicated[i].csi,
			   &truth->information);
		meter_init(&class->aperiodic_meter, &rrm->carrier, &rrm->dedicated[i],
			   &rrm->dedicated[i].uci.aperiodic, &truth->information);
		class->profile = fading_profile_create(&class->channel, &rrm->carrier);
		if (!class->profile)
			return false;
	}
	return true;
}

struct crowd *crowd_create(struct truth *truth, uint64_t seed)
{
	struct crowd *crowd = calloc(1, sizeof(*crowd) + truth->config->cell.rrm->ue_capacity *
								 sizeof(struct station));

	if (!crowd)
		return NULL;
	crowd->truth = truth;
	crowd->seed = seed;
	if (crowd_follow_config(crowd))
		return crowd;
	crowd_destroy(crowd);
	return NULL;
}

static void vacate(struct station *station)
{
	if (!station->terminal)
		return;
	terminal_destroy(station->terminal);
	pusch_receiver_free(&station->pusch);
	*station = (struct station){0};
}

void crowd_destroy(struct crowd *crowd)
{
	if (!crowd)
		return;
	for (size_t i = 0; i < crowd->truth->config->cell.rrm->ue_capacity; i++)
		vacate(&crowd->stations[i]);
	for (size_t i = 0; i < CONFIG_MAX_UE_CLASSES; i++)
		fading_profile_destroy(crowd->classes[i].profile);
	free(crowd);
}

const struct terminal_class *crowd_class(const struct crowd *crowd, uint32_t group)
{
	return &crowd->classes[group];
}

static struct site site_of(const struct config *config, const struct member *member)
{
	uint32_t rank = member->index;

	for (size_t i = 0; i < member->group; i++)
		rank -= config->cell.ue_classes[i].count; /* wraps for an earlier seat */
	return (struct site){member->resources.rnti,
			     crowd_place(&config->cell.ue_classes[member->group], rank)};
}

void crowd_set_channel(struct crowd *crowd, uint32_t group, const struct channel_config *channel,
		       int64_t symbol)
{
	const struct config *config = crowd->truth->config;

	crowd->classes[group].channel = *channel;
	fading_profile_set_speed(crowd->classes[group].profile, channel->speed_kmh);
	for (size_t ue_index = 0; ue_index < config->cell.rrm->ue_capacity; ue_index++) {
		struct terminal *terminal = crowd->stations[ue_index].terminal;

		if (terminal && !crowd->stations[ue_index].has_left &&
		    terminal->member->group == group)
			terminal_set_channel(terminal, channel, symbol);
	}
}

static void close_accounts(struct crowd *crowd, struct station *station, int64_t now_ns)
{
	for (size_t direction = 0; direction < DIRECTIONS; direction++) {
		struct inbox_totals totals[CONFIG_MAX_SERVICES] = {0};

		inbox_add_totals(station->terminal->inbox[direction], now_ns, totals);
		for (size_t i = 0; i < CONFIG_MAX_SERVICES; i++)
			crowd->left_behind[direction][i] += totals[i].dropped + totals[i].pending;
	}
	vacate(station);
}

bool crowd_add(struct crowd *crowd, const struct member *member, const struct caller *caller,
	       int64_t now_ns)
{
	struct station *station = &crowd->stations[member->index];

	/* Its RNTI's last holder too, or what it leaves behind could be booked to either. */
	for (size_t ue_index = 0; ue_index < crowd->truth->config->cell.rrm->ue_capacity;
	     ue_index++) {
		struct station *old = &crowd->stations[ue_index];

		if (old->has_left &&
		    (old == station || old->terminal->stats.rnti == member->resources.rnti))
			close_accounts(crowd, old, now_ns);
	}
	station->terminal = terminal_create(&(struct terminal_settings){
		.truth = crowd->truth,
		.member = member,
		.class = &crowd->classes[member->group],
		.sent = crowd->sent,
		.site = caller ? caller->settings.site : site_of(crowd->truth->config, member),
		.advance = caller ? caller->transmitter.advance : 0,
		.seed = crowd->seed,
		.now_ns = now_ns,
	});
	return station->terminal;
}

void crowd_remove(struct crowd *crowd, const struct member *member, int64_t now_ns)
{
	struct station *station = &crowd->stations[member->index];
	struct terminal *terminal = station->terminal;

	if (station->has_left)
		return;
	terminal_catch_up(terminal, now_ns);
	outflow_catch_up(terminal->outflow, now_ns);
	outflow_destroy(terminal->outflow); /* which releases all that it holds */
	terminal->outflow = NULL;
	station->has_left = true;
}

struct terminal *crowd_find_left(const struct crowd *crowd, uint16_t rnti)
{
	for (size_t ue_index = 0; ue_index < crowd->truth->config->cell.rrm->ue_capacity;
	     ue_index++) {
		const struct station *station = &crowd->stations[ue_index];
		const struct ue_resources *had =
			station->has_left ? &station->terminal->member->resources : NULL;

		if (had && (had->rnti == rnti || had->cs_rnti == rnti || had->mcs_rnti == rnti))
			return station->terminal;
	}
	return NULL;
}

struct station *crowd_station(struct crowd *crowd, const struct member *member)
{
	return member ? &crowd->stations[member->index] : NULL;
}

static const char *most_used_table(const struct config *config, const uint64_t blocks[TRUTH_TABLES])
{
	size_t most = 0;

	for (size_t i = 1; i < TRUTH_TABLES; i++)
		if (blocks[i] > blocks[most])
			most = i;
	return blocks[most] ? config_mcs_table(&config->cell, most)->name : NULL;
}

static void update_flow(struct crowd *crowd, size_t service, enum direction direction,
			const struct inbox_totals *totals, const struct flow_stats *sender)
{
	struct flow_stats *flow = &crowd->truth->stats->services[service].flow[direction];

	flow->mcs_table = most_used_table(crowd->truth->config,
					  crowd->truth->table_blocks[service][direction]);
	flow->dropped = totals->dropped + crowd->left_behind[direction][service];
	if (sender) {
		flow->offered = sender->offered;
		flow->queued = sender->queued - MIN(totals->delivered_held, sender->queued);
	} else {
		flow->queued = totals->pending;
		flow->offered = flow->delivered + flow->dropped + flow->queued;
	}
}

static struct ue_stats catch_up(struct terminal *terminal, int64_t now_ns)
{
	terminal_catch_up(terminal, now_ns);
	outflow_catch_up(terminal->outflow, now_ns);
	terminal->stats.harq_busy = (uint8_t)terminal_busy_processes(terminal);
	return terminal->stats;
}

void crowd_update_stats(struct crowd *crowd, const struct stats *mac, int64_t now_ns)
{
	struct inbox_totals totals[DIRECTIONS][CONFIG_MAX_SERVICES] = {0};
	struct stats *stats = crowd->truth->stats;

	stats->ue_count = 0;
	for (size_t ue_index = 0; ue_index < crowd->truth->config->cell.rrm->ue_capacity;
	     ue_index++) {
		const struct station *station = &crowd->stations[ue_index];

		if (!station->terminal)
			continue;
		if (!station->has_left)
			stats->ues[stats->ue_count++] = catch_up(station->terminal, now_ns);
		for (size_t i = 0; i < DIRECTIONS; i++)
			inbox_add_totals(station->terminal->inbox[i], now_ns, totals[i]);
	}
	for (size_t i = 0; i < stats->service_count; i++) {
		update_flow(crowd, i, DOWNLINK, &totals[DOWNLINK][i],
			    mac ? &mac->services[i].flow[DOWNLINK] : NULL);
		update_flow(crowd, i, UPLINK, &totals[UPLINK][i], &crowd->sent[i]);
	}
}
