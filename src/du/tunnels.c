#include "du/tunnels.h"

#include <string.h>

#include "du/delivery.h"
#include "du/modification.h"
#include "util/log.h"

enum {
	IPV4_BYTES = 4,
	IPV6_BYTES = 16,

	/* A TEID is a serial number above the UE index and the DRB's place, and so is never 0. */
	TEID_PLACES = CONFIG_MAX_UES * DU_MAX_DRBS,
	TEID_SERIALS = UINT32_MAX / TEID_PLACES,

	ERROR_INTERVAL_MS = 10, /* between two answers to faulty packets */
};

static bool is_same_address(const struct gtpu_peer *a, const struct gtpu_peer *b)
{
	return a->address_bytes == b->address_bytes &&
	       memcmp(a->address, b->address, a->address_bytes) == 0;
}

/* An address of 20 bytes has both versions, TS 38.414 5.1. */
bool tunnel_read(const struct du *du, const struct f1ap_tunnel *tunnel, struct drb *drb)
{
	uint8_t bytes = du->host->address.address_bytes;
	bool has_both = tunnel->address_bytes == IPV4_BYTES + IPV6_BYTES;

	if (tunnel->address_bytes != bytes && !has_both)
		return false;
	drb->cu_teid = tunnel->teid;
	drb->cu = (struct gtpu_peer){.address_bytes = bytes, .port = du->host->address.port};
	memcpy(drb->cu.address,
	       tunnel->address + (has_both && bytes == IPV6_BYTES ? IPV4_BYTES : 0), bytes);
	return true;
}

static bool is_the_cus(const struct du *du, const struct gtpu_peer *peer)
{
	for (size_t i = 0; i < MIN(du->user_plane_count, DU_MAX_USER_PLANES); i++)
		if (is_same_address(peer, &du->user_planes[i]))
			return true;
	return is_same_address(peer, &du->host->cu);
}

void tunnels_remember(struct du *du, const struct gtpu_peer *peer)
{
	if (!is_the_cus(du, peer))
		du->user_planes[du->user_plane_count++ % DU_MAX_USER_PLANES] = *peer;
}

void tunnel_open(struct du *du, const struct ue_context *ue, struct drb *drb)
{
	drb->teid = (du->teid_serial++ % TEID_SERIALS + 1) * TEID_PLACES + ue->index * DU_MAX_DRBS +
		    (uint32_t)(drb - ue->drbs);
	tunnels_remember(du, &drb->cu);
}

struct f1ap_tunnel tunnel_own_end(const struct du *du, const struct drb *drb)
{
	const struct gtpu_peer *own = &du->host->address;
	struct f1ap_tunnel tunnel = {.address_bytes = own->address_bytes, .teid = drb->teid};

	memcpy(tunnel.address, own->address, own->address_bytes);
	return tunnel;
}

void tunnel_send(struct du *du, const struct drb *drb, struct f1ap_octets nr_u,
		 struct f1ap_octets payload)
{
	uint8_t header[GTPU_MAX_HEADER_BYTES];
	size_t size = gtpu_write_header(header, drb->cu_teid, nr_u.bytes, nr_u.size, payload.size);

	du->host->send_gtpu(du->host, &(struct du_datagram){&drb->cu, header, payload.bytes, size,
							    payload.size});
}

static void send_signal(struct du *du, const struct gtpu_peer *peer, const uint8_t *bytes,
			size_t size)
{
	du->host->send_gtpu(du->host, &(struct du_datagram){
					      .peer = peer, .header = bytes, .header_size = size});
}

/* These go to GTP-U's own port, whichever the packet came from: TS 29.281 4.4.2. */
static void send_error(struct du *du, struct gtpu_peer peer, const uint8_t *bytes, size_t size)
{
	if (du->clocks.f1_ns < du->next_gtpu_error_ns)
		return;
	du->next_gtpu_error_ns = du->clocks.f1_ns + DU_NS(ERROR_INTERVAL_MS);
	peer.port = du->host->address.port;
	send_signal(du, &peer, bytes, size);
}

