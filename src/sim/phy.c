#include "sim/phy.h"

#include <stdlib.h>

#include "sim/checker/checker.h"
#include "sim/crowd.h"
#include "sim/pucch_receiver.h"

enum {
	DELAY_SYMBOLS = 4, /* from the end of an uplink channel to its indication */
	OUTBOXES = DELAY_SYMBOLS + 1,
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

	int64_t now;		       /* of the last event */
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

static struct station *station_of(struct phy *phy, uint16_t rnti)
{
	return crowd_station(phy->crowd, roster_find(phy->roster, rnti));
}

static struct terminal *terminal_of(struct phy *phy, uint16_t rnti)
{
	struct station *station = station_of(phy, rnti);

	return station ? station->terminal : NULL;
}

static bool create_parts(struct phy *phy, const struct config *config, uint64_t seed)
{
	struct stats *stats = stats_create(config->service_count, config->plan->seats);

	phy->truth.stats = stats;
	phy->roster = roster_create(config);
	if (!stats || !phy->roster)
		return false;
	stats->simulated = true;
	stats->slot_ns = symbols_ns(SLOT_SYMBOLS, phy->carrier->mu);
	for (size_t i = 0; i < config->service_count; i++)
		stats->services[i].name = config->services[i].name;
	information_init(&phy->truth.information);
	phy->checker = checker_create(config, phy->roster, &phy->truth.breaches, stats);
	phy->crowd = crowd_create(&phy->truth, seed);
	return phy->checker && phy->crowd;
}

static bool attach_file_ues(struct phy *phy, const struct config *config)
{
	uint32_t seat = 0;

	for (uint32_t group = 0; group < config->group_count; group++)
		for (uint32_t i = 0; i < config->groups[group].count; i++)
			if (!phy_attach(phy, group, seat++,
					(uint16_t)(config->groups[group].rnti + i)))
				return false;
	return true;
}

struct phy *phy_create(const struct config *config, uint64_t seed, struct phy_host *host)
{
	uint32_t air_count = config->phy.lead_symbols / SLOT_SYMBOLS + 2U;
	struct phy *phy = calloc(1, sizeof(*phy) + air_count * sizeof(struct air_slot));

