#include "mac/bearers.h"

#include <stdlib.h>

#include "mac/upper.h"
#include "rrm/profiles.h"
#include "util/log.h"

_Static_assert((int)MUX_MAX_BEARERS >= (int)CONFIG_MAX_BEARERS, "a TB may carry every bearer");

/* A bearer's item in the MAC's heaps. */
static uint32_t item_of(const struct mac_bearer *bearer)
{
	return (uint32_t)bearer->ue->ue_index * CONFIG_MAX_BEARERS +
	       (uint32_t)(bearer - bearer->ue->bearers);
}

static bool is_scheduled(const struct mac_bearer *bearer)
{
	return bearer->index != MAC_NO_BEARER;
}

static bool has_sources(const struct mac_ue *ue)
{
	return !ue->mac->config->f1.enabled;
}

/* For the built-in traffic of a cell without a CU. */
static struct mac_bearer_id id_of(const struct mac_bearer *bearer)
{
	const struct mac_ue *ue = bearer->ue;

	return (struct mac_bearer_id){
		ue->ue_index, (uint8_t)(ue->ue_class - ue->mac->config->ue_classes), bearer->index};
}

static const struct service_config *service_of(const struct mac_bearer *bearer)
{
	const struct mac_ue *ue = bearer->ue;

	return is_scheduled(bearer) ? rrm_service(ue->mac->config, ue->ue_class, bearer->index)
				    : &ue->mac->config->services[bearer->service];
}

static struct flow_stats *stats_of(const struct mac_bearer *bearer, enum direction direction)
{
	return &bearer->ue->mac->stats->services[bearer->service].flow[direction];
}

static struct heap *arrivals_of(const struct mac_bearer *bearer)
{
	return &bearer->ue->mac->arrivals[service_of(bearer)->mini_slot > 0];
}

/* ---- Backlogs and timers ---- */

/* The longest that a packet may wait for the scheduler and still meet its deadline. */
static int64_t max_wait_ns(const struct mac_bearer *bearer)
{
	const struct mac *mac = bearer->ue->mac;

	if (!is_scheduled(bearer))
		return bearer->deadline_ns;
	return bearer->deadline_ns -
	       symbols_ns(mac->config->phy.lead_symbols, mac->requests.carrier->mu) -
	       cell_least_delay_ns(mac->cell, bearer->ue->ue_index, bearer->index);
}

/* The last moment before a packet is too late, or an RLC timer or a failure needs attention. */
static int64_t last_quiet_ns(const struct mac_bearer *bearer)
{
	int64_t timer_ns = sender_next_timer_ns(bearer->sender);
	int64_t oldest_ns =
		bearer->deadline_ns ? sender_droppable_ns(bearer->sender) : PACKET_NEVER;

	if (sender_has_failed(bearer->sender))
		return INT64_MIN;
	return MIN(timer_ns == PACKET_NEVER ? PACKET_NEVER : timer_ns - 1,
		   oldest_ns == PACKET_NEVER ? PACKET_NEVER : oldest_ns + max_wait_ns(bearer));
}

static void watch(const struct mac_bearer *bearer)
{
	int64_t quiet_ns = last_quiet_ns(bearer);

	if (quiet_ns == PACKET_NEVER)
		heap_remove(&bearer->ue->mac->deadlines, item_of(bearer));
	else
		heap_put(&bearer->ue->mac->deadlines, item_of(bearer), quiet_ns);
}

static void set_backlog(const struct mac_ue *ue, uint32_t index)
{
	const struct sender *sender = ue->senders[index];
	uint32_t ce_bytes =
		index == MAC_CE_BEARER && ue->timing_advance.pending ? TIMING_ADVANCE_CE_BYTES : 0;

	cell_set_backlog(ue->mac->cell, ue->ue_index, index,
			 (sender ? sender_backlog_bytes(sender) : 0) + ce_bytes,
			 sender ? sender_oldest_ns(sender) : PACKET_NEVER);
}

