#include "sim/cu/ue_procedures.h"

#include <math.h>
#include <string.h>

#include "sim/cu/sender.h"
#include "sim/cu/user_plane.h"
#include "util/log.h"

enum {
	GUARD_MS = 5000,    /* for any answer of the DU or the UE */
	FIRST_PAGE_MS = 80, /* a UE obeys RRCRelease after 60 ms, TS 38.331 5.3.8.3 */
	PAGE_MS = 1280,
	PAGING_UE_INDICES = 1024,
	REJECT_WAIT_S = 1,
	ARP_PRIORITY = 8,
	PDCP_DRB_SN_BITS = 18,
	UL_AMBR_BPS = 2000000000,
	UE_IDS = 1 << 24, /* so that a TEID holds one */
};

static void wait_ms(struct cu *cu, struct cu_ue *ue, enum cu_ue_state state, int64_t ms)
{
	ue->state = state;
	ue->deadline_ns = cu->now_ns + ms * NS_PER_MS;
	cu->next_timer_ns = MIN(cu->next_timer_ns, ue->deadline_ns);
}

static void await(struct cu *cu, struct cu_ue *ue, enum cu_ue_state state)
{
	wait_ms(cu, ue, state, GUARD_MS);
}

static void close_bearers(struct cu *cu, struct cu_ue *ue)
{
	for (size_t i = 0; i < CONFIG_MAX_BEARERS; i++)
		user_plane_close(cu, &ue->drbs[i]);
	cu->counters.connected -= ue->has_attached;
	ue->has_attached = false;
}

void ue_procedures_forget(struct cu *cu, struct cu_ue *ue)
{
	close_bearers(cu, ue);
	*ue = (struct cu_ue){0};
}

struct cu_ue *ue_procedures_find(struct cu *cu, uint32_t serial)
{
	for (struct cu_ue *ue = cu->ues; ue < cu->ues + cu->ue_capacity; ue++)
		if (ue->is_registered && ue->registration.serial == serial)
			return ue;
	return NULL;
}

static void command_release(struct cu *cu, struct cu_ue *ue, enum f1ap_cause cause,
			    struct rrc_message *rrc)
{
	close_bearers(cu, ue);
	cu_begin_for(cu, ue, F1AP_UE_RELEASE_COMMAND)->cause = cause;
	if (rrc)
		cu_send_with_rrc(cu, ue, rrc);
	else
		cu_send(cu);
	await(cu, ue, CU_UE_RELEASE_COMPLETE);
}

void ue_procedures_release(struct cu *cu, struct cu_ue *ue, enum f1ap_cause cause)
{
	if (ue->state != CU_UE_RELEASE_COMPLETE)
		command_release(cu, ue, cause, &(struct rrc_message){.type = RRC_RELEASE});
}

/* False if the CellGroupConfig of the DU's message does not fit. */
static bool take_cell_group(struct cu *cu, struct rrc_message *rrc)
{
	struct f1ap_octets cell_group = cu->in.cell_group;

	if (cell_group.size > sizeof(rrc->container)) {
		cu_complain(cu, f1ap_type_name(cu->in.type), "its CellGroupConfig is too long");
		return false;
	}
	if (cell_group.size)
		memcpy(rrc->container, cell_group.bytes, cell_group.size);
	rrc->container_size = (uint16_t)cell_group.size;
	return true;
}

static struct cu_ue *new_context(struct cu *cu)
{
	for (size_t i = 0; i < cu->ue_capacity; i++) {
		uint32_t id = cu->next_ue_id++ % UE_IDS;
		struct cu_ue *ue = &cu->ues[id % cu->ue_capacity];

		if (ue->state == CU_UE_FREE) {
			*ue = (struct cu_ue){
				.cu_ue_id = id, .du_ue_id = cu->in.du_ue_id, .rnti = cu->in.c_rnti};
			return ue;
		}
	}
	return NULL;
}

