#include "io/stats/report.h"

#include <errno.h>
#include <stdlib.h>

#include "io/stats/f1_counters.h"
#include "io/stats/tables.h"

enum {
	SIGNIFICANT_DIGITS = 6
};

/* A NULL value, which is a failed allocation, makes the whole object NULL. */
struct member {
	const char *key;
	json_t *value;
};

#define EXTEND(object, ...) \
	extend(object, (struct member[]){__VA_ARGS__}, \
	       sizeof((struct member[]){__VA_ARGS__}) / sizeof(struct member))
#define OBJECT(...) EXTEND(json_object(), __VA_ARGS__)

/* Takes over the object and the values. */
static json_t *extend(json_t *object, const struct member *members, size_t count)
{
	bool failed = false;

	for (size_t i = 0; i < count; i++)
		failed |= json_object_set_new(object, members[i].key, members[i].value) != 0;
	if (failed) {
		json_decref(object);
		return NULL;
	}
	return object;
}

/* Likewise for an array. */
static json_t *append(json_t *array, json_t *value)
{
	if (json_array_append_new(array, value) == 0)
		return array;
	json_decref(array);
	return NULL;
}

static json_t *counter(uint64_t value)
{
	return json_integer((json_int_t)value);
}

static json_t *ratio(double part, double whole)
{
	return json_real(whole > 0 ? part / whole : 0);
}

static json_t *mbps(const struct stats *stats, uint64_t bytes)
{
	return ratio(8e3 * (double)bytes, (double)stats->slots * (double)stats->slot_ns);
}

static json_t *bler(const struct bler_stats *stats, size_t round)
{
	return ratio((double)stats->failed[round], (double)stats->sent[round]);
}

static json_t *quantile(const struct histogram *histogram, double share, double unit_ns)
{
	return ratio((double)histogram_quantile(histogram, share), unit_ns);
}

static json_t *slot_work_json(const struct histogram *ns)
{
	return OBJECT({"p50", quantile(ns, 0.5, 1e3)}, {"p99", quantile(ns, 0.99, 1e3)},
		      {"p99_9", quantile(ns, 0.999, 1e3)}, {"max", ratio((double)ns->max, 1e3)});
}

static json_t *latency_json(const struct histogram *ns)
{
	return OBJECT({"mean", ratio(histogram_mean(ns), 1e6)}, {"p50", quantile(ns, 0.5, 1e6)},
		      {"p99", quantile(ns, 0.99, 1e6)}, {"p99_999", quantile(ns, 0.99999, 1e6)},
		      {"max", ratio((double)ns->max, 1e6)});
}

static json_t *link_json(const struct stats *stats, enum direction direction)
{
	const struct link_stats *link = &stats->link[direction];

	return OBJECT({"mbps", mbps(stats, link->delivered_bytes)},
		      {"grants", counter(link->grants)}, {"grant_free", counter(link->grant_free)},
		      {"retransmissions", counter(link->retransmissions)},
		      {"partial_retransmissions", counter(link->partial_retransmissions)},
		      {"dropped_blocks", counter(link->dropped_tbs)},
		      {"resource_elements", counter(link->resource_elements)},
		      {"retransmitted_resource_elements",
		       counter(link->retransmitted_resource_elements)});
}

static json_t *downlink_json(const struct stats *stats)
{
	const struct downlink_stats *dl = &stats->dl;

	return EXTEND(link_json(stats, DOWNLINK), {"lch_grants", counter(dl->lch_grants)},
		      {"dch_grants", counter(dl->dch_grants)},
		      {"stranded_rbs", counter(dl->stranded_rbs)},
		      {"punctures", counter(dl->punctures)},
		      {"free_symbol_grants", counter(dl->free_symbol_grants)},
		      {"mu_mimo_grants", counter(dl->mu_mimo_grants)});
}

static json_t *uplink_json(const struct stats *stats)
{
	const struct uplink_stats *ul = &stats->ul;
	json_t *object =
		EXTEND(link_json(stats, UPLINK), {"malformed_pdus", counter(ul->malformed_pdus)},
		       {"uci_resource_elements", counter(ul->uci_resource_elements)},
		       {"ack_bits", counter(ul->ack_bits)},
		       {"pusch_uci_resource_elements", counter(ul->pusch_uci_resource_elements)},
		       {"pusch_ack_resource_elements", counter(ul->pusch_ack_resource_elements)},
		       {"pusch_ack_bits", counter(ul->pusch_ack_bits)});

	return stats->simulated ? EXTEND(object, {"ack_errors", counter(ul->ack_errors)},
					 {"pusch_ack_lost", counter(ul->pusch_ack_lost)})
				: object;
}

