/*
 * MAC PDUs, with the RLC PDUs and BSRs in them. The input is a byte that picks the cell, and
 * records. Each is read by itself in both directions, and is the next uplink TB of a live cell.
 */
#include <stdlib.h>

#include "fuzz/live.h"
#include "nr/bsr.h"
#include "rlc/rlc.h"

#define UM rlc_default_config(RLC_UM)

enum {
	MAX_SLOTS = 120,
	LAST_SLOTS = 6,
	MAX_TBS = P7_MAX_OCCASIONS, /* of one indication */
};

/* What a report says survives being reported again, since its sizes are the tables' own. */
static void check_bsr(const struct mac_subpdu *element)
{
	uint8_t tb[16];
	struct mac_pdu_writer writer = {tb, sizeof(tb), 0};
	struct mac_pdu_reader reader;
	struct mac_subpdu rewritten;
	struct bsr report, again;

	if (bsr_read(element, &report))
		return;
	FUZZ_REQUIRE(bsr_write(&writer, report.bytes));
	reader = mac_pdu_read(UPLINK, tb, writer.used);
	FUZZ_REQUIRE(mac_pdu_next(&reader, &rewritten) && !bsr_read(&rewritten, &again));
	for (size_t lcg = 0; lcg < BSR_LCGS; lcg++) {
		FUZZ_REQUIRE(!report.bytes[lcg] == !again.bytes[lcg]);
		FUZZ_REQUIRE(!report.bytes[lcg] || (report.known & report.waiting) >> lcg & 1);
	}
}

static void check_rlc(const struct mac_subpdu *sdu)
{
	struct rlc_header header, again;
	uint8_t pdu[5] = {0};
	size_t size;

	if (rlc_read_header(UM, sdu->bytes, sdu->length, &header))
		return;
	size = (size_t)(rlc_write_header(UM, header, pdu) - pdu);
	FUZZ_REQUIRE(size == rlc_header_bytes(UM, header) && size < sdu->length);
	FUZZ_REQUIRE(!rlc_read_header(UM, pdu, size + 1, &again));
	FUZZ_REQUIRE(again.sn == header.sn && again.offset == header.offset &&
		     again.last == header.last);
}

/* The subPDUs follow each other, and with the padding they fill a valid TB. */
static void check_tb(enum direction direction, struct fuzz_record tb)
{
	struct mac_pdu_reader reader = mac_pdu_read(direction, tb.bytes, tb.size);
	const uint8_t *read = tb.bytes, *end = tb.bytes + tb.size;
	struct mac_subpdu subpdu;

	while (mac_pdu_next(&reader, &subpdu)) {
		FUZZ_REQUIRE(subpdu.bytes > read && subpdu.bytes + subpdu.length <= end);
		read = subpdu.bytes + subpdu.length;
		if (subpdu.lcid <= LCID_LAST_CHANNEL)
			check_rlc(&subpdu);
		if (direction == UPLINK && bsr_has_lcid(subpdu.lcid))
			check_bsr(&subpdu);
	}
	FUZZ_REQUIRE(reader.error || read + reader.padding_bytes == end);
}

struct forger {
	struct live_tap tap;
	struct wire input;
	struct fuzz_record tbs[MAX_TBS];
};

static void forge(struct live_tap *tap, struct p7_message *indication)
{
	struct forger *forger = CONTAINER_OF(tap, struct forger, tap);

	for (size_t i = 0; indication->id == P7_RX_DATA && i < indication->rx_data.count; i++) {
		struct fuzz_record *tb = &forger->tbs[i];

		if (!fuzz_next_record(&forger->input, tb))
			return;
		check_tb(DOWNLINK, *tb);
		check_tb(UPLINK, *tb);
		indication->rx_data.pdus[i].payload =
			(struct p7_bytes){tb->bytes, (uint32_t)tb->size};
	}
}

static void run(struct wire input)
{
	struct live *live = live_create(live_config(wire_read(&input, 1)));
	struct forger forger = {{.indication = forge}, .input = input};

	for (uint32_t slot = 0; slot < MAX_SLOTS && wire_left(&forger.input); slot++)
		live_run(live, 1, &forger.tap);
	live_run(live, LAST_SLOTS, NULL);
	live_destroy(live);
	for (size_t i = 0; i < MAX_TBS; i++)
		free(forger.tbs[i].bytes);
}

/* One of a packet's three segments, a whole packet, and a report on as many LCGs. */
static void add_tb(struct fuzz_draft *seed, uint32_t segment)
{
	struct rlc_header header = {
		.sn = 7, .offset = (uint16_t)(4 * segment), segment == 2, false};
	uint8_t tb[40] = {0};
	struct mac_pdu_writer writer = {tb, sizeof(tb), 0};

	rlc_write_header(UM, header,
			 mac_pdu_add(&writer, CONFIG_FIRST_LCID, rlc_header_bytes(UM, header) + 4));
	mac_pdu_add(&writer, CONFIG_FIRST_LCID + segment % 2, 12);
	mac_pdu_add_fixed(&writer, segment ? LCID_UL_SINGLE_PHR : LCID_UL_C_RNTI, 2);
	bsr_write(&writer, (const uint32_t[BSR_LCGS]){0, 900, 50 * segment});
	mac_pdu_pad(&writer);
	fuzz_draft_record(seed, tb, sizeof(tb));
}

static void make_seeds(struct fuzz_seeds *seeds)
{
	struct fuzz_draft seed;

	for (uint32_t cell = 0; cell < LIVE_CELLS; cell++) {
		fuzz_draft_begin(&seed);
		wire_number(&seed.wire, 1, cell);
		for (uint32_t i = 0; i < 6; i++)
			add_tb(&seed, (cell + i / 2) % 3);
		fuzz_draft_finish(&seed, seeds);
	}
}

const struct fuzz_target fuzz_pdu = {"pdu", run, make_seeds};
