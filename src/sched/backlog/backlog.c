#include "sched/backlog/backlog.h"

#include "sched/link_adaptation/probe.h"
#include "sched/time/ring.h"

enum {
	SERVED_HALF_LIFE_MS = 200, /* longer than a walker's fades */

	/* In each grant of the search. An occasion holds one, and so would never clear a queue. */
	SEEKING_PACKETS = 2,
};

/* The bytes that an uplink bearer is granted even when it has reported none. */
static uint32_t least_uplink_bytes(const struct ue *ue, uint32_t index)
{
	const struct ue_class *ue_class = ue->ue_class;
	uint32_t bytes = 0;

	if (index == ue_class->by_priority[ue_bearer_count(ue) - 1])
		bytes = ue_class->config->proactive_grant_bytes;
	if (ue->backlog[UPLINK]->seeks_cg_phase && index == ue_dedicated(ue)->grant_free.bearer)
		bytes = MAX(bytes, SEEKING_PACKETS * ue_class->grant_free_bytes[UPLINK]);
	return MAX(bytes, (uint32_t)ue->backlog[UPLINK]->bearers[index].foreseen_bytes);
}

static uint16_t with_bit(uint16_t mask, uint32_t index, bool is_set)
{
	return (uint16_t)((mask & ~(1U << index)) | (uint32_t)is_set << index);
}

static void store_bytes(struct ue *ue, enum direction direction, uint32_t index, uint32_t bytes)
{
	struct backlog *backlog = ue->backlog[direction];

	if (direction == UPLINK)
		bytes = MAX(bytes, least_uplink_bytes(ue, index));
	backlog->bearers[index].bytes = bytes;
	backlog->waiting = with_bit(backlog->waiting, index, bytes > 0);
}

void backlog_attach(struct ue *ue)
{
	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		*ue->backlog[direction] = (struct backlog){.last_tb = LONG_AGO};
}

static void carry_over(struct ue *ue, enum direction direction, const struct ue_class *old)
{
	struct backlog *backlog = ue->backlog[direction];
	const struct backlog before = *backlog;

	backlog->waiting = backlog->with_gbr = backlog->with_mbr = 0;
	backlog->lead = 0;
	for (uint32_t i = 0, was; i < ue_bearer_count(ue); i++) {
		bool stays = ue_class_find_bearer(old, ue_bearer(ue, direction, i)->lcid, &was);

		backlog->bearers[i] = stays ? before.bearers[was] : (struct bearer_backlog){0};
		store_bytes(ue, direction, i, backlog->bearers[i].bytes);
	}
}

void backlog_follow_class(struct ue *ue, const struct ue_class *old)
{
	carry_over(ue, DOWNLINK, old);
	carry_over(ue, UPLINK, old);
}

void backlog_set_rates(struct ue *ue, const struct bearer *bearer, struct bit_rates rates)
{
	struct backlog *backlog = ue->backlog[bearer->direction];

	backlog->own_rates[bearer->index] = rates;
	backlog->with_gbr = with_bit(backlog->with_gbr, bearer->index, rates.guaranteed_mbps > 0);
	backlog->with_mbr = with_bit(backlog->with_mbr, bearer->index, rates.maximum_mbps > 0);
	ue_changed(ue, bearer->direction);
}

static uint32_t rate_limited(const struct ue *ue, enum direction direction)
{
	const struct backlog *backlog = ue->backlog[direction];

	return (uint32_t)ue->ue_class->rate_limited | backlog->with_gbr | backlog->with_mbr;
}

static struct bit_rates rates_of(const struct ue *ue, const struct bearer *bearer)
{
	const struct backlog *backlog = ue->backlog[bearer->direction];
	const struct bit_rates *own = &backlog->own_rates[bearer->index];

	return (struct bit_rates){
		backlog->with_gbr >> bearer->index & 1 ? own->guaranteed_mbps
						       : bearer->service->guaranteed_mbps,
		backlog->with_mbr >> bearer->index & 1 ? own->maximum_mbps
						       : bearer->service->maximum_mbps};
}

/* In the downlink, a rank depends on the bytes and their age only under a deadline. */
void backlog_set(struct ue *ue, const struct bearer *bearer, uint32_t bytes, int64_t oldest_ns)
{
	struct backlog *backlog = ue->backlog[bearer->direction];
	uint16_t waited = backlog->waiting;

	store_bytes(ue, bearer->direction, bearer->index, bytes);
	backlog->bearers[bearer->index].oldest_ns = oldest_ns;
	if (backlog->waiting != waited || bearer->direction == UPLINK ||
	    bearer->service->deadline_ms > 0)
		ue_changed(ue, bearer->direction);
}

void backlog_set_uplink(struct ue *ue, uint32_t bearers, const uint32_t bytes[CONFIG_MAX_BEARERS])
{
	FOR_EACH_BIT(i, bearers) {
		if (!backlog_has_data(ue, UPLINK, (uint32_t)i))
			ue->backlog[UPLINK]->bearers[i].oldest_ns = ue->clock->now_ns;
		store_bytes(ue, UPLINK, (uint32_t)i, bytes[i]);
	}
	ue_changed(ue, UPLINK);
}

void backlog_foresee(struct ue *ue, uint32_t index, uint32_t bytes, uint32_t most_bytes)
{
	struct bearer_backlog *own = &ue->backlog[UPLINK]->bearers[index];

	most_bytes = MIN(most_bytes, (uint32_t)UINT16_MAX);
	own->foreseen_bytes = (uint16_t)MIN(own->foreseen_bytes + bytes, most_bytes);
	backlog_set(ue, ue_bearer(ue, UPLINK, index), own->bytes,
		    own->bytes ? own->oldest_ns : ue->clock->now_ns);
}

