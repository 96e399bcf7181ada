#include "sim/phy/phy.h"

#include <stdlib.h>

#include "sim/checker/checker.h"
#include "sim/phy/connections.h"
#include "sim/phy/ra_receiver.h"
#include "sim/phy/receivers.h"

enum {
	PENDING_INDICATIONS = UL_INDICATIONS_DELAY_SYMBOLS + 1,
	ROUNDING_NS = 2, /* symbols begin between whole nanoseconds */
	HISTORY_SLOTS = 64,
};

/* Times are symbols, counted from the start of slot 0. */
struct phy {
	struct phy_host *host;
	const struct carrier *carrier;
	struct sim_context context;
	struct rrc_table *rrc_table;
	struct checker *checker;
	struct population *population;
	struct ra_population ra_population;
	struct connections connections;
	struct receivers receivers;
	struct prb_set barred, next_barred; /* for the slots yet to be indicated */
	struct slot next_barred_from;

	int64_t now;		       /* of the last event */
	int64_t reached_ns;	       /* the time of the last event, or later */
	struct slot on_air, indicated; /* the latest of each */
	uint16_t endings;	       /* the slot on air's remaining symbols that end a channel */
	uint64_t late; /* bit i: the slot i before the one on air was counted as late */
	struct p7_message slot_indication;
	struct ul_indications indications[PENDING_INDICATIONS]; /* by the time when they are due */
	uint32_t due_indications; /* bit i: one is due i symbols after `now` */
	uint32_t air_count;
	struct air_slot airs[];
};

static struct air_slot *air_of(struct phy *phy, struct slot slot)
{
	return &phy->airs[slot_in_period(slot, phy->air_count)];
}

static int64_t now_ns(const struct phy *phy)
{
	return symbols_ns(MAX(phy->now, 0), phy->carrier->mu);
}

static struct sim_ue *ue_of(struct phy *phy, uint16_t rnti)
{
	return receivers_find_ue(&phy->receivers, rnti);
}

static void name_services(struct stats *stats, const struct config *config)
{
	stats->service_count = config->cell.service_count;
	for (size_t i = 0; i < config->cell.service_count; i++)
		stats->services[i].name = config->cell.services[i].name;
}

static bool create_parts(struct phy *phy, const struct config *config, uint64_t seed)
{
	struct stats *stats =
		stats_create(config->cell.service_count, config->cell.rrm->ue_capacity);

	phy->context.stats = stats;
	phy->rrc_table = rrc_table_create(config);
	if (!stats || !phy->rrc_table)
		return false;
	stats->simulated = true;
	stats->slot_ns = symbols_ns(SLOT_SYMBOLS, phy->carrier->mu);
	name_services(stats, config);
	information_init(&phy->context.information);
	if (config->cell.profile == PROFILE_EXTENDED)
		word_model_init(&phy->context.word_model, &phy->context.information);
	phy->checker = checker_create(config, phy->rrc_table, &phy->context.violations, stats);
	phy->population = population_create(&phy->context, seed);
	phy->ra_population =
		ra_population_open(&phy->context, phy->rrc_table, phy->population, seed);
	phy->connections = connections_open(phy->rrc_table, phy->checker, &phy->ra_population);
	if (config->cell.f1.enabled)
		phy->ra_population.rrc_host = &phy->connections.host;
	phy->receivers = (struct receivers){phy->carrier, phy->rrc_table, phy->population,
					    &phy->ra_population};
	return phy->checker && phy->population;
}

static bool attach_file_ues(struct phy *phy, const struct config *config)
{
	uint32_t ue_index = 0;

	for (uint32_t index = 0; index < config->cell.ue_class_count; index++) {
		const struct ue_class_config *ue_class = &config->cell.ue_classes[index];
		bool is_static = ue_class->attach == ATTACH_STATIC && !config->cell.f1.enabled;

		for (uint32_t i = 0; is_static && i < ue_class->count; i++)
			if (!phy_attach(phy, index, ue_index + i, (uint16_t)(ue_class->rnti + i)))
				return false;
		if (!is_static && !phy_set_count(phy, index, ue_class->count))
			return false;
		ue_index += ue_class->count;
	}
	return true;
}

struct phy *phy_create(const struct config *config, uint64_t seed, struct phy_host *host)
{
	/* The indicated slots, the one on air, and the one before it. */
	uint32_t air_count = config->cell.phy.lead_symbols / SLOT_SYMBOLS + 3U;
	struct phy *phy = calloc(1, sizeof(*phy) + air_count * sizeof(struct air_slot));

