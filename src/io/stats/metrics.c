#include "io/stats/metrics.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/stats/f1_counters.h"

enum {
	LABELS_SIZE = 256,
	CQIS = 16,
};

/* A uint64_t in some struct. By Prometheus's custom, a name that ends in _total is a counter's. */
struct metric {
	const char *name;
	size_t offset;
	const char *help;
};

#define OF(type, member) offsetof(struct type, member)

static const struct metric cell_metrics[] = {
	{"slots_total", OF(stats, slots), "Slots of air time."},
	{"late_slots_total", OF(stats, late_slots),
	 "Slots that were skipped or scheduled too late."},
	{"bad_messages_total", OF(stats, bad_messages), "nFAPI messages that were dropped."},
	{"unexpected_feedback_total", OF(stats, unexpected_feedback),
	 "Feedback that nothing was waiting for."},
	{"lch_grants_total", OF(stats, dl.lch_grants), "Downlink grants of localized channels."},
	{"dch_grants_total", OF(stats, dl.dch_grants), "Downlink grants of distributed channels."},
	{"stranded_resource_blocks_total", OF(stats, dl.stranded_rbs),
	 "Empty blocks that no bitmap could reach."},
	{"punctures_total", OF(stats, dl.punctures), "Grants that overwrote another."},
	{"free_symbol_grants_total", OF(stats, dl.free_symbol_grants),
	 "Grants in symbols that a partial retransmission freed."},
	{"mu_mimo_grants_total", OF(stats, dl.mu_mimo_grants),
	 "Grants that shared their resources with another UE."},
	{"uci_resource_elements_total", OF(stats, ul.uci_resource_elements),
	 "Resource elements of uplink control."},
	{"malformed_pdus_total", OF(stats, ul.malformed_pdus),
	 "Uplink PDUs that passed their CRC but could not be read."},
	{"access_preambles_total", OF(stats, access.preambles), "Preambles that the PHY reported."},
	{"access_responses_total", OF(stats, access.responses), "Preambles that were answered."},
	{"access_arrivals_total", OF(stats, access.arrivals),
	 "UEs that got a seat by random access."},
	{"access_refusals_total", OF(stats, access.refusals), "UEs that found no seat."},
	{"access_losses_total", OF(stats, access.losses),
	 "UEs that were removed for their silence."},
	{"pages_total", OF(stats, access.pages), "Paging messages sent."},
	{"data_clients", OF(stats, data.clients), "Clients of the data socket."},
	{"data_accepted_packets_total", OF(stats, data.accepted),
	 "Packets queued from the data socket."},
	{"data_delivered_packets_total", OF(stats, data.delivered),
	 "Packets that went to a subscriber."},
	{"data_unclaimed_packets_total", OF(stats, data.unclaimed),
	 "Packets from the air without a subscriber."},
	{"data_unread_packets_total", OF(stats, data.unread),
	 "Packets that a subscriber had no room for."},
	{"capture_written_pdus_total", OF(stats, capture.written), "MAC PDUs captured."},
	{"capture_dropped_pdus_total", OF(stats, capture.dropped),
	 "MAC PDUs for which the capture's disk was too slow."},
	{0},
};

static const struct metric link_metrics[] = {
	{"delivered_bytes_total", OF(link_stats, delivered_bytes),
	 "Delivered payload, without headers or padding."},
	{"grants_total", OF(link_stats, grants), "Grants."},
	{"grant_free_transmissions_total", OF(link_stats, grant_free),
	 "Transmissions of data without a DCI."},
	{"retransmissions_total", OF(link_stats, retransmissions), "HARQ retransmissions."},
	{"partial_retransmissions_total", OF(link_stats, partial_retransmissions),
	 "Retransmissions of only the code block groups that failed."},
	{"dropped_blocks_total", OF(link_stats, dropped_tbs),
	 "Transport blocks given up after the last HARQ round."},
	{"resource_elements_total", OF(link_stats, resource_elements),
	 "Resource elements granted."},
	{"retransmitted_resource_elements_total", OF(link_stats, retransmitted_resource_elements),
	 "Resource elements granted to retransmissions."},
	{"usable_resource_elements_total", OF(link_stats, shared_resource_elements),
	 "Resource elements that data could have used."},
	{0},
};

