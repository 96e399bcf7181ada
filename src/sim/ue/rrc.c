#include "sim/ue/rrc.h"

#include <stdlib.h>
#include <string.h>

#include "rrc/capability.h"
#include "rrc/message.h"
#include "sim/air/nas.h"
#include "sim/air/pdcp.h"
#include "sim/ue/link_monitor.h"
#include "sim/ue/rrc_bearers.h"

enum {
	PROCESSING_MS = 10, /* TS 38.331 table 12.1-1, for RRCSetup and RRCReconfiguration */
	RELEASE_MS = 60,    /* TS 38.331 5.3.8.3 */
	T300_MS = 1000,	    /* as in every SIB1 that rrc_read_sib1_message() accepts */
	RANDOM_VALUE_BITS = 39,
	INBOX_MESSAGES = 4,
	MS_PER_S = 1000,
};

enum ue_rrc_state {
	UE_RRC_SEARCHING,
	UE_RRC_IDLE,	   /* it asks for a connection at `until`, or when it is paged */
	UE_RRC_REQUESTING, /* T300 runs */
	UE_RRC_SETTING_UP, /* it processes RRCSetup */
	UE_RRC_CONNECTED,
	UE_RRC_RELEASING,
};

/* RLC delivers out of order, so PDCP keeps SRB1's messages by their COUNT. */
struct inbox {
	struct letter {
		bool is_full;
		int64_t due_ns;
		struct rrc_message message;
	} letters[INBOX_MESSAGES];
	uint32_t next_count;
};

/* What ends with a connection. */
struct connection {
	struct sim_ue *ue;
	struct rrc_cell_group group;
	struct csi_measurements measurements;
	struct link_monitor monitor;
	struct inbox inbox;
	uint32_t sent_count; /* on SRB1 */
	bool has_failed;
};

struct ue_rrc {
	struct ra_ue_listener common_listener;
	struct ue_bearer_listener bearer_listener;
	struct ue_rrc_host *host;
	struct ra_ue *ra_ue;
	struct carrier carrier;

	enum ue_rrc_state state;
	struct slot now, until;
	bool is_paged;
	struct rrc_message setup;
	struct connection connection;
};

static struct ue_rrc_counters *counters_of(const struct ue_rrc *rrc)
{
	return &rrc->ra_ue->settings.counters->rrc;
}

static const struct ue_class_config *class_of(const struct ue_rrc *rrc)
{
	return &rrc->host->context->config->cell.ue_classes[rrc->ra_ue->settings.ue_class];
}

static int64_t now_ns(const struct ue_rrc *rrc)
{
	return slot_symbol_ns(rrc->now, 0, rrc->carrier.mu);
}

static void enter(struct ue_rrc *rrc, enum ue_rrc_state state, uint32_t for_ms)
{
	rrc->state = state;
	rrc->until = slot_add(rrc->now, (int64_t)for_ms << rrc->carrier.mu);
}

static void complain(const struct ue_rrc *rrc, enum violation_kind kind, const char *message,
		     const char *fault)
{
	const struct sim_ue *ue = rrc->connection.ue;

	violation_report(&rrc->host->context->violations, kind,
			 ue ? ue->rrc->resources.rnti : rrc->ra_ue->rnti, "a UE cannot use %s: %s",
			 message, fault);
}

void ue_rrc_leave(struct ue_rrc *rrc)
{
	if (rrc->connection.ue)
		rrc->host->disconnect(rrc->host, rrc->connection.ue);
	memset(&rrc->connection, 0, sizeof(rrc->connection));
	if (rrc->state == UE_RRC_SEARCHING)
		return;
	ra_ue_stop(rrc->ra_ue);
	enter(rrc, UE_RRC_IDLE, 0);
}

/* ---- The common channels ---- */

static void receive_sib1(struct ue_rrc *rrc, struct p7_bytes bytes)
{
	struct rrc_sib1 sib1;
	const char *fault;

	if (!rrc->host->found.ssb_symbols)
		return;
	fault = rrc_read_sib1_message(&rrc->host->found, bytes.data, bytes.size, &sib1,
				      &rrc->carrier);
	if (fault) {
		complain(rrc, VIOLATION_BROADCAST, "SIB1", fault);
		return;
	}
	rrc->ra_ue->common = &rrc->carrier.common;
	ra_ue_stop(rrc->ra_ue);
	enter(rrc, UE_RRC_IDLE, 0);
}

