#include "sim/cu/cu.h"

#include <stdlib.h>
#include <string.h>

#include "rrm/rrm.h"
#include "sim/cu/sender.h"
#include "sim/cu/ue_procedures.h"
#include "sim/cu/user_plane.h"

enum {
	SPARE_CONTEXTS = 64, /* for those that are rejected */
	PAGES = 4,
};

#define SEED_OF_CU UINT64_C(0x4355) /* keeps its streams apart from the UEs' */

struct cu *cu_create(const struct config *config, uint64_t seed, struct cu_host *host)
{
	/* A UE that is being paged keeps its context while it sets up the next. */
	uint32_t capacity = 2U * config->cell.rrm->ue_capacity + SPARE_CONTEXTS;
	struct cu *cu = calloc(1, sizeof(*cu) + capacity * sizeof(*cu->ues));

	if (!cu)
		return NULL;
	cu->config = config;
	cu->host = host;
	cu->seed = rng_seed(seed, SEED_OF_CU).state;
	cu->ue_capacity = capacity;
	return cu;
}

void cu_disconnected(struct cu *cu)
{
	for (struct cu_ue *ue = cu->ues; ue < cu->ues + cu->ue_capacity; ue++)
		if (ue->state != CU_UE_FREE)
			ue_procedures_forget(cu, ue);
}

void cu_destroy(struct cu *cu)
{
	if (cu)
		cu_disconnected(cu);
	free(cu);
}

static struct f1ap_message *begin_answer(struct cu *cu, enum f1ap_type type)
{
	cu_begin(cu, type)->transaction = cu->in.transaction;
	return &cu->out;
}

static void accept_setup(struct cu *cu)
{
	const struct cell_identity *identity = &cu->in.served_cell.identity;
	struct f1ap_message *response = begin_answer(cu, F1AP_SETUP_RESPONSE);

	cu_disconnected(cu);
	strcpy(response->name, "nrsched simulated CU");
	cu->cgi = (struct f1ap_cgi){identity->plmn, identity->cell_id};
	if (cu->in.has_served_cell)
		response->activate.items[response->activate.count++].cgi = cu->cgi;
	cu_send(cu);
	cu->counters.f1_setups++;
}

static void accept_reset(struct cu *cu)
{
	const struct f1ap_reset_ues *ues = &cu->in.reset_ues;

	if (!ues->count)
		cu_disconnected(cu);
	for (size_t i = 0; i < ues->count; i++) {
		struct cu_ue *ue = cu_find_ue(cu, ues->items[i].cu_ue_id);

		if (ue && ues->items[i].has_cu_ue_id)
			ue_procedures_forget(cu, ue);
	}
	begin_answer(cu, F1AP_RESET_ACKNOWLEDGE)->reset_ues = *ues;
	cu_send(cu);
}

/* A message for a UE that the CU has forgotten has crossed a reset on its way. */
static void pass_to_ue(struct cu *cu)
{
	struct cu_ue *ue = cu->in.has_cu_ue_id ? cu_find_ue(cu, cu->in.cu_ue_id) : NULL;

	if (ue)
		ue_procedures_receive(cu, ue);
}

static void dispatch(struct cu *cu)
{
	switch (cu->in.type) {
	case F1AP_SETUP_REQUEST:
		accept_setup(cu);
		break;
	case F1AP_DU_UPDATE:
		begin_answer(cu, F1AP_DU_UPDATE_ACKNOWLEDGE);
		cu_send(cu);
		break;
	case F1AP_RESET:
		accept_reset(cu);
		break;
	case F1AP_ERROR_INDICATION:
		/* The DU may drop a UE before a message for it arrives. */
		if (cu->in.cause != F1AP_CAUSE_UNKNOWN_DU_UE_ID)
			cu_complain(cu, f1ap_type_name(cu->in.type), f1ap_cause_name(cu->in.cause));
		break;
	case F1AP_INITIAL_UL_RRC:
		ue_procedures_admit(cu);
		break;
	default:
		pass_to_ue(cu);
	}
}

void cu_receive_f1ap(struct cu *cu, const uint8_t *bytes, size_t size)
{
	struct f1ap_verdict verdict = f1ap_decode(bytes, size, &cu->in);

	if (verdict.fault)
		cu_complain(cu, f1ap_type_name(cu->in.type), verdict.fault);
	if (f1ap_proceeds(&verdict))
		dispatch(cu);
}