void backlog_seek_cg_phase(struct ue *ue, bool is_on)
{
	ue->backlog[UPLINK]->seeks_cg_phase = is_on;
}

static void close_gate(struct backlog_gates *gates, uint64_t index, int64_t until_ns)
{
	gates->open &= ~(1U << index);
	gates->below_gbr &= ~(1U << index);
	gates->next_change_ns = MIN(gates->next_change_ns, until_ns);
}

struct backlog_gates backlog_gates(const struct ue *ue, enum direction direction)
{
	const struct backlog *backlog = ue->backlog[direction];
	struct backlog_gates gates = {backlog->waiting, 0, INT64_MAX};
	int64_t now_ns = ue->clock->now_ns;

	FOR_EACH_BIT(i, backlog->waiting & rate_limited(ue, direction)) {
		const struct rate_limit *rates = &backlog->bearers[i].rates;

		if (rates->mbr_spent_until_ns > now_ns)
			close_gate(&gates, i, rates->mbr_spent_until_ns);
		else if (rates->gbr_met_until_ns > now_ns)
			gates.next_change_ns = MIN(gates.next_change_ns, rates->gbr_met_until_ns);
		else if (rates_of(ue, ue_bearer(ue, direction, (uint32_t)i)).guaranteed_mbps > 0)
			gates.below_gbr |= 1U << i;
	}
	FOR_EACH_BIT(i, backlog->waiting & ue->link->probed[direction])
		if (ue->link->probes[direction][i].next_probe_ns > now_ns)
			close_gate(&gates, i, ue->link->probes[direction][i].next_probe_ns);
	return gates;
}

static bool leads_before(const struct ue *ue, enum direction direction, uint32_t a, uint32_t b)
{
	const struct bearer_backlog *bearers = ue->backlog[direction]->bearers;
	int order = ue_bearer(ue, direction, a)->service->priority -
		    ue_bearer(ue, direction, b)->service->priority;

	return order ? order < 0 : slot_before(bearers[a].last_led, bearers[b].last_led);
}

const struct bearer *backlog_choose_lead(struct ue *ue, enum direction direction, uint32_t bearers)
{
	uint32_t lead = lowest_bit(bearers);

	FOR_EACH_BIT(i, bearers & (bearers - 1))
		if (leads_before(ue, direction, (uint32_t)i, lead))
			lead = (uint32_t)i;
	ue->backlog[direction]->lead = (uint8_t)lead;
	return ue_bearer(ue, direction, lead);
}

/* What waits on a bearer and on its equals. */
static uint64_t shared_bytes(const struct ue *ue, const struct bearer *bearer)
{
	const struct backlog *backlog = ue->backlog[bearer->direction];
	uint64_t bytes = 0;

	FOR_EACH_BIT(i, backlog->waiting & backlog_companions(ue, bearer, bearer->equals))
		bytes += backlog->bearers[i].bytes;
	return bytes;
}

uint32_t backlog_tb_bytes(const struct ue *ue, enum direction direction)
{
	const struct backlog *backlog = ue->backlog[direction];
	const struct bearer *lead = backlog_lead(ue, direction);
	uint64_t bytes = backlog->bearers[backlog->lead].bytes;

	if (backlog->waiting != 1U << backlog->lead)
		bytes = shared_bytes(ue, lead);
	if (rate_limited(ue, direction) && rates_of(ue, lead).maximum_mbps > 0)
		bytes = MIN(bytes, rate_limit_burst_bytes(rates_of(ue, lead).maximum_mbps));
	if (probe_is_on(ue, direction, lead->index))
		bytes = MIN(bytes, (uint64_t)PROBE_BYTES);
	return (uint32_t)MIN(bytes, (uint64_t)TBS_MAX_BYTES);
}

/* Returns what is left of `bytes`. */
static uint32_t drain(struct ue *ue, enum direction direction, uint32_t index, uint32_t bytes)
{
	struct bearer_backlog *own = &ue->backlog[direction]->bearers[index];
	uint32_t waiting = own->bytes, sent = MIN(bytes, waiting);

	own->foreseen_bytes -= (uint16_t)MIN(sent, (uint32_t)own->foreseen_bytes);
	store_bytes(ue, direction, index, waiting - sent);
	return bytes - sent;
}

static double add_served(double served_log2, uint32_t bytes, int64_t now_ns)
{
	double halvings = (double)now_ns / (double)(SERVED_HALF_LIFE_MS * NS_PER_MS);

	return log2(exp2(served_log2 - halvings) + bytes + 1) + halvings;
}

void backlog_serve(struct ue *ue, const struct bearer *bearer, uint32_t bytes)
{
	enum direction direction = bearer->direction;
	struct backlog *backlog = ue->backlog[direction];
	struct bearer_backlog *own = &backlog->bearers[bearer->index];
	const struct slot_clock *clock = ue->clock;

	backlog->served_log2 = add_served(backlog->served_log2, bytes, clock->now_ns);
	own->last_led = clock->now;
	if (probe_is_on(ue, direction, bearer->index))
		probe_note_sent(ue, bearer);
	if (rate_limited(ue, direction))
		rate_limit_charge(&own->rates, rates_of(ue, bearer), MIN(bytes, own->bytes),
				  clock->now_ns);
	bytes = drain(ue, direction, bearer->index, bytes);
	FOR_EACH_BIT(i, backlog->waiting & backlog_companions(ue, bearer, bearer->equals))
		bytes = drain(ue, direction, (uint32_t)i, bytes);
	ue_changed(ue, direction);
}