void bearers_report(const struct mac_bearer *bearer)
{
	if (is_scheduled(bearer))
		set_backlog(bearer->ue, bearer->index);
	if (bearer->deadline_ns || bearer->rlc.mode == RLC_AM)
		watch(bearer);
}

void bearers_report_backlog(const struct mac_ue *ue, uint32_t index)
{
	if (ue->senders[index])
		bearers_report(&ue->bearers[ue->place_of[index]]);
	else
		set_backlog(ue, index);
}

/* ---- What RLC tells ---- */

static void on_released(struct sender_listener *listener, uint64_t packet, bool delivered)
{
	const struct mac_bearer *bearer = CONTAINER_OF(listener, struct mac_bearer, sent);
	const struct mac_ue *ue = bearer->ue;
	struct mac *mac = ue->mac;

	if (has_sources(ue))
		mac->host->released(mac->host, ue->rnti, bearer->index, packet);
	else if (mac->upper && !ue->leaving)
		mac->upper->released(mac->upper, ue->ue_index, bearer->lcid, packet, delivered);
}

static void hand_up(const struct mac_bearer *bearer, const uint8_t *packet, size_t length)
{
	const struct mac_ue *ue = bearer->ue;
	struct mac *mac = ue->mac;

	if (has_sources(ue) && mac->host->deliver)
		mac->host->deliver(mac->host, ue->rnti, bearer->index, packet, length);
	else if (mac->upper && !ue->leaving)
		mac->upper->deliver(mac->upper, ue->ue_index, bearer->lcid, packet, length);
}

/* Counts and delivers an uplink SDU. Only a generated one has a known latency. */
static void on_received(struct receiver_listener *listener, const uint8_t *packet, size_t length,
			int64_t now_ns)
{
	const struct mac_bearer *bearer = CONTAINER_OF(listener, struct mac_bearer, received);
	struct mac_ue *ue = bearer->ue;
	struct flow_stats *stats = stats_of(bearer, UPLINK);
	struct mac_traffic *traffic = ue->mac->traffic;
	int64_t arrival_ns = now_ns;
	bool is_generated = has_sources(ue) && traffic->read_arrival(traffic, id_of(bearer), packet,
								     length, &arrival_ns);

	if (is_generated) {
		histogram_add(&stats->latency_ns, now_ns - arrival_ns);
		packet_stats_time(&ue->packets[UPLINK], now_ns - arrival_ns);
	}
	ue->packets[UPLINK].delivered++;
	stats->offered++;
	stats->delivered++;
	stats->on_time += !bearer->deadline_ns || now_ns - arrival_ns <= bearer->deadline_ns;
	stats->delivered_bytes += length;
	bearers_count_bytes(ue, UPLINK, length);
	if (!is_generated)
		hand_up(bearer, packet, length);
}

static const char *on_control(struct receiver_listener *listener, const uint8_t *pdu, size_t length,
			      int64_t now_ns)
{
	const struct mac_bearer *bearer = CONTAINER_OF(listener, struct mac_bearer, received);
	uint32_t bytes;
	const char *error = sender_receive_status(bearer->sender, pdu, length, now_ns, &bytes);

	bearers_count_bytes(bearer->ue, DOWNLINK, bytes);
	return error;
}

static void count_abandoned(struct mac_bearer *bearer)
{
	struct flow_stats *stats = stats_of(bearer, UPLINK);
	uint64_t more = receiver_abandoned(bearer->receiver) - bearer->abandoned;

	bearer->abandoned += more;
	stats->offered += more;
	stats->dropped += more;
	bearer->ue->packets[UPLINK].dropped += more;
}