/* A page that the UE cannot read is a user's own, from the control socket. */
static void receive_paging(struct ue_rrc *rrc, struct p7_bytes bytes)
{
	struct rrc_paging paging;

	if (rrc->state != UE_RRC_IDLE || rrc->is_paged ||
	    rrc_read_paging(bytes.data, bytes.size, &paging))
		return;
	for (size_t i = 0; i < paging.count; i++)
		rrc->is_paged |= !paging.records[i].is_i_rnti &&
				 paging.records[i].identity == rrc->ra_ue->settings.paging_id;
	counters_of(rrc)->pages += rrc->is_paged;
	if (rrc->is_paged && rrc->until.count == INT64_MAX)
		rrc->until = rrc->now;
}

static void receive_ccch(struct ue_rrc *rrc, struct p7_bytes bytes)
{
	const char *fault;

	if (rrc->state != UE_RRC_REQUESTING)
		return;
	fault = rrc_read_message(RRC_DL_CCCH, bytes.data, bytes.size, &rrc->setup);
	if (fault) {
		complain(rrc, VIOLATION_DAMAGED_PACKET, "a CCCH message", fault);
	} else if (rrc->setup.type == RRC_REJECT) {
		counters_of(rrc)->rejects++;
		enter(rrc, UE_RRC_IDLE, (uint32_t)rrc->setup.wait_s * MS_PER_S); /* T302 */
	} else {
		enter(rrc, UE_RRC_SETTING_UP, PROCESSING_MS);
	}
}

static void on_common(struct ra_ue_listener *listener, enum common_kind kind, struct p7_bytes bytes)
{
	struct ue_rrc *rrc = CONTAINER_OF(listener, struct ue_rrc, common_listener);

	if (kind == COMMON_SIB1)
		receive_sib1(rrc, bytes);
	else if (kind == COMMON_PAGING)
		receive_paging(rrc, bytes);
	else
		receive_ccch(rrc, bytes);
}

static void on_msg3(struct ra_ue_listener *listener, struct mac_pdu_writer *writer)
{
	struct ue_rrc *rrc = CONTAINER_OF(listener, struct ue_rrc, common_listener);
	struct sim_ue *ue = rrc->connection.ue;
	struct ul_buffer_grant grant = {now_ns(rrc), now_ns(rrc),
					transmitter_headroom(&ue->transmitter),
					.withheld = UINT32_MAX};

	ul_buffer_fill(ue->ul_buffer, &(struct mux_load){0}, writer, &grant);
}

static void request_setup(struct ue_rrc *rrc)
{
	struct ra_ue *ra_ue = rrc->ra_ue;
	struct rrc_message request = {
		RRC_SETUP_REQUEST,
		.ue_identity = rng_next(&ra_ue->rng) >> (64 - RANDOM_VALUE_BITS),
		.answers_paging = rrc->is_paged,
	};

	rrc_write_message(&request, ra_ue->request, sizeof(ra_ue->request));
	ra_ue_start(ra_ue, rrc->now, 0);
	enter(rrc, UE_RRC_REQUESTING, T300_MS);
}

/* ---- SRB1 ---- */

static void on_sdu(struct ue_bearer_listener *listener, uint8_t lcid, const uint8_t *sdu,
		   size_t size, int64_t received_ns)
{
	struct ue_rrc *rrc = CONTAINER_OF(listener, struct ue_rrc, bearer_listener);
	struct inbox *inbox = &rrc->connection.inbox;
	uint32_t sn = 0;
	struct p7_bytes bytes = pdcp_read_srb(sdu, size, &sn);
	struct letter *letter = &inbox->letters[sn % INBOX_MESSAGES];
	const char *fault = "its PDCP SN is repeated, or too far ahead";

	if (lcid != LCID_SRB1)
		return; /* SRB2 is for NAS */
	if ((sn - inbox->next_count) % PDCP_SRB_SNS < INBOX_MESSAGES && !letter->is_full)
		fault = rrc_read_message(RRC_DL_DCCH, bytes.data, bytes.size, &letter->message);
	if (fault) {
		complain(rrc, VIOLATION_DAMAGED_PACKET, "a DCCH message", fault);
		return;
	}
	letter->is_full = true;
	letter->due_ns = received_ns + PROCESSING_MS * NS_PER_MS;
}