/* Logs the 1st, 2nd, 4th and so on, since a flood must not cost the slot path a line each. */
static void drop(uint64_t *counter, const char *why)
{
	if (count_bits(++*counter) == 1)
		log_warning("F1-U: dropped a packet: %s", why);
}

static void drop_foreign(struct du *du)
{
	drop(&du->stats->foreign_packets, "it is not from the address of the CU's tunnel");
}

static void receive_g_pdu(struct du *du, const struct gtpu_peer *peer,
			  const struct gtpu_packet *packet)
{
	uint32_t ue_index = packet->teid % TEID_PLACES / DU_MAX_DRBS;
	struct ue_context *ue = &du->ues[MIN(ue_index, du->ue_capacity - 1)];
	struct drb *drb = &ue->drbs[packet->teid % DU_MAX_DRBS];
	bool is_known = packet->teid && drb->teid == packet->teid;
	uint8_t error[GTPU_MAX_SIGNAL_BYTES];

	if (is_known ? !is_same_address(peer, &drb->cu) : !is_the_cus(du, peer)) {
		drop_foreign(du);
	} else if (!is_known) {
		du->stats->unknown_teids++;
		if (packet->teid)
			send_error(du, *peer, error,
				   gtpu_write_error_indication(error, packet->teid,
							       &du->host->address));
	} else if (!delivery_receive(du, ue, drb, packet)) {
		drop(&du->stats->bad_packets, "its NR-U frame is no DL USER DATA");
	}
}

static void receive_error(struct du *du, const struct gtpu_peer *peer,
			  const struct gtpu_packet *packet)
{
	FOR_EACH_CONTEXT(ue, du) {
		FOR_EACH_DRB(drb, ue) {
			if (drb->cu_teid != packet->unknown_teid ||
			    !is_same_address(&drb->cu, peer) || ue->state == CONTEXT_RELEASING)
				continue;
			log_warning("F1-U: the CU does not know DRB %u of UE 0x%04x; releasing it",
				    drb->request.id, ue->rnti);
			modification_require_release(du, ue, drb);
		}
	}
}

static void receive_signal(struct du *du, const struct gtpu_peer *peer,
			   const struct gtpu_packet *packet)
{
	uint8_t answer[GTPU_MAX_SIGNAL_BYTES];

	switch (packet->type) {
	case GTPU_ECHO_REQUEST:
		send_signal(du, peer, answer, gtpu_write_echo_response(answer, packet->sequence));
		break;
	case GTPU_ERROR_INDICATION:
		receive_error(du, peer, packet);
		break;
	case GTPU_ECHO_RESPONSE:
	case GTPU_SUPPORTED_EXTENSIONS:
	case GTPU_END_MARKER:
		break;
	default:
		drop(&du->stats->bad_packets, "GTP-U has no such message type");
	}
}

void tunnels_receive(struct du *du, const struct gtpu_peer *peer, const uint8_t *bytes, size_t size)
{
	struct gtpu_packet packet;
	enum gtpu_result result = gtpu_read(bytes, size, &packet);
	uint8_t answer[GTPU_MAX_SIGNAL_BYTES];

	if (result == GTPU_OK && packet.type == GTPU_G_PDU) {
		receive_g_pdu(du, peer, &packet);
	} else if (!is_the_cus(du, peer)) {
		drop_foreign(du);
	} else if (result == GTPU_OK) {
		receive_signal(du, peer, &packet);
	} else if (result == GTPU_UNKNOWN_EXTENSION) {
		drop(&du->stats->bad_packets, "it has an extension header that the DU lacks");
		send_error(du, *peer, answer, gtpu_write_supported_extensions(answer));
	} else {
		drop(&du->stats->bad_packets, "it is damaged, too long, or no GTP-U");
	}
}
