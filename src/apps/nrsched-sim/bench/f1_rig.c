#include "apps/nrsched-sim/bench/f1_rig.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "du/du.h"
#include "f1/f1ap.h"
#include "io/f1/f1u.h"
#include "io/loop/clock.h"
#include "io/net/p7_socket.h"
#include "io/slot_path/slot_path.h"
#include "sim/traffic/cell_traffic.h"
#include "util/log.h"

enum {
	SEED = 1,
	PATIENCE_SECONDS = 5,
};

enum side {
	DU,
	CU,
	SIDES,
};

/* The sockets of one side of F1. */
struct f1_end {
	struct event_base *loop;
	struct f1u *f1u;
	struct f1u_listener listener;
	int f1c_fd;
};

struct f1_rig {
	struct f1_end ends[SIDES];
	struct slot_path *path;
	struct slot_gap gap;
	struct du *du;
	struct du_host du_host;
	struct cu *cu;
	struct cu_host cu_host;

	struct phy *phy;
	struct phy_host phy_host;
	struct p7_endpoint *endpoint;
	struct p7_sink sink;
	struct p7_socket udp;
	bool awaits_requests;
	const char *fault;
};

static void keep_fault(struct f1_rig *rig, const char *fault)
{
	rig->fault = rig->fault ? rig->fault : fault;
}

/* ---- F1 ---- */

static void send_f1ap(struct f1_rig *rig, enum side from, const uint8_t *bytes, size_t size)
{
	if (send(rig->ends[from].f1c_fd, bytes, size, 0) < 0)
		keep_fault(rig, "an F1AP message could not be sent");
}

static void du_sends_f1ap(struct du_host *host, const uint8_t *bytes, size_t size)
{
	send_f1ap(CONTAINER_OF(host, struct f1_rig, du_host), DU, bytes, size);
}

static void cu_sends_f1ap(struct cu_host *host, const uint8_t *bytes, size_t size)
{
	send_f1ap(CONTAINER_OF(host, struct f1_rig, cu_host), CU, bytes, size);
}

/* Only attaching needs it, which is not timed. */
static void pass_f1ap(struct f1_rig *rig)
{
	uint8_t bytes[F1AP_MAX_BYTES];
	ssize_t size;

	while ((size = recv(rig->ends[CU].f1c_fd, bytes, sizeof(bytes), 0)) > 0)
		cu_receive_f1ap(rig->cu, bytes, (size_t)size);
	while ((size = recv(rig->ends[DU].f1c_fd, bytes, sizeof(bytes), 0)) > 0)
		du_receive_f1ap(rig->du, bytes, (size_t)size);
}

static void du_sends_gtpu(struct du_host *host, const struct du_datagram *datagram)
{
	f1u_send(CONTAINER_OF(host, struct f1_rig, du_host)->ends[DU].f1u, datagram->peer,
		 datagram->header, datagram->header_size, datagram->payload,
		 datagram->payload_size);
}

static void cu_sends_gtpu(struct cu_host *host, const struct gtpu_peer *peer, const uint8_t *bytes,
			  size_t size)
{
	f1u_send(CONTAINER_OF(host, struct f1_rig, cu_host)->ends[CU].f1u, peer, bytes, size, NULL,
		 0);
}

static void du_gets_gtpu(struct f1u_listener *listener, const struct gtpu_peer *peer,
			 const uint8_t *bytes, size_t size)
{
	du_receive_gtpu(CONTAINER_OF(listener, struct f1_rig, ends[DU].listener)->du, peer, bytes,
			size);
}

static void cu_gets_gtpu(struct f1u_listener *listener, const struct gtpu_peer *peer,
			 const uint8_t *bytes, size_t size)
{
	cu_receive_gtpu(CONTAINER_OF(listener, struct f1_rig, ends[CU].listener)->cu, peer, bytes,
			size);
}

/* The DU's timers run on the air's time, which is slower than the clock's here. */
static void tick(struct slot_gap *gap, int64_t now_ns)
{
	struct f1_rig *rig = CONTAINER_OF(gap, struct f1_rig, gap);

	(void)now_ns;
	du_tick(rig->du, MAX(phy_now_ns(rig->phy), 0));
}

/* ---- P7 ---- */

static void phy_sends(struct phy_host *host, const struct p7_message *indication)
{
	struct f1_rig *rig = CONTAINER_OF(host, struct f1_rig, phy_host);

	keep_fault(rig, p7_endpoint_send(rig->endpoint, indication, 0));
	rig->awaits_requests |= indication->id == P7_SLOT;
}

static void send_datagram(struct p7_sink *sink, uint8_t *datagram, size_t size)
{
	struct f1_rig *rig = CONTAINER_OF(sink, struct f1_rig, sink);

	keep_fault(rig, p7_socket_send(&rig->udp, datagram, size));
}

/* An UL_TTI.request is the last of its slot. */
static void collect_requests(struct f1_rig *rig)
{
	struct p7_arrival arrival;

	while (p7_socket_receive(&rig->udp, &arrival)) {
		struct p7_received received = {0};

		if (arrival.is_from_peer)
			received =
				p7_endpoint_receive(rig->endpoint, rig->udp.datagram, arrival.size);
		keep_fault(rig, received.fault);
		if (!received.message)
			continue;
		keep_fault(rig, phy_receive(rig->phy, received.message));
		rig->awaits_requests &= received.message->id != P7_UL_TTI;
	}
}

/* ---- A slot ---- */

