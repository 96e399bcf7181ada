#include "sim/timeline.h"

#include <math.h>
#include <string.h>

#include "util/log.h"

enum {
	RETRY_MS = 5,
	PATIENCE_MS = 1000,
};

void timeline_init(struct timeline *timeline, const struct config *config, struct phy *phy,
		   struct timeline_cell *cell)
{
	*timeline = (struct timeline){.config = config, .phy = phy, .cell = cell};
	for (size_t class_index = 0; class_index < config->cell.ue_class_count; class_index++)
		timeline->channels[class_index] = config->scenario.ue_classes[class_index].channel;
}

static int64_t next_event_ns(const struct timeline *timeline)
{
	const struct config *config = timeline->config;

	if (timeline->next_event == config->scenario.event_count)
		return INT64_MAX;
	return llround(config->scenario.events[timeline->next_event].at_s * (double)NS_PER_SECOND);
}

int64_t timeline_next_ns(const struct timeline *timeline)
{
	return MIN(next_event_ns(timeline),
		   timeline->unsettled_classes ? timeline->retry_ns : INT64_MAX);
}

static void change_channel(struct timeline *timeline, const struct change *change)
{
	struct channel_config *channel = &timeline->channels[change->ue_class];

	if (change->kind == CHANGE_SPEED)
		channel->speed_kmh = change->to.speed_kmh;
	else
		memcpy(channel->snr_db, change->to.snr_db, sizeof(channel->snr_db));
	phy_set_channel(timeline->phy, change->ue_class, channel);
}

static void apply(struct timeline *timeline, const struct change *change, int64_t air_ns)
{
	if (change->kind == CHANGE_BARRED_PRBS) {
		const char *fault =
			timeline->cell->bar_prbs(timeline->cell, &change->to.barred_prbs);

		if (fault)
			log_warning("events.%zu: %s", timeline->next_event, fault);
	} else if (change->kind == CHANGE_COUNT &&
		   timeline->config->cell.ue_classes[change->ue_class].attach ==
			   ATTACH_RANDOM_ACCESS) {
		if (!phy_set_count(timeline->phy, change->ue_class, change->to.count))
			log_warning("events.%zu: out of memory", timeline->next_event);
	} else if (change->kind == CHANGE_COUNT) {
		timeline->counts[change->ue_class] = change->to.count;
		timeline->unsettled_classes |= UINT64_C(1) << change->ue_class;
		timeline->retry_ns = air_ns;
		timeline->give_up_ns = air_ns + PATIENCE_MS * NS_PER_MS;
	} else {
		change_channel(timeline, change);
	}
}

static void settle_counts(struct timeline *timeline, int64_t air_ns)
{
	FOR_EACH_BIT(class_index, timeline->unsettled_classes) {
		const char *fault = timeline->cell->resize(timeline->cell, (uint32_t)class_index,
							   timeline->counts[class_index]);

		if (fault && air_ns < timeline->give_up_ns)
			continue;
		if (fault)
			log_warning("events: %s cannot have %u UEs: %s",
				    timeline->config->cell.ue_classes[class_index].name,
				    timeline->counts[class_index], fault);
		timeline->unsettled_classes &= ~(UINT64_C(1) << class_index);
	}
	timeline->retry_ns = air_ns + RETRY_MS * NS_PER_MS;
}

void timeline_advance(struct timeline *timeline, int64_t air_ns)
{
	for (; next_event_ns(timeline) <= air_ns; timeline->next_event++) {
		const struct event_config *event =
			&timeline->config->scenario.events[timeline->next_event];

		for (size_t i = 0; i < event->change_count; i++)
			apply(timeline, &event->changes[i], air_ns);
	}
	if (timeline->unsettled_classes && timeline->retry_ns <= air_ns)
		settle_counts(timeline, air_ns);
}

bool timeline_needs_cell(const struct config *config)
{
	for (size_t event = 0; event < config->scenario.event_count; event++)
		for (size_t i = 0; i < config->scenario.events[event].change_count; i++)
			if ((config->scenario.events[event].changes[i].kind == CHANGE_COUNT &&
			     !config->cell.f1.enabled) ||
			    config->scenario.events[event].changes[i].kind == CHANGE_BARRED_PRBS)
				return true;
	return false;
}