	if (!phy)
		return NULL;
	phy->host = host;
	phy->carrier = &config->cell.rrm->carrier;
	phy->context.config = config;
	phy->context.host = host;
	phy->context.sees_mac = host->sees_mac;
	phy->now = -config->cell.phy.lead_symbols;
	phy->on_air = phy->indicated = (struct slot){-1};
	phy->reached_ns = symbols_ns(phy->now, phy->carrier->mu);
	phy->barred = phy->next_barred = config->cell.scheduler.barred_prbs;
	phy->air_count = air_count;
	if (!create_parts(phy, config, seed) || !attach_file_ues(phy, config)) {
		phy_destroy(phy);
		return NULL;
	}
	return phy;
}

void phy_destroy(struct phy *phy)
{
	if (!phy)
		return;
	ra_population_close(&phy->ra_population);
	population_destroy(phy->population);
	checker_destroy(phy->checker);
	rrc_table_destroy(phy->rrc_table);
	stats_destroy(phy->context.stats);
	free(phy);
}

bool phy_follow_config(struct phy *phy)
{
	name_services(phy->context.stats, phy->context.config);
	rrc_table_follow_config(phy->rrc_table);
	return population_follow_config(phy->population);
}

bool phy_attach(struct phy *phy, uint32_t class_index, uint32_t ue_index, uint16_t rnti)
{
	const struct rrc_context *rrc = rrc_table_add(phy->rrc_table, class_index, ue_index, rnti);
	struct ra_ue *ra_ue = ra_population_find(&phy->ra_population, RA_UE_AWAITS_RRC_SETUP, rnti);

	if (!rrc)
		return false;
	if (!population_add(phy->population, rrc, ra_ue, now_ns(phy))) {
		rrc_table_remove(phy->rrc_table, rrc);
		return false;
	}
	checker_attach(phy->checker, rrc, phy->indicated);
	phy->context.stats->access.arrivals += ra_ue != NULL;
	if (ra_ue)
		ra_ue->state = RA_UE_CONNECTED;
	return true;
}

bool phy_admit(struct phy *phy, uint32_t class_index, uint32_t ue_index, uint16_t rnti)
{
	if (!phy_attach(phy, class_index, ue_index, rnti))
		return false;
	if (!ra_population_find(&phy->ra_population, RA_UE_CONNECTED, rnti))
		population_remove(phy->population, rrc_table_find(phy->rrc_table, rnti),
				  now_ns(phy));
	return true;
}

bool phy_detach(struct phy *phy, uint16_t rnti)
{
	const struct rrc_context *rrc = rrc_table_find(phy->rrc_table, rnti);
	struct ra_ue *ra_ue = ra_population_find(&phy->ra_population, RA_UE_CONNECTED, rnti);

	if (!rrc || rrc->resources.rnti != rnti)
		return false;
	checker_detach(phy->checker, rrc);
	population_remove(phy->population, rrc, now_ns(phy));
	rrc_table_remove(phy->rrc_table, rrc);
	if (ra_ue)
		ra_ue->state = RA_UE_READY;
	return true;
}

bool phy_set_count(struct phy *phy, uint32_t class_index, uint32_t count)
{
	return ra_population_resize(&phy->ra_population, class_index, count, now_ns(phy));
}

const struct ra_ue_counters *phy_ra_counters(const struct phy *phy)
{
	return &phy->ra_population.counters;
}

enum refusal phy_offer(struct phy *phy, uint16_t rnti, uint32_t bearer, const uint8_t *packet,
		       size_t size)
{
	struct sim_ue *ue = ue_of(phy, rnti);
	const struct ue_class_config *ue_class;

	if (!ue || ue->rrc->resources.rnti != rnti)
		return REFUSAL_UNKNOWN_UE;
	ue_class = &phy->context.config->cell.ue_classes[ue->rrc->ue_class];
	if (bearer >= ue_class->bearer_count)
		return REFUSAL_UNKNOWN_BEARER;
	if (config_traffic(phy->context.config, ue->rrc->ue_class, bearer, UPLINK)->kind !=
	    TRAFFIC_NONE)
		return REFUSAL_HAS_SOURCE;
	sim_ue_catch_up(ue, now_ns(phy));
	return ul_buffer_offer(ue->ul_buffer, bearer, (struct p7_bytes){packet, (uint32_t)size},
			       now_ns(phy));
}

void phy_set_channel(struct phy *phy, uint32_t class_index, const struct channel_config *channel)
{
	if (class_index >= phy->context.config->cell.ue_class_count)
		return;
	population_set_channel(phy->population, class_index, channel, MAX(phy->now, 0));
	ra_population_retune(&phy->ra_population, class_index, MAX(phy->now, 0));
}

void phy_bar_prbs(struct phy *phy, const struct prb_set *prbs, struct slot from)
{
	phy->next_barred = *prbs;
	phy->next_barred_from = from;
	for (struct slot slot = phy->indicated;
	     !slot_before(slot, from) && slot_before(phy->on_air, slot); slot.count--)
		air_of(phy, slot)->barred = *prbs;
}

