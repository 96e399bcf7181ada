#include "sched/backlog/forecast.h"

#include <stdlib.h>

#include "sched/backlog/backlog.h"
#include "sched/ue/drx.h"

enum {
	SEARCH_PACKETS = FORECAST_SAMPLES + 4, /* the first and those under way do not count */
	CYCLE_PACKETS = 512, /* from one search to the next, since a UE's clock drifts */
	IDLE_PACKETS = 32,   /* missing in a row, after which only an SR starts it again */
	MOST_PACKETS = 4,    /* that are foreseen at once, while no grant can be had */

	OVERHEAD_BYTES = 14, /* the PDCP, RLC and MAC headers, a short BSR and a PHR */
	REQUEST_SLOTS = 6,   /* besides the lead: two each for the SR, K2 and the PUSCH */
};

bool forecaster_init(struct forecaster *forecaster, const struct slot_clock *clock, struct ue *ues,
		     uint32_t capacity)
{
	*forecaster = (struct forecaster){clock, ues,
					  .forecasts = calloc(capacity, sizeof(struct forecast))};
	return forecaster->forecasts && heap_init(&forecaster->due, capacity);
}

void forecaster_free(struct forecaster *forecaster)
{
	free(forecaster->forecasts);
	heap_free(&forecaster->due);
}

static const struct expected_traffic *traffic_of(const struct ue *ue, uint32_t index)
{
	return &ue->ue_class->config->bearers[index].expected[UPLINK];
}

/* Rounded down, or a packet that is due at a slot's start would slip into the next. */
static int64_t period_ns(const struct ue *ue, uint32_t index)
{
	return (int64_t)(1000.0 * NS_PER_MS / traffic_of(ue, index)->per_second);
}

static int64_t slots_ns(const struct ue *ue, int64_t slots)
{
	return symbols_ns(slots * SLOT_SYMBOLS, ue->clock->carrier->mu);
}

/* The longest from a packet's arrival to the end of the PUSCH that its SR earns. */
static int64_t request_ns(const struct ue *ue)
{
	const struct carrier *carrier = ue->clock->carrier;
	int64_t sr_slots = MAX((int64_t)ue->resources.sr.when.period, (int64_t)carrier->tdd.slots);

	return slots_ns(ue, sr_slots + carrier->tdd.slots - 1 + REQUEST_SLOTS) +
	       symbols_ns(ue->ue_class->cell->phy.lead_symbols, carrier->mu);
}

/* A UE with DRX may sleep until it has sent an SR. Packets in every slot keep their BSRs coming. */
static bool needs_forecast(const struct ue *ue, uint32_t index)
{
	double deadline_ns;

	if (index >= ue_bearer_count(ue) || traffic_of(ue, index)->arrivals != ARRIVALS_PERIODIC)
		return false;
	deadline_ns = ue_bearer(ue, UPLINK, index)->service->deadline_ms * NS_PER_MS;
	return deadline_ns > 0 && deadline_ns < (double)request_ns(ue) &&
	       period_ns(ue, index) >= slots_ns(ue, 1) && !drx_is_configured(ue) &&
	       !(ue->resources.cs_rnti && index == ue_dedicated(ue)->grant_free.bearer);
}

static bool is_searching(const struct forecast *forecast, const struct ue *ue)
{
	return forecast->packets < SEARCH_PACKETS && traffic_of(ue, forecast->bearer)->phase_ms < 0;
}

/* From one phase on to another: at least 0, and less than a period. */
static int64_t lag_ns(int64_t from_ns, int64_t to_ns, int64_t period)
{
	return ((to_ns - from_ns) % period + period) % period;
}

/* The first time after now that has this phase. */
static int64_t next_of(const struct ue *ue, uint32_t index, int64_t phase_ns)
{
	int64_t after_ns = ue->clock->now_ns + 1;

	return after_ns + lag_ns(after_ns, phase_ns, period_ns(ue, index));
}

/* Each DCI came after its packet, so the phase is that of the one which the others lag least. */
static int64_t earliest_sample_ns(const struct forecast *forecast, int64_t period)
{
	int64_t best_ns = forecast->next_ns, least_ns = INT64_MAX;

	for (size_t i = 0; i < forecast->sample_count; i++) {
		int64_t sum_ns = 0;

		for (size_t k = 0; k < forecast->sample_count; k++)
			sum_ns += lag_ns(forecast->samples_ns[i], forecast->samples_ns[k], period);
		if (sum_ns < least_ns) {
			least_ns = sum_ns;
			best_ns = forecast->samples_ns[i];
		}
	}
	return best_ns;
}

