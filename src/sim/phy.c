#include "sim/phy.h"

#include <stdlib.h>

#include "sim/checker/checker.h"
#include "sim/receivers.h"

enum {
	OUTBOXES = OUTBOX_DELAY_SYMBOLS + 1,
	ROUNDING_NS = 2, /* symbols begin between whole nanoseconds */
	HISTORY_SLOTS = 64,
};

/* Times are symbols, counted from the start of slot 0. */
struct phy {
	struct phy_host *host;
	const struct carrier *carrier;
	struct truth truth;
	struct roster *roster;
	struct checker *checker;
	struct crowd *crowd;
	struct lobby lobby;
	struct receivers receivers;
	struct prb_set blocked, next_blocked; /* for the slots yet to be indicated */
	struct slot next_blocked_from;

	int64_t now;		       /* of the last event */
	int64_t reached_ns;	       /* the same, or later */
	struct slot on_air, indicated; /* the latest of each */
	uint16_t endings;	       /* those of the slot on air that are yet to come */
	uint64_t late; /* bit i: the slot i before the one on air has been counted */
	struct p7_message slot_indication;
	struct outbox outboxes[OUTBOXES]; /* by the time when they are due */
	uint32_t due_outboxes;		  /* bit i: one is due i symbols after `now` */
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

static struct terminal *terminal_of(struct phy *phy, uint16_t rnti)
{
	return receivers_terminal(&phy->receivers, rnti);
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