struct slot phy_indicated(const struct phy *phy)
{
	return phy->indicated;
}

int64_t phy_now_ns(const struct phy *phy)
{
	return phy->reached_ns;
}

static void receive_channels(struct phy *phy)
{
	const struct air_slot *air = air_of(phy, phy->on_air);
	struct ul_indications *indications =
		&phy->indications[(phy->now + UL_INDICATIONS_DELAY_SYMBOLS) % PENDING_INDICATIONS];
	uint32_t symbol = lowest_bit(phy->endings);

	phy->endings &= (uint16_t)(phy->endings - 1);
	receivers_run_downlink(&phy->receivers, air, air_of(phy, slot_add(phy->on_air, -1)),
			       symbol);
	if (receivers_run_uplink(&phy->receivers, air, symbol, indications))
		phy->due_indications |= 1U << UL_INDICATIONS_DELAY_SYMBOLS;
}

static void indicate(struct phy *phy, const struct p7_message *indication)
{
	checker_observe(phy->checker, indication);
	phy->host->send(phy->host, indication);
}

static void send_indications(struct phy *phy)
{
	const struct ul_indications *indications =
		&phy->indications[phy->now % PENDING_INDICATIONS];

	phy->due_indications &= ~1U;
	if (indications->crc.crc.count)
		indicate(phy, &indications->crc);
	if (indications->rx_data.rx_data.count) {
		indicate(phy, &indications->rx_data);
		if (!phy->context.sees_mac)
			phy_arrived(phy, &indications->rx_data);
	}
	if (indications->uci.uci.count)
		indicate(phy, &indications->uci);
	if (indications->srs.srs.count)
		indicate(phy, &indications->srs);
	if (indications->rach.rach.count)
		indicate(phy, &indications->rach);
}

static void count_late(struct phy *phy, struct slot slot)
{
	int64_t age = slot_since(phy->on_air, slot);

	if (age >= HISTORY_SLOTS || phy->late >> age & 1)
		return;
	phy->late |= UINT64_C(1) << age;
	phy->context.stats->late_slots++;
}

/* A slot is checked when it is over, and no amendment can come. */
static void begin_slot(struct phy *phy)
{
	const struct air_slot *air;

	if (phy->on_air.count >= 0)
		checker_check(phy->checker, air_of(phy, phy->on_air));
	phy->on_air = phy->context.violations.slot = slot_add(phy->on_air, 1);
	phy->late <<= 1;
	phy->context.stats->slots++;
	air = air_of(phy, phy->on_air);
	if (phy->ra_population.rrc_host)
		connections_run(&phy->connections, air);
	if (air_is_complete(air))
		phy->endings =
			air->endings |
			ra_receiver_prach_endings(
				&phy->context.config->cell.rrm->carrier.common.prach, air->slot);
	if (!air_is_complete(air) || air->overdue)
		count_late(phy, phy->on_air);
}

static void indicate_slot(struct phy *phy)
{
	struct slot slot = slot_add(phy->indicated, 1);
	uint32_t mu = phy->carrier->mu;

	phy->indicated = slot;
	if (!slot_before(slot, phy->next_barred_from))
		phy->barred = phy->next_barred;
	air_open(air_of(phy, slot), slot, &phy->barred);
	p7_begin(&phy->slot_indication, P7_SLOT, slot_frame_number(slot, mu),
		 slot_in_frame(slot, mu));
	phy->host->send(phy->host, &phy->slot_indication);
}

struct event {
	int64_t time;
	void (*run)(struct phy *phy);
};

/* Simultaneous events run in this order, so that the MAC has all feedback before it schedules. */
static struct event next_event(const struct phy *phy)
{
	int64_t start = phy->on_air.count * SLOT_SYMBOLS;
	const struct event events[] = {
		{phy->endings ? start + lowest_bit(phy->endings) + 1 : INT64_MAX, receive_channels},
		{phy->due_indications ? phy->now + lowest_bit(phy->due_indications) : INT64_MAX,
		 send_indications},
		{start + SLOT_SYMBOLS, begin_slot},
		{(phy->indicated.count + 1) * SLOT_SYMBOLS -
			 phy->context.config->cell.phy.lead_symbols,
		 indicate_slot},
	};
	struct event next = events[0];

	for (size_t i = 1; i < COUNT_OF(events); i++)
		if (events[i].time < next.time)
			next = events[i];
	return next;
}

int64_t phy_next_event_ns(const struct phy *phy)
{
	return symbols_ns(next_event(phy).time, phy->carrier->mu);
}

