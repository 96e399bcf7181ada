#include "sim/traffic/traffic.h"

#include "nr/slot.h"

#define LONGEST_GAP_NS 1e18 /* thirty years; a longer one could overflow */

static double mean_gap_ns(const struct traffic *traffic)
{
	return (double)NS_PER_SECOND / traffic->per_second;
}

static void wait_for(struct traffic_source *source, double gap_ns)
{
	double exact_ns = gap_ns + source->early_ns;

	if (exact_ns < LONGEST_GAP_NS) {
		source->packets.next_ns += (int64_t)exact_ns;
		source->early_ns = exact_ns - floor(exact_ns);
	} else {
		source->packets.next_ns = PACKET_NEVER;
	}
}

static double first_gap_ns(struct traffic_source *source, int64_t now_ns)
{
	const struct traffic *traffic = &source->traffic;
	double gap_ns = mean_gap_ns(traffic),
	       ahead_ns = traffic->phase_ms * NS_PER_MS - (double)now_ns;

	if (traffic->phase_ms < 0)
		return rng_uniform(&source->rng) * gap_ns;
	return ahead_ns - floor(ahead_ns / gap_ns) * gap_ns;
}

static void step_packets(struct packet_source *packets)
{
	traffic_step(CONTAINER_OF(packets, struct traffic_source, packets));
}

struct traffic_source traffic_start(const struct traffic *traffic, struct rng rng, int64_t now_ns)
{
	struct traffic_source source = {
		.packets = {now_ns, traffic->bytes, traffic->kind == TRAFFIC_FULL_BUFFER,
			    step_packets},
		.traffic = *traffic,
		.rng = rng,
	};

	if (traffic->kind == TRAFFIC_PERIODIC)
		wait_for(&source, first_gap_ns(&source, now_ns));
	else
		traffic_step(&source);
	return source;
}

void traffic_step(struct traffic_source *source)
{
	switch (source->traffic.kind) {
	case TRAFFIC_POISSON:
		wait_for(source, rng_exponential(&source->rng, mean_gap_ns(&source->traffic)));
		break;
	case TRAFFIC_PERIODIC:
		wait_for(source, mean_gap_ns(&source->traffic));
		break;
	case TRAFFIC_NONE:
	case TRAFFIC_FULL_BUFFER:
		source->packets.next_ns = PACKET_NEVER;
		break;
	}
}