static void on_rlc_failure(struct ue_bearer_listener *listener, int64_t failed_ns)
{
	(void)failed_ns;
	CONTAINER_OF(listener, struct ue_rrc, bearer_listener)->connection.has_failed = true;
}

static void send_message(struct ue_rrc *rrc, const struct rrc_message *message)
{
	struct connection *connection = &rrc->connection;
	uint8_t pdu[RRC_MAX_MESSAGE_BYTES + PDCP_SRB_OVERHEAD_BYTES];
	size_t size =
		rrc_write_message(message, pdu + PDCP_SRB_HEADER_BYTES, RRC_MAX_MESSAGE_BYTES);

	size = pdcp_frame_srb(pdu, connection->sent_count++, size);
	sim_ue_catch_up(connection->ue, now_ns(rrc));
	connection->has_failed |=
		ul_buffer_offer(connection->ue->ul_buffer, ue_bearer_index(LCID_SRB1),
				(struct p7_bytes){pdu, (uint32_t)size},
				now_ns(rrc)) != REFUSAL_NONE;
}

/* ---- The connection ---- */

/* Applies a message's CellGroupConfig, TS 38.331 5.3.5.5. The first makes the connection. */
static bool configure(struct ue_rrc *rrc, const struct rrc_message *message)
{
	struct connection *connection = &rrc->connection;
	struct rrc_cell_group *group = &connection->group;
	struct rrc_bearer_changes changes;
	const char *fault = rrc_read_cell_group(message->container, message->container_size,
						&rrc->carrier, group, &changes);

	if (fault) {
		complain(rrc, VIOLATION_DAMAGED_PACKET, "a CellGroupConfig", fault);
		return false;
	}
	if (group->grant_free_lcid)
		group->dedicated.grant_free.bearer =
			(uint8_t)ue_bearer_index(group->grant_free_lcid);
	if (connection->ue)
		rrc->host->reconfigure(rrc->host, connection->ue, group);
	else
		connection->ue = rrc->host->connect(rrc->host, rrc->ra_ue, group);
	if (!connection->ue)
		return false;
	csi_measurements_init(&connection->measurements, &rrc->carrier, &group->dedicated,
			      &rrc->host->context->information);
	connection->ue->measurements = &connection->measurements;
	connection->ue->carrier = &rrc->carrier;
	return ue_rrc_change_bearers(connection->ue, group, changes, &rrc->bearer_listener,
				     now_ns(rrc));
}

static void set_up(struct ue_rrc *rrc)
{
	const struct ra_ue_settings *settings = &rrc->ra_ue->settings;
	struct rrc_message complete = {RRC_SETUP_COMPLETE, rrc->setup.transaction,
				       .container_size = NAS_REGISTRATION_BYTES};

	rrc->connection.group.resources.rnti = rrc->ra_ue->rnti;
	if (!configure(rrc, &rrc->setup)) {
		ue_rrc_leave(rrc);
		return;
	}
	ra_ue_stop(rrc->ra_ue);
	rrc->state = UE_RRC_CONNECTED;
	rrc->is_paged = false;
	rrc->connection.monitor.connected = rrc->now;
	counters_of(rrc)->setups++;
	nas_write_registration(
		(struct nas_registration){(uint8_t)settings->ue_class, settings->paging_id},
		complete.container);
	send_message(rrc, &complete);
}

static void report_capability(struct ue_rrc *rrc, uint8_t transaction)
{
	const struct ue_class_config *ue_class = class_of(rrc);
	struct rrc_message information = {RRC_CAPABILITY_INFORMATION, .transaction = transaction};
	struct ue_capability capability = {
		ue_class->features,
		ue_class->processing,
		{[DOWNLINK] = CSI_MEASUREMENT_MAX_RANK,
		 [UPLINK] = feature_in(ue_class->features, FEATURE_UL_MIMO)
				    ? ue_class->max_ul_layers
				    : 1},
		.has_dl_qam256 = true,
		.has_short_am_sn = true,
		.has_short_um_sn = true,
		.has_long_um_sn = true,
	};

	information.container_size =
		(uint16_t)rrc_write_capability(&capability, &rrc->carrier, information.container);
	send_message(rrc, &information);
}

