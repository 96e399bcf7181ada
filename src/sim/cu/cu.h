/*
 * A small simulated CU, with the scenario's downlink sources behind it. It gives each UE the
 * bearers of its class in the file, and verifies the uplink's packets. It has no socket or clock.
 */
#pragma once

#include "config/config.h"
#include "f1/gtpu.h"
#include "sim/air/violation.h"
#include "stats/stats.h"

struct cu;

/* The program around the CU embeds this. Bytes last only for the call, which must not enter the CU.
 */
struct cu_host {
	void (*send_f1ap)(struct cu_host *host, const uint8_t *bytes, size_t size);
	void (*send_gtpu)(struct cu_host *host, const struct gtpu_peer *peer, const uint8_t *bytes,
			  size_t size);
	struct gtpu_peer address;      /* the CU's end of F1-U */
	struct violations *violations; /* of uplink packets that are damaged or repeated */
};

struct cu_counters {
	uint64_t f1_setups;
	uint64_t attaches; /* UEs that have confirmed their first bearers */
	uint64_t reconfigurations, releases, rejections, pages;
	uint64_t refused_drbs, timeouts;
	uint64_t bad_messages; /* the DU's that are wrong, and its Error Indications */
	uint64_t ul_packets[CONFIG_MAX_SERVICES];
	uint32_t connected; /* UEs that have their bearers now */
};

/* `config` and `host` must outlive it. NULL if memory is short. */
struct cu *cu_create(const struct config *config, uint64_t seed, struct cu_host *host);
void cu_destroy(struct cu *cu);

/* The association is gone, and with it every UE's context. */
void cu_disconnected(struct cu *cu);

void cu_receive_f1ap(struct cu *cu, const uint8_t *bytes, size_t size);
void cu_receive_gtpu(struct cu *cu, const struct gtpu_peer *peer, const uint8_t *bytes,
		     size_t size);

/* Sends the packets that have arrived by this air time, and runs the timers. */
void cu_advance(struct cu *cu, int64_t air_ns);

/*
 * A UE is known by its serial number: see sim/air/nas.h. Both return false unless it is connected
 * and in no other procedure. A released UE is paged until it comes back. Bit i of `bearers` stands
 * for bearer i of the UE's class.
 */
bool cu_release_ue(struct cu *cu, uint32_t serial);
bool cu_set_bearers(struct cu *cu, uint32_t serial, uint32_t bearers);

/* Resets the whole interface, TS 38.473 8.2.1. */
void cu_reset(struct cu *cu);

/* No more downlink packets arrive, so the queues drain. */
void cu_stop_sources(struct cu *cu);

/* The file's class of the UE with this C-RNTI, or NULL if it has not said. */
const struct ue_class_config *cu_ue_class(const struct cu *cu, uint16_t rnti);

const struct cu_counters *cu_counters(const struct cu *cu);

/* Completes the UEs' counts of the downlink with what only its sender knows. */
void cu_complete_stats(const struct cu *cu, struct stats *stats);
