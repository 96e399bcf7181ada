#include "du/interface.h"

#include <inttypes.h>
#include <stdio.h>

#include "du/contexts.h"
#include "du/release.h"
#include "du/served_cell.h"
#include "du/signalling.h"
#include "util/log.h"

enum {
	RETRY_S = 5 /* after a failure without a Time To Wait */
};

uint8_t interface_next_transaction(struct du *du)
{
	return du->interface.transaction++;
}

static void ask(struct du *du)
{
	struct interface *interface = &du->interface;

	du->outgoing.transaction = interface_next_transaction(du);
	interface->request = du->outgoing.type;
	interface->deadline_ns = du->clocks.f1_ns + DU_NS(DU_ANSWER_MS);
	interface->has_asked_with_description = du->outgoing.has_served_cell;
	interface->owes_status = interface->owes_description = false;
	signalling_send(du);
}

static void ask_for_setup(struct du *du)
{
	struct f1ap_message *request = signalling_start(du, F1AP_SETUP_REQUEST);

	request->du_id = du->config->f1.du_id;
	snprintf(request->name, sizeof(request->name), "nrsched-%" PRIu64, request->du_id);
	served_cell_describe(du, request);
	du->stats->state = F1_SETTING_UP;
	ask(du);
}

static void send_what_is_owed(struct du *du)
{
	const struct interface *interface = &du->interface;
	struct f1ap_message *update;

	if (!interface_is_set_up(du) || interface->deadline_ns ||
	    !(interface->owes_status || interface->owes_description))
		return;
	update = signalling_start(du, F1AP_DU_UPDATE);
	if (interface->owes_description)
		served_cell_describe(du, update);
	update->cell_status.items[update->cell_status.count++] = (struct f1ap_cell){
		.cgi = served_cell_cgi(du), .is_in_service = du->stats->state == F1_ACTIVE};
	ask(du);
}

void interface_update(struct du *du)
{
	du->interface.owes_description = true;
	send_what_is_owed(du);
}

void interface_probe(struct du *du)
{
	if (du->interface.deadline_ns)
		return;
	du->interface.owes_status = true;
	send_what_is_owed(du);
}

static void close_cell(struct du *du, enum f1_state state)
{
	du->stats->state = state;
	du->interface.request = F1AP_UNKNOWN;
	du->interface.deadline_ns = 0;
	upper_set_active(du->mac, false);
	context_remove_all(du);
}

void interface_connect(struct du *du)
{
	close_cell(du, F1_CONNECTING);
	ask_for_setup(du);
}

void interface_disconnect(struct du *du)
{
	uint64_t ues = du->stats->attaches - du->stats->releases;

	if (du->stats->state == F1_CONNECTING)
		return;
	if (interface_is_set_up(du))
		log_warning("F1: lost the CU; released %" PRIu64
			    " UEs, and the cell is off until it is back",
			    ues);
	du->stats->losses++;
	close_cell(du, F1_CONNECTING);
}

/* A new F1 setup erases all that the CU knows of the DU, TS 38.473 8.2.3.1. */
static void give_up(struct du *du)
{
	du->stats->timeouts++;
	log_warning("F1: the CU has not answered %s in %d s; starting afresh",
		    f1ap_type_name(du->interface.request), DU_ANSWER_MS / 1000);
	if (du->host->hang_up) {
		interface_disconnect(du);
		du->host->hang_up(du->host);
	} else {
		interface_connect(du);
	}
}

void interface_run_timer(struct du *du)
{
	struct interface *interface = &du->interface;

	if (!interface->deadline_ns || du->clocks.f1_ns < interface->deadline_ns)
		return;
	interface->deadline_ns = 0;
	if (interface->request != F1AP_UNKNOWN)
		give_up(du);
	else if (du->stats->state == F1_REFUSED)
		ask_for_setup(du);
	else
		send_what_is_owed(du);
}

/* The PCI is the file's, and no CU can change it. */
static bool can_activate(const struct du *du, const struct f1ap_cell *cell)
{
	return f1ap_cgi_equal(cell->cgi, served_cell_cgi(du)) &&
	       (!cell->has_pci || cell->pci == du->config->rrm->carrier.pci);
}

static void set_active(struct du *du, bool is_active)
{
	if (is_active == (du->stats->state == F1_ACTIVE))
		return;
	log_info("F1: the CU has %s the cell", is_active ? "activated" : "deactivated");
	du->stats->state = is_active ? F1_ACTIVE : F1_INACTIVE;
	du->interface.owes_status = true;
	upper_set_active(du->mac, is_active);
	if (!is_active)
		FOR_EACH_CONTEXT(ue, du)
			release_request(du, ue, F1AP_CAUSE_CELL_NOT_AVAILABLE, "the cell is off");
}

