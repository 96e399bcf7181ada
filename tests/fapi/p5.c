/* The two state machines against each other, and each against a real peer. */
#include <stdlib.h>

#include "fapi/pnf.h"
#include "fapi/vnf.h"
#include "mac/p5_cell.h"
#include "support/cell.h"
#include "support/recording.h"
#include "support/test.h"
#include "util/rng.h"

#define RECORDED_CELL \
	"cell: {carrier_mhz: 3619.2, prbs: 106, layers: {dl: 1, ul: 1},\n" \
	"  tdd: {pattern: DDDDDDDSUU, special: {dl: 6, ul: 4}}}\n"

/* Holds the last message that was sent. */
struct mailbox {
	struct p5_sink sink;
	size_t size;
	uint8_t bytes[P5_MAX_MESSAGE_BYTES];
};

struct pair {
	struct config *vnf_config, *pnf_config;
	struct vnf vnf;
	struct pnf pnf;
	struct mailbox requests, responses;
};

static void keep(struct p5_sink *sink, const uint8_t *bytes, size_t size)
{
	struct mailbox *mailbox = CONTAINER_OF(sink, struct mailbox, sink);

	memcpy(mailbox->bytes, bytes, size);
	mailbox->size = size;
}

static struct sockaddr_in loopback(uint16_t port)
{
	return (struct sockaddr_in){AF_INET, htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

/* No socket is opened: the ports are only those that the recording names. */
static void pair_begin(struct pair *pair, const char *vnf_yaml, const char *pnf_yaml)
{
	*pair = (struct pair){test_config(vnf_yaml), test_config(pnf_yaml),
			      .requests.sink.send = keep, .responses.sink.send = keep};
	pnf_begin(&pair->pnf, mac_p5_cell(&pair->pnf_config->cell), loopback(50010),
		  &pair->responses.sink);
	vnf_begin(&pair->vnf, mac_p5_cell(&pair->vnf_config->cell), loopback(50011),
		  &pair->requests.sink);
}

static void pair_end(struct pair *pair)
{
	config_free(pair->vnf_config);
	config_free(pair->pnf_config);
}

static void exchange_until(struct pair *pair, enum vnf_state state)
{
	while (pair->vnf.state < state) {
		ck_assert_pstr_eq(
			pnf_receive(&pair->pnf, pair->requests.bytes, pair->requests.size), NULL);
		ck_assert_pstr_eq(
			vnf_receive(&pair->vnf, pair->responses.bytes, pair->responses.size), NULL);
	}
}

static const char *const cells[] = {
	"cell: {prbs: 106}",
	"cell: {prbs: 273, layers: {dl: 4}}",
	"cell: {duplex: fdd, scs_khz: 15, prbs: 52, carrier_mhz: 2140}",
	"cell: {scs_khz: 60, prbs: 135}",
	"cell: {tdd: {pattern: DDSUUUUU}}",
};

TEST_EACH(the_vnf_learns_whether_the_phy_is_in_lockstep, 2)
{
	struct pair pair;

	pair_begin(&pair, "{}", "{}");
	if (run)
		pnf_declare_lockstep(&pair.pnf);
	exchange_until(&pair, VNF_RUNNING);
	ck_assert_int_eq(pair.vnf.pnf_in_lockstep, run);
	pair_end(&pair);
}

TEST_EACH(the_handshake_starts_the_phy_and_exchanges_the_p7_ports, COUNT_OF(cells))
{
	struct pair pair;

	pair_begin(&pair, cells[run], cells[run]);
	exchange_until(&pair, VNF_RUNNING);
	ck_assert_int_eq(pair.vnf.state, VNF_RUNNING);
	ck_assert_int_eq(pair.pnf.state, PNF_PHY_RUNNING);
	ck_assert_uint_eq(ntohs(pair.vnf.pnf_p7.sin_port), 50010);
	ck_assert_uint_eq(ntohs(pair.pnf.vnf_p7.sin_port), 50011);
	pair_end(&pair);
}

static const struct {
	const char *yaml, *key;
} differences[] = {
	{"cell: {prbs: 51}", "cell.prbs"},
	{"cell: {scs_khz: 15}", "cell.scs_khz"},
	{"cell: {carrier_mhz: 3700}", "cell.carrier_mhz"},
	{"cell: {duplex: fdd}", "cell.duplex"},
	{"cell: {tdd: {special: {dl: 9}}}", "cell.tdd"},
	{"cell: {pci: 7}", "cell.pci"},
	{"cell: {layers: {dl: 4}}", "cell.layers.dl"},
	{"cell: {ssb_period_ms: 40}", "cell.ssb_period_ms"},
};

TEST_EACH(a_different_cell_is_refused_and_both_ends_name_the_key, COUNT_OF(differences))
{
	struct pair pair;

	pair_begin(&pair, cells[0], differences[run].yaml);
	exchange_until(&pair, VNF_RUNNING);
	ck_assert_int_eq(pair.vnf.state, VNF_ENDED);
	ck_assert_int_eq(pair.pnf.state, PNF_REFUSED);
	ck_assert_msg(strstr(pair.vnf.cause, differences[run].key), "%s", pair.vnf.cause);
	ck_assert_msg(strstr(pair.pnf.cause, differences[run].key), "%s", pair.pnf.cause);
	pair_end(&pair);
}

TEST_EACH(the_prach_is_described_where_it_is_scheduled, 2)
{
	struct config *config = test_config(run ? "common: {sib1: 00, prach_subframe: 4}" : "{}");
	struct p5_cell cell = mac_p5_cell(&config->cell);
	uint32_t index, first_block;
	struct p5_draft draft;

	p5_begin(&draft, P5_CONFIG_REQUEST);
	p5_cell_add_tlvs(&draft, &cell);
	ck_assert(p5_find_number(p5_written(&draft), 0x1029, 1, &index));
	ck_assert(p5_find_number(p5_written(&draft), 0x1017, 2, &first_block));
	ck_assert_uint_eq(index, run ? 157 : 98);
	ck_assert_uint_eq(first_block, run ? config->cell.rrm->pusch_prbs.first : 0);
	config_free(config);
}

TEST_EACH(precoders_are_listed_in_the_order_of_their_indices, 3)
{
	static const char *const files[] = {"{}", "cell: {antenna_ports: 4}",
					    "cell: {antenna_ports: 8, scs_khz: 60, prbs: 51}"};
	static const uint32_t counts[] = {6, 96, 192};
	struct config *config = test_config(files[run]);
	struct p5_cell cell = mac_p5_cell(&config->cell);
	uint32_t ports = 2U << run, count = 0;
	struct p5_draft draft;
	struct p5_tlv tlv;
	struct wire tlvs;

	p5_begin(&draft, P5_CONFIG_REQUEST);
	p5_cell_add_tlvs(&draft, &cell);
	tlvs = p5_written(&draft);
	while (!count && p5_next_tlv(&tlvs, &tlv))
		count = tlv.tag == 0x104b ? wire_read(&tlv.value, 2) : 0;
	ck_assert_uint_eq(count, counts[run]);
	for (uint32_t index = 1; index <= count; index++) {
		uint32_t layers = precoder_at(ports, index).layers;

		ck_assert_uint_eq(wire_read(&tlv.value, 2), index);
		ck_assert_uint_eq(wire_read(&tlv.value, 2), layers);
		ck_assert_uint_eq(wire_read(&tlv.value, 2), ports);
		ck_assert_ptr_nonnull(wire_take(&tlv.value, (size_t)4 * layers * ports));
	}
	ck_assert_uint_eq(wire_left(&tlv.value), 0);
	config_free(config);
}

static const struct {
	const char *yaml;
	uint16_t tag, bytes;
	uint32_t value;
} described[] = {
	{"cell: {bwp: {first_prb: 40}}", 0x101d, 2, 126},
	{"cell: {prbs: 51}", 0x101d, 2, 30},
	{"cell: {prbs: 51}", 0x1020, 1, 12},
	{"cell: {bandwidth_mhz: 35}", 0x1001, 2, 35},
	{"cell: {arfcn: 368500}", 0x1007, 4, 1737960},
	{"cell: {antenna_ports: 8}", 0x1005, 2, 8},
	{"cell: {layers: {dl: 3}}", 0x1005, 2, 4},
	{"cell: {tdd: {pattern: DDDDDSUU}}", 0x1026, 1, 9},
	{"cell: {tdd: {pattern: DDDSUDDSUU}}", 0x1026, 1, 6},
};

TEST_EACH(config_request_describes_the_cell_that_p7_uses, COUNT_OF(described))
{
	struct config *config = test_config(described[run].yaml);
	struct p5_cell cell = mac_p5_cell(&config->cell);
	struct p5_draft draft;
	uint32_t value;

	p5_begin(&draft, P5_CONFIG_REQUEST);
	p5_cell_add_tlvs(&draft, &cell);
	ck_assert(p5_find_number(p5_written(&draft), described[run].tag, described[run].bytes,
				 &value));
	ck_assert_uint_eq(value, described[run].value);
	config_free(config);
}

TEST_EACH(either_end_can_stop_the_other, 2)
{
	struct pair pair;

	pair_begin(&pair, cells[0], cells[0]);
	exchange_until(&pair, VNF_RUNNING);
	if (run == 0) {
		vnf_stop(&pair.vnf);
		ck_assert_pstr_eq(pnf_receive(&pair.pnf, pair.requests.bytes, pair.requests.size),
				  NULL);
	} else {
		pnf_stop(&pair.pnf);
	}
	ck_assert_pstr_eq(vnf_receive(&pair.vnf, pair.responses.bytes, pair.responses.size), NULL);
	ck_assert_int_eq(pair.vnf.state, VNF_ENDED);
	ck_assert_int_eq(pair.pnf.state, PNF_STOPPED);
	pair_end(&pair);
}

TEST(a_request_out_of_turn_gets_an_error_which_ends_the_handshake)
{
	struct pair pair;

	pair_begin(&pair, cells[0], cells[0]);
	p5_send_number(&pair.requests.sink, P5_START_REQUEST, 0, 0);
	ck_assert_pstr_eq(pnf_receive(&pair.pnf, pair.requests.bytes, pair.requests.size),
			  "the message is out of turn");
	ck_assert_int_eq(pair.pnf.state, PNF_NEW);
	vnf_receive(&pair.vnf, pair.responses.bytes, pair.responses.size);
	ck_assert_str_eq(pair.vnf.cause, "it refused PNF_PARAM.request: invalid state");
	pair_end(&pair);
}

TEST(a_phy_that_names_no_p7_port_is_given_up)
{
	struct pair pair;

	pair_begin(&pair, cells[0], cells[0]);
	exchange_until(&pair, VNF_PARAM);
	p5_send_number(&pair.responses.sink, P5_PARAM_RESPONSE, 2, 0);
	vnf_receive(&pair.vnf, pair.responses.bytes, pair.responses.size);
	ck_assert_str_eq(pair.vnf.cause, "its PARAM.response names no P7 port");
	pair_end(&pair);
}

/* A copy of exactly its size, so that a sanitizer sees any read past the end. */
static uint8_t *cut_copy(const struct mailbox *mailbox, size_t size)
{
	uint8_t *copy = malloc(size);
	struct wire length = wire_writer(copy + 4, 4);

	memcpy(copy, mailbox->bytes, size);
	wire_number(&length, 4, (uint32_t)size - P5_HEADER_BYTES);
	return copy;
}

TEST(a_config_request_cut_short_of_its_p7_port_never_configures_the_phy)
{
	const size_t timing_tlv_bytes = 3 * 8;
	struct pair pair;

	pair_begin(&pair, cells[2], cells[2]);
	exchange_until(&pair, VNF_CONFIG);
	for (size_t size = P5_HEADER_BYTES; size <= pair.requests.size; size++) {
		uint8_t *copy = cut_copy(&pair.requests, size);
		struct pnf pnf = pair.pnf;

		pnf_receive(&pnf, copy, size);
		ck_assert_int_eq(pnf.state, size < pair.requests.size - timing_tlv_bytes
						    ? PNF_REFUSED
						    : PNF_PHY_CONFIGURED);
		free(copy);
	}
	pair_end(&pair);
}

TEST_EACH(a_damaged_response_moves_the_vnf_one_step_at_most_or_ends_it, VNF_RUNNING)
{
	struct rng rng = rng_seed(1, (uint64_t)run);
	struct pair pair;

	pair_begin(&pair, cells[0], cells[0]);
	exchange_until(&pair, (enum vnf_state)run);
	pnf_receive(&pair.pnf, pair.requests.bytes, pair.requests.size);
	for (int i = 0; i < 300; i++) {
		uint32_t size = rng_between(&rng, P5_HEADER_BYTES, (uint32_t)pair.responses.size);
		uint8_t *copy = cut_copy(&pair.responses, size);
		struct vnf vnf = pair.vnf;

		copy[rng_between(&rng, 0, size - 1)] = (uint8_t)rng_next(&rng);
		if (vnf_receive(&vnf, copy, size))
			ck_assert_int_eq(vnf.state, run);
		else
			ck_assert(vnf.state == pair.vnf.state + 1 || vnf.cause[0]);
		free(copy);
	}
	pair_end(&pair);
}

TEST(our_requests_are_those_of_a_real_vnf_and_its_pnf_starts)
{
	const size_t vendor_tlv_bytes = 8, past_count = P5_HEADER_BYTES + 1;
	struct recording *recording = recording_open();
	struct recorded packet;
	struct pair pair;

	pair_begin(&pair, RECORDED_CELL, RECORDED_CELL);
	while (pair.vnf.state != VNF_RUNNING && recording_next(recording, &packet)) {
		if (packet.is_p7) {
			ck_assert_int_eq(pair.vnf.state, VNF_STARTING);
		} else if (!packet.from_vnf) {
			ck_assert_pstr_eq(vnf_receive(&pair.vnf, packet.bytes, packet.size), NULL);
		} else if (pair.vnf.state == VNF_CONFIG) {
			ck_assert_uint_eq(pair.requests.size, packet.size - vendor_tlv_bytes);
			for (size_t i = past_count; i < pair.requests.size; i++)
				ck_assert_msg(pair.requests.bytes[i] == packet.bytes[i], "byte %zu",
					      i);
		} else {
			ck_assert_uint_eq(pair.requests.size, packet.size);
			ck_assert_mem_eq(pair.requests.bytes, packet.bytes, packet.size);
		}
	}
	ck_assert_int_eq(pair.vnf.state, VNF_RUNNING);
	ck_assert_uint_eq(ntohs(pair.vnf.pnf_p7.sin_port), 50010);
	pair_end(&pair);
	recording_close(recording);
}

TEST(a_real_vnf_starts_our_pnf)
{
	struct recording *recording = recording_open();
	struct recorded packet;
	struct pair pair;

	pair_begin(&pair, RECORDED_CELL, RECORDED_CELL);
	while (recording_next(recording, &packet) && !packet.is_p7)
		if (packet.from_vnf)
			ck_assert_pstr_eq(pnf_receive(&pair.pnf, packet.bytes, packet.size), NULL);
	ck_assert_msg(pair.pnf.state == PNF_PHY_RUNNING, "%s", pair.pnf.cause);
	ck_assert_uint_eq(ntohs(pair.pnf.vnf_p7.sin_port), 50011);
	pair_end(&pair);
	recording_close(recording);
}
