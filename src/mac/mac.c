#include "mac/mac.h"

#include <stdlib.h>
#include <string.h>

#include "mac/admission.h"
#include "mac/bearers.h"
#include "mac/indications.h"
#include "mac/ue_table.h"
#include "mac/upper_ue.h"

static void on_delivered(struct cell_listener *listener, uint32_t ue_index, uint32_t harq,
			 int64_t decoded_ns)
{
	bearers_delivered(CONTAINER_OF(listener, struct mac, listener)->ues[ue_index], harq,
			  decoded_ns);
}

static void on_lost(struct cell_listener *listener, uint32_t ue_index, uint32_t harq)
{
	bearers_lost(CONTAINER_OF(listener, struct mac, listener)->ues[ue_index], harq);
}

static uint16_t on_new_rnti(struct cell_listener *listener)
{
	return admission_new_rnti(CONTAINER_OF(listener, struct mac, listener));
}

static void on_accessed(struct cell_listener *listener, uint16_t rnti, enum access_outcome outcome)
{
	struct mac *mac = CONTAINER_OF(listener, struct mac, listener);

	if (mac->upper)
		upper_end_access(mac, rnti, outcome);
	else if (outcome == ACCESS_ACKNOWLEDGED)
		admission_admit(mac, rnti);
}

static void on_changed_class(struct cell_listener *listener, uint32_t ue_index)
{
	upper_enter_class(CONTAINER_OF(listener, struct mac, listener), ue_index);
}

static void set_stats_names(struct stats *stats, const struct cell_config *config)
{
	stats->service_count = config->service_count;
	for (size_t i = 0; i < config->slice_count; i++)
		stats->slices[i].name = config->slices[i].name;
	for (size_t i = 0; i < config->service_count; i++) {
		stats->services[i].name = config->services[i].name;
		for (struct flow_stats *flow = stats->services[i].flow;
		     flow < stats->services[i].flow + DIRECTIONS; flow++)
			if (!config->f1.enabled || !flow->mcs_table)
				flow->mcs_table = config->services[i].mcs_table->name;
	}
}

static struct stats *create_stats(const struct cell_config *config)
{
	struct stats *stats = stats_create(config->service_count, config->rrm->ue_capacity);

	_Static_assert((int)STATS_MAX_SERVICES >= CONFIG_MAX_SERVICES, "a reload may add services");
	if (!stats)
		return NULL;
	stats->slot_ns = symbols_ns(SLOT_SYMBOLS, config->rrm->carrier.mu);
	set_stats_names(stats, config);
	return stats;
}

/* A DU's cell is off and empty until its CU wants it. False if memory is short. */
static bool start(struct mac *mac)
{
	if (!mac->config->f1.enabled)
		return ue_table_attach_configured(mac);
	cell_switch(mac->cell, false);
	mac->upper_ues = calloc(mac->config->rrm->ue_capacity, sizeof(*mac->upper_ues));
	return mac->upper_ues != NULL;
}

struct mac *mac_create(const struct cell_config *config, struct mac_traffic *traffic,
		       struct mac_host *host)
{
	struct mac *mac = traffic ? calloc(1, sizeof(*mac)) : NULL;
	uint32_t ue_capacity = config->rrm->ue_capacity, bearers = ue_capacity * CONFIG_MAX_BEARERS;

	if (!mac) {
		if (traffic)
			traffic->destroy(traffic);
		return NULL;
	}
	mac->config = config;
	mac->host = host;
	mac->traffic = traffic;
	mac->budget.most_bytes = (uint64_t)config->carrier.queues_mib << 20;
	mac->listener = (struct cell_listener){on_delivered, on_lost, on_new_rnti, on_accessed,
					       on_changed_class};
	requests_init(&mac->requests, config);
	mac->stats = create_stats(config);
	mac->cell = cell_create(config, mac->stats, &mac->listener);
	mac->ues = calloc(ue_capacity, sizeof(struct mac_ue *));
	if (mac->stats && mac->cell && mac->ues && heap_init(&mac->arrivals[false], bearers) &&
	    heap_init(&mac->arrivals[true], bearers) && heap_init(&mac->deadlines, bearers) &&
	    heap_init(&mac->leaving_ues, ue_capacity) && start(mac))
		return mac;
	mac_destroy(mac);
	return NULL;
}

