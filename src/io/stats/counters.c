#include "io/stats/counters.h"

#include "io/stats/report.h"

#define WHOLE(value) ((json_int_t)(value))

/* Rounded to microseconds, so that it does not overflow. */
static json_int_t sum_us(const struct histogram *ns)
{
	return WHOLE(histogram_sum(ns) / 1e3);
}

static json_t *link_json(const struct link_stats *link)
{
	return json_pack("{sI sI sI sI sI}", "bytes", WHOLE(link->delivered_bytes), "grants",
			 WHOLE(link->grants), "retransmissions", WHOLE(link->retransmissions),
			 "resource_elements", WHOLE(link->resource_elements),
			 "usable_resource_elements", WHOLE(link->shared_resource_elements));
}

static json_t *flow_json(const struct flow_stats *flow)
{
	return json_pack("{sI sI sI sI sI sI sI sI sI sI}", "bytes", WHOLE(flow->delivered_bytes),
			 "backlog_bytes", WHOLE(flow->backlog_bytes), "blocks",
			 WHOLE(flow->bler.sent[0]), "failed", WHOLE(flow->bler.failed[0]),
			 "delivered", WHOLE(flow->delivered), "on_time", WHOLE(flow->on_time),
			 "dropped", WHOLE(flow->dropped), "queued", WHOLE(flow->queued), "timed",
			 WHOLE(flow->latency_ns.count), "latency_us", sum_us(&flow->latency_ns));
}

static json_t *service_json(const struct service_stats *service)
{
	return json_pack("{ss so so}", "name", service->name, "dl",
			 flow_json(&service->flow[DOWNLINK]), "ul",
			 flow_json(&service->flow[UPLINK]));
}

static json_t *ue_link_json(const struct ue_stats *ue, enum direction direction)
{
	const struct ue_link_stats *link = &ue->link[direction];

	return json_pack("{sI sI sI si sI sI sI sI}", "bytes", WHOLE(link->delivered_bytes),
			 "blocks", WHOLE(link->bler.sent[0]), "failed", WHOLE(link->bler.failed[0]),
			 "mcs", link->mcs, "backlog_bytes",
			 WHOLE(ue_stats_backlog_bytes(ue, direction)), "dropped",
			 WHOLE(link->packets.dropped), "timed", WHOLE(link->packets.timed),
			 "latency_us", WHOLE(link->packets.latency_sum_us));
}

/* Takes over both, and returns NULL if either is. */
static json_t *with_f1(json_t *object, json_t *f1)
{
	if (json_object_set_new(object, "f1", f1) == 0)
		return object;
	json_decref(object);
	return NULL;
}

static json_t *f1_json(const struct f1_stats *f1)
{
	return json_pack("{ss sI sI sI sI}", "state", f1_state_name(f1->state), "attaches",
			 WHOLE(f1->attaches), "releases", WHOLE(f1->releases), "bad_messages",
			 WHOLE(f1->bad_messages), "dropped_packets",
			 WHOLE(f1->bad_packets + f1->unknown_teids + f1->foreign_packets +
			       f1->dropped_packets));
}

static json_t *ue_json(const struct ue_stats *ue)
{
	json_t *object =
		json_pack("{si si si ss so so}", "rnti", ue->rnti, "cqi", ue->cqi, "harq_busy",
			  ue->harq_busy, "mode", ue->on_dch ? "dch" : "lch", "dl",
			  ue_link_json(ue, DOWNLINK), "ul", ue_link_json(ue, UPLINK));

	if (ue->context.state == CONTEXT_NONE)
		return object;
	return with_f1(object, json_pack("{ss si}", "state", context_state_name(ue->context.state),
					 "drbs", ue->context.drb_count));
}

/* Takes over both, and returns NULL if either is. */
static json_t *append(json_t *array, json_t *value)
{
	if (json_array_append_new(array, value) == 0)
		return array;
	json_decref(array);
	return NULL;
}

json_t *counters_json(const struct stats *stats)
{
	json_t *services = json_array(), *ues = json_array(), *object;

	for (size_t i = 0; i < stats->service_count; i++)
		services = append(services, service_json(&stats->services[i]));
	for (size_t i = 0; i < stats->ue_count; i++)
		ues = append(ues, ue_json(&stats->ues[i]));
	object = json_pack("{si sI sb sI sI sI sI sI sI so so so so}", "schema", REPORT_SCHEMA,
			   "started_ms", WHOLE(stats->started_ms), "has_phy", stats->has_phy,
			   "slot_ns", WHOLE(stats->slot_ns), "slots", WHOLE(stats->slots),
			   "late_slots", WHOLE(stats->late_slots), "bad_messages",
			   WHOLE(stats->bad_messages), "timed", WHOLE(stats->slot_work_ns.count),
			   "work_us", sum_us(&stats->slot_work_ns), "dl",
			   link_json(&stats->link[DOWNLINK]), "ul", link_json(&stats->link[UPLINK]),
			   "services", services, "ues", ues);
	return stats->f1.state == F1_ABSENT ? object : with_f1(object, f1_json(&stats->f1));
}