static const struct metric flow_metrics[] = {
	{"service_offered_packets_total", OF(flow_stats, offered), "Packets offered."},
	{"service_delivered_packets_total", OF(flow_stats, delivered), "Packets delivered."},
	{"service_on_time_packets_total", OF(flow_stats, on_time),
	 "Packets delivered within the service's deadline, if it has one."},
	{"service_dropped_packets_total", OF(flow_stats, dropped), "Packets dropped."},
	{"service_queued_packets", OF(flow_stats, queued), "Packets in a queue or on air."},
	{"service_backlog_bytes", OF(flow_stats, backlog_bytes),
	 "Bytes that wait for a grant; in the uplink, as the UEs have reported."},
	{"service_delivered_bytes_total", OF(flow_stats, delivered_bytes), "Delivered payload."},
	{"service_first_transmissions_total", OF(flow_stats, bler.sent[0]),
	 "First transmissions whose outcome is known."},
	{"service_first_failures_total", OF(flow_stats, bler.failed[0]),
	 "First transmissions that failed."},
	{"service_second_transmissions_total", OF(flow_stats, bler.sent[1]),
	 "Second transmissions whose outcome is known."},
	{"service_second_failures_total", OF(flow_stats, bler.failed[1]),
	 "Second transmissions that failed."},
	{0},
};

static const struct metric ue_link_metrics[] = {
	{"ue_delivered_bytes_total", OF(ue_link_stats, delivered_bytes), "Delivered payload."},
	{"ue_first_transmissions_total", OF(ue_link_stats, bler.sent[0]),
	 "First transmissions whose outcome is known."},
	{"ue_first_failures_total", OF(ue_link_stats, bler.failed[0]),
	 "First transmissions that failed."},
	{"ue_dropped_blocks_total", OF(ue_link_stats, dropped_tbs),
	 "Transport blocks given up after the last HARQ round."},
	{"ue_delivered_packets_total", OF(ue_link_stats, packets.delivered), "Packets delivered."},
	{"ue_dropped_packets_total", OF(ue_link_stats, packets.dropped), "Packets dropped."},
	{0},
};

/* The upper bounds of the buckets, up to a 0. */
static const uint32_t work_bounds_us[] = {5, 10, 20, 50, 100, 200, 350, 500, 1000, 2000, 5000, 0};
static const uint32_t latency_bounds_us[] = {250,    500,     1000,    2000,	 3000,
					     5000,   10000,   20000,   50000,	 100000,
					     300000, 1000000, 3000000, 10000000, 0};

static const char *const direction_names[DIRECTIONS] = {[DOWNLINK] = "dl", [UPLINK] = "ul"};

struct labels {
	char text[LABELS_SIZE];
};

static const struct labels no_labels;

/* There is room for our own labels, and last for a user's name with every byte escaped. */
static struct labels with(struct labels labels, const char *name, const char *value)
{
	char *end = strchr(labels.text, '\0'), *last = labels.text + LABELS_SIZE - sizeof("\\n\"");

	end += snprintf(end, (size_t)(last - end), "%s%s=\"", *labels.text ? "," : "", name);
	for (; *value && end < last; value++) {
		if (strchr("\\\"\n", *value))
			*end++ = '\\';
		*end++ = (char)(*value == '\n' ? 'n' : *value);
	}
	memcpy(end, "\"", sizeof("\""));
	return labels;
}

static struct labels directed(struct labels labels, size_t direction)
{
	return with(labels, "direction", direction_names[direction]);
}

