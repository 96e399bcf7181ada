#include "sim/local_f1.h"

#include <stdlib.h>
#include <string.h>

#include "du/du.h"

enum {
	QUEUE_BYTES = 8 << 20
};

struct queued {
	bool is_f1ap;
	size_t size;
};

/* The CU's messages enter the DU at once. The DU's wait, since it may be in a call of the MAC. */
struct local_f1 {
	struct du *du;
	struct du_host du_host;
	struct cu *cu;
	struct cu_host cu_host;
	struct capture *capture;
	enum local_f1_state state;
	bool is_associated, must_hang_up;
	size_t queued_bytes;
	uint8_t queue[QUEUE_BYTES]; /* each message after its struct queued */
};

/* NULL if the queue is full. */
static uint8_t *enqueue(struct local_f1 *f1, struct queued message)
{
	uint8_t *place = &f1->queue[f1->queued_bytes];

	if (sizeof(message) + message.size > sizeof(f1->queue) - f1->queued_bytes)
		return NULL;
	memcpy(place, &message, sizeof(message));
	f1->queued_bytes += sizeof(message) + message.size;
	return place + sizeof(message);
}

static void du_sends_f1ap(struct du_host *host, const uint8_t *bytes, size_t size)
{
	struct local_f1 *f1 = CONTAINER_OF(host, struct local_f1, du_host);
	uint8_t *place = enqueue(f1, (struct queued){true, size});

	capture_add_f1ap(f1->capture, bytes, size);
	if (place)
		memcpy(place, bytes, size);
	else
		f1->must_hang_up = true;
}

static void du_sends_gtpu(struct du_host *host, const struct du_datagram *datagram)
{
	struct local_f1 *f1 = CONTAINER_OF(host, struct local_f1, du_host);
	uint8_t *place =
		enqueue(f1, (struct queued){false, datagram->header_size + datagram->payload_size});

	capture_add_gtpu(f1->capture, datagram->header, datagram->header_size, datagram->payload,
			 datagram->payload_size);
	if (place)
		memcpy(place, datagram->header, datagram->header_size);
	if (place && datagram->payload_size)
		memcpy(place + datagram->header_size, datagram->payload, datagram->payload_size);
}

static void du_hangs_up(struct du_host *host)
{
	CONTAINER_OF(host, struct local_f1, du_host)->must_hang_up = true;
}

static void cu_sends_f1ap(struct cu_host *host, const uint8_t *bytes, size_t size)
{
	struct local_f1 *f1 = CONTAINER_OF(host, struct local_f1, cu_host);

	if (!f1->is_associated)
		return;
	capture_add_f1ap(f1->capture, bytes, size);
	du_receive_f1ap(f1->du, bytes, size);
}

static void cu_sends_gtpu(struct cu_host *host, const struct gtpu_peer *peer, const uint8_t *bytes,
			  size_t size)
{
	struct local_f1 *f1 = CONTAINER_OF(host, struct local_f1, cu_host);

	(void)peer;
	capture_add_gtpu(f1->capture, NULL, 0, bytes, size);
	du_receive_gtpu(f1->du, &host->address, bytes, size);
}

static struct gtpu_peer peer_at(struct in_addr address)
{
	struct gtpu_peer peer = {.address_bytes = sizeof(address), .port = GTPU_PORT};

	memcpy(peer.address, &address, sizeof(address));
	return peer;
}

struct local_f1 *local_f1_create(const struct config *config, uint64_t seed, struct mac *mac,
				 struct violations *violations)
{
	struct local_f1 *f1 = calloc(1, sizeof(*f1));

	if (!f1)
		return NULL;
	f1->du_host = (struct du_host){.address = peer_at(config->process.f1.address.sin_addr),
				       .cu = peer_at(config->process.f1.cu.sin_addr),
				       .send_f1ap = du_sends_f1ap,
				       .send_gtpu = du_sends_gtpu,
				       .hang_up = du_hangs_up};
	f1->cu_host = (struct cu_host){cu_sends_f1ap, cu_sends_gtpu, f1->du_host.cu, violations};
	f1->cu = cu_create(config, seed, &f1->cu_host);
	f1->du = du_create(&config->cell, mac, &f1->du_host);
	if (f1->cu && f1->du)
		return f1;
	local_f1_destroy(f1);
	return NULL;
}

void local_f1_destroy(struct local_f1 *f1)
{
	if (!f1)
		return;
	f1->capture = NULL;
	if (f1->du)
		du_destroy(f1->du);
	cu_destroy(f1->cu);
	free(f1);
}

static void hang_up(struct local_f1 *f1)
{
	if (f1->is_associated)
		du_disconnected(f1->du);
	cu_disconnected(f1->cu);
	f1->is_associated = f1->must_hang_up = false;
	f1->queued_bytes = 0;
}

void local_f1_set_state(struct local_f1 *f1, enum local_f1_state state)
{
	f1->state = state;
	if (state == LOCAL_F1_DOWN)
		hang_up(f1);
}

void local_f1_set_capture(struct local_f1 *f1, struct capture *capture)
{
	f1->capture = capture;
}

/* The DU's answers join the queue while it is read. */
static void empty_queue(struct local_f1 *f1)
{
	struct queued message;

	for (size_t at = 0; at < f1->queued_bytes; at += message.size) {
		memcpy(&message, &f1->queue[at], sizeof(message));
		at += sizeof(message);
		if (message.is_f1ap)
			cu_receive_f1ap(f1->cu, &f1->queue[at], message.size);
		else
			cu_receive_gtpu(f1->cu, &f1->du_host.address, &f1->queue[at], message.size);
	}
	f1->queued_bytes = 0;
}

void local_f1_advance(struct local_f1 *f1, int64_t air_ns)
{
	if (f1->must_hang_up)
		hang_up(f1);
	if (f1->state != LOCAL_F1_DOWN && !f1->is_associated) {
		f1->is_associated = true;
		du_connected(f1->du);
	}
	if (f1->state != LOCAL_F1_UP)
		return;
	cu_advance(f1->cu, air_ns);
	empty_queue(f1);
}

void local_f1_tick(struct local_f1 *f1, int64_t air_ns)
{
	du_tick(f1->du, MAX(air_ns, 0));
}

void local_f1_follow_config(struct local_f1 *f1)
{
	du_follow_config(f1->du);
}

struct cu *local_f1_cu(struct local_f1 *f1)
{
	return f1->cu;
}
