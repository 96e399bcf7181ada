/* Any PDUs into an RLC entity of each format, while it sends packets and its timers run. */
#include <stdlib.h>
#include <string.h>

#include "fuzz/fuzz.h"
#include "nr/slot.h"
#include "rlc/receiver.h"
#include "rlc/sender.h"
#include "rlc/status.h"
#include "stats/stats.h"

enum {
	TB_BYTES = 256
};

static const struct rlc_config formats[] = {
	{RLC_UM, 6, .t_reassembly_ms = 5},
	{RLC_UM, 12, .t_reassembly_ms = 5},
	{RLC_AM, 12, .t_reassembly_ms = 2, .t_poll_retransmit_ms = 5, .max_retx = 1},
	{RLC_AM, 18, .t_poll_retransmit_ms = 5, .t_status_prohibit_ms = 5, .poll_pdu = 4},
};

struct entity {
	struct receiver_listener listener;
	const struct rlc_config *config;
	struct receiver *receiver;
	struct sender *sender;
	struct flow_stats sent;
};

static void deliver(struct receiver_listener *listener, const uint8_t *packet, size_t length,
		    int64_t now_ns)
{
	(void)listener;
	(void)now_ns;
	FUZZ_REQUIRE(packet && length > 0 && length <= PACKET_MAX_BYTES);
}

static const char *control(struct receiver_listener *listener, const uint8_t *pdu, size_t length,
			   int64_t now_ns)
{
	uint32_t bytes;

	return sender_receive_status(CONTAINER_OF(listener, struct entity, listener)->sender, pdu,
				     length, now_ns, &bytes);
}

/* Whatever the entity has received, it can read all that it writes. */
static void transmit(struct entity *entity, uint32_t room, int64_t now_ns)
{
	uint8_t tb[TB_BYTES], again[TB_BYTES];
	struct mac_pdu_writer writer = {tb, room, 0}, rewriter = {again, room, 0};
	struct sender_span span = sender_fill(entity->sender, &writer, now_ns);
	struct mac_pdu_reader reader = mac_pdu_read(DOWNLINK, tb, writer.used);
	struct status_reader status;
	struct rlc_header header;
	struct mac_subpdu pdu;

	while (mac_pdu_next(&reader, &pdu))
		FUZZ_REQUIRE(
			rlc_is_control(entity->config, pdu.bytes, pdu.length)
				? !status_read(entity->config, pdu.bytes, pdu.length, &status)
				: !rlc_read_header(entity->config, pdu.bytes, pdu.length, &header));
	FUZZ_REQUIRE(!reader.error);
	sender_rewrite(entity->sender, span, &rewriter);
	FUZZ_REQUIRE(rewriter.used == writer.used && memcmp(tb, again, writer.used) == 0);
	sender_delivered(entity->sender, span, now_ns);
}

static void run(struct wire input)
{
	static const uint8_t packet[60];
	struct entity entity = {.listener = {deliver, control},
				.config = &formats[wire_read(&input, 1) % COUNT_OF(formats)]};
	struct fuzz_record pdu = {0};

	entity.receiver = receiver_create(&entity.listener, entity.config);
	entity.sender = sender_create(
		&(struct sender_settings){LCID_FIRST_DRB, 4096, .stats = &entity.sent,
					  .rlc = *entity.config, .receiver = entity.receiver});
	for (int64_t now_ns = 0; fuzz_next_record(&input, &pdu); now_ns += NS_PER_MS) {
		sender_offer(entity.sender, packet, sizeof(packet), now_ns);
		transmit(&entity, (uint32_t)(pdu.size * 11 % TB_BYTES), now_ns);
		receiver_receive(entity.receiver, pdu.bytes, pdu.size, now_ns);
		sender_run_timers(entity.sender, now_ns);
		FUZZ_REQUIRE(sender_next_timer_ns(entity.sender) >= now_ns);
	}
	sender_destroy(entity.sender);
	receiver_destroy(entity.receiver);
	FUZZ_REQUIRE(entity.sent.offered == entity.sent.delivered + entity.sent.dropped);
	free(pdu.bytes);
}

/* A segment, and in AM a report on the entity's first packets. */
static void add_pdus(struct fuzz_draft *seed, const struct rlc_config *config, uint32_t i)
{
	struct rlc_header header = {i / 2, (uint16_t)(i % 3 * 4), i % 3 == 2, i % 4 == 0};
	uint8_t pdu[16] = {0};
	struct status_writer writer = {config, pdu, sizeof(pdu), STATUS_HEAD_BYTES, 0};

	fuzz_draft_record(seed, pdu, (size_t)(rlc_write_header(config, header, pdu) - pdu) + 4);
	if (config->mode == RLC_UM || i < 4)
		return;
	status_add_nack(&writer, (struct status_nack){i / 2 - 2, 1 + i % 2, 3, 9});
	fuzz_draft_record(seed, pdu, status_finish(&writer, i / 2));
}

static void make_seeds(struct fuzz_seeds *seeds)
{
	struct fuzz_draft seed;

	for (uint32_t format = 0; format < COUNT_OF(formats); format++) {
		fuzz_draft_begin(&seed);
		wire_number(&seed.wire, 1, format);
		for (uint32_t i = 0; i < 12; i++)
			add_pdus(&seed, &formats[format], i);
		fuzz_draft_finish(&seed, seeds);
	}
}

const struct fuzz_target fuzz_rlc = {"rlc", run, make_seeds};