static struct labels of_flow(const struct stats *stats, size_t flow)
{
	return with(directed(no_labels, flow % DIRECTIONS), "service",
		    stats->services[flow / DIRECTIONS].name);
}

static struct labels of_ue(const struct ue_stats *ue)
{
	char rnti[sizeof("0x4601")];

	snprintf(rnti, sizeof(rnti), "0x%04x", ue->rnti);
	return with(no_labels, "rnti", rnti);
}

static void declare_as(FILE *file, const char *name, const char *type, const char *help)
{
	fprintf(file, "# HELP nrsched_%s %s\n# TYPE nrsched_%s %s\n", name, help, name, type);
}

static void declare(FILE *file, const char *name, const char *help)
{
	const char *last_word = strrchr(name, '_');

	declare_as(file, name, last_word && strcmp(last_word, "_total") == 0 ? "counter" : "gauge",
		   help);
}

static void begin_sample(FILE *file, const char *name, const char *suffix, struct labels labels)
{
	if (*labels.text)
		fprintf(file, "nrsched_%s%s{%s} ", name, suffix, labels.text);
	else
		fprintf(file, "nrsched_%s%s ", name, suffix);
}

static void sample(FILE *file, const char *name, struct labels labels, uint64_t value)
{
	begin_sample(file, name, "", labels);
	fprintf(file, "%" PRIu64 "\n", value);
}

static void sample_field(FILE *file, const struct metric *metric, struct labels labels,
			 const void *record)
{
	uint64_t value;

	memcpy(&value, (const char *)record + metric->offset, sizeof(value));
	sample(file, metric->name, labels, value);
}

static void write_single(FILE *file, const char *name, double value, const char *help)
{
	declare(file, name, help);
	fprintf(file, "nrsched_%s %.15g\n", name, value);
}

static void write_histogram(FILE *file, const char *name, struct labels labels,
			    const struct histogram *ns, const uint32_t *bounds_us)
{
	const char *comma = *labels.text ? "," : "";

	for (; *bounds_us; bounds_us++)
		fprintf(file, "nrsched_%s_bucket{%s%sle=\"%g\"} %" PRIu64 "\n", name, labels.text,
			comma, *bounds_us / 1e6, histogram_count_up_to(ns, *bounds_us * 1000ULL));
	fprintf(file, "nrsched_%s_bucket{%s%sle=\"+Inf\"} %" PRIu64 "\n", name, labels.text, comma,
		ns->count);
	begin_sample(file, name, "_sum", labels);
	fprintf(file, "%.9f\n", histogram_sum(ns) / 1e9);
	begin_sample(file, name, "_count", labels);
	fprintf(file, "%" PRIu64 "\n", ns->count);
}

static void write_cell(FILE *file, const struct stats *stats)
{
	static const char work[] = "slot_work_seconds", refused[] = "data_refused_packets_total";

	declare(file, "build_info", "The daemon's version.");
	sample(file, "build_info", with(no_labels, "version", PACKAGE_VERSION), 1);
	write_single(file, "start_time_seconds", (double)stats->started_ms / 1e3,
		     "When the daemon started, since 1970.");
	write_single(file, "phy_connected", stats->has_phy, "1 if a PHY is being served.");
	write_single(file, "slot_length_seconds", (double)stats->slot_ns / 1e9, "A slot on air.");
	for (const struct metric *metric = cell_metrics; metric->name; metric++) {
		declare(file, metric->name, metric->help);
		sample_field(file, metric, no_labels, stats);
	}
	declare(file, refused, "Datagrams that the data socket refused.");
	for (enum refusal cause = REFUSAL_NONE + 1; cause < REFUSALS; cause++)
		sample(file, refused, with(no_labels, "cause", refusal_name(cause)),
		       stats->data.refused[cause]);
	declare_as(file, work, "histogram", "From a SLOT.indication to its last request.");
	write_histogram(file, work, no_labels, &stats->slot_work_ns, work_bounds_us);
}