/* A search begins as long before the expected time as an SR can take. */
static void plan(struct forecaster *forecaster, const struct ue *ue)
{
	const struct forecast *forecast = &forecaster->forecasts[ue->index];
	int64_t from_ns = forecast->next_ns - (is_searching(forecast, ue) ? request_ns(ue) : 0);

	heap_put(&forecaster->due, ue->index, MAX(from_ns, ue->clock->now_ns + 1));
}

static void start(struct forecaster *forecaster, const struct ue *ue, uint8_t index)
{
	double phase_ms = traffic_of(ue, index)->phase_ms;
	int64_t phase_ns = phase_ms < 0 ? ue->clock->now_ns : llround(phase_ms * NS_PER_MS);

	forecaster->forecasts[ue->index] =
		(struct forecast){next_of(ue, index, phase_ns), .bearer = index};
	plan(forecaster, ue);
}

void forecast_receive_sr(struct forecaster *forecaster, const struct ue *ue)
{
	for (size_t i = 0; i < ue_bearer_count(ue) && !heap_has(&forecaster->due, ue->index); i++)
		if (!ue->is_leaving && needs_forecast(ue, ue->ue_class->by_priority[i]))
			start(forecaster, ue, ue->ue_class->by_priority[i]);
}

void forecast_receive_tb(struct forecaster *forecaster, uint32_t ue_index, struct slot dci_slot)
{
	if (forecaster->due.count)
		forecaster->forecasts[ue_index].dci_slot = dci_slot;
}

void forecast_receive_data(struct forecaster *forecaster, const struct ue *ue,
			   uint32_t bearer_index)
{
	struct forecast *forecast = &forecaster->forecasts[ue->index];

	if (!forecaster->due.count || !heap_has(&forecaster->due, ue->index) ||
	    bearer_index != forecast->bearer || !needs_forecast(ue, bearer_index))
		return;
	forecast->idle = 0;
	if (is_searching(forecast, ue) && forecast->packets > 1 &&
	    forecast->sample_count < FORECAST_SAMPLES)
		forecast->samples_ns[forecast->sample_count++] =
			slots_ns(ue, forecast->dci_slot.count);
}

/* A search ends a TDD pattern after the expected time, so that it can find a later phase too. */
static void turn_period(struct forecast *forecast, const struct ue *ue)
{
	int64_t phase_ns = forecast->next_ns;

	forecast->idle++;
	forecast->packets = (uint16_t)((forecast->packets + 1) % CYCLE_PACKETS);
	if (forecast->packets == SEARCH_PACKETS)
		phase_ns = earliest_sample_ns(forecast, period_ns(ue, forecast->bearer));
	if (forecast->packets == 0 && is_searching(forecast, ue)) {
		phase_ns += slots_ns(ue, ue->clock->carrier->tdd.slots);
		forecast->sample_count = 0;
	}
	forecast->next_ns = next_of(ue, forecast->bearer, phase_ns);
}

/*
 * A search has room for two packets, so that none is held up by the one before. Packets that come
 * faster than the TDD pattern hide their phase, so each grant for them has room for one more.
 */
static void foresee(const struct forecast *forecast, struct ue *ue)
{
	uint32_t bytes = traffic_of(ue, forecast->bearer)->bytes + (uint32_t)OVERHEAD_BYTES;
	bool searches = is_searching(forecast, ue);
	bool has_spare =
		period_ns(ue, forecast->bearer) < slots_ns(ue, ue->clock->carrier->tdd.slots) &&
		!backlog_has_data(ue, UPLINK, forecast->bearer);

	backlog_foresee(ue, forecast->bearer, searches || has_spare ? 2 * bytes : bytes,
			(searches ? 2 : MOST_PACKETS) * bytes);
}

void forecast_advance(struct forecaster *forecaster)
{
	const struct heap_entry *top;

	while ((top = heap_top(&forecaster->due)) && top->key <= forecaster->clock->now_ns) {
		struct ue *ue = &forecaster->ues[top->item];
		struct forecast *forecast = &forecaster->forecasts[ue->index];

		if (ue->is_held || forecast->idle >= IDLE_PACKETS ||
		    !needs_forecast(ue, forecast->bearer)) {
			forecast_stop(forecaster, ue->index);
			continue;
		}
		foresee(forecast, ue);
		if (forecast->next_ns <= forecaster->clock->now_ns)
			turn_period(forecast, ue);
		plan(forecaster, ue);
	}
}