/* Noise can pass for a Msg3, so a request that cannot be read is no fault of the DU. */
void ue_procedures_admit(struct cu *cu)
{
	struct rrc_message request, setup = {.type = RRC_SETUP, .bearers.added_srbs = 1 << 1};
	struct cu_ue *ue = new_context(cu);

	if (!ue)
		return;
	if (rrc_read_message(RRC_UL_CCCH, cu->in.rrc.bytes, cu->in.rrc.size, &request) ||
	    !cu->in.cell_group.size || !take_cell_group(cu, &setup)) {
		cu->counters.rejections++;
		command_release(cu, ue, F1AP_CAUSE_NO_RADIO_RESOURCES,
				&(struct rrc_message){.type = RRC_REJECT, .wait_s = REJECT_WAIT_S});
		return;
	}
	cu_begin_for(cu, ue, F1AP_DL_RRC);
	cu_send_with_rrc(cu, ue, &setup);
	await(cu, ue, CU_UE_SETUP_COMPLETE);
}

/* A UE that comes again has left its earlier context, whether or not the DU knows. */
static void end_earlier_context(struct cu *cu, uint32_t serial)
{
	struct cu_ue *earlier = ue_procedures_find(cu, serial);

	if (!earlier)
		return;
	earlier->is_registered = false;
	earlier->pages_left = 0;
	if (earlier->state == CU_UE_PAGING_RESPONSE)
		ue_procedures_forget(cu, earlier);
	else if (earlier->state != CU_UE_RELEASE_COMPLETE)
		command_release(cu, earlier, F1AP_CAUSE_RL_FAILURE_OTHERS, NULL);
}

static const char *register_ue(struct cu *cu, struct cu_ue *ue, const struct rrc_message *complete)
{
	struct nas_registration registration;

	if (!nas_read_registration(complete->container, complete->container_size, &registration) ||
	    registration.ue_class >= cu->config->cell.ue_class_count)
		return "it names none of the file's UEs";
	end_earlier_context(cu, registration.serial);
	ue->registration = registration;
	ue->is_registered = true;
	cu_begin_for(cu, ue, F1AP_DL_RRC);
	cu_send_with_rrc(cu, ue, &(struct rrc_message){.type = RRC_CAPABILITY_ENQUIRY});
	await(cu, ue, CU_UE_CAPABILITIES);
	return NULL;
}

static struct f1ap_qos qos_of(const struct service_config *service)
{
	uint64_t gbr_bps = (uint64_t)llround(1e6 * service->guaranteed_mbps);
	uint64_t mbr_bps = (uint64_t)llround(1e6 * service->maximum_mbps);

	return (struct f1ap_qos){.five_qi = service->five_qis[0],
				 .arp_priority = ARP_PRIORITY,
				 .is_gbr = gbr_bps || mbr_bps,
				 .dl_mbr_bps = mbr_bps,
				 .ul_mbr_bps = mbr_bps,
				 .dl_gbr_bps = gbr_bps,
				 .ul_gbr_bps = gbr_bps};
}

static struct f1ap_snssai snssai_of(const struct cell_config *cell,
				    const struct service_config *service)
{
	const struct snssai *snssai =
		service->slice ? &cell->slices[service->slice - 1].snssai : NULL;

	return snssai && snssai->sst ? (struct f1ap_snssai){snssai->sst, snssai->sd}
				     : (struct f1ap_snssai){1, F1AP_NO_SD};
}

static void ask_for_drb(struct cu *cu, const struct cu_ue *ue, uint32_t bearer)
{
	const struct cell_config *cell = &cu->config->cell;
	const struct service_config *service =
		&cell->services[cu_class_of(cu, ue)->bearers[bearer].service];

	cu->out.drbs.items[cu->out.drbs.count++] = (struct f1ap_drb){
		.id = (uint8_t)(bearer + 1),
		.tunnel = user_plane_tunnel(cu, ue, bearer),
		.has_qos = true,
		.qos = qos_of(service),
		.snssai = snssai_of(cell, service),
		.qfi = 1,
		.rlc_mode = service->rlc == RLC_AM ? F1AP_RLC_AM : F1AP_RLC_UM,
		.pdcp_sn_bits = PDCP_DRB_SN_BITS,
	};
}

static void set_up_context(struct cu *cu, struct cu_ue *ue, const struct rrc_message *information)
{
	struct f1ap_message *request = cu_begin_for(cu, ue, F1AP_UE_SETUP_REQUEST);

	request->has_cgi = true;
	request->cgi = cu->cgi;
	request->capabilities =
		(struct f1ap_octets){information->container, information->container_size};
	request->srbs.items[request->srbs.count++].id = 2;
	request->ul_ambr_bps = UL_AMBR_BPS;
	for (uint32_t i = 0; i < cu_class_of(cu, ue)->bearer_count; i++)
		ask_for_drb(cu, ue, i);
	ue->changes.added_srbs = 1 << 2;
	cu_send(cu);
	await(cu, ue, CU_UE_CONTEXT_RESPONSE);
}