void mac_destroy(struct mac *mac)
{
	if (!mac)
		return;
	for (size_t ue_index = 0; mac->ues && ue_index < mac->config->rrm->ue_capacity; ue_index++)
		bearers_destroy(mac->ues[ue_index]);
	free(mac->ues);
	free(mac->upper_ues);
	mac->traffic->destroy(mac->traffic);
	heap_free(&mac->arrivals[false]);
	heap_free(&mac->arrivals[true]);
	heap_free(&mac->deadlines);
	heap_free(&mac->leaving_ues);
	cell_destroy(mac->cell);
	stats_destroy(mac->stats);
	free(mac);
}

static void write_tb(struct mac *mac, const struct transmission *sent, uint8_t *tb)
{
	struct mac_pdu_writer writer = {tb, sent->tb_bytes, sent->message_bytes};

	if (!sent->common) {
		bearers_write_tb(mac->ues[sent->ue_index], sent, writer);
		mac_tap(mac, DOWNLINK, mac->now, sent, (struct p7_bytes){tb, sent->tb_bytes});
		return;
	}
	memcpy(tb, sent->message, sent->message_bytes);
	memset(tb + sent->message_bytes, 0, sent->tb_bytes - sent->message_bytes);
	if (sent->common == COMMON_MSG4)
		mac_pdu_pad(&writer);
	mac_tap(mac, DOWNLINK, mac->now, sent, (struct p7_bytes){tb, sent->tb_bytes});
}

/* The buffer for the TBs that have not been sent: the host's, or else the MAC's own. */
static uint8_t *payload_buffer(struct mac *mac, const struct slot_result *result)
{
	size_t bytes = 0;
	uint8_t *buffer;

	for (size_t i = result->sent.grants[DOWNLINK]; i < result->grant_count[DOWNLINK]; i++)
		bytes += result->grants[DOWNLINK][i].transmission.tb_bytes;
	assert(bytes <= sizeof(mac->payload));
	buffer = bytes && mac->host->lend ? mac->host->lend(mac->host, bytes) : NULL;
	return buffer ? buffer : mac->payload;
}

static bool build_tx_data(struct mac *mac, const struct slot_result *result)
{
	uint16_t index = requests_first_pdsch(result);
	uint8_t *tb = payload_buffer(mac, result);

	requests_begin(&mac->requests, P7_TX_DATA, result, &mac->message);
	for (size_t i = result->sent.grants[DOWNLINK]; i < result->grant_count[DOWNLINK]; i++) {
		const struct transmission *sent = &result->grants[DOWNLINK][i].transmission;

		if (result->grants[DOWNLINK][i].pdcch.releases)
			continue;
		write_tb(mac, sent, tb);
		*p7_add_tx_pdu(&mac->message.tx_data) =
			(struct p7_tx_pdu){index++, {tb, sent->tb_bytes}};
		tb += sent->tb_bytes;
	}
	return mac->message.tx_data.count > 0;
}

/*
 * Prefetches the scheduled UEs' contexts. With many UEs they are out of the cache, and the misses
 * then overlap.
 */
static void prefetch_ues(const struct mac *mac, const struct slot_result *result)
{
	for (size_t i = result->sent.grants[DOWNLINK]; i < result->grant_count[DOWNLINK]; i++) {
		const struct grant *grant = &result->grants[DOWNLINK][i];

		if (!grant->transmission.common && !grant->pdcch.releases)
			bearers_prefetch(mac->ues[grant->transmission.ue_index],
					 &grant->transmission);
	}
}

static void tap_mib(const struct mac *mac, struct slot slot)
{
	uint32_t mib = carrier_mib(mac->requests.carrier, slot);
	const uint8_t bytes[] = {(uint8_t)(mib >> 16), (uint8_t)(mib >> 8), (uint8_t)mib};

	mac->host->tap(mac->host, &(struct mac_tapped_pdu){.direction = DOWNLINK,
							   .slot = slot,
							   .bytes = bytes,
							   .size = sizeof(bytes),
							   .is_bch = true});
}