void bearers_count_abandoned(struct mac_ue *ue)
{
	for (size_t i = 0; i < COUNT_OF(ue->bearers); i++) {
		struct mac_bearer *bearer = &ue->bearers[i];

		if (!bearer->sender)
			continue;
		if (bearer->rlc.mode == RLC_UM)
			receiver_expire(bearer->receiver, ue->mac->now_ns);
		count_abandoned(bearer);
	}
}

/* ---- Adding and removing ---- */

/* The place of the bearer with this LCID, or with 0 a free one; else CONFIG_MAX_BEARERS. */
static size_t place_for(const struct mac_ue *ue, uint32_t lcid)
{
	size_t place = 0;

	while (place < CONFIG_MAX_BEARERS && ue->bearers[place].lcid != lcid)
		place++;
	return place;
}

struct mac_bearer *bearers_find(struct mac_ue *ue, uint32_t lcid)
{
	size_t place = place_for(ue, lcid);

	return place < CONFIG_MAX_BEARERS && ue->bearers[place].ue ? &ue->bearers[place] : NULL;
}

const struct sender *bearers_sender(const struct mac_ue *ue, uint32_t lcid)
{
	size_t place = place_for(ue, lcid);

	return place < CONFIG_MAX_BEARERS ? ue->bearers[place].sender : NULL;
}

static void follow_service(struct mac_bearer *bearer)
{
	const struct service_config *service = service_of(bearer);

	bearer->deadline_ns = (int64_t)(service->deadline_ms * NS_PER_MS);
	sender_set_limits(bearer->sender, service->queue_kib * 1024, bearer->deadline_ns);
}

/* Finds the bearer's index in the UE's class. */
static void join_class(struct mac_bearer *bearer)
{
	struct mac_ue *ue = bearer->ue;

	bearer->index = MAC_NO_BEARER;
	for (uint8_t i = 0; i < ue->ue_class->bearer_count; i++) {
		if (ue->ue_class->bearers[i].lcid != bearer->lcid)
			continue;
		bearer->index = i;
		ue->senders[i] = bearer->sender;
		ue->place_of[i] = (uint8_t)(bearer - ue->bearers);
	}
	follow_service(bearer);
}

static struct sender *create_sender(struct mac_bearer *bearer)
{
	struct mac *mac = bearer->ue->mac;
	bool is_static = has_sources(bearer->ue);

	return sender_create(&(struct sender_settings){
		.lcid = bearer->lcid,
		.stats = stats_of(bearer, DOWNLINK),
		.ue_stats = &bearer->ue->packets[DOWNLINK],
		.budget = &mac->budget,
		.listener = !is_static || mac->host->released ? &bearer->sent : NULL,
		.write_payload = is_static ? mac->traffic->write_payload : NULL,
		.rlc = bearer->rlc,
		.receiver = bearer->receiver,
		.numbers_only_accepted = !is_static,
	});
}

bool bearers_add(struct mac_ue *ue, const struct rlc_bearer_config *config, uint32_t service)
{
	struct mac_bearer *bearer;

	bearers_remove(ue, config->lcid);
	if (place_for(ue, 0) == CONFIG_MAX_BEARERS)
		return false;
	bearer = &ue->bearers[place_for(ue, 0)];
	*bearer = (struct mac_bearer){.ue = ue,
				      .lcid = config->lcid,
				      .service = (uint8_t)service,
				      .rlc = config->rlc,
				      .sent = {on_released},
				      .received = {on_received, on_control}};
	bearer->receiver = receiver_create(&bearer->received, &config->rlc);
	bearer->sender = bearer->receiver ? create_sender(bearer) : NULL;
	if (!bearer->sender) {
		receiver_destroy(bearer->receiver);
		*bearer = (struct mac_bearer){0};
		return false;
	}
	join_class(bearer);
	return true;
}