static void release_drb(struct cu *cu, struct cu_ue *ue, uint32_t bearer)
{
	user_plane_close(cu, &ue->drbs[bearer]);
	ue->changes.released_drbs |= UINT64_C(1) << (bearer + 1);
}

void ue_procedures_set_bearers(struct cu *cu, struct cu_ue *ue, uint32_t bearers)
{
	struct f1ap_bearers *released =
		&cu_begin_for(cu, ue, F1AP_UE_MODIFICATION_REQUEST)->released_drbs;

	for (uint32_t i = 0; i < cu_class_of(cu, ue)->bearer_count; i++) {
		bool is_wanted = bearers >> i & 1;

		if (is_wanted && !ue->drbs[i].is_set_up)
			ask_for_drb(cu, ue, i);
		if (!is_wanted && ue->drbs[i].is_set_up) {
			released->items[released->count++].id = (uint8_t)(i + 1);
			release_drb(cu, ue, i);
		}
	}
	cu_send(cu);
	await(cu, ue, CU_UE_CONTEXT_RESPONSE);
}

static void rest(struct cu_ue *ue)
{
	ue->state = CU_UE_CONNECTED;
	ue->deadline_ns = INT64_MAX;
}

/* Tells the UE of the CellGroupConfig that has just come, in a message of this type. */
static void reconfigure(struct cu *cu, struct cu_ue *ue, enum f1ap_type carrier)
{
	struct rrc_message rrc = {.type = RRC_RECONFIGURATION, .bearers = ue->changes};

	if (!take_cell_group(cu, &rrc))
		return;
	ue->changes = (struct rrc_radio_bearers){0};
	cu_begin_for(cu, ue, carrier);
	cu_send_with_rrc(cu, ue, &rrc);
	await(cu, ue, CU_UE_RECONFIGURATION_COMPLETE);
}

static bool is_class_drb(const struct cu *cu, const struct cu_ue *ue, uint32_t id)
{
	return id >= 1 && id <= cu_class_of(cu, ue)->bearer_count;
}

static void take_response(struct cu *cu, struct cu_ue *ue)
{
	const struct f1ap_message *response = &cu->in;

	for (size_t i = 0; i < response->drbs.count; i++) {
		const struct f1ap_drb *drb = &response->drbs.items[i];

		if (!is_class_drb(cu, ue, drb->id))
			continue;
		user_plane_set_up(cu, ue, drb->id - 1U, &drb->tunnel);
		ue->changes.added_drbs |= UINT64_C(1) << drb->id;
	}
	cu->counters.refused_drbs += response->failed_drbs.count;
	if (response->cell_group.size)
		reconfigure(cu, ue, F1AP_DL_RRC);
	else
		rest(ue);
}

static void take_requirement(struct cu *cu, struct cu_ue *ue)
{
	const struct f1ap_bearers *released = &cu->in.released_drbs;

	if (ue->state != CU_UE_CONNECTED) {
		cu_begin_for(cu, ue, F1AP_UE_MODIFICATION_REFUSE)->cause =
			F1AP_CAUSE_INTERACTION_WITH_OTHER_PROCEDURE;
		cu_send(cu);
		return;
	}
	for (size_t i = 0; i < released->count; i++)
		if (is_class_drb(cu, ue, released->items[i].id))
			release_drb(cu, ue, released->items[i].id - 1U);
	reconfigure(cu, ue, F1AP_UE_MODIFICATION_CONFIRM);
}

static void confirm_reconfiguration(struct cu *cu, struct cu_ue *ue)
{
	cu_begin_for(cu, ue, F1AP_UE_MODIFICATION_REQUEST)->reconfiguration =
		F1AP_RECONFIGURATION_COMPLETE;
	cu_send(cu);
	await(cu, ue, CU_UE_INDICATOR_RESPONSE);
	user_plane_open(cu, ue);
	cu->counters.reconfigurations++;
	cu->counters.attaches += !ue->has_attached;
	cu->counters.connected += !ue->has_attached;
	ue->has_attached = true;
}

