#include "sim/cu/user_plane.h"

#include <string.h>

#include "f1/nr_u.h"
#include "sim/air/pdcp.h"
#include "sim/traffic/synthetic.h"

enum {
	TEID_BEARERS = 16,
	FIRST_DESIRED_BYTES = 16384, /* until the DU has said */
	POLL_MS = 10,
	BURST_PACKETS = 64, /* of a bearer at one time, to spare a socket's buffer */
};

_Static_assert((int)CONFIG_MAX_BEARERS < TEID_BEARERS, "a TEID names the UE and the bearer");

struct f1ap_tunnel user_plane_tunnel(const struct cu *cu, const struct cu_ue *ue, uint32_t bearer)
{
	const struct gtpu_peer *address = &cu->host->address;
	struct f1ap_tunnel tunnel = {.address_bytes = address->address_bytes,
				     .teid = ue->cu_ue_id * TEID_BEARERS + bearer + 1};

	memcpy(tunnel.address, address->address, address->address_bytes);
	return tunnel;
}

void user_plane_set_up(struct cu *cu, struct cu_ue *ue, uint32_t bearer,
		       const struct f1ap_tunnel *tunnel)
{
	uint8_t service = cu_class_of(cu, ue)->bearers[bearer].service;
	struct cu_drb *drb = &ue->drbs[bearer];

	user_plane_close(cu, drb);
	*drb = (struct cu_drb){
		.is_set_up = true,
		.is_am = cu->config->cell.services[service].rlc == RLC_AM,
		.has_ul_source =
			config_traffic(cu->config, ue->registration.ue_class, bearer, UPLINK)
				->kind != TRAFFIC_NONE,
		.service = service,
		.du_teid = tunnel->teid,
		.du = {.address_bytes = tunnel->address_bytes == 16 ? 16 : 4,
		       .port = cu->host->address.port},
		.desired_bytes = FIRST_DESIRED_BYTES,
		.uplink.blind = true,
	};
	memcpy(drb->du.address, tunnel->address, drb->du.address_bytes);
}

void user_plane_open(struct cu *cu, struct cu_ue *ue)
{
	for (size_t i = 0; i < CONFIG_MAX_BEARERS; i++) {
		struct cu_drb *drb = &ue->drbs[i];

		if (!drb->is_set_up || drb->is_open)
			continue;
		drb->is_open = true;
		drb->head = drb->tail = traffic_start(
			config_traffic(cu->config, ue->registration.ue_class, i, DOWNLINK),
			rng_seed(cu->seed, cu->sources_started++), cu->now_ns);
		cu->next_packet_ns = cu->now_ns;
	}
}

void user_plane_close(struct cu *cu, struct cu_drb *drb)
{
	cu->flows[drb->service].abandoned += drb->arrived - drb->left + drb->sent - drb->confirmed;
	packet_tracker_free(&drb->uplink);
	*drb = (struct cu_drb){0};
}

static uint32_t pdu_bytes(const struct cu_drb *drb)
{
	return PDCP_DRB_HEADER_BYTES + (uint32_t)drb->head.traffic.bytes;
}

static void count_arrival(struct cu *cu, struct cu_drb *drb)
{
	drb->arrived++;
	cu->flows[drb->service].offered++;
}

static void pass_oldest(struct cu_drb *drb)
{
	drb->left++;
	traffic_step(&drb->tail);
}

/* A full queue drops its oldest packets, as PDCP's discardTimer would. */
static void take_arrivals(struct cu *cu, struct cu_drb *drb)
{
	uint64_t room_bytes = (uint64_t)cu->config->cell.services[drb->service].queue_kib << 10;

	while (!cu->are_sources_stopped && drb->head.packets.next_ns <= cu->now_ns) {
		count_arrival(cu, drb);
		traffic_step(&drb->head);
		if ((drb->arrived - drb->left - 1) * pdu_bytes(drb) > room_bytes)
			pass_oldest(drb);
	}
}

static bool has_packet(const struct cu *cu, const struct cu_drb *drb)
{
	return drb->left < drb->arrived ||
	       (drb->head.packets.is_full_buffer && !cu->are_sources_stopped);
}

static bool has_credit(const struct cu_drb *drb)
{
	return (drb->sent - drb->confirmed + 1) * pdu_bytes(drb) <= drb->desired_bytes &&
	       drb->sent - drb->confirmed < PDCP_DRB_SNS / 4;
}

static int64_t next_poll_ns(const struct cu_drb *drb)
{
	return drb->polled_ns + POLL_MS * NS_PER_MS;
}

static size_t write_header(struct cu *cu, struct cu_drb *drb, size_t payload_size, uint8_t *out)
{
	struct nr_u_user_data data = {.sn = drb->nr_u_sn++ & NR_U_SN_MASK,
				      .polls = next_poll_ns(drb) <= cu->now_ns};
	uint8_t frame[NR_U_MAX_FRAME_BYTES];

	if (data.polls)
		drb->polled_ns = cu->now_ns;
	return gtpu_write_header(out, drb->du_teid, frame, nr_u_write_user_data(frame, &data),
				 payload_size);
}