static void close_bearer(struct mac_bearer *bearer)
{
	struct mac_ue *ue = bearer->ue;

	for (size_t i = 0; i < COUNT_OF(ue->mac->arrivals); i++)
		heap_remove(&ue->mac->arrivals[i], item_of(bearer));
	heap_remove(&ue->mac->deadlines, item_of(bearer));
	sender_retire(&ue->retired_senders, bearer->sender);
	receiver_reset(bearer->receiver);
	count_abandoned(bearer);
	receiver_destroy(bearer->receiver);
	*bearer = (struct mac_bearer){0};
}

void bearers_remove(struct mac_ue *ue, uint32_t lcid)
{
	struct mac_bearer *bearer = bearers_find(ue, lcid);

	if (!bearer)
		return;
	if (is_scheduled(bearer)) {
		ue->senders[bearer->index] = NULL;
		set_backlog(ue, bearer->index);
	}
	ue->removed_lcids |= UINT64_C(1) << lcid;
	close_bearer(bearer);
}

void bearers_reestablish(struct mac_ue *ue, uint32_t lcid)
{
	struct mac_bearer *bearer = bearers_find(ue, lcid);

	if (!bearer)
		return;
	sender_reestablish(bearer->sender, false);
	receiver_reset(bearer->receiver);
	bearers_report(bearer);
}

void bearers_set_class(struct mac_ue *ue, const struct ue_class_config *ue_class)
{
	ue->ue_class = ue_class;
	for (size_t i = 0; i < COUNT_OF(ue->senders); i++)
		ue->senders[i] = NULL;
	for (size_t i = 0; i < COUNT_OF(ue->bearers); i++) {
		if (ue->bearers[i].sender) {
			join_class(&ue->bearers[i]);
			watch(&ue->bearers[i]);
		}
	}
	for (uint32_t i = 0; i < ue_class->bearer_count; i++)
		set_backlog(ue, i);
}

static bool add_static(struct mac_ue *ue, const struct bearer_config *bearer)
{
	enum rlc_mode mode = ue->mac->config->services[bearer->service].rlc;

	return bearers_add(
		ue,
		&(struct rlc_bearer_config){.lcid = bearer->lcid, .rlc = *rlc_default_config(mode)},
		bearer->service);
}

struct mac_ue *bearers_create(struct mac *mac, uint32_t ue_index, uint32_t class_index,
			      uint16_t rnti)
{
	struct mac_ue *ue = calloc(1, sizeof(*ue));

	if (!ue)
		return NULL;
	ue->mac = mac;
	ue->ue_class = rrm_class(mac->config, class_index);
	ue->ue_index = (uint16_t)ue_index;
	ue->rnti = rnti;
	for (size_t i = 0; has_sources(ue) && i < ue->ue_class->bearer_count; i++) {
		if (!add_static(ue, &ue->ue_class->bearers[i])) {
			bearers_destroy(ue);
			return NULL;
		}
	}
	return ue;
}

void bearers_destroy(struct mac_ue *ue)
{
	if (!ue)
		return;
	ue->leaving = true;
	for (size_t i = 0; i < COUNT_OF(ue->bearers); i++)
		if (ue->bearers[i].sender)
			close_bearer(&ue->bearers[i]);
	sender_destroy(ue->retired_senders);
	free(ue);
}

/* ---- Downlink packets ---- */

static void await_arrival(const struct mac_bearer *bearer)
{
	heap_put(arrivals_of(bearer), item_of(bearer), sender_next_arrival_ns(bearer->sender));
	bearers_report(bearer);
}

static void start_traffic(const struct mac_bearer *bearer)
{
	struct mac *mac = bearer->ue->mac;

	sender_set_source(bearer->sender,
			  mac->traffic->start(mac->traffic, id_of(bearer), mac->now_ns));
	await_arrival(bearer);
}

void bearers_restart(struct mac_ue *ue)
{
	for (size_t i = 0; has_sources(ue) && i < ue->ue_class->bearer_count; i++) {
		struct mac_bearer *bearer = &ue->bearers[i];

		if (bearer->rlc.mode == RLC_AM)
			sender_reestablish(bearer->sender, true);
		receiver_reset(bearer->receiver);
		start_traffic(bearer);
	}
}