static void run_far_ends(struct f1_rig *rig)
{
	while (!rig->awaits_requests)
		phy_advance(rig->phy, phy_next_event_ns(rig->phy));
	pass_f1ap(rig);
	cu_advance(rig->cu, phy_now_ns(rig->phy));
	event_base_loop(rig->ends[CU].loop, EVLOOP_NONBLOCK);
}

/* Loopback delivers within the sender's call, unless a busy kernel puts that off. */
const char *f1_rig_run_slot(struct f1_rig *rig, int64_t *spent_ns)
{
	run_far_ends(rig);
	for (*spent_ns = 0; rig->awaits_requests && !rig->fault;) {
		int64_t start_ns = clock_now_ns();

		if (*spent_ns > PATIENCE_SECONDS * NS_PER_SECOND)
			return "a slot's requests never came; raise net.core.rmem_max";
		event_base_loop(rig->ends[DU].loop, EVLOOP_NONBLOCK);
		*spent_ns += clock_now_ns() - start_ns;
		collect_requests(rig);
	}
	return rig->fault;
}

/* ---- Making it ---- */

static bool cannot_start(void)
{
	log_error("cannot start the benchmark: %s", strerror(errno));
	return false;
}

/* GTP-U has a fixed port, so each process takes two loopback addresses of its own, by its id. */
static bool open_end(struct f1_end *end, enum side side)
{
	uint32_t host = (uint32_t)IN_LOOPBACKNET << 24 | 1U << 23 | (uint32_t)getpid() << 1 | side;
	struct sockaddr_in address = {AF_INET, htons(GTPU_PORT), .sin_addr = {htonl(host)}};

	end->loop = event_base_new();
	if (!end->loop)
		return cannot_start();
	end->listener.receive = side == DU ? du_gets_gtpu : cu_gets_gtpu;
	end->f1u = f1u_create(end->loop, address, "the benchmark", &end->listener);
	return end->f1u;
}

static bool open_f1(struct f1_rig *rig)
{
	int fds[SIDES];

	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0, fds) < 0)
		return cannot_start();
	rig->ends[DU].f1c_fd = fds[DU];
	rig->ends[CU].f1c_fd = fds[CU];
	return open_end(&rig->ends[DU], DU) && open_end(&rig->ends[CU], CU);
}

static bool start_du(struct f1_rig *rig, const struct config *config)
{
	rig->path = slot_path_create(rig->ends[DU].loop, config, cell_traffic_create);
	if (!rig->path)
		return false;
	rig->du_host =
		(struct du_host){f1u_address(rig->ends[DU].f1u), f1u_address(rig->ends[CU].f1u),
				 .send_f1ap = du_sends_f1ap, .send_gtpu = du_sends_gtpu};
	rig->du = du_create(&config->cell, slot_path_mac(rig->path), &rig->du_host);
	rig->gap.begin = tick;
	slot_path_set_gap(rig->path, &rig->gap);
	return rig->du || cannot_start();
}

static bool start_far_ends(struct f1_rig *rig, const struct config *config)
{
	struct sockaddr_in vnf = slot_path_address(rig->path);

	rig->phy_host = (struct phy_host){.send = phy_sends};
	rig->sink.send = send_datagram;
	rig->endpoint = p7_endpoint_create(&rig->sink);
	rig->phy = phy_create(config, SEED, &rig->phy_host);
	if (!rig->endpoint || !rig->phy ||
	    !p7_socket_open(&rig->udp, (struct sockaddr_in){AF_INET, .sin_addr = vnf.sin_addr}))
		return cannot_start();
	rig->udp.peer = vnf;
	rig->cu_host =
		(struct cu_host){cu_sends_f1ap, cu_sends_gtpu, f1u_address(rig->ends[CU].f1u),
				 phy_violation_log(rig->phy)};
	rig->cu = cu_create(config, SEED, &rig->cu_host);
	return rig->cu || cannot_start();
}

struct f1_rig *f1_rig_create(const struct config *config)
{
	struct f1_rig *rig = calloc(1, sizeof(*rig));

	if (!rig) {
		cannot_start();
		return NULL;
	}
	rig->udp.fd = rig->ends[DU].f1c_fd = rig->ends[CU].f1c_fd = -1;
	if (!open_f1(rig) || !start_du(rig, config) || !start_far_ends(rig, config)) {
		f1_rig_destroy(rig);
		return NULL;
	}
	slot_path_open(rig->path, address_local(rig->udp.fd),
		       (struct phy_traits){.in_lockstep = true});
	du_connected(rig->du);
	return rig;
}

static void close_end(struct f1_end *end)
{
	f1u_destroy(end->f1u);
	if (end->loop)
		event_base_free(end->loop);
	if (end->f1c_fd >= 0)
		close(end->f1c_fd);
}

void f1_rig_destroy(struct f1_rig *rig)
{
	if (!rig)
		return;
	du_destroy(rig->du);
	slot_path_destroy(rig->path);
	cu_destroy(rig->cu);
	phy_destroy(rig->phy);
	p7_endpoint_destroy(rig->endpoint);
	p7_socket_close(&rig->udp);
	for (enum side side = 0; side < SIDES; side++)
		close_end(&rig->ends[side]);
	free(rig);
}

const struct cu *f1_rig_cu(const struct f1_rig *rig)
{
	return rig->cu;
}

struct phy *f1_rig_phy(struct f1_rig *rig)
{
	return rig->phy;
}