static void send_packet(struct cu *cu, struct cu_drb *drb)
{
	uint8_t datagram[GTPU_MAX_HEADER_BYTES + PDCP_DRB_HEADER_BYTES + UINT16_MAX];
	uint8_t *pdu = datagram + write_header(cu, drb, pdu_bytes(drb), datagram);
	struct synthetic packet = {(uint32_t)drb->left, drb->tail.packets.next_ns};

	if (drb->head.packets.is_full_buffer) {
		count_arrival(cu, drb);
		packet.arrival_ns = cu->now_ns;
	}
	pdcp_write_drb_header(pdu, (uint32_t)drb->sent++);
	synthetic_write(packet, 0, drb->head.traffic.bytes, pdu + PDCP_DRB_HEADER_BYTES);
	pass_oldest(drb);
	cu->host->send_gtpu(cu->host, &drb->du, datagram,
			    (size_t)(pdu - datagram) + pdu_bytes(drb));
}

static void send_poll(struct cu *cu, struct cu_drb *drb)
{
	uint8_t datagram[GTPU_MAX_HEADER_BYTES];

	cu->host->send_gtpu(cu->host, &drb->du, datagram, write_header(cu, drb, 0, datagram));
}

int64_t user_plane_serve(struct cu *cu, struct cu_drb *drb)
{
	int64_t next_ns;

	take_arrivals(cu, drb);
	for (int i = 0; i < BURST_PACKETS && has_packet(cu, drb) && has_credit(drb); i++)
		send_packet(cu, drb);
	next_ns = cu->are_sources_stopped ? PACKET_NEVER : drb->head.packets.next_ns;
	if (!has_packet(cu, drb))
		return next_ns;
	if (has_credit(drb))
		return cu->now_ns + 1;
	if (next_poll_ns(drb) <= cu->now_ns)
		send_poll(cu, drb);
	return MIN(next_ns, next_poll_ns(drb));
}

static const char *receive_status(struct cu *cu, struct cu_drb *drb,
				  const struct gtpu_packet *packet)
{
	struct nr_u_delivery_status status;
	uint32_t highest_sn, newly;

	if (!nr_u_read_delivery_status(packet->nr_u, packet->nr_u_size, &status))
		return "its NR-U frame is no delivery status";
	drb->desired_bytes = status.desired_buffer_bytes;
	if (has_packet(cu, drb))
		cu->next_packet_ns = cu->now_ns;
	if (!(drb->is_am ? status.has_delivered : status.has_transmitted))
		return NULL;
	highest_sn =
		drb->is_am ? status.highest_delivered_pdcp_sn : status.highest_transmitted_pdcp_sn;
	newly = (highest_sn + 1 - (uint32_t)drb->confirmed) % PDCP_DRB_SNS;
	if (newly > drb->sent - drb->confirmed)
		return "its delivery status names a PDU that is not on its way";
	drb->confirmed += newly;
	return NULL;
}

static void receive_pdu(struct cu *cu, const struct cu_ue *ue, struct cu_drb *drb,
			const uint8_t *pdu, size_t size)
{
	struct synthetic packet;

	if (size < PDCP_DRB_HEADER_BYTES ||
	    !synthetic_read(pdu + PDCP_DRB_HEADER_BYTES, size - PDCP_DRB_HEADER_BYTES, cu->now_ns,
			    &packet))
		violation_report(cu->host->violations, VIOLATION_DAMAGED_PACKET, ue->rnti,
				 "the CU got %zu bytes that no source made", size);
	else if (!packet_tracker_deliver(&drb->uplink, packet.number, cu->now_ns))
		violation_report(cu->host->violations, VIOLATION_DUPLICATE_PACKET, ue->rnti,
				 "the CU got packet %u again", packet.number);
	else
		cu->counters.ul_packets[drb->service]++;
}

/* Packets of a bearer that has just ended may still come. */
static const char *receive_g_pdu(struct cu *cu, const struct gtpu_packet *packet)
{
	struct cu_ue *ue = cu_find_ue(cu, packet->teid / TEID_BEARERS);
	uint32_t bearer = packet->teid % TEID_BEARERS - 1;
	struct cu_drb *drb = ue && bearer < CONFIG_MAX_BEARERS ? &ue->drbs[bearer] : NULL;

	if (!drb || !drb->is_set_up)
		return NULL;
	if (packet->payload_size && drb->has_ul_source)
		receive_pdu(cu, ue, drb, packet->payload, packet->payload_size);
	return packet->nr_u ? receive_status(cu, drb, packet) : NULL;
}

const char *user_plane_receive(struct cu *cu, const struct gtpu_peer *peer, const uint8_t *bytes,
			       size_t size)
{
	uint8_t answer[GTPU_MAX_SIGNAL_BYTES];
	struct gtpu_packet packet;

	if (gtpu_read(bytes, size, &packet) != GTPU_OK)
		return "it cannot be read";
	if (packet.type == GTPU_ECHO_REQUEST)
		cu->host->send_gtpu(cu->host, peer, answer,
				    gtpu_write_echo_response(answer, packet.sequence));
	return packet.type == GTPU_G_PDU ? receive_g_pdu(cu, &packet) : NULL;
}