void bearers_follow_config(struct mac_ue *ue)
{
	struct mac *mac = ue->mac;

	for (size_t i = 0; i < COUNT_OF(ue->bearers); i++) {
		struct mac_bearer *bearer = &ue->bearers[i];

		if (!bearer->sender)
			continue;
		follow_service(bearer);
		if (has_sources(ue) && mac->has_phy && !ue->leaving &&
		    mac->traffic->has_changed(mac->traffic, id_of(bearer)))
			start_traffic(bearer);
		watch(bearer);
	}
}

/* The first bearer in a heap whose time is before `before_ns`, or NULL. */
static struct mac_bearer *next_due(const struct mac *mac, const struct heap *heap,
				   int64_t before_ns)
{
	const struct heap_entry *next = heap_top(heap);

	if (!next || next->key >= before_ns)
		return NULL;
	return &mac->ues[next->item / CONFIG_MAX_BEARERS]->bearers[next->item % CONFIG_MAX_BEARERS];
}

/* Without a CU, nobody could re-establish the link, so RLC keeps trying. The UE may go in this
 * call. */
static void announce_failure(struct mac_bearer *bearer)
{
	const struct mac_ue *ue = bearer->ue;
	struct upper_listener *upper = ue->mac->upper;
	bool is_first = !bearer->has_failed;

	bearer->has_failed = true;
	if (upper && !ue->leaving)
		upper->event(upper, ue->ue_index, UPPER_RLC_FAILURE);
	else if (!upper && is_first)
		log_warning("radio link failure of 0x%04x: LCID %u has resent a packet %u times",
			    ue->rnti, bearer->lcid, bearer->rlc.max_retx);
}

static void attend(struct mac_bearer *bearer, int64_t now_ns)
{
	bool has_failed;

	if (bearer->deadline_ns)
		sender_drop_before(bearer->sender, now_ns - max_wait_ns(bearer));
	sender_run_timers(bearer->sender, now_ns);
	has_failed = sender_has_failed(bearer->sender);
	if (has_failed)
		sender_clear_failure(bearer->sender);
	bearers_report(bearer);
	if (has_failed)
		announce_failure(bearer);
}

void bearers_queue_arrivals(struct mac *mac)
{
	struct mac_bearer *due;

	for (size_t i = 0; i < COUNT_OF(mac->arrivals); i++) {
		while ((due = next_due(mac, &mac->arrivals[i], mac->now_ns + 1))) {
			sender_queue_arrivals(due->sender, mac->now_ns);
			await_arrival(due);
		}
	}
	while ((due = next_due(mac, &mac->deadlines, mac->now_ns)))
		attend(due, mac->now_ns);
}

static enum sender_verdict offer(const struct mac_bearer *bearer, struct p7_bytes packet,
				 int64_t arrival_ns)
{
	enum sender_verdict verdict =
		sender_offer(bearer->sender, packet.data, packet.size, arrival_ns);

	bearers_report(bearer);
	return verdict;
}

enum sender_verdict bearers_offer(struct mac_ue *ue, uint32_t bearer, struct p7_bytes packet,
				  int64_t arrival_ns)
{
	return offer(&ue->bearers[bearer], packet, arrival_ns);
}

enum sender_verdict bearers_offer_sdu(struct mac_ue *ue, uint32_t lcid, struct p7_bytes sdu,
				      int64_t arrival_ns)
{
	return offer(bearers_find(ue, lcid), sdu, arrival_ns);
}

void bearers_discard(struct mac_ue *ue, uint32_t lcid, uint64_t first, uint64_t end)
{
	const struct mac_bearer *bearer = bearers_find(ue, lcid);

	if (!bearer)
		return;
	sender_discard(bearer->sender, first, end);
	bearers_report(bearer);
}