void phy_advance(struct phy *phy, int64_t air_ns)
{
	for (;;) {
		struct event event = next_event(phy);
		int64_t event_ns = symbols_ns(event.time, phy->carrier->mu);

		phy->reached_ns = MAX(phy->reached_ns, MIN(event_ns, air_ns));
		if (event_ns > air_ns)
			return;
		phy->due_indications >>= event.time - phy->now;
		phy->now = event.time;
		event.run(phy);
	}
}

static bool is_in_time(const struct phy *phy, struct slot slot, int64_t symbol)
{
	uint32_t mu = phy->carrier->mu;

	if (!phy->host->is_instant)
		return slot_symbol_ns(slot, symbol, mu) > phy->reached_ns;
	return slot_symbol_ns(slot, symbol - phy->context.config->cell.phy.lead_symbols, mu) +
		       ROUNDING_NS >=
	       phy->reached_ns;
}

static const char *amend(struct phy *phy, struct slot slot, const struct p7_message *request)
{
	struct air_slot *air = air_of(phy, slot);
	bool has_begun = slot_equal(slot, phy->on_air);
	uint32_t first = air_first_symbol(air, request);
	const char *fault;

	if (!is_in_time(phy, slot, first)) {
		air->torn = air->overdue = true;
		if (has_begun)
			count_late(phy, slot);
		return "it comes too late for its symbols";
	}
	fault = air_add_request(air, phy->carrier, request);
	air->torn |= fault != NULL;
	if (has_begun && !fault)
		phy->endings |= air->endings & (uint16_t)~symbol_run(0, first);
	return fault;
}

const char *phy_receive(struct phy *phy, const struct p7_message *request)
{
	uint32_t mu = phy->carrier->mu;
	struct slot slot;

	if (!p7_is_request(request->id))
		return "not a request";
	if (request->sfn >= SLOT_FRAME_NUMBERS || request->slot >= slots_per_frame(mu))
		return "no such slot";
	slot = slot_nearest_numbered(phy->indicated, mu, request->sfn, request->slot);
	if (slot.count < 0 || slot_before(phy->indicated, slot))
		return "its slot has not been indicated";
	if (request->amendment && !slot_before(slot, phy->on_air))
		return amend(phy, slot, request);
	if (!slot_before(phy->on_air, slot)) {
		if (request->amendment)
			checker_doubt(phy->checker, slot);
		count_late(phy, slot);
		return "its slot has begun";
	}
	return air_add_request(air_of(phy, slot), phy->carrier, request);
}

void phy_request_lost(struct phy *phy)
{
	struct air_slot *latest = air_of(phy, phy->indicated);

	if (phy->context.config->cell.rrm->mini_slot && air_is_complete(latest))
		latest->torn = true;
	for (struct slot slot = phy->indicated; slot_before(phy->on_air, slot); slot.count--)
		if (!air_is_complete(air_of(phy, slot)))
			air_of(phy, slot)->damaged = true;
}

/* The UE that a packet counts for, even if it has left while the packet was in transit. */
static struct sim_ue *ue_for_packet(struct phy *phy, uint16_t rnti)
{
	struct sim_ue *ue = ue_of(phy, rnti);

	return ue ? ue : population_find_left(phy->population, rnti);
}

void phy_released(struct phy *phy, uint16_t rnti, uint32_t bearer, uint64_t packet)
{
	struct sim_ue *ue = ue_for_packet(phy, rnti);

	if (ue)
		demux_released(ue->demux[DOWNLINK], bearer, packet);
}

void phy_arrived(struct phy *phy, const struct p7_message *indication)
{
	for (size_t i = 0; indication->id == P7_RX_DATA && i < indication->rx_data.count; i++) {
		const struct p7_rx_pdu *pdu = &indication->rx_data.pdus[i];
		struct sim_ue *ue = ue_for_packet(phy, pdu->rnti);

		if (ue)
			sim_ue_tb_arrived(ue, pdu->harq, pdu->payload, now_ns(phy));
	}
}

const struct violations *phy_violations(const struct phy *phy)
{
	return &phy->context.violations;
}

struct violations *phy_violation_log(struct phy *phy)
{
	return &phy->context.violations;
}

struct stats *phy_stats_with(struct phy *phy, const struct stats *mac)
{
	const struct ra_ue_counters *counters = &phy->ra_population.counters;
	struct access_stats *access = &phy->context.stats->access;

	access->preambles = counters->preambles;
	access->responses = counters->responses;
	access->pages = counters->decoded[COMMON_PAGING];
	population_update_stats(phy->population, mac, now_ns(phy));
	phy->context.stats->violations = phy->context.violations.total;
	return phy->context.stats;
}

struct stats *phy_stats(struct phy *phy)
{
	return phy_stats_with(phy, NULL);
}