	phy->truth.stats = stats;
	phy->roster = roster_create(config);
	if (!stats || !phy->roster)
		return false;
	stats->simulated = true;
	stats->slot_ns = symbols_ns(SLOT_SYMBOLS, phy->carrier->mu);
	name_services(stats, config);
	information_init(&phy->truth.information);
	if (config->cell.profile == PROFILE_EXTENDED)
		word_model_init(&phy->truth.word_model, &phy->truth.information);
	phy->checker = checker_create(config, phy->roster, &phy->truth.breaches, stats);
	phy->crowd = crowd_create(&phy->truth, seed);
	phy->lobby = lobby_open(&phy->truth, phy->roster, phy->crowd, seed);
	phy->receivers = (struct receivers){phy->carrier, phy->roster, phy->crowd, &phy->lobby};
	return phy->checker && phy->crowd;
}

static bool attach_file_ues(struct phy *phy, const struct config *config)
{
	uint32_t ue_index = 0;

	for (uint32_t index = 0; index < config->cell.ue_class_count; index++) {
		const struct ue_class_config *ue_class = &config->cell.ue_classes[index];
		bool is_static = ue_class->attach == ATTACH_STATIC;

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
	/* Those that are indicated, the one on air, and the one before it. */
	uint32_t air_count = config->cell.phy.lead_symbols / SLOT_SYMBOLS + 3U;
	struct phy *phy = calloc(1, sizeof(*phy) + air_count * sizeof(struct air_slot));

	if (!phy)
		return NULL;
	phy->host = host;
	phy->carrier = &config->cell.rrm->carrier;
	phy->truth.config = config;
	phy->truth.host = host;
	phy->truth.sees_mac = host->sees_mac;
	phy->now = -config->cell.phy.lead_symbols;
	phy->on_air = phy->indicated = (struct slot){-1};
	phy->reached_ns = symbols_ns(phy->now, phy->carrier->mu);
	phy->blocked = phy->next_blocked = config->cell.scheduler.barred_prbs;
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
	lobby_close(&phy->lobby);
	crowd_destroy(phy->crowd);
	checker_destroy(phy->checker);
	roster_destroy(phy->roster);
	stats_destroy(phy->truth.stats);
	free(phy);
}

bool phy_follow_config(struct phy *phy)
{
	name_services(phy->truth.stats, phy->truth.config);
	roster_follow_config(phy->roster);
	return crowd_follow_config(phy->crowd);
}

bool phy_attach(struct phy *phy, uint32_t group, uint32_t ue_index, uint16_t rnti)
{
	const struct member *member = roster_add(phy->roster, group, ue_index, rnti);
	struct caller *caller = lobby_find(&phy->lobby, CALLER_AWAITS_SEAT, rnti);

	if (!member)
		return false;
	if (!crowd_add(phy->crowd, member, caller, now_ns(phy))) {
		roster_remove(phy->roster, member);
		return false;
	}
	checker_attach(phy->checker, member, phy->indicated);
	phy->truth.stats->access.arrivals += caller != NULL;
	if (caller)
		caller->state = CALLER_CONNECTED;
	return true;
}

bool phy_admit(struct phy *phy, uint32_t group, uint32_t ue_index, uint16_t rnti)
{
	if (!phy_attach(phy, group, ue_index, rnti))
		return false;
	if (!lobby_find(&phy->lobby, CALLER_CONNECTED, rnti))
		crowd_remove(phy->crowd, roster_find(phy->roster, rnti), now_ns(phy));
	return true;
}

bool phy_detach(struct phy *phy, uint16_t rnti)
{
	const struct member *member = roster_find(phy->roster, rnti);
	struct caller *caller = lobby_find(&phy->lobby, CALLER_CONNECTED, rnti);

	if (!member || member->resources.rnti != rnti)
		return false;
	checker_detach(phy->checker, member);
	crowd_remove(phy->crowd, member, now_ns(phy));
	roster_remove(phy->roster, member);
	if (caller)
		caller->state = CALLER_READY;
	return true;
}

bool phy_set_count(struct phy *phy, uint32_t group, uint32_t count)
{
	return lobby_resize(&phy->lobby, group, count, now_ns(phy));
}

const struct caller_tally *phy_tally(const struct phy *phy)
{
	return &phy->lobby.tally;
}

enum refusal phy_offer(struct phy *phy, uint16_t rnti, uint32_t bearer, const uint8_t *packet,
		       size_t size)
{
	struct terminal *terminal = terminal_of(phy, rnti);
	const struct ue_class_config *ue_class;

	if (!terminal || terminal->member->resources.rnti != rnti)
		return REFUSAL_UNKNOWN_UE;
	ue_class = &phy->truth.config->cell.ue_classes[terminal->member->group];
	if (bearer >= ue_class->bearer_count)
		return REFUSAL_UNKNOWN_BEARER;
	if (config_traffic(phy->truth.config, terminal->member->group, bearer, UPLINK)->kind !=
	    TRAFFIC_NONE)
		return REFUSAL_HAS_SOURCE;
	terminal_catch_up(terminal, now_ns(phy));
	return outflow_offer(terminal->outflow, bearer, (struct p7_bytes){packet, (uint32_t)size},
			     now_ns(phy));
}

void phy_set_channel(struct phy *phy, uint32_t group, const struct channel_config *channel)
{
	if (group >= phy->truth.config->cell.ue_class_count)
		return;
	crowd_set_channel(phy->crowd, group, channel, MAX(phy->now, 0));
	lobby_retune(&phy->lobby, group, MAX(phy->now, 0));
}

void phy_block_prbs(struct phy *phy, const struct prb_set *prbs, struct slot from)
{
	phy->next_blocked = *prbs;
	phy->next_blocked_from = from;
	for (struct slot slot = phy->indicated;
	     !slot_before(slot, from) && slot_before(phy->on_air, slot); slot.count--)
		air_of(phy, slot)->blocked = *prbs;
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
	struct outbox *outbox = &phy->outboxes[(phy->now + OUTBOX_DELAY_SYMBOLS) % OUTBOXES];
	uint32_t symbol = lowest_bit(phy->endings);

	phy->endings &= (uint16_t)(phy->endings - 1);
	receivers_run_downlink(&phy->receivers, air, air_of(phy, slot_add(phy->on_air, -1)),
			       symbol);
	if (receivers_run_uplink(&phy->receivers, air, symbol, outbox))
		phy->due_outboxes |= 1U << OUTBOX_DELAY_SYMBOLS;
}

static void indicate(struct phy *phy, const struct p7_message *indication)
{
	checker_hear(phy->checker, indication);
	phy->host->send(phy->host, indication);
}

static void send_outbox(struct phy *phy)
{
	const struct outbox *outbox = &phy->outboxes[phy->now % OUTBOXES];

	phy->due_outboxes &= ~1U;
	if (outbox->crc.crc.count)
		indicate(phy, &outbox->crc);
	if (outbox->rx_data.rx_data.count) {
		indicate(phy, &outbox->rx_data);
		if (!phy->truth.sees_mac)
			phy_arrived(phy, &outbox->rx_data);
	}
	if (outbox->uci.uci.count)
		indicate(phy, &outbox->uci);
	if (outbox->srs.srs.count)
		indicate(phy, &outbox->srs);
	if (outbox->rach.rach.count)
		indicate(phy, &outbox->rach);
}

static void count_late(struct phy *phy, struct slot slot)
{
	int64_t age = slot_since(phy->on_air, slot);

	if (age >= HISTORY_SLOTS || phy->late >> age & 1)
		return;
	phy->late |= UINT64_C(1) << age;
	phy->truth.stats->late_slots++;
}

/* A slot is checked when it is over, and no amendment can come. */
static void begin_slot(struct phy *phy)
{
	const struct air_slot *air;

	if (phy->on_air.count >= 0)
		checker_check(phy->checker, air_of(phy, phy->on_air));
	phy->on_air = phy->truth.breaches.slot = slot_add(phy->on_air, 1);
	phy->late <<= 1;
	phy->truth.stats->slots++;
	air = air_of(phy, phy->on_air);
	if (air_is_complete(air))
		phy->endings = air->endings;
	if (!air_is_complete(air) || air->overdue)
		count_late(phy, phy->on_air);
}

static void indicate_slot(struct phy *phy)
{
	struct slot slot = slot_add(phy->indicated, 1);
	uint32_t mu = phy->carrier->mu;

	phy->indicated = slot;
	if (!slot_before(slot, phy->next_blocked_from))
		phy->blocked = phy->next_blocked;
	air_open(air_of(phy, slot), slot, &phy->blocked);
	p7_begin(&phy->slot_indication, P7_SLOT, slot_frame_number(slot, mu),
		 slot_in_frame(slot, mu));
	phy->host->send(phy->host, &phy->slot_indication);
}

struct event {
	int64_t time;
	void (*run)(struct phy *phy);
};

/* Of those at one time, the first goes first: the MAC has all feedback before it schedules. */
static struct event next_event(const struct phy *phy)
{
	int64_t start = phy->on_air.count * SLOT_SYMBOLS;
	const struct event events[] = {
		{phy->endings ? start + lowest_bit(phy->endings) + 1 : INT64_MAX, receive_channels},
		{phy->due_outboxes ? phy->now + lowest_bit(phy->due_outboxes) : INT64_MAX,
		 send_outbox},
		{start + SLOT_SYMBOLS, begin_slot},
		{(phy->indicated.count + 1) * SLOT_SYMBOLS -
			 phy->truth.config->cell.phy.lead_symbols,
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
		phy->due_outboxes >>= event.time - phy->now;
		phy->now = event.time;
		event.run(phy);
	}
}

static bool is_in_time(const struct phy *phy, struct slot slot, int64_t symbol)
{
	uint32_t mu = phy->carrier->mu;

	if (!phy->host->is_instant)
		return slot_symbol_ns(slot, symbol, mu) > phy->reached_ns;
	return slot_symbol_ns(slot, symbol - phy->truth.config->cell.phy.lead_symbols, mu) +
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
	fault = air_take(air, phy->carrier, request);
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
	return air_take(air_of(phy, slot), phy->carrier, request);
}

void phy_request_lost(struct phy *phy)
{
	struct air_slot *latest = air_of(phy, phy->indicated);

	if (phy->truth.config->cell.rrm->mini_slot && air_is_complete(latest))
		latest->torn = true;
	for (struct slot slot = phy->indicated; slot_before(phy->on_air, slot); slot.count--)
		if (!air_is_complete(air_of(phy, slot)))
			air_of(phy, slot)->damaged = true;
}

/* What was on its way when a UE left still counts for it. */
static struct terminal *account_of(struct phy *phy, uint16_t rnti)
{
	struct terminal *terminal = terminal_of(phy, rnti);

	return terminal ? terminal : crowd_find_left(phy->crowd, rnti);
}

void phy_released(struct phy *phy, uint16_t rnti, uint32_t bearer, uint64_t packet)
{
	struct terminal *terminal = account_of(phy, rnti);

	if (terminal)
		inbox_released(terminal->inbox[DOWNLINK], bearer, packet);
}

void phy_arrived(struct phy *phy, const struct p7_message *indication)
{
	for (size_t i = 0; indication->id == P7_RX_DATA && i < indication->rx_data.count; i++) {
		const struct p7_rx_pdu *pdu = &indication->rx_data.pdus[i];
		struct terminal *terminal = account_of(phy, pdu->rnti);

		if (terminal)
			terminal_block_arrived(terminal, pdu->harq, pdu->payload, now_ns(phy));
	}
}

const struct breaches *phy_breaches(const struct phy *phy)
{
	return &phy->truth.breaches;
}

struct stats *phy_stats_with(struct phy *phy, const struct stats *mac)
{
	const struct caller_tally *tally = &phy->lobby.tally;
	struct access_stats *access = &phy->truth.stats->access;

	access->preambles = tally->preambles;
	access->responses = tally->responses;
	access->pages = tally->decoded[COMMON_PAGING];
	crowd_update_stats(phy->crowd, mac, now_ns(phy));
	phy->truth.stats->violations = phy->truth.breaches.total;
	return phy->truth.stats;
}

struct stats *phy_stats(struct phy *phy)
{
	return phy_stats_with(phy, NULL);
}