static void follow_cell_lists(struct du *du)
{
	const struct f1ap_cell *cell = served_cell_find(du, &du->received.activate);

	if (served_cell_find(du, &du->received.deactivate))
		set_active(du, false);
	else if (cell && can_activate(du, cell))
		set_active(du, true);
	else if (cell)
		log_warning("F1: the CU wants the cell on PCI %u; set cell.pci to that", cell->pci);
}

/* The type alone matches an answer: OpenAirInterface's F1SetupFailure has another transaction ID.
 */
static bool end_request(struct du *du)
{
	enum f1ap_type type = du->received.type;
	bool is_of_setup = type == F1AP_SETUP_RESPONSE || type == F1AP_SETUP_FAILURE;

	if (du->interface.request != (is_of_setup ? F1AP_SETUP_REQUEST : F1AP_DU_UPDATE)) {
		signalling_drop(du, "nothing was asked");
		return false;
	}
	du->interface.request = F1AP_UNKNOWN;
	du->interface.deadline_ns = 0;
	return true;
}

void interface_receive_response(struct du *du)
{
	if (!end_request(du))
		return;
	if (du->received.type == F1AP_SETUP_RESPONSE) {
		du->stats->setups++;
		du->stats->state = F1_INACTIVE;
		log_info("F1: set up with the CU %s",
			 *du->received.name ? du->received.name : "(unnamed)");
	}
	follow_cell_lists(du);
	send_what_is_owed(du);
}

/* An update is repeated only if the CU names a time, since it would otherwise fail again. */
void interface_receive_failure(struct du *du)
{
	const struct f1ap_message *failure = &du->received;
	struct interface *interface = &du->interface;
	uint32_t wait_s = failure->time_to_wait_s;

	if (!end_request(du))
		return;
	if (failure->type == F1AP_SETUP_FAILURE) {
		wait_s = wait_s ? wait_s : RETRY_S;
		du->stats->state = F1_REFUSED;
		log_warning("F1: the CU refused F1 setup: %s; compare f1.plmn, f1.du_id, "
			    "f1.cell_id and "
			    "cell.pci with its settings. Asking again in %u s",
			    f1ap_cause_name(failure->cause), wait_s);
	} else {
		interface->owes_status |= wait_s > 0;
		interface->owes_description |= wait_s > 0 && interface->has_asked_with_description;
		log_warning("F1: the CU refused a configuration update: %s",
			    f1ap_cause_name(failure->cause));
	}
	if (wait_s)
		interface->deadline_ns = du->clocks.f1_ns + DU_NS(1000 * wait_s);
	send_what_is_owed(du);
}

void interface_receive_cu_update(struct du *du)
{
	const struct f1ap_cells *wanted = &du->received.activate;
	struct f1ap_cells *failed =
		&signalling_start_answer(du, F1AP_CU_UPDATE_ACKNOWLEDGE)->failed_cells;

	for (size_t i = 0; i < wanted->count; i++)
		if (!can_activate(du, &wanted->items[i]))
			failed->items[failed->count++] =
				(struct f1ap_cell){.cgi = wanted->items[i].cgi,
						   .cause = F1AP_CAUSE_CELL_NOT_AVAILABLE};
	signalling_send(du);
	follow_cell_lists(du);
	send_what_is_owed(du);
}

void interface_receive_reset(struct du *du)
{
	const struct f1ap_reset_ues *listed = &du->received.reset_ues;

	du->stats->resets++;
	log_warning("F1: the CU resets %s UEs: %s", listed->count ? "some" : "all",
		    f1ap_cause_name(du->received.cause));
	if (!listed->count)
		context_remove_all(du);
	for (size_t i = 0; i < listed->count; i++) {
		struct ue_context *ue = context_find(du, listed->items[i]);

		if (ue)
			context_remove(du, ue);
	}
	signalling_start_answer(du, F1AP_RESET_ACKNOWLEDGE)->reset_ues = *listed;
	signalling_send(du);
}

/* Both ends release a UE that one of them does not know, TS 38.473 10.6. */
void interface_receive_error(struct du *du)
{
	enum f1ap_cause cause = du->received.cause;
	struct ue_context *ue = context_addressed(du);

	du->stats->received_errors++;
	log_warning("F1: the CU indicates an error: %s", f1ap_cause_name(cause));
	if (ue && (cause == F1AP_CAUSE_UNKNOWN_CU_UE_ID || cause == F1AP_CAUSE_UNKNOWN_DU_UE_ID ||
		   cause == F1AP_CAUSE_UNKNOWN_PAIR_OF_UE_IDS))
		context_remove(du, ue);
}
