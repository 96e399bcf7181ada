#include "apps/nrsched-sim/bench/audit.h"

#include <stdlib.h>

#include "mac/requests.h"
#include "nr/mac_pdu.h"
#include "sim/checker/checker.h"

struct audit {
	struct decide_observer observer;
	const struct config *config;
	struct rrc_table *rrc_table;
	struct checker *checker;
	struct stats *stats;
	struct violations violations;
	struct requests requests;
	struct p7_message message;
	struct slot_result part;
	struct air_slot air;
	uint8_t zeros[TBS_MAX_BYTES];	   /* a TB's payload */
	uint8_t activation[TBS_MAX_BYTES]; /* that of one that activates semi-persistent CSI */
};

static void put_on_air(struct audit *audit)
{
	const char *fault = air_add_request(&audit->air, audit->requests.carrier, &audit->message);

	if (fault)
		violation_report(&audit->violations, VIOLATION_OUT_OF_BAND, 0,
				 "a PHY would drop %s: %s", p7_name(audit->message.id), fault);
}

static bool make_tx_data(struct audit *audit, const struct slot_result *result)
{
	uint16_t index = requests_first_pdsch(result);

	requests_begin(&audit->requests, P7_TX_DATA, result, &audit->message);
	for (size_t i = result->sent.grants[DOWNLINK]; i < result->grant_count[DOWNLINK]; i++) {
		const struct grant *grant = &result->grants[DOWNLINK][i];

		if (!grant->pdcch.releases)
			*p7_add_tx_pdu(&audit->message.tx_data) = (struct p7_tx_pdu){
				.pdu_index = index++,
				.payload = {grant->transmission.activates_csi ? audit->activation
									      : audit->zeros,
					    grant->transmission.tb_bytes}};
	}
	return audit->message.tx_data.count > 0;
}

static void send_requests(struct audit *audit, const struct slot_result *result)
{
	if (requests_dl_tti(&audit->requests, result, &audit->message))
		put_on_air(audit);
	if (make_tx_data(audit, result))
		put_on_air(audit);
	if (requests_ul_dci(&audit->requests, result, &audit->message))
		put_on_air(audit);
	if (requests_ul_tti(&audit->requests, result, &audit->message) || !result->amendment)
		put_on_air(audit);
}

/*
 * The slot result marks only where its last amendment begins. But the slot's own urgent downlink
 * grants come before its others, so those that follow them are all amendments.
 */
static struct result_mark first_amendment(const struct slot_result *result)
{
	struct result_mark mark = result->sent;
	uint8_t first = mark.grants[DOWNLINK];

	while (first > 0 && result->grants[DOWNLINK][first - 1].transmission.urgent)
		first--;
	if (first > 0)
		mark.grants[DOWNLINK] = first;
	return mark;
}

/* Sends the slot as it was first decided, and then its amendments. */
static void send_amended(struct audit *audit, const struct slot_result *result)
{
	struct result_mark mark = first_amendment(result);
	struct slot_result *part = &audit->part;

	*part = *result;
	part->amendment = false;
	part->sent = (struct result_mark){0};
	part->grant_count[DOWNLINK] = mark.grants[DOWNLINK];
	part->grant_count[UPLINK] = mark.grants[UPLINK];
	part->pusch_count = mark.puschs;
	part->pucch_count = mark.pucchs;
	send_requests(audit, part);

	*part = *result;
	part->sent = mark;
	send_requests(audit, part);
}

static void see(struct decide_observer *observer, const struct slot_result *result,
		const struct fake_feedback_slot *answers)
{
	struct audit *audit = CONTAINER_OF(observer, struct audit, observer);

	(void)answers; /* the checker heeds only those of random access and configured grants */
	audit->violations.slot = result->slot;
	air_open(&audit->air, result->slot, &audit->config->cell.scheduler.barred_prbs);
	if (result->amendment)
		send_amended(audit, result);
	else
		send_requests(audit, result);
	checker_check(audit->checker, &audit->air);
}

static bool attach_ues(struct audit *audit)
{
	const struct config *config = audit->config;

	for (uint32_t class_index = 0, ue_index = 0; class_index < config->cell.ue_class_count;
	     class_index++) {
		for (uint32_t i = 0; i < config->cell.ue_classes[class_index].count;
		     i++, ue_index++) {
			const struct rrc_context *rrc = rrc_table_add(
				audit->rrc_table, class_index, ue_index,
				(uint16_t)(config->cell.ue_classes[class_index].rnti + i));

			if (!rrc)
				return false;
			checker_attach(audit->checker, rrc, (struct slot){-1});
			audit->requests.class_of[ue_index] = (uint8_t)class_index;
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
	audit->activation[0] = LCID_DL_SP_CSI;
	audit->activation[CSI_ACTIVATION_BYTES] = 1;
	requests_init(&audit->requests, &config->cell);
	audit->rrc_table = rrc_table_create(config);
	audit->stats = stats_create(config->cell.service_count, 0);
	audit->checker = checker_create(config, audit->rrc_table, &audit->violations, audit->stats);
	if (audit->rrc_table && audit->stats && audit->checker && attach_ues(audit))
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
	rrc_table_destroy(audit->rrc_table);
	free(audit);
}

struct decide_observer *audit_observer(struct audit *audit)
{
	return &audit->observer;
}

const struct violations *audit_violations(const struct audit *audit)
{
	return &audit->violations;
}

const struct stats *audit_stats(const struct audit *audit)
{
	return audit->stats;
}