static void send_requests(struct mac *mac, const struct slot_result *result)
{
	struct mac_host *host = mac->host;

	prefetch_ues(mac, result);
	if (requests_dl_tti(&mac->requests, result, &mac->message))
		host->send(host, &mac->message);
	if (host->tap && result->ssb && !result->amendment && mac->requests.carrier->common.enabled)
		tap_mib(mac, result->slot);
	if (build_tx_data(mac, result))
		host->send(host, &mac->message);
	if (requests_ul_dci(&mac->requests, result, &mac->message))
		host->send(host, &mac->message);
	/* UL_TTI is sent even if empty: it tells the PHY that the slot is complete. */
	if (requests_ul_tti(&mac->requests, result, &mac->message) || !result->amendment)
		host->send(host, &mac->message);
	if (host->observe)
		host->observe(host, result);
}

static void run_slot(struct mac *mac, struct slot slot)
{
	mac->now = slot;
	mac->now_ns = mac->indicated_ns =
		slot_symbol_ns(slot, -mac->config->phy.lead_symbols, mac->requests.carrier->mu);
	for (size_t ue_index = 0; !mac->has_phy && ue_index < mac->config->rrm->ue_capacity;
	     ue_index++)
		if (mac->ues[ue_index] && !mac->ues[ue_index]->leaving)
			bearers_restart(mac->ues[ue_index]);
	mac->has_phy = true;
	mac->stats->slots++;
	ue_table_release_indices(mac);
	bearers_queue_arrivals(mac);
	send_requests(mac, cell_run_slot(mac->cell, slot));
	admission_watch_silence(mac);
}

int64_t mac_amend(struct mac *mac, int64_t after_ns)
{
	const struct cell_config *config = mac->config;
	const struct heap_entry *next;
	const struct slot_result *result;
	uint32_t symbol = 0;

	if (!mac->has_phy || !config->rrm->mini_slot ||
	    !feature_in(config->phy.features, FEATURE_AMENDMENTS) ||
	    after_ns >= mac->stats->slot_ns)
		return INT64_MAX;
	mac->now_ns = MAX(mac->now_ns, mac->indicated_ns + after_ns);
	bearers_queue_arrivals(mac);
	while (slot_symbol_ns(mac->now, (int64_t)symbol - config->phy.lead_symbols,
			      config->rrm->carrier.mu) < mac->now_ns)
		symbol++;
	result = cell_amend(mac->cell, symbol);
	if (result)
		send_requests(mac, result);
	next = heap_top(&mac->arrivals[true]);
	return next && next->key < mac->indicated_ns + mac->stats->slot_ns
		       ? next->key - mac->indicated_ns
		       : INT64_MAX;
}

void mac_follow_config(struct mac *mac)
{
	set_stats_names(mac->stats, mac->config);
	requests_init(&mac->requests, mac->config);
	cell_follow_config(mac->cell);
	for (size_t ue_index = 0; ue_index < mac->config->rrm->ue_capacity; ue_index++)
		if (mac->ues[ue_index])
			bearers_follow_config(mac->ues[ue_index]);
}

const char *mac_bar_prbs(struct mac *mac, const struct prb_set *prbs)
{
	const char *fault = rrm_check_barred(mac->config, prbs);

	if (!fault)
		cell_bar_prbs(mac->cell, prbs);
	return fault;
}

const char *mac_set_system_information(struct mac *mac, uint32_t index,
				       const struct opaque *message)
{
	return cell_set_system_information(mac->cell, index, message);
}

const char *mac_page(struct mac *mac, uint32_t ue_id, const struct opaque *message)
{
	return cell_page(mac->cell, ue_id, message);
}

/*
 * Whether the PHY's clock has jumped. SFNs wrap, so a jump far ahead looks like one back. One such
 * indication is stale; two in a row, from further back than a late datagram can be, are the new
 * time.
 */
