#include "apps/nrsched-sim/bench/audit.h"

#include <stdlib.h>

#include "mac/requests.h"
#include "sim/checker/checker.h"

struct audit {
	struct decide_observer observer;
	const struct config *config;
	struct roster *roster;
	struct checker *checker;
	struct stats *stats;
	struct breaches breaches;
	struct requests requests;
	struct p7_message message;
	struct slot_plan part;
	struct air_slot air;
	uint8_t zeros[TBS_MAX_BYTES]; /* every block's payload */
};

static void put_on_air(struct audit *audit)
{
	const char *fault = air_take(&audit->air, audit->requests.carrier, &audit->message);

	if (fault)
		breach_report(&audit->breaches, BREACH_OUT_OF_BAND, 0, "a PHY would drop %s: %s",
			      p7_name(audit->message.id), fault);
}

static bool make_tx_data(struct audit *audit, const struct slot_plan *plan)
{
	uint16_t index = requests_first_pdsch(plan);

	requests_begin(&audit->requests, P7_TX_DATA, plan, &audit->message);
	for (size_t i = plan->sent.grants[DOWNLINK]; i < plan->grant_count[DOWNLINK]; i++) {
		const struct grant *grant = &plan->grants[DOWNLINK][i];

		if (!grant->control.releases)
			*p7_add_tx_pdu(&audit->message.tx_data) = (struct p7_tx_pdu){
				.pdu_index = index++,
				.payload = {audit->zeros, grant->transmission.tb_bytes}};
	}
	return audit->message.tx_data.count > 0;
}

static void send_requests(struct audit *audit, const struct slot_plan *plan)
{
	if (requests_dl_tti(&audit->requests, plan, &audit->message))
		put_on_air(audit);
	if (make_tx_data(audit, plan))
		put_on_air(audit);
	if (requests_ul_dci(&audit->requests, plan, &audit->message))
		put_on_air(audit);
	if (requests_ul_tti(&audit->requests, plan, &audit->message) || !plan->amendment)
		put_on_air(audit);
}

/*
 * The plan marks only where its last amendment begins. But the slot's own urgent downlink grants
 * come before its others, so those that follow them are all amendments.
 */
static struct plan_mark first_amendment(const struct slot_plan *plan)
{
	struct plan_mark mark = plan->sent;
	uint8_t first = mark.grants[DOWNLINK];

	while (first > 0 && plan->grants[DOWNLINK][first - 1].transmission.urgent)
		first--;
	if (first > 0)
		mark.grants[DOWNLINK] = first;
	return mark;
}

/* First the slot as it was decided, and then all that was added. */
static void send_amended(struct audit *audit, const struct slot_plan *plan)
{
	struct plan_mark mark = first_amendment(plan);
	struct slot_plan *part = &audit->part;

	*part = *plan;
	part->amendment = false;
	part->sent = (struct plan_mark){0};
	part->grant_count[DOWNLINK] = mark.grants[DOWNLINK];
	part->grant_count[UPLINK] = mark.grants[UPLINK];
	part->pusch_count = mark.puschs;
	part->pucch_count = mark.pucchs;
	send_requests(audit, part);

	*part = *plan;
	part->sent = mark;
	send_requests(audit, part);
}

static void see(struct decide_observer *observer, const struct slot_plan *plan,
		const struct echo_slot *answers)
{
	struct audit *audit = CONTAINER_OF(observer, struct audit, observer);

	(void)answers; /* the checker heeds only those of random access and configured grants */
	audit->breaches.slot = plan->slot;
	air_open(&audit->air, plan->slot, &audit->config->scheduler.blocked_prbs);
	if (plan->amendment)
		send_amended(audit, plan);
	else
		send_requests(audit, plan);
	checker_check(audit->checker, &audit->air);
}

static bool attach_ues(struct audit *audit)
{
	const struct config *config = audit->config;

	for (uint32_t group = 0, seat = 0; group < config->group_count; group++) {
		for (uint32_t i = 0; i < config->groups[group].count; i++, seat++) {
			const struct member *member =
				roster_add(audit->roster, group, seat,
					   (uint16_t)(config->groups[group].rnti + i));

			if (!member)
				return false;
			checker_attach(audit->checker, member, (struct slot){-1});
			audit->requests.group_of[seat] = (uint8_t)group;
		}
	}
	return true;
}

struct audit *audit_create(const struct config *config)
{
	struct audit *audit = calloc(1, sizeof(*audit));

	if (!audit)
		return NULL;
	audit->observer.see = see;
	audit->config = config;
	requests_init(&audit->requests, config);
	audit->roster = roster_create(config);
	audit->stats = stats_create(config->service_count, 0);
	audit->checker = checker_create(config, audit->roster, &audit->breaches, audit->stats);
	if (audit->roster && audit->stats && audit->checker && attach_ues(audit))
		return audit;
	audit_destroy(audit);
	return NULL;
}

void audit_destroy(struct audit *audit)
{
	if (!audit)
		return;
	checker_destroy(audit->checker);
	stats_destroy(audit->stats);
	roster_destroy(audit->roster);
	free(audit);
}

struct decide_observer *audit_observer(struct audit *audit)
{
	return &audit->observer;
}

const struct breaches *audit_breaches(const struct audit *audit)
{
	return &audit->breaches;
}

const struct stats *audit_stats(const struct audit *audit)
{
	return audit->stats;
}