static void write_links(FILE *file, const struct stats *stats)
{
	for (const struct metric *metric = link_metrics; metric->name; metric++) {
		declare(file, metric->name, metric->help);
		for (size_t direction = 0; direction < DIRECTIONS; direction++)
			sample_field(file, metric, directed(no_labels, direction),
				     &stats->link[direction]);
	}
}

static void write_slices(FILE *file, const struct stats *stats)
{
	static const char name[] = "slice_resource_elements_total";

	declare(file, name, "Resource elements granted to a slice.");
	for (size_t i = 0; i < STATS_MAX_SLICES && stats->slices[i].name; i++)
		for (size_t direction = 0; direction < DIRECTIONS; direction++)
			sample(file, name,
			       with(directed(no_labels, direction), "slice", stats->slices[i].name),
			       stats->slices[i].resource_elements[direction]);
}

static const struct flow_stats *flow_at(const struct stats *stats, size_t flow)
{
	return &stats->services[flow / DIRECTIONS].flow[flow % DIRECTIONS];
}

static void write_services(FILE *file, const struct stats *stats)
{
	static const char latency[] = "service_latency_seconds";
	size_t flows = stats->service_count * DIRECTIONS;

	for (const struct metric *metric = flow_metrics; metric->name; metric++) {
		declare(file, metric->name, metric->help);
		for (size_t i = 0; i < flows; i++)
			sample_field(file, metric, of_flow(stats, i), flow_at(stats, i));
	}
	declare_as(file, latency, "histogram",
		   "From a packet's arrival to the end of its decoding.");
	for (size_t i = 0; i < flows; i++)
		write_histogram(file, latency, of_flow(stats, i), &flow_at(stats, i)->latency_ns,
				latency_bounds_us);
}

/* Summarizes the UEs in a fixed number of series, however many there are. */
static void write_ue_summary(FILE *file, const struct stats *stats, size_t shown)
{
	uint64_t by_cqi[CQIS] = {0};
	char cqi_text[4];

	write_single(file, "ues", (double)stats->ue_count, "UEs in the cell.");
	write_single(file, "ues_without_series", (double)(stats->ue_count - shown),
		     "UEs past metrics.ues, which have no series of their own.");
	for (size_t i = 0; i < stats->ue_count; i++)
		by_cqi[MIN(stats->ues[i].cqi, CQIS - 1)]++;
	declare(file, "ues_by_cqi", "UEs with this wideband CQI.");
	for (uint32_t cqi = 0; cqi < CQIS; cqi++) {
		snprintf(cqi_text, sizeof(cqi_text), "%u", cqi);
		sample(file, "ues_by_cqi", with(no_labels, "cqi", cqi_text), by_cqi[cqi]);
	}
}

static void write_ues(FILE *file, const struct ue_stats *ues, size_t count)
{
	declare(file, "ue_cqi", "The wideband CQI.");
	for (size_t i = 0; i < count; i++)
		sample(file, "ue_cqi", of_ue(&ues[i]), ues[i].cqi);
	declare(file, "ue_busy_harq_processes", "Busy HARQ processes of both directions.");
	for (size_t i = 0; i < count; i++)
		sample(file, "ue_busy_harq_processes", of_ue(&ues[i]), ues[i].harq_busy);
	declare(file, "ue_mcs", "The MCS of the latest new block.");
	for (size_t i = 0; i < count; i++)
		for (size_t direction = 0; direction < DIRECTIONS; direction++)
			sample(file, "ue_mcs", directed(of_ue(&ues[i]), direction),
			       ues[i].link[direction].mcs);
	for (const struct metric *metric = ue_link_metrics; metric->name; metric++) {
		declare(file, metric->name, metric->help);
		for (size_t i = 0; i < count; i++)
			for (size_t direction = 0; direction < DIRECTIONS; direction++)
				sample_field(file, metric, directed(of_ue(&ues[i]), direction),
					     &ues[i].link[direction]);
	}
}