	if (!phy)
		return NULL;
	phy->host = host;
	phy->carrier = &config->plan->carrier;
	phy->truth.config = config;
	phy->truth.host = host;
	phy->truth.sees_mac = host->sees_mac;
	phy->now = -config->phy.lead_symbols;
	phy->on_air = phy->indicated = (struct slot){-1};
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
	crowd_destroy(phy->crowd);
	checker_destroy(phy->checker);
	roster_destroy(phy->roster);
	stats_destroy(phy->truth.stats);
	free(phy);
}

bool phy_attach(struct phy *phy, uint32_t group, uint32_t seat, uint16_t rnti)
{
	const struct member *member = roster_add(phy->roster, group, seat, rnti);

	if (!member)
		return false;
	if (!crowd_add(phy->crowd, member, now_ns(phy))) {
		roster_remove(phy->roster, member);
		return false;
	}
	checker_attach(phy->checker, member, phy->indicated);
	return true;
}

bool phy_detach(struct phy *phy, uint16_t rnti)
{
	const struct member *member = roster_find(phy->roster, rnti);

	if (!member || member->seat.rnti != rnti)
		return false;
	checker_detach(phy->checker, member);
	crowd_remove(phy->crowd, member, now_ns(phy));
	roster_remove(phy->roster, member);
	return true;
}

enum refusal phy_offer(struct phy *phy, uint16_t rnti, uint32_t bearer, const uint8_t *packet,
		       size_t size)
{
	struct terminal *terminal = terminal_of(phy, rnti);
	const struct group_config *group;

	if (!terminal || terminal->member->seat.rnti != rnti)
		return REFUSAL_UNKNOWN_UE;
	group = &phy->truth.config->groups[terminal->member->group];
	if (bearer >= group->bearer_count)
		return REFUSAL_UNKNOWN_BEARER;
	if (group->bearers[bearer].traffic[UPLINK].kind != TRAFFIC_NONE)
		return REFUSAL_HAS_SOURCE;
	return outflow_offer(terminal->outflow, bearer, (struct p7_bytes){packet, (uint32_t)size},
			     now_ns(phy));
}

static bool ends_in(uint16_t symbols, uint32_t symbol)
{
	return symbols >> symbol == 1;
}

static void receive_downlink(struct phy *phy, const struct air_slot *air, uint32_t symbol)
{
	struct terminal *terminal;

	for (const struct air_dci *dci = air->dcis; dci < air->dcis + air->dci_count; dci++) {
		terminal =
			ends_in(dci->area.symbols, symbol) ? terminal_of(phy, dci->pdu.rnti) : NULL;
		if (terminal)
			terminal_hear_pdcch(terminal, air->slot, dci);
	}
	for (size_t i = 0; i < air->pdsch_count; i++) {
		const struct air_pdsch *pdsch = &air->pdschs[i];

		terminal = ends_in(pdsch->area.symbols, symbol) ? terminal_of(phy, pdsch->pdu.rnti)
								: NULL;
		if (terminal)
			terminal_hear_pdsch(terminal, air->slot, pdsch,
					    air_block_of(air, &pdsch->pdu));
	}
}

static void receive_uplink(struct phy *phy, const struct air_slot *air, uint32_t symbol)
{
	struct outbox *outbox = &phy->outboxes[(phy->now + DELAY_SYMBOLS) % OUTBOXES];
	uint32_t mu = phy->carrier->mu;

	outbox_open(outbox, slot_frame_number(air->slot, mu), slot_in_frame(air->slot, mu));
	for (size_t i = 0; i < air->pusch_count; i++) {
		const struct air_pusch *pusch = &air->puschs[i];
		struct station *station = station_of(phy, pusch->pdu.rnti);

		if (ends_in(pusch->area.symbols, symbol))
			pusch_receiver_run(station ? &station->pusch : NULL,
					   station ? station->terminal : NULL, air->slot, pusch,
					   outbox);
	}
	for (size_t i = 0; i < air->pucch_count; i++) {
		const struct air_pucch *pucch = &air->pucchs[i];

		if (pucch->in_band && ends_in(pucch_symbols(&pucch->pucch.resource), symbol))
			pucch_receiver_run(terminal_of(phy, pucch->pdu.rnti), air->slot, pucch,
					   outbox);
	}
	if (outbox->crc.crc.count || outbox->uci.uci.count)
		phy->due_outboxes |= 1U << DELAY_SYMBOLS;
}

static void receive_channels(struct phy *phy)
{
	uint32_t symbol = lowest_bit(phy->endings);

	phy->endings &= (uint16_t)(phy->endings - 1);
	receive_downlink(phy, air_of(phy, phy->on_air), symbol);
	receive_uplink(phy, air_of(phy, phy->on_air), symbol);
}

static void send_outbox(struct phy *phy)
{
	const struct outbox *outbox = &phy->outboxes[phy->now % OUTBOXES];

	phy->due_outboxes &= ~1U;
	if (outbox->crc.crc.count)
		phy->host->send(phy->host, &outbox->crc);
	if (outbox->rx_data.rx_data.count) {
		phy->host->send(phy->host, &outbox->rx_data);
		if (!phy->truth.sees_mac)
			phy_arrived(phy, &outbox->rx_data);
	}
	if (outbox->uci.uci.count)
		phy->host->send(phy->host, &outbox->uci);
}

static void count_late(struct phy *phy, struct slot slot)
{
	int64_t age = slot_since(phy->on_air, slot);

	if (age >= HISTORY_SLOTS || phy->late >> age & 1)
		return;
	phy->late |= UINT64_C(1) << age;
	phy->truth.stats->late_slots++;
}

static void begin_slot(struct phy *phy)
{
	const struct air_slot *air;

	phy->on_air = slot_add(phy->on_air, 1);
	phy->late <<= 1;
	phy->truth.stats->slots++;
	air = air_of(phy, phy->on_air);
	checker_check(phy->checker, air);
	if (air_is_complete(air))
		phy->endings = air->endings;
	else
		count_late(phy, phy->on_air);
}

static void indicate_slot(struct phy *phy)
{
	struct slot slot = slot_add(phy->indicated, 1);
	uint32_t mu = phy->carrier->mu;

	phy->indicated = slot;
	air_open(air_of(phy, slot), slot);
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
		{(phy->indicated.count + 1) * SLOT_SYMBOLS - phy->truth.config->phy.lead_symbols,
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

		if (symbols_ns(event.time, phy->carrier->mu) > air_ns)
			return;
		phy->due_outboxes >>= event.time - phy->now;
		phy->now = event.time;
		event.run(phy);
	}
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
	if (!slot_before(phy->on_air, slot)) {
		count_late(phy, slot);
		return "its slot has begun";
	}
	return air_take(air_of(phy, slot), phy->carrier, request);
}

void phy_request_lost(struct phy *phy)
{
	for (struct slot slot = phy->indicated; slot_before(phy->on_air, slot); slot.count--)
		if (!air_is_complete(air_of(phy, slot)))
			air_of(phy, slot)->damaged = true;
}

void phy_released(struct phy *phy, uint16_t rnti, uint32_t bearer, uint64_t packet)
{
	struct terminal *terminal = terminal_of(phy, rnti);

	if (terminal)
		inbox_released(terminal->inbox[DOWNLINK], bearer, packet);
	else
		crowd_release_left(phy->crowd, rnti, bearer, packet);
}

void phy_arrived(struct phy *phy, const struct p7_message *indication)
{
	for (size_t i = 0; indication->id == P7_RX_DATA && i < indication->rx_data.count; i++) {
		const struct p7_rx_pdu *pdu = &indication->rx_data.pdus[i];
		struct terminal *terminal = terminal_of(phy, pdu->rnti);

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
	crowd_update_stats(phy->crowd, mac, now_ns(phy));
	phy->truth.stats->violations = phy->truth.breaches.total;
	return phy->truth.stats;
}

struct stats *phy_stats(struct phy *phy)
{
	return phy_stats_with(phy, NULL);
}