static void reconfigure(struct ue_rrc *rrc, const struct rrc_message *message)
{
	if (message->container_size && !configure(rrc, message)) {
		rrc->connection.has_failed = true;
		return;
	}
	counters_of(rrc)->reconfigurations++;
	send_message(rrc, &(struct rrc_message){RRC_RECONFIGURATION_COMPLETE,
						.transaction = message->transaction});
}

static void read_inbox(struct ue_rrc *rrc)
{
	struct inbox *inbox = &rrc->connection.inbox;
	struct letter *letter = &inbox->letters[inbox->next_count % INBOX_MESSAGES];
	bool is_release = letter->message.type == RRC_RELEASE;

	if (!letter->is_full || (!is_release && now_ns(rrc) < letter->due_ns))
		return;
	letter->is_full = false;
	inbox->next_count++;
	if (is_release) {
		rrc->host->excuse(rrc->host, rrc->connection.ue);
		enter(rrc, UE_RRC_RELEASING, RELEASE_MS);
	} else if (letter->message.type == RRC_CAPABILITY_ENQUIRY) {
		report_capability(rrc, letter->message.transaction);
	} else {
		reconfigure(rrc, &letter->message);
	}
}

/* TS 38.321 5.4.4 and TS 38.331 5.3.12. Only a reconfiguration gives them back. */
static void release_uplink_resources(struct ue_rrc *rrc)
{
	struct connection *connection = &rrc->connection;
	struct ue_resources *resources = &connection->group.resources;

	resources->sr.when = resources->csi.when = resources->srs.when = (struct periodic){0};
	rrc->host->reconfigure(rrc->host, connection->ue, &connection->group);
	rrc->host->excuse(rrc->host, connection->ue);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		sim_ue_clear_grant_free(connection->ue, direction);
}

/* Without security there is no re-establishment, so a failure leads to idle: TS 38.331 5.3.10.3. */
static void run_connected(struct ue_rrc *rrc)
{
	struct connection *connection = &rrc->connection;
	enum link_verdict verdict =
		link_monitor_run(&connection->monitor, connection->ue, rrc->ra_ue, rrc->now);

	if (verdict == LINK_SR_FAILED)
		release_uplink_resources(rrc);
	if (verdict == LINK_FAILED || connection->has_failed) {
		counters_of(rrc)->failures++;
		ue_rrc_leave(rrc);
	} else {
		read_inbox(rrc);
	}
}

static bool has_uplink_source(const struct ue_rrc *rrc)
{
	for (size_t i = 0; i < class_of(rrc)->bearer_count; i++)
		if (config_traffic(rrc->host->context->config, rrc->ra_ue->settings.ue_class, i,
				   UPLINK)
			    ->kind != TRAFFIC_NONE)
			return true;
	return false;
}

static void finish_release(struct ue_rrc *rrc)
{
	counters_of(rrc)->releases++;
	ue_rrc_leave(rrc);
	if (!has_uplink_source(rrc))
		rrc->until.count = INT64_MAX;
}

void ue_rrc_run(struct ue_rrc *rrc, struct slot slot)
{
	rrc->now = slot;
	if (rrc->state == UE_RRC_CONNECTED)
		run_connected(rrc);
	else if (rrc->state == UE_RRC_SEARCHING || slot_before(slot, rrc->until))
		return;
	else if (rrc->state == UE_RRC_SETTING_UP)
		set_up(rrc);
	else if (rrc->state == UE_RRC_RELEASING)
		finish_release(rrc);
	else
		request_setup(rrc);
}

struct ue_rrc *ue_rrc_create(struct ra_ue *ra_ue, struct ue_rrc_host *host)
{
	struct ue_rrc *rrc = calloc(1, sizeof(*rrc));

	if (!rrc)
		return NULL;
	rrc->common_listener = (struct ra_ue_listener){on_common, on_msg3};
	rrc->bearer_listener = (struct ue_bearer_listener){on_sdu, on_rlc_failure};
	rrc->host = host;
	rrc->ra_ue = ra_ue;
	ra_ue->listener = &rrc->common_listener;
	return rrc;
}

void ue_rrc_destroy(struct ue_rrc *rrc)
{
	free(rrc);
}

struct ue_rrc *ue_rrc_of(const struct ra_ue *ra_ue)
{
	return ra_ue->listener ? CONTAINER_OF(ra_ue->listener, struct ue_rrc, common_listener)
			       : NULL;
}

const struct sim_ue *ue_rrc_connection(const struct ue_rrc *rrc)
{
	return rrc->connection.ue;
}
