#include "sim/run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "fapi/p7_endpoint.h"
#include "rrm/rrm.h"
#include "sim/faults.h"
#include "sim/local_cell.h"
#include "sim/traffic/cell_traffic.h"
#include "util/log.h"

/*
 * Indications reach the MAC within the PHY's call. Its requests wait in `queue` until that call
 * has returned, because an endpoint cannot receive while it sends; no air time passes meanwhile.
 */
struct run {
	const struct config *config;
	struct run_tap *tap;
	struct slot end;
	int64_t indicated_ns; /* when the MAC received its latest SLOT.indication */
	int64_t amend_ns;     /* when it wants to amend that slot, or INT64_MAX */
	bool amends;

	struct mac *mac;
	struct mac_host mac_host;
	struct p7_endpoint *mac_end;
	struct p7_sink to_queue;

	struct phy *phy;
	struct phy_host phy_host;
	struct p7_endpoint *phy_end;
	struct p7_sink to_faults;

	struct faults *faults;
	struct faults_sink to_mac;

	struct local_f1 *f1; /* in a DU */
	bool is_tick_due;

	struct capture *capture;
	struct recorder *recorder;
	struct local_cell cell;
	struct timeline timeline;
	struct reload reload;

	uint64_t refused;    /* indications that the MAC could not decode or use */
	uint64_t own_faults; /* messages that could not be written, or requests read */
	uint8_t indication[P7_MAX_DATAGRAM_BYTES];
	size_t queued_bytes;
	uint8_t queue[P7_MAX_MESSAGE_BYTES]; /* each datagram after its size */
};

/* Injected faults affect only indications, so this is a defect of the MAC or the PHY. */
static void count_own_fault(struct run *run, const char *what, const char *why)
{
	if (run->own_faults++ == 0)
		log_warning("dropped %s: %s", what, why);
}

static bool passes_tap(struct run *run, const struct p7_message *message)
{
	/* The message lies in one of the run's own endpoints, so it may be changed. */
	if (run->tap && run->tap->alter)
		run->tap->alter(run->tap, (struct p7_message *)message);
	return !run->tap || !run->tap->see || run->tap->see(run->tap, message);
}

static void relay(struct run *run, uint8_t *datagram, size_t size)
{
	if (run->tap && run->tap->relay)
		run->tap->relay(run->tap, datagram, size);
}

static void hand_over(struct run *run, enum direction direction, uint16_t rnti, uint32_t bearer,
		      struct p7_bytes packet)
{
	if (run->tap && run->tap->deliver)
		run->tap->deliver(run->tap, direction, rnti, bearer, packet);
}

static void give_turn(struct run *run, bool to_mac)
{
	if (run->tap && run->tap->turn)
		run->tap->turn(run->tap, to_mac);
}

static void lose_request(struct run *run, const char *why)
{
	count_own_fault(run, "a request", why);
	phy_request_lost(run->phy);
}

static void mac_sends(struct mac_host *host, const struct p7_message *request)
{
	struct run *run = CONTAINER_OF(host, struct run, mac_host);
	const char *fault = p7_endpoint_send(run->mac_end, request, 0);

	if (fault)
		lose_request(run, fault);
}

static void mac_releases(struct mac_host *host, uint16_t rnti, uint32_t bearer, uint64_t packet)
{
	struct run *run = CONTAINER_OF(host, struct run, mac_host);

	give_turn(run, false);
	phy_released(run->phy, rnti, bearer, packet);
	give_turn(run, true);
}

static void mac_delivers(struct mac_host *host, uint16_t rnti, uint32_t bearer,
			 const uint8_t *packet, size_t size)
{
	hand_over(CONTAINER_OF(host, struct run, mac_host), UPLINK, rnti, bearer,
		  (struct p7_bytes){packet, (uint32_t)size});
}

/* Attaches and detaches UEs in place of the RRC layer. */
static void mac_announces(struct mac_host *host, const struct mac_event *event)
{
	struct run *run = CONTAINER_OF(host, struct run, mac_host);
	const struct mac_ue_id *ue = &event->ue;

	give_turn(run, false);
	if (event->kind == MAC_UE_LOST)
		phy_detach(run->phy, ue->rnti);
	else if (!phy_admit(run->phy, ue->ue_class, ue->ue_index, ue->rnti))
		count_own_fault(run, "an arrival", "the PHY has no place for it");
	give_turn(run, true);
}

