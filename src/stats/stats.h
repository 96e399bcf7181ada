/* What a cell has done since it started. nrschedctl(1) explains each field. */
#pragma once

#include "nr/allocation.h"
#include "stats/f1_stats.h"
#include "stats/histogram.h"
#include "stats/refusal.h"

enum {
	STATS_MAX_BEARERS = 10,
	STATS_MAX_SLICES = 16,
	STATS_MAX_SERVICES = 34, /* there is always room for these, since a reload may add some */
};

/* The TBs sent, and those that failed, in their first and their second transmission. */
struct bler_stats {
	uint64_t sent[2], failed[2];
};

struct link_stats {
	uint64_t delivered_bytes;
	uint64_t grants, retransmissions, partial_retransmissions;
	uint64_t resource_elements, retransmitted_resource_elements;
	uint64_t grant_free;		   /* by SPS or configured grant */
	uint64_t shared_resource_elements; /* all that data could have used */
	uint64_t dropped_tbs;		   /* TBs, after the last HARQ round */
};

struct downlink_stats {
	uint64_t lch_grants, dch_grants, stranded_rbs;
	uint64_t punctures, free_symbol_grants, mu_mimo_grants;
};

struct uplink_stats {
	uint64_t uci_resource_elements, ack_bits;
	uint64_t pusch_uci_resource_elements, pusch_ack_resource_elements, pusch_ack_bits;
	uint64_t ack_errors, pusch_ack_lost; /* simulated PHY only */
	uint64_t malformed_pdus;
};

/* One service in one direction. */
struct flow_stats {
	const char *mcs_table;
	uint64_t offered, delivered, on_time, dropped, queued; /* packets */
	uint64_t delivered_bytes, padding_bits;
	uint64_t backlog_bytes; /* see stats_sum_backlogs() */
	struct bler_stats bler;
	struct histogram latency_ns;
};

struct service_stats {
	const char *name;
	struct flow_stats flow[DIRECTIONS];
};

struct slice_stats {
	const char *name; /* NULL after the last */
	uint64_t resource_elements[DIRECTIONS];
};

struct access_stats {
	uint64_t preambles, responses, arrivals, losses;
	uint64_t refusals; /* of UEs for which no UE index was free */
	uint64_t pages;
};

/* One UE's packets in one direction. A histogram for each UE would take too much memory. */
struct packet_stats {
	uint64_t delivered, dropped;
	uint64_t timed; /* those delivered whose latency is known */
	uint64_t latency_sum_us, latency_max_us;
};

/* What the scheduler knows to wait on a bearer, with headers: in the uplink, from SRs and BSRs. */
struct bearer_stats {
	uint8_t service;
	uint32_t backlog_bytes[DIRECTIONS];
};

struct ue_link_stats {
	uint64_t delivered_bytes;
	uint8_t mcs; /* of the latest new TB */
	struct bler_stats bler;
	uint64_t dropped_tbs;
	struct packet_stats packets;
};

struct ue_stats {
	uint16_t rnti;
	uint8_t cqi;
	uint8_t harq_busy; /* processes of both directions */
	bool on_dch;
	struct ue_link_stats link[DIRECTIONS];
	struct ue_context_stats context;
	struct bearer_stats bearers[STATS_MAX_BEARERS]; /* zeroed after the last */
};

/* The socket of users' packets. */
struct data_stats {
	uint64_t clients, accepted, refused[REFUSALS];
	uint64_t delivered, unclaimed, unread, unread_replies;
};

struct capture_stats {
	uint64_t written, dropped; /* MAC PDUs */
	bool is_running;
};

struct stats {
	bool simulated;	    /* shows the fields that only the simulated PHY knows */
	int64_t slot_ns;    /* a slot's length on air: rates are over `slots` of them */
	bool has_phy;	    /* these two are the daemon's */
	int64_t started_ms; /* since 1970 */
	uint64_t slots, late_slots, bad_messages, unexpected_feedback, violations;
	struct histogram slot_work_ns;
	struct link_stats link[DIRECTIONS];
	struct downlink_stats dl;
	struct uplink_stats ul;
	struct data_stats data;
	struct capture_stats capture;
	struct access_stats access;
	struct f1_stats f1;
	struct slice_stats slices[STATS_MAX_SLICES];
	struct service_stats *services;
	size_t service_count;
	struct ue_stats *ues;
	size_t ue_count;
};

/* Zeroed, with `services` services and room for `ues` UEs. NULL if memory is short. */
struct stats *stats_create(size_t services, size_t ues);
void stats_destroy(struct stats *stats);

/* Sets each service's backlog from those of `ues`. */
void stats_sum_backlogs(struct stats *stats);

uint64_t ue_stats_backlog_bytes(const struct ue_stats *ue, enum direction direction);

static inline void packet_stats_time(struct packet_stats *packets, int64_t latency_ns)
{
	uint64_t latency_us = (uint64_t)MAX(latency_ns + 500, 0) / 1000;

	packets->timed++;
	packets->latency_sum_us += latency_us;
	packets->latency_max_us = MAX(packets->latency_max_us, latency_us);
}

/* `round` counts from 0; later rounds than the second are not kept. */
static inline void bler_stats_count(struct bler_stats *bler, uint32_t round, bool failed)
{
	if (round < COUNT_OF(bler->sent)) {
		bler->sent[round]++;
		bler->failed[round] += failed;
	}
}
