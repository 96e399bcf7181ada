/* An uplink PDU that passes its CRC and makes no sense. */
#include <string.h>

#include "support/scenario.h"
#include "support/test.h"

enum {
	CULPRIT = 0x4601,
	BYSTANDER = 0x4602,
	PACKETS = 50,
	PACKET_BYTES = 700,
};

/* Each overwrites the start of a TB; 0x3f makes the rest padding. */
static const struct {
	uint8_t bytes[8];
	size_t size;
} nonsense[] = {
	{{0x44, 0xff, 0xff}, 3},		      /* longer than the TB */
	{{0x1f, 2, 0, 1, 0x3f}, 5},		      /* an LCID without a bearer */
	{{0x28}, 1},				      /* a reserved LCID */
	{{0x04, 1, 0xc0, 0x3f}, 4},		      /* an RLC header cut short */
	{{0x04, 5, 0xc0, 1, 0xff, 0xff, 1, 0x3f}, 8}, /* a segment beyond any packet */
	{{0x3e, 1, 0xff, 0x3f}, 4},		      /* a BSR without its sizes */
};

struct spoiler {
	struct run_tap tap;
	int kind;
	uint64_t spoilt;
};

/* The decoded message points into the run's own datagram. */
static bool spoil(struct run_tap *tap, const struct p7_message *message)
{
	struct spoiler *spoiler = CONTAINER_OF(tap, struct spoiler, tap);

	for (size_t i = 0; message->id == P7_RX_DATA && i < message->rx_data.count; i++) {
		const struct p7_rx_pdu *pdu = &message->rx_data.pdus[i];

		if (pdu->rnti != CULPRIT || pdu->payload.size < nonsense[spoiler->kind].size)
			continue;
		memcpy((uint8_t *)pdu->payload.data, nonsense[spoiler->kind].bytes,
		       nonsense[spoiler->kind].size);
		spoiler->spoilt++;
	}
	return true;
}

static void offer(struct run *run, uint16_t rnti)
{
	static const uint8_t packet[PACKET_BYTES];

	ck_assert_int_eq(phy_offer(run_phy(run), rnti, 0, packet, sizeof(packet)), REFUSAL_NONE);
}

static uint64_t uplink_packets(struct run *run, size_t ue_index)
{
	return mac_stats(run_mac(run))->ues[ue_index].link[UPLINK].delivered_bytes / PACKET_BYTES;
}

TEST_EACH(a_malformed_uplink_pdu_is_counted_and_disturbs_no_other, COUNT_OF(nonsense))
{
	struct simulation cell =
		scenario_run(test_config("ues: [{count: 2, bearers: [{}]}]"), 0.01);
	struct spoiler spoiler = {{.see = spoil}, .kind = run};

	run_set_tap(cell.run, &spoiler.tap);
	for (int i = 0; i < PACKETS; i++) {
		offer(cell.run, CULPRIT);
		offer(cell.run, BYSTANDER);
		run_slots(cell.run, 10);
	}
	run_seconds(cell.run, 1);
	ck_assert_uint_gt(spoiler.spoilt, 0);
	ck_assert_uint_eq(mac_stats(run_mac(cell.run))->ul.malformed_pdus, spoiler.spoilt);
	ck_assert_uint_eq(uplink_packets(cell.run, 0), 0);
	ck_assert_uint_eq(uplink_packets(cell.run, 1), PACKETS);

	run_set_tap(cell.run, NULL);
	offer(cell.run, CULPRIT);
	scenario_continue(&cell, 0.2);
	ck_assert_uint_gt(uplink_packets(cell.run, 0), 0);
	scenario_free(&cell);
}
