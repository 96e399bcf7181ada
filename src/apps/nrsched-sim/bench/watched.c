#include "apps/nrsched-sim/bench/watched.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "apps/nrsched-sim/bench/child_daemon.h"
#include "apps/nrsched-sim/bench/ideal_phy.h"
#include "apps/nrsched-sim/bench/stats_clients.h"
#include "fapi/pnf.h"
#include "io/control/client.h"
#include "io/loop/clock.h"
#include "io/net/p5_socket.h"
#include "mac/p5_cell.h"
#include "rrm/rrm.h"
#include "util/log.h"

enum {
	ROUND_SLOTS =
		2000, /* a second: ten polls, and the client that never reads is not yet dropped */
	PATIENCE_MS = 10000,
};

struct watched_bench {
	const struct config *config;
	struct result *result;
	struct child_daemon daemon;
	struct stats_clients clients;
	struct ideal_phy *phy;
	struct pnf pnf;
	struct p5_socket connection;
	int64_t slot_ns, due_ns;
};

static bool await(int fd)
{
	return poll(&(struct pollfd){fd, POLLIN, 0}, 1, PATIENCE_MS) > 0;
}

static const char *shake_hands(struct watched_bench *bench)
{
	struct p5_socket *connection = &bench->connection;
	const char *fault = NULL;

	bench->phy = ideal_phy_create(bench->config, bench->daemon.p5);
	if (!bench->phy || !p5_socket_connect(connection, bench->daemon.p5, TRANSPORT_TCP))
		return strerror(errno);
	pnf_begin(&bench->pnf, mac_p5_cell(&bench->config->cell), ideal_phy_address(bench->phy),
		  &connection->sink);
	while (!fault && bench->pnf.state < PNF_PHY_RUNNING) {
		size_t size = p5_socket_receive(connection);

		if (size)
			fault = pnf_receive(&bench->pnf, connection->message, size);
		else if (connection->failure || !await(connection->fd))
			fault = "the daemon does not go on with the handshake";
	}
	if (bench->pnf.state != PNF_PHY_RUNNING)
		return *bench->pnf.cause ? bench->pnf.cause : fault ? fault : "the PHY was stopped";
	ideal_phy_follow(bench->phy, bench->pnf.vnf_p7);
	return NULL;
}

/* The PHY sleeps through the slot, so that it takes no CPU from the daemon. */
static const char *run_slot(struct watched_bench *bench, struct histogram *times)
{
	const char *fault;
	struct timespec due;

	bench->due_ns = MAX(bench->due_ns, clock_now_ns() - bench->slot_ns / 2) + bench->slot_ns;
	due = clock_span(bench->due_ns);
	fault = ideal_phy_indicate(bench->phy);
	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
	while (!fault && !(fault = ideal_phy_collect(bench->phy)) &&
	       !ideal_phy_exchange(bench->phy))
		if (!await(ideal_phy_fd(bench->phy)))
			return "a slot's requests never came; raise net.core.rmem_max";
	if (!fault && times)
		histogram_add(times, ideal_phy_answer_ns(bench->phy));
	return fault;
}

static const char *run_round(struct watched_bench *bench, uint64_t slots, struct histogram *times)
{
	const char *fault = NULL;

	for (uint64_t i = 0; !fault && i < slots; i++)
		fault = run_slot(bench, times);
	return fault;
}

/* The slots in which the clients finish count for neither side. */
static const char *run_watched_round(struct watched_bench *bench, uint64_t slots)
{
	const char *fault;

	if (!stats_clients_start(&bench->clients))
		return "the clients' thread cannot start";
	fault = run_round(bench, slots, &bench->result->slot_ns);
	while (!fault && !stats_clients_try_stop(&bench->clients))
		fault = run_slot(bench, NULL);
	if (fault)
		stats_clients_stop(&bench->clients);
	return fault ? fault : bench->clients.fault;
}

static uint64_t count_at(const json_t *object, const char *key)
{
	return (uint64_t)json_integer_value(json_object_get(object, key));
}

/* Returns NULL, or why the figures would not be those of the workload. */
static const char *count(struct result *result, const json_t *counters,
			 const struct carrier *carrier)
{
	const json_t *dl = json_object_get(counters, "dl"), *ues = json_object_get(counters, "ues");
	uint64_t slots = count_at(counters, "slots");

	for (struct slot slot = {0}; (uint64_t)slot.count < slots; slot.count++)
		result->dl_slots += carrier_symbols(carrier, slot, DOWNLINK) > 0;
	for (size_t i = 0; i < json_array_size(ues); i++)
		result->served_ues +=
			count_at(json_object_get(json_array_get(ues, i), "dl"), "bytes") > 0;
	result->air_ns = (int64_t)(slots * count_at(counters, "slot_ns"));
	result->dl_grants = count_at(dl, "grants");
	result->dl_bytes = count_at(dl, "bytes");
	if (count_at(counters, "bad_messages") || count_at(dl, "retransmissions"))
		return "the scheduler refused or missed some feedback";
	return NULL;
}

static const char *ask_daemon(struct watched_bench *bench)
{
	struct client client = {.run_dir = bench->daemon.run_dir, .timeout_ms = PATIENCE_MS};
	json_t *counters = client_ask(&client, "stats.sock", "counters");
	const char *fault =
		counters ? count(bench->result, counters, &bench->config->cell.rrm->carrier)
			 : "the daemon does not give its counters";

	json_decref(counters);
	bench->result->polls = bench->clients.polls;
	return fault;
}

static bool measure(struct watched_bench *bench, uint64_t slots)
{
	const char *fault = shake_hands(bench);

	if (!fault) /* to warm up */
		fault = run_round(bench, MIN(slots, (uint64_t)ROUND_SLOTS), NULL);
	for (uint64_t done = 0; !fault && done < slots; done += ROUND_SLOTS) {
		uint64_t round_slots = MIN(slots - done, (uint64_t)ROUND_SLOTS);

		fault = run_round(bench, round_slots, &bench->result->unwatched_ns);
		if (!fault)
			fault = run_watched_round(bench, round_slots);
	}
	if (!fault)
		fault = ask_daemon(bench);
	if (fault)
		log_error("the benchmark failed: %s", fault);
	return !fault;
}

bool watched_run(const struct config *config, const char *cell, const struct words *settings,
		 uint64_t slots, struct result *result)
{
	struct watched_bench *bench = calloc(1, sizeof(*bench));
	bool is_well;

	if (!bench) {
		log_error("out of memory");
		return false;
	}
	bench->config = config;
	bench->result = result;
	bench->connection.fd = -1;
	bench->clients.run_dir = bench->daemon.run_dir;
	bench->slot_ns = symbols_ns(SLOT_SYMBOLS, config->cell.rrm->carrier.mu);
	is_well = child_daemon_start(&bench->daemon, cell, settings) && measure(bench, slots);
	child_daemon_stop(&bench->daemon);
	p5_socket_close(&bench->connection);
	ideal_phy_destroy(bench->phy);
	free(bench);
	return is_well;
}