static void mac_decides(struct mac_host *host, const struct slot_result *result)
{
	recorder_add(CONTAINER_OF(host, struct run, mac_host)->recorder, result);
}

static void mac_taps(struct mac_host *host, const struct mac_tapped_pdu *tb)
{
	capture_add(CONTAINER_OF(host, struct run, mac_host)->capture, tb);
}

static void enqueue(struct p7_sink *sink, uint8_t *datagram, size_t size)
{
	struct run *run = CONTAINER_OF(sink, struct run, to_queue);

	relay(run, datagram, size);
	if (sizeof(size) + size > sizeof(run->queue) - run->queued_bytes) {
		lose_request(run, "too much for one slot");
		return;
	}
	memcpy(&run->queue[run->queued_bytes], &size, sizeof(size));
	memcpy(&run->queue[run->queued_bytes + sizeof(size)], datagram, size);
	run->queued_bytes += sizeof(size) + size;
}

static void deliver_to_phy(struct run *run, uint8_t *datagram, size_t size)
{
	struct p7_received received = p7_endpoint_receive(run->phy_end, datagram, size);

	if (received.fault)
		lose_request(run, received.fault);
	if (!received.message)
		return;
	/* The PHY counts a late request itself, and a reordered SLOT.indication may cause one. */
	if (passes_tap(run, received.message))
		phy_receive(run->phy, received.message);
	else
		phy_request_lost(run->phy);
}

static void empty_queue(struct run *run)
{
	for (size_t at = 0, size; at < run->queued_bytes; at += sizeof(size) + size) {
		memcpy(&size, &run->queue[at], sizeof(size));
		deliver_to_phy(run, &run->queue[at + sizeof(size)], size);
	}
	run->queued_bytes = 0;
}

static void phy_sends(struct phy_host *host, const struct p7_message *indication)
{
	struct run *run = CONTAINER_OF(host, struct run, phy_host);
	const char *fault = p7_endpoint_send(run->phy_end, indication, 0);

	if (fault)
		count_own_fault(run, p7_name(indication->id), fault);
	empty_queue(run);
}

static void phy_delivers(struct phy_host *host, uint16_t rnti, uint32_t bearer,
			 const uint8_t *packet, size_t size)
{
	hand_over(CONTAINER_OF(host, struct run, phy_host), DOWNLINK, rnti, bearer,
		  (struct p7_bytes){packet, (uint32_t)size});
}

static void amend(struct run *run)
{
	int64_t after_ns = phy_now_ns(run->phy) - run->indicated_ns;
	int64_t next_ns;

	give_turn(run, true);
	next_ns = mac_amend(run->mac, after_ns);
	give_turn(run, false);
	run->amend_ns =
		next_ns == INT64_MAX ? INT64_MAX : run->indicated_ns + MAX(next_ns, after_ns + 1);
}

static void pass_to_faults(struct p7_sink *sink, uint8_t *datagram, size_t size)
{
	struct run *run = CONTAINER_OF(sink, struct run, to_faults);

	relay(run, datagram, size);
	faults_pass(run->faults, datagram, size);
}

/* Returns the indication if the MAC has accepted one. */
static const struct p7_message *offer_to_mac(struct run *run, size_t size)
{
	struct p7_received received = p7_endpoint_receive(run->mac_end, run->indication, size);

	run->refused += received.fault != NULL;
	if (!received.message || !passes_tap(run, received.message))
		return NULL;
	if (!mac_receive(run->mac, received.message))
		return received.message;
	run->refused++;
	return NULL;
}

static void deliver_to_mac(struct faults_sink *sink, const uint8_t *datagram, size_t size)
{
	struct run *run = CONTAINER_OF(sink, struct run, to_mac);
	const struct p7_message *accepted;

	memcpy(run->indication, datagram, size);
	give_turn(run, true);
	accepted = offer_to_mac(run, size);
	give_turn(run, false);
	if (!accepted)
		return;
	phy_arrived(run->phy, accepted);
	if (accepted->id == P7_SLOT) {
		run->indicated_ns = phy_now_ns(run->phy);
		run->is_tick_due = true;
	}
	if (run->amends)
		amend(run);
}