static bool confirms_jump(struct mac *mac, struct slot slot)
{
	bool follows = slot_since(slot, mac->suspect_slot) == 1;

	mac->suspect_slot = slot;
	return follows && slot_since(mac->now, slot) > CELL_HORIZON_SLOTS;
}

static const char *receive_slot(struct mac *mac, const struct p7_message *indication,
				struct slot slot)
{
	bool seems_past = mac->has_phy && !slot_before(mac->now, slot);

	if (seems_past && !confirms_jump(mac, slot))
		return "SLOT.indication for a slot that is past";
	if (seems_past || !mac->has_phy) {
		struct slot earliest =
			slot_add(mac->now, mac->stats->slots ? CELL_HORIZON_SLOTS : 0);

		slot = slot_next_numbered(earliest, mac->requests.carrier->mu, indication->sfn,
					  indication->slot);
	}
	if (mac->has_phy) {
		uint64_t skipped = (uint64_t)slot_since(slot, mac->now) - 1;

		mac->stats->late_slots += skipped;
		mac->stats->slots += skipped;
	}
	run_slot(mac, slot);
	return NULL;
}

static const char *receive_feedback(struct mac *mac, const struct p7_message *indication,
				    struct slot slot)
{
	if (!mac->has_phy || slot_before(mac->now, slot))
		return "feedback for a slot that is yet to come";
	if (indication->id == P7_UCI)
		indications_receive_uci(mac, slot, &indication->uci);
	else if (indication->id == P7_CRC)
		indications_receive_crc(mac, slot, &indication->crc);
	else if (indication->id == P7_RACH)
		admission_receive_rach(mac, slot, &indication->rach);
	else if (indication->id == P7_SRS_INDICATION)
		indications_receive_srs(mac, slot, &indication->srs);
	else
		indications_receive_rx_data(mac, slot, &indication->rx_data);
	return NULL;
}

const char *mac_receive(struct mac *mac, const struct p7_message *indication)
{
	uint32_t mu = mac->requests.carrier->mu;
	struct slot slot = slot_nearest_numbered(mac->now, mu, indication->sfn, indication->slot);

	if (indication->id == P7_TIMING_INFO)
		return NULL;
	if (p7_is_request(indication->id))
		return "a request, which only the scheduler may send";
	if (indication->sfn >= SLOT_FRAME_NUMBERS || indication->slot >= slots_per_frame(mu))
		return "a frame or slot number out of range";
	if (indication->id == P7_RACH && !mac->requests.carrier->common.enabled)
		return "RACH.indication, though no PRACH is scheduled";
	if (indication->id == P7_SLOT)
		return receive_slot(mac, indication, slot);
	return receive_feedback(mac, indication, slot);
}

void mac_phy_lost(struct mac *mac)
{
	mac->has_phy = false;
	cell_abandon_tbs(mac->cell);
}

bool mac_ue_stats(struct mac *mac, uint32_t ue_index, struct ue_stats *stats)
{
	struct mac_ue *ue = ue_index < mac->config->rrm->ue_capacity ? mac->ues[ue_index] : NULL;

	if (!ue || ue->leaving)
		return false;
	bearers_count_abandoned(ue);
	*stats = cell_ue_stats(mac->cell, ue_index);
	for (size_t direction = 0; direction < DIRECTIONS; direction++) {
		stats->link[direction].delivered_bytes = ue->delivered_bytes[direction];
		stats->link[direction].packets = ue->packets[direction];
	}
	if (mac->upper)
		mac->upper->describe(mac->upper, ue_index, &stats->context);
	return true;
}

struct stats *mac_stats(struct mac *mac)
{
	struct stats *stats = mac->stats;

	stats->ue_count = 0;
	for (uint32_t ue_index = 0; ue_index < mac->config->rrm->ue_capacity; ue_index++)
		stats->ue_count += mac_ue_stats(mac, ue_index, &stats->ues[stats->ue_count]);
	stats_sum_backlogs(stats);
	return stats;
}
