#include "apps/nrsched-sim/bench/decide.h"

#include <stdlib.h>

#include "io/loop/clock.h"
#include "rrm/rrm.h"

enum {
	FEEDBACK_DELAY_SLOTS = 6, /* as in OCUDU's benchmark */
	FULL_BUFFER_BYTES = 1000000,
	HEADER_BYTES = 3,
	MOST_ARRIVALS = 8, /* in one slot */
};

/* An urgent packet. */
struct arrival {
	uint32_t ue_index, symbol, bytes;
};

struct bench {
	const struct config *config;
	struct result *result;
	struct cell_listener listener;
	struct cell *cell;
	struct rng rng;
	struct fake_feedback feedback;
	struct fake_feedback_slot answers[FEEDBACK_DELAY_SLOTS];
	struct arrival arrivals[MOST_ARRIVALS];
	size_t arrival_count;
	uint32_t tb_bytes[CONFIG_MAX_UES][HARQ_PROCESSES];
	bool served[CONFIG_MAX_UES];
	struct delivery {
		uint16_t ue_index;
		uint8_t harq;
	} deliveries[SLOT_MAX_PUCCHS * HARQ_PROCESSES]; /* in this slot */
	size_t delivery_count;
};

static void on_delivered(struct cell_listener *listener, uint32_t ue_index, uint32_t harq,
			 int64_t decoded_ns)
{
	struct bench *bench = CONTAINER_OF(listener, struct bench, listener);

	(void)decoded_ns;
	bench->deliveries[bench->delivery_count++] =
		(struct delivery){(uint16_t)ue_index, (uint8_t)harq};
}

static void on_lost(struct cell_listener *listener, uint32_t ue_index, uint32_t harq)
{
	(void)listener, (void)ue_index, (void)harq;
}

static const struct traffic *traffic_of(const struct bench *bench, uint32_t ue_index)
{
	return config_traffic(bench->config, bench->feedback.ue_class_of[ue_index], 0, DOWNLINK);
}

static void refill(struct bench *bench, uint32_t ue_index, int64_t now_ns)
{
	if (traffic_of(bench, ue_index)->kind == TRAFFIC_FULL_BUFFER)
		cell_set_backlog(bench->cell, ue_index, 0, FULL_BUFFER_BYTES, now_ns);
}

static void attach_ues(struct bench *bench)
{
	const struct config *config = bench->config;

	for (uint32_t class_index = 0, ue_index = 0; class_index < config->cell.ue_class_count;
	     class_index++) {
		for (uint32_t i = 0; i < config->cell.ue_classes[class_index].count;
		     i++, ue_index++) {
			cell_attach(bench->cell, ue_index, class_index,
				    (uint16_t)(config->cell.ue_classes[class_index].rnti + i));
			refill(bench, ue_index, 0);
		}
	}
}

/* Urgent packets are for the first UE class. */
static void draw_arrivals(struct bench *bench)
{
	const struct traffic *traffic = traffic_of(bench, 0);
	uint32_t ues = bench->config->cell.ue_classes[0].count;
	double symbol_s = 1e-3 / SLOT_SYMBOLS / (1 << bench->config->cell.rrm->carrier.mu);

	bench->arrival_count = 0;
	for (uint32_t symbol = 0; traffic->kind == TRAFFIC_POISSON && symbol < SLOT_SYMBOLS;
	     symbol++)
		if (bench->arrival_count < MOST_ARRIVALS &&
		    rng_chance(&bench->rng, traffic->per_second * ues * symbol_s))
			bench->arrivals[bench->arrival_count++] =
				(struct arrival){rng_between(&bench->rng, 0, ues - 1), symbol,
						 traffic->bytes + HEADER_BYTES};
}

/* The timed part. Like the MAC, it reports a backlog after each TB that it has filled. */
static const struct slot_result *decide(struct bench *bench, struct slot slot,
					const struct fake_feedback_slot *answers)
{
	uint32_t mu = bench->config->cell.rrm->carrier.mu;
	int64_t now_ns = slot_symbol_ns(slot, 0, mu);
	const struct slot_result *result;

	fake_feedback_apply(&bench->feedback, answers, bench->cell);
	result = cell_run_slot(bench->cell, slot);
	for (size_t i = 0; i < result->grant_count[DOWNLINK]; i++)
		refill(bench, result->grants[DOWNLINK][i].transmission.ue_index, now_ns);
	for (size_t i = 0; i < bench->arrival_count; i++) {
		const struct arrival *arrival = &bench->arrivals[i];

		cell_set_backlog(bench->cell, arrival->ue_index, 0, arrival->bytes,
				 slot_symbol_ns(slot, arrival->symbol, mu));
		cell_amend(bench->cell, arrival->symbol + 1);
	}
	return result;
}

static void count(struct bench *bench, const struct slot_result *decided)
{
	struct result *result = bench->result;

	for (size_t i = 0; i < bench->delivery_count; i++) {
		struct delivery delivery = bench->deliveries[i];

		result->dl_bytes += bench->tb_bytes[delivery.ue_index][delivery.harq];
		result->served_ues += !bench->served[delivery.ue_index];
		bench->served[delivery.ue_index] = true;
	}
	bench->delivery_count = 0;
	for (size_t i = 0; i < decided->grant_count[DOWNLINK]; i++) {
		const struct transmission *sent = &decided->grants[DOWNLINK][i].transmission;

		bench->tb_bytes[sent->ue_index][sent->harq] = sent->tb_bytes;
	}
	result->dl_grants += decided->grant_count[DOWNLINK];
	result->dl_slots +=
		carrier_symbols(&bench->config->cell.rrm->carrier, decided->slot, DOWNLINK) > 0;
}

static void run_slots(struct bench *bench, uint64_t slots, struct decide_observer *observer)
{
	for (struct slot slot = {0}; (uint64_t)slot.count < slots; slot.count++) {
		struct fake_feedback_slot *answers =
			&bench->answers[slot.count % FEEDBACK_DELAY_SLOTS];
		const struct slot_result *result;
		int64_t start_ns;

		draw_arrivals(bench);
		start_ns = clock_now_ns();
		result = decide(bench, slot, answers);
		histogram_add(&bench->result->slot_ns, clock_now_ns() - start_ns);
		count(bench, result);
		fake_feedback_answer(&bench->feedback, result, answers);
		if (observer)
			observer->see(observer, result, answers);
	}
	bench->result->air_ns = slot_symbol_ns((struct slot){(int64_t)slots}, 0,
					       bench->config->cell.rrm->carrier.mu);
}

bool decide_run(const struct config *config, uint64_t slots, struct decide_observer *observer,
		struct result *result)
{
	struct bench *bench = calloc(1, sizeof(*bench));
	struct stats *stats = stats_create(config->cell.service_count, 0);
	struct cell *cell =
		bench && stats ? cell_create(&config->cell, stats, &bench->listener) : NULL;

	if (cell) {
		bench->config = config;
		bench->result = result;
		bench->listener = (struct cell_listener){on_delivered, .lost = on_lost};
		bench->cell = cell;
		bench->rng = rng_seed(1, 1);
		fake_feedback_init(&bench->feedback, config);
		attach_ues(bench);
		run_slots(bench, slots, observer);
	}
	cell_destroy(cell);
	stats_destroy(stats);
	free(bench);
	return cell != NULL;
}