void cu_receive_gtpu(struct cu *cu, const struct gtpu_peer *peer, const uint8_t *bytes, size_t size)
{
	const char *fault = user_plane_receive(cu, peer, bytes, size);

	if (fault)
		cu_complain(cu, "a GTP-U packet", fault);
}

static void run_timers(struct cu *cu)
{
	cu->next_timer_ns = INT64_MAX;
	for (struct cu_ue *ue = cu->ues; ue < cu->ues + cu->ue_capacity; ue++) {
		if (ue->state != CU_UE_FREE && ue->deadline_ns <= cu->now_ns)
			ue_procedures_expire(cu, ue);
		if (ue->state != CU_UE_FREE)
			cu->next_timer_ns = MIN(cu->next_timer_ns, ue->deadline_ns);
	}
}

static void serve_bearers(struct cu *cu)
{
	cu->next_packet_ns = INT64_MAX;
	for (struct cu_ue *ue = cu->ues; ue < cu->ues + cu->ue_capacity; ue++) {
		for (size_t i = 0; ue->has_attached && i < cu_class_of(cu, ue)->bearer_count; i++) {
			int64_t next_ns = ue->drbs[i].is_open ? user_plane_serve(cu, &ue->drbs[i])
							      : INT64_MAX;

			cu->next_packet_ns = MIN(cu->next_packet_ns, next_ns);
		}
	}
}

void cu_advance(struct cu *cu, int64_t air_ns)
{
	cu->now_ns = MAX(cu->now_ns, air_ns);
	if (cu->next_timer_ns <= cu->now_ns)
		run_timers(cu);
	if (cu->next_packet_ns <= cu->now_ns)
		serve_bearers(cu);
}

static struct cu_ue *find_connected(struct cu *cu, uint32_t serial)
{
	struct cu_ue *ue = ue_procedures_find(cu, serial);

	return ue && ue->state == CU_UE_CONNECTED ? ue : NULL;
}

bool cu_release_ue(struct cu *cu, uint32_t serial)
{
	struct cu_ue *ue = find_connected(cu, serial);

	if (!ue)
		return false;
	ue->pages_left = PAGES;
	ue_procedures_release(cu, ue, F1AP_CAUSE_NORMAL_RELEASE);
	return true;
}

bool cu_set_bearers(struct cu *cu, uint32_t serial, uint32_t bearers)
{
	struct cu_ue *ue = find_connected(cu, serial);

	if (ue)
		ue_procedures_set_bearers(cu, ue, bearers);
	return ue;
}

void cu_reset(struct cu *cu)
{
	struct f1ap_message *reset = cu_begin(cu, F1AP_RESET);

	cu_disconnected(cu);
	reset->transaction = cu->transaction++;
	reset->cause = F1AP_CAUSE_OM_INTERVENTION;
	cu_send(cu);
}

void cu_stop_sources(struct cu *cu)
{
	cu->are_sources_stopped = true;
}

const struct ue_class_config *cu_ue_class(const struct cu *cu, uint16_t rnti)
{
	for (const struct cu_ue *ue = cu->ues; ue < cu->ues + cu->ue_capacity; ue++)
		if (ue->is_registered && ue->rnti == rnti)
			return cu_class_of(cu, ue);
	return NULL;
}

const struct cu_counters *cu_counters(const struct cu *cu)
{
	return &cu->counters;
}

/* A packet that was abandoned may have arrived all the same, since its confirmation takes time. */
void cu_complete_stats(const struct cu *cu, struct stats *stats)
{
	for (size_t i = 0; i < stats->service_count; i++) {
		struct flow_stats *flow = &stats->services[i].flow[DOWNLINK];
		uint64_t undelivered =
			cu->flows[i].offered - MIN(flow->delivered, cu->flows[i].offered);

		if (i == cu->config->cell.f1.signalling_service)
			continue; /* its messages count when they arrive */
		flow->offered = cu->flows[i].offered;
		flow->dropped = MIN(flow->dropped + cu->flows[i].abandoned, undelivered);
		flow->queued = undelivered - flow->dropped;
	}
	stats->bad_messages += cu->counters.bad_messages;
}