/* A DU's UEs come and go by RRC, and its packets are the CU's. */
static bool become_du(struct run *run, uint64_t seed)
{
	run->mac_host.announce = NULL;
	run->mac_host.released = NULL;
	run->f1 = local_f1_create(run->config, seed, run->mac, phy_violation_log(run->phy));
	return run->f1;
}

struct run *run_create(const struct config *config, uint64_t seed)
{
	struct run *run = calloc(1, sizeof(*run));

	if (!run)
		return NULL;
	run->config = config;
	run->amends = feature_in(config->cell.phy.features, FEATURE_AMENDMENTS);
	run->amend_ns = INT64_MAX;
	run->mac_host = (struct mac_host){.send = mac_sends,
					  .released = mac_releases,
					  .deliver = mac_delivers,
					  .observe = mac_decides,
					  .announce = mac_announces};
	run->phy_host = (struct phy_host){
		.send = phy_sends, .deliver = phy_delivers, .sees_mac = true, .is_instant = true};
	run->to_queue.send = enqueue;
	run->to_faults.send = pass_to_faults;
	run->to_mac.deliver = deliver_to_mac;
	run->mac_end = p7_endpoint_create(&run->to_queue);
	run->phy_end = p7_endpoint_create(&run->to_faults);
	if (run->mac_end && run->phy_end)
		p7_endpoint_skip_checksums(run->mac_end, run->phy_end);
	run->faults = faults_create(&config->scenario.faults, seed, &run->to_mac);
	run->phy = phy_create(config, seed, &run->phy_host);
	run->recorder = recorder_create(config);
	if (run->recorder && run->mac_end && run->phy_end && run->faults && run->phy)
		run->mac = mac_create(&config->cell, cell_traffic_create(config, seed),
				      &run->mac_host);
	if (!run->mac || (config->cell.f1.enabled && !become_du(run, seed))) {
		run_destroy(run);
		return NULL;
	}
	run->cell = local_cell_of(config, run->mac, run->phy, run->recorder);
	timeline_init(&run->timeline, config, run->phy, &run->cell.changes);
	return run;
}

void run_destroy(struct run *run)
{
	if (!run)
		return;
	run->tap = NULL;
	local_f1_destroy(run->f1);
	if (run->mac)
		mac_destroy(run->mac); /* first, because it releases its packets to the PHY */
	phy_destroy(run->phy);
	recorder_destroy(run->recorder);
	faults_destroy(run->faults);
	p7_endpoint_destroy(run->phy_end);
	p7_endpoint_destroy(run->mac_end);
	free(run);
}

void run_set_tap(struct run *run, struct run_tap *tap)
{
	run->tap = tap;
}

void run_set_capture(struct run *run, struct capture *capture)
{
	run->capture = capture;
	run->mac_host.tap = mac_taps;
	if (run->f1)
		local_f1_set_capture(run->f1, capture);
}

static void advance(struct run *run, int64_t now_ns)
{
	if (run->capture)
		capture_set_air_time(run->capture, now_ns);
	if (run->f1)
		local_f1_advance(run->f1, now_ns);
	phy_advance(run->phy, now_ns);
	if (run->f1 && run->is_tick_due)
		local_f1_tick(run->f1, now_ns);
	run->is_tick_due = false;
}

/* Any PHY event can change when the MAC wants to amend, so time advances event by event. */
static void run_until(struct run *run, int64_t end_ns)
{
	for (int64_t now_ns = INT64_MIN; now_ns < end_ns;) {
		now_ns = phy_next_event_ns(run->phy);
		now_ns = MIN(MIN(now_ns, run->amend_ns), end_ns);
		advance(run, now_ns);
		if (run->amend_ns <= now_ns) {
			amend(run);
			empty_queue(run);
		}
	}
}

void run_slots(struct run *run, uint64_t slots)
{
	int64_t end_ns, event_ns;

	run->end = slot_add(run->end, (int64_t)slots);
	end_ns = slot_symbol_ns(run->end, 0, run->config->cell.rrm->carrier.mu);
	while ((event_ns = timeline_next_ns(&run->timeline)) < end_ns) {
		run_until(run, event_ns - 1);
		timeline_advance(&run->timeline, event_ns);
	}
	run_until(run, end_ns - 1);
}

