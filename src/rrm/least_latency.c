#include "rrm/least_latency.h"

#include <math.h>

#include "nr/processing.h"

static bool has_symbols(const struct latency_path *path, enum direction direction, uint32_t slot,
			uint16_t symbols)
{
	return (carrier_symbols(path->carrier, (struct slot){slot}, direction) & symbols) ==
	       symbols;
}

/* The end of the first symbol of a direction from this one on. RRM has seen that there is one. */
static uint32_t after_next_symbol(const struct latency_path *path, enum direction direction,
				  uint32_t symbol)
{
	while (!has_symbols(path, direction, symbol / SLOT_SYMBOLS,
			    symbol_run(symbol % SLOT_SYMBOLS, 1)))
		symbol++;
	return symbol + 1;
}

/* The first symbol that the scheduler can fill with what it learns at this one. */
static uint32_t after_lead(const struct latency_path *path, uint32_t symbol)
{
	symbol += path->lead_symbols;
	return path->starts_mid_slot ? symbol : div_ceil(symbol, SLOT_SYMBOLS) * SLOT_SYMBOLS;
}

/* When the UE knows that it may send: at once, or after an SR and a DCI. */
static uint32_t granted_symbol(const struct latency_path *path, uint32_t arrival)
{
	if (!path->needs_request)
		return arrival;
	return after_next_symbol(path, DOWNLINK,
				 after_lead(path, after_next_symbol(path, UPLINK, arrival)));
}

/* The symbols from `from` to the TDRA's next start; infinite if the pattern has no place for it. */
static double wait_symbols(const struct latency_path *path, const struct tdra *tdra, double from)
{
	uint32_t first = (uint32_t)(from / SLOT_SYMBOLS);

	for (uint32_t slot = first; slot <= first + path->carrier->tdd.slots; slot++) {
		double start = slot * SLOT_SYMBOLS + tdra->start;

		if (start >= from && has_symbols(path, path->direction, slot, tdra_symbols(tdra)))
			return start - from;
	}
	return INFINITY;
}

static struct latency latency_by(const struct latency_path *path, const struct tdra *tdra,
				 uint32_t arrival)
{
	struct latency latency = {.air = tdra->length};
	double ready;

	if (path->direction == DOWNLINK) {
		latency.lead = path->lead_symbols;
		latency.processing = processing_pdsch_halves(path->dedicated, tdra, 0) / 2.0;
		ready = after_lead(path, arrival);
		latency.alignment = ready - arrival - latency.lead;
	} else {
		uint32_t granted = granted_symbol(path, arrival);

		latency.lead = path->needs_request ? path->lead_symbols : 0;
		latency.processing = processing_pusch_halves(path->dedicated, true) / 2.0;
		ready = granted + latency.processing;
		latency.alignment = granted - arrival - latency.lead;
	}
	latency.alignment += wait_symbols(path, tdra, ready);
	return latency;
}

static struct latency latency_from(const struct latency_path *path, uint32_t arrival)
{
	const struct pxsch_config *pxsch = &path->dedicated->pxsch[path->direction];
	struct latency least = {.alignment = INFINITY};

	for (size_t i = 0; i < pxsch->tdra_count; i++) {
		struct latency latency = latency_by(path, &pxsch->tdras[i], arrival);

		if (latency_symbols(latency) < latency_symbols(least))
			least = latency;
	}
	return least;
}

struct latency_range least_latency(const struct latency_path *path)
{
	struct latency_range range = {.best.alignment = INFINITY};

	for (uint32_t arrival = 0; arrival < path->carrier->tdd.slots * (uint32_t)SLOT_SYMBOLS;
	     arrival++) {
		struct latency latency = latency_from(path, arrival);

		if (latency_symbols(latency) < latency_symbols(range.best))
			range.best = latency;
		if (latency_symbols(latency) > latency_symbols(range.worst))
			range.worst = latency;
	}
	return range;
}