static json_t *flow_json(const struct stats *stats, const struct flow_stats *flow)
{
	return OBJECT({"mcs_table", flow->mcs_table ? json_string(flow->mcs_table) : json_null()},
		      {"offered", counter(flow->offered)}, {"delivered", counter(flow->delivered)},
		      {"on_time", counter(flow->on_time)}, {"dropped", counter(flow->dropped)},
		      {"queued", counter(flow->queued)},
		      {"backlog_bytes", counter(flow->backlog_bytes)},
		      {"mbps", mbps(stats, flow->delivered_bytes)},
		      {"first_bler", bler(&flow->bler, 0)}, {"second_bler", bler(&flow->bler, 1)},
		      {"padding_bits", counter(flow->padding_bits)},
		      {"latency_ms", latency_json(&flow->latency_ns)});
}

static json_t *services_json(const struct stats *stats)
{
	json_t *services = json_object();

	for (size_t i = 0; services && i < stats->service_count; i++) {
		const struct service_stats *service = &stats->services[i];
		json_t *flows = OBJECT({"dl", flow_json(stats, &service->flow[DOWNLINK])},
				       {"ul", flow_json(stats, &service->flow[UPLINK])});

		services = EXTEND(services, {service->name, flows});
	}
	return services;
}

static json_t *ue_latency_json(const struct packet_stats *packets)
{
	return OBJECT(
		{"mean", ratio((double)packets->latency_sum_us / 1e3, (double)packets->timed)},
		{"max", ratio((double)packets->latency_max_us, 1e3)});
}

static json_t *ue_link_json(const struct stats *stats, const struct ue_stats *ue,
			    enum direction direction)
{
	const struct ue_link_stats *link = &ue->link[direction];

	return OBJECT({"mbps", mbps(stats, link->delivered_bytes)}, {"mcs", counter(link->mcs)},
		      {"first_bler", bler(&link->bler, 0)},
		      {"backlog_bytes", counter(ue_stats_backlog_bytes(ue, direction))},
		      {"delivered", counter(link->packets.delivered)},
		      {"dropped", counter(link->packets.dropped)},
		      {"dropped_blocks", counter(link->dropped_tbs)},
		      {"latency_ms", ue_latency_json(&link->packets)});
}

static json_t *drb_json(const struct stats *stats, const struct drb_stats *drb)
{
	bool has_service = drb->service < stats->service_count;

	return OBJECT({"id", counter(drb->id)}, {"lcid", counter(drb->lcid)},
		      {"5qi", drb->five_qi ? counter(drb->five_qi) : json_null()},
		      {"service",
		       has_service ? json_string(stats->services[drb->service].name) : json_null()},
		      {"rlc", json_string(drb->is_am ? "am" : "um")});
}

static json_t *context_json(const struct stats *stats, const struct ue_context_stats *context)
{
	json_t *drbs = json_array();

	for (size_t i = 0; i < context->drb_count; i++)
		drbs = append(drbs, drb_json(stats, &context->drbs[i]));
	return OBJECT(
		{"state", json_string(context_state_name(context->state))},
		{"du_ue_id", counter(context->du_ue_id)},
		{"cu_ue_id", context->cu_ue_id < 0 ? json_null() : json_integer(context->cu_ue_id)},
		{"drbs", drbs});
}

static json_t *ue_json(const struct stats *stats, const struct ue_stats *ue)
{
	json_t *object = OBJECT({"rnti", counter(ue->rnti)}, {"cqi", counter(ue->cqi)},
				{"harq_busy", counter(ue->harq_busy)},
				{"mode", json_string(ue->on_dch ? "dch" : "lch")},
				{"dl", ue_link_json(stats, ue, DOWNLINK)},
				{"ul", ue_link_json(stats, ue, UPLINK)});

	if (ue->context.state == CONTEXT_NONE)
		return object;
	return EXTEND(object, {"f1", context_json(stats, &ue->context)});
}