static const char *take_rrc(struct cu *cu, struct cu_ue *ue)
{
	uint32_t sn;
	struct p7_bytes bytes = pdcp_read_srb(cu->in.rrc.bytes, cu->in.rrc.size, &sn);
	struct rrc_message rrc;
	const char *fault = rrc_read_message(RRC_UL_DCCH, bytes.data, bytes.size, &rrc);

	if (fault)
		return fault;
	if (rrc.type == RRC_SETUP_COMPLETE && ue->state == CU_UE_SETUP_COMPLETE)
		return register_ue(cu, ue, &rrc);
	if (rrc.type == RRC_CAPABILITY_INFORMATION && ue->state == CU_UE_CAPABILITIES)
		set_up_context(cu, ue, &rrc);
	else if (rrc.type == RRC_RECONFIGURATION_COMPLETE &&
		 ue->state == CU_UE_RECONFIGURATION_COMPLETE)
		confirm_reconfiguration(cu, ue);
	else
		return "its RRC message answers nothing";
	return NULL;
}

static void finish_release(struct cu *cu, struct cu_ue *ue)
{
	cu->counters.releases++;
	if (ue->pages_left)
		wait_ms(cu, ue, CU_UE_PAGING_RESPONSE, FIRST_PAGE_MS);
	else
		ue_procedures_forget(cu, ue);
}

static const char *take_message(struct cu *cu, struct cu_ue *ue)
{
	switch (cu->in.type) {
	case F1AP_UL_RRC:
		return take_rrc(cu, ue);
	case F1AP_UE_SETUP_RESPONSE:
	case F1AP_UE_MODIFICATION_RESPONSE:
		if (ue->state != CU_UE_CONTEXT_RESPONSE && ue->state != CU_UE_INDICATOR_RESPONSE)
			return "it answers nothing";
		take_response(cu, ue);
		return NULL;
	case F1AP_UE_MODIFICATION_REQUIRED:
		take_requirement(cu, ue);
		return NULL;
	case F1AP_UE_SETUP_FAILURE:
	case F1AP_UE_MODIFICATION_FAILURE:
		log_warning("the simulated CU releases UE 0x%04x after %s: %s", ue->rnti,
			    f1ap_type_name(cu->in.type), f1ap_cause_name(cu->in.cause));
		ue_procedures_release(cu, ue, cu->in.cause);
		return NULL;
	case F1AP_UE_RELEASE_REQUEST:
		ue_procedures_release(cu, ue, cu->in.cause);
		return NULL;
	default:
		return "the CU has not asked for it";
	}
}

/* What has crossed a release on its way is ignored. */
void ue_procedures_receive(struct cu *cu, struct cu_ue *ue)
{
	const char *fault = ue->state == CU_UE_RELEASE_COMPLETE ? NULL : take_message(cu, ue);

	if (fault)
		cu_complain(cu, f1ap_type_name(cu->in.type), fault);
	else if (cu->in.type == F1AP_UE_RELEASE_COMPLETE)
		finish_release(cu, ue);
}

static void page(struct cu *cu, struct cu_ue *ue)
{
	struct f1ap_message *paging = cu_begin(cu, F1AP_PAGING);

	paging->paging =
		(struct f1ap_paging){.ue_index = ue->registration.serial % PAGING_UE_INDICES,
				     .identity = ue->registration.serial};
	paging->paging_cells.items[paging->paging_cells.count++].cgi = cu->cgi;
	cu_send(cu);
	cu->counters.pages++;
	ue->pages_left--;
	wait_ms(cu, ue, CU_UE_PAGING_RESPONSE, PAGE_MS);
}

void ue_procedures_expire(struct cu *cu, struct cu_ue *ue)
{
	cu->counters.timeouts += ue->state != CU_UE_PAGING_RESPONSE;
	if (ue->state == CU_UE_PAGING_RESPONSE && ue->pages_left)
		page(cu, ue);
	else if (ue->state == CU_UE_PAGING_RESPONSE || ue->state == CU_UE_RELEASE_COMPLETE)
		ue_procedures_forget(cu, ue);
	else
		ue_procedures_release(cu, ue, F1AP_CAUSE_RL_FAILURE_OTHERS);
}
