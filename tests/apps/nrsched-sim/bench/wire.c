/* The wire workload does the plain one's work, and its bare loop moves the same datagrams. */
#include "apps/nrsched-sim/bench/wire.h"

#include <poll.h>

#include "apps/nrsched-sim/bench/decide.h"
#include "apps/nrsched-sim/bench/wire_bare.h"
#include "apps/nrsched-sim/bench/workload.h"
#include "io/slot_path/slot_path.h"
#include "sim/traffic/cell_traffic.h"
#include "support/test.h"

enum {
	UES = 16,
	SLOTS = 450, /* not a whole number of rounds */
};

static struct config *wire_config(void)
{
	struct config_error error;
	struct config *config = workload_config(WORKLOAD_WIRE, UES, &error);

	ck_assert_msg(config, "%s", error.text);
	return config;
}

TEST(wire_carries_what_the_plain_workload_schedules)
{
	static struct result wire, plain;
	struct config *config = wire_config();

	ck_assert(wire_run(config, SLOTS, &wire));
	ck_assert(decide_run(config, SLOTS, NULL, &plain));
	ck_assert_uint_eq(wire.slot_ns.count, SLOTS);
	ck_assert_uint_eq(wire.bare_ns.count, SLOTS);
	ck_assert_uint_eq(wire.served_ues, UES);
	ck_assert_uint_eq(wire.dl_slots, plain.dl_slots);
	ck_assert_int_eq(wire.air_ns, plain.air_ns);
	ck_assert_double_eq_tol((double)wire.dl_grants / (double)plain.dl_grants, 1, 0.02);
	ck_assert_double_eq_tol((double)wire.dl_bytes / (double)plain.dl_bytes, 1, 0.02);
	config_free(config);
}

static uint64_t total_bytes(const struct datagram_sizes *sizes)
{
	uint64_t bytes = 0;

	for (size_t i = 0; i < sizes->count; i++)
		bytes += sizes->bytes[i];
	return bytes;
}

TEST(the_ideal_phy_sees_all_that_it_acknowledges_and_reports_cqi_15)
{
	struct config *config = wire_config();
	struct event_base *loop = event_base_new();
	struct slot_path *path = slot_path_create(loop, config, cell_traffic_create);
	struct ideal_phy *phy = ideal_phy_create(config, slot_path_address(path));
	const struct stats *stats;
	uint64_t seen_bytes = 0;

	slot_path_open(path, ideal_phy_address(phy), (struct phy_traits){0});
	for (size_t slot = 0; slot < SLOTS; slot++) {
		ck_assert_pstr_eq(ideal_phy_indicate(phy), NULL);
		while (!ideal_phy_exchange(phy)) {
			event_base_loop(loop, EVLOOP_NONBLOCK);
			ck_assert_pstr_eq(ideal_phy_collect(phy), NULL);
		}
		seen_bytes += total_bytes(&ideal_phy_exchange(phy)->requests);
	}
	stats = slot_path_stats(path);
	ck_assert_uint_gt(seen_bytes, stats->link[DOWNLINK].delivered_bytes);
	ck_assert_uint_lt(seen_bytes, stats->link[DOWNLINK].delivered_bytes * 11 / 10);
	for (size_t i = 0; i < UES; i++)
		ck_assert_uint_eq(stats->ues[i].cqi, CQI_MAX);
	ideal_phy_destroy(phy);
	slot_path_destroy(path);
	event_base_free(loop);
	config_free(config);
}

TEST(the_bare_loop_sends_datagrams_of_the_slots_sizes)
{
	static const struct slot_exchange exchange = {{1, {22}}, {3, {400, 65000, 30}}};
	static struct wire_bare bare;
	static struct p7_socket witness;
	struct sockaddr_in any_port = {AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
	struct p7_arrival arrival;
	int64_t spent_ns;

	ck_assert(wire_bare_open(&bare, any_port) && p7_socket_open(&witness, any_port));
	bare.near.peer = address_local(witness.fd);
	ck_assert_pstr_eq(wire_bare_repeat(&bare, &exchange, &spent_ns), NULL);
	for (size_t i = 0; i < exchange.requests.count; i++) {
		poll(&(struct pollfd){witness.fd, .events = POLLIN}, 1, -1);
		ck_assert(p7_socket_receive(&witness, &arrival));
		ck_assert_uint_eq(arrival.size, exchange.requests.bytes[i]);
	}
	ck_assert(!p7_socket_receive(&witness, &arrival));
	p7_socket_close(&witness);
	wire_bare_close(&bare);
}