static json_t *ues_json(const struct stats *stats)
{
	json_t *ues = json_array();

	for (size_t i = 0; i < stats->ue_count; i++)
		ues = append(ues, ue_json(stats, &stats->ues[i]));
	return ues;
}

static json_t *data_json(const struct data_stats *data)
{
	json_t *refused = json_object();

	for (enum refusal cause = REFUSAL_NONE + 1; cause < REFUSALS; cause++)
		refused = EXTEND(refused, {refusal_name(cause), counter(data->refused[cause])});
	return OBJECT({"clients", counter(data->clients)}, {"accepted", counter(data->accepted)},
		      {"delivered", counter(data->delivered)},
		      {"unclaimed", counter(data->unclaimed)}, {"unread", counter(data->unread)},
		      {"unread_replies", counter(data->unread_replies)}, {"refused", refused});
}

static json_t *capture_json(const struct capture_stats *capture)
{
	return OBJECT({"running", json_boolean(capture->is_running)},
		      {"written", counter(capture->written)},
		      {"dropped", counter(capture->dropped)});
}

static json_t *access_json(const struct access_stats *access)
{
	return OBJECT({"preambles", counter(access->preambles)},
		      {"responses", counter(access->responses)},
		      {"arrivals", counter(access->arrivals)},
		      {"refusals", counter(access->refusals)}, {"losses", counter(access->losses)},
		      {"pages", counter(access->pages)});
}

static json_t *f1_json(const struct f1_stats *f1)
{
	json_t *object = OBJECT({"state", json_string(f1_state_name(f1->state))});

	for (const struct f1_counter *each = f1_counters; each->name; each++)
		object = EXTEND(object, {each->name, counter(f1_counter_value(each, f1))});
	return object;
}

static json_t *share(const struct stats *stats, const struct slice_stats *slice,
		     enum direction direction)
{
	return ratio((double)slice->resource_elements[direction],
		     (double)stats->link[direction].shared_resource_elements);
}

static json_t *slices_json(const struct stats *stats)
{
	json_t *slices = json_object();

	for (const struct slice_stats *slice = stats->slices;
	     slice < stats->slices + STATS_MAX_SLICES && slice->name; slice++) {
		json_t *shares = OBJECT({"dl_share", share(stats, slice, DOWNLINK)},
					{"ul_share", share(stats, slice, UPLINK)});

		slices = EXTEND(slices, {slice->name, shares});
	}
	return slices;
}

json_t *report_json(const struct stats *stats)
{
	json_t *report =
		OBJECT({"schema", counter(REPORT_SCHEMA)}, {"slots", counter(stats->slots)},
		       {"late_slots", counter(stats->late_slots)},
		       {"bad_messages", counter(stats->bad_messages)},
		       {"unexpected_feedback", counter(stats->unexpected_feedback)},
		       {"connected_ues", counter(stats->ue_count)});

	if (stats->simulated)
		report = EXTEND(report, {"violations", counter(stats->violations)});
	if (stats->f1.state != F1_ABSENT)
		report = EXTEND(report, {"f1", f1_json(&stats->f1)});
	return EXTEND(report, {"slot_us", slot_work_json(&stats->slot_work_ns)},
		      {"dl", downlink_json(stats)}, {"ul", uplink_json(stats)},
		      {"data", data_json(&stats->data)}, {"capture", capture_json(&stats->capture)},
		      {"access", access_json(&stats->access)}, {"slices", slices_json(stats)},
		      {"services", services_json(stats)}, {"ues", ues_json(stats)});
}

char *report_text(const json_t *report)
{
	return json_dumps(report, JSON_COMPACT | JSON_ENSURE_ASCII |
					  JSON_REAL_PRECISION(SIGNIFICANT_DIGITS));
}

bool report_print(const json_t *report, bool as_json, FILE *file)
{
	if (as_json) {
		char *text = report_text(report);

		if (!text) {
			errno = ENOMEM;
			return false;
		}
		fprintf(file, "%s\n", text);
		free(text);
	} else {
		tables_print(report, file);
	}
	return fflush(file) == 0 && !ferror(file);
}

bool stats_print(const struct stats *stats, bool as_json, FILE *file)
{
	json_t *report = report_json(stats);
	bool printed = report && report_print(report, as_json, file);

	if (!report)
		errno = ENOMEM;
	json_decref(report);
	return printed;
}