void run_seconds(struct run *run, double seconds)
{
	run_slots(run, (uint64_t)llround(ldexp(1000 * seconds, run->config->cell.rrm->carrier.mu)));
}

bool run_reload(struct run *run, struct config *running, const struct config *file,
		struct config_error *error)
{
	struct reload_outcome outcome;
	struct revision revision;
	bool is_applied;

	assert(running == run->config);
	if (!run->reload.config)
		reload_init(&run->reload, running, run->mac, &run->cell.reloads);
	is_applied = revision_init(&revision, running, file, error) &&
		     reload_apply(&run->reload, &revision, &outcome, error);
	revision_free(&revision);
	if (is_applied && run->f1)
		local_f1_follow_config(run->f1);
	return is_applied;
}

/* Both sides list the UEs by UE index, so `hint` is usually right. */
static const struct ue_stats *find_ue(const struct stats *stats, size_t hint, uint16_t rnti)
{
	for (size_t i = 0; i < stats->ue_count; i++)
		if (stats->ues[(hint + i) % stats->ue_count].rnti == rnti)
			return &stats->ues[(hint + i) % stats->ue_count];
	return NULL;
}

/* Adds what only the MAC knows of a UE, if it knows the UE. */
static void complete_ue(struct ue_stats *ue, const struct ue_stats *of_mac)
{
	const struct ue_stats known = of_mac ? *of_mac : (struct ue_stats){0};

	ue->harq_busy = known.harq_busy;
	ue->on_dch = known.on_dch;
	ue->context = known.context;
	memcpy(ue->bearers, known.bearers, sizeof(ue->bearers));
	for (size_t i = 0; i < DIRECTIONS; i++)
		ue->link[i].dropped_tbs = known.link[i].dropped_tbs;
}

const struct stats *run_stats(struct run *run)
{
	const struct stats *mac = mac_stats(run->mac);
	struct stats *stats = phy_stats_with(run->phy, run->f1 ? NULL : mac);

	stats->bad_messages = mac->bad_messages + run->refused + run->own_faults;
	stats->unexpected_feedback = mac->unexpected_feedback;
	stats->dl.lch_grants = mac->dl.lch_grants;
	stats->dl.dch_grants = mac->dl.dch_grants;
	stats->dl.free_symbol_grants = mac->dl.free_symbol_grants;
	stats->ul.uci_resource_elements = mac->ul.uci_resource_elements;
	stats->ul.pusch_uci_resource_elements = mac->ul.pusch_uci_resource_elements;
	stats->ul.pusch_ack_resource_elements = mac->ul.pusch_ack_resource_elements;
	stats->ul.malformed_pdus = mac->ul.malformed_pdus;
	stats->access = mac->access;
	stats->f1 = mac->f1;
	memcpy(stats->slices, mac->slices, sizeof(stats->slices));
	for (size_t i = 0; i < DIRECTIONS; i++) {
		stats->link[i].dropped_tbs = mac->link[i].dropped_tbs;
		stats->link[i].grant_free = mac->link[i].grant_free;
		stats->link[i].shared_resource_elements = mac->link[i].shared_resource_elements;
	}
	for (size_t i = 0; i < stats->ue_count; i++)
		complete_ue(&stats->ues[i], find_ue(mac, i, stats->ues[i].rnti));
	stats_sum_backlogs(stats);
	if (run->f1)
		cu_complete_stats(local_f1_cu(run->f1), stats);
	return stats;
}

struct picture *run_picture(const struct run *run, uint32_t slots)
{
	return recorder_picture(run->recorder, slots);
}

const struct ue_class_config *run_ue_class(const struct run *run, uint16_t rnti)
{
	struct mac_ue_id ue;

	if (run->f1)
		return cu_ue_class(local_f1_cu(run->f1), rnti);
	return mac_find_ue(run->mac, rnti, &ue) ? &run->config->cell.ue_classes[ue.ue_class] : NULL;
}

struct local_f1 *run_f1(struct run *run)
{
	return run->f1;
}

struct mac *run_mac(struct run *run)
{
	return run->mac;
}

struct phy *run_phy(struct run *run)
{
	return run->phy;
}