static void write_ue_delays(FILE *file, const struct ue_stats *ues, size_t count)
{
	static const char backlog[] = "ue_backlog_bytes", latency[] = "ue_latency_seconds";

	declare(file, backlog,
		"Bytes that wait for a grant; in the uplink, as the UE has reported.");
	for (size_t i = 0; i < count; i++)
		for (enum direction direction = 0; direction < DIRECTIONS; direction++)
			sample(file, backlog, directed(of_ue(&ues[i]), direction),
			       ue_stats_backlog_bytes(&ues[i], direction));
	declare_as(file, latency, "summary", "From a packet's arrival to the end of its decoding.");
	for (size_t i = 0; i < count * DIRECTIONS; i++) {
		const struct ue_stats *ue = &ues[i / DIRECTIONS];
		const struct packet_stats *packets = &ue->link[i % DIRECTIONS].packets;
		struct labels labels = directed(of_ue(ue), i % DIRECTIONS);

		begin_sample(file, latency, "_sum", labels);
		fprintf(file, "%.6f\n", (double)packets->latency_sum_us / 1e6);
		begin_sample(file, latency, "_count", labels);
		fprintf(file, "%" PRIu64 "\n", packets->timed);
	}
}

static void write_f1(FILE *file, const struct f1_stats *f1)
{
	declare(file, "f1_state", "1 for the state that F1 is in.");
	for (enum f1_state state = F1_ABSENT + 1; state < F1_STATES; state++)
		sample(file, "f1_state", with(no_labels, "state", f1_state_name(state)),
		       state == f1->state);
	for (const struct f1_counter *counter = f1_counters; counter->name; counter++) {
		char name[64];

		snprintf(name, sizeof(name), "f1_%s_total", counter->name);
		declare(file, name, counter->help);
		sample(file, name, no_labels, f1_counter_value(counter, f1));
	}
}

static void write_contexts(FILE *file, const struct stats *stats, size_t shown)
{
	const struct ue_stats *ues = stats->ues;
	uint64_t by_state[CONTEXT_STATES] = {0};

	for (size_t i = 0; i < stats->ue_count; i++)
		by_state[ues[i].context.state]++;
	declare(file, "ues_by_state", "UEs whose F1 context is in this state.");
	for (enum context_state state = CONTEXT_NONE + 1; state < CONTEXT_STATES; state++)
		sample(file, "ues_by_state", with(no_labels, "state", context_state_name(state)),
		       by_state[state]);
	declare(file, "ue_state", "1, with the state of the UE's F1 context.");
	for (size_t i = 0; i < shown; i++)
		sample(file, "ue_state",
		       with(of_ue(&ues[i]), "state", context_state_name(ues[i].context.state)), 1);
	declare(file, "ue_drbs", "The UE's data radio bearers.");
	for (size_t i = 0; i < shown; i++)
		sample(file, "ue_drbs", of_ue(&ues[i]), ues[i].context.drb_count);
}

char *metrics_text(const struct stats *stats, size_t most_ues)
{
	size_t size, shown = MIN(stats->ue_count, most_ues);
	char *text = NULL;
	FILE *file = open_memstream(&text, &size);
	bool has_failed;

	if (!file)
		return NULL;
	write_cell(file, stats);
	write_links(file, stats);
	write_slices(file, stats);
	write_services(file, stats);
	write_ue_summary(file, stats, shown);
	write_ues(file, stats->ues, shown);
	write_ue_delays(file, stats->ues, shown);
	if (stats->f1.state != F1_ABSENT) {
		write_f1(file, &stats->f1);
		write_contexts(file, stats, shown);
	}
	has_failed = ferror(file);
	if (fclose(file) == 0 && !has_failed)
		return text;
	free(text);
	return NULL;
}
