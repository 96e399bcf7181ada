/*
 * P7 datagrams, through reassembly and the codec into a live cell. The input is a byte that picks
 * the cell, one that counts the quiet slots at the start, and records. A record's first byte has
 * options, and its rest is the datagram. Without a cell the codec is searched many times faster.
 */
#include "fapi/p7_endpoint.h"
#include "fuzz/live.h"

enum {
	NO_CELL = 0x80,
	MAX_FIRST_SLOTS = 64,
	MAX_RECORDS = 48,
	LAST_SLOTS = 6, /* in which the cell acts on what it was told */
	SEEDS_OF_CELL = 6,
	SEED_SLOTS = 9,

	OPTION_RAW = 0x01, /* otherwise the size is repaired, and the checksum is not read */
	OPTION_SLOT_AFTER = 0x02,
	OPTION_PHY_LOST = 0x04,

	SIZE_AT = 4, /* in the header */
	SEGMENT_AT = 8,
	MORE_SEGMENTS = 0x80,
};

/* They are large, so they last from one input to the next. */
static struct p7_endpoint *endpoint_for(bool raw)
{
	static struct p7_endpoint *strict, *lenient;

	if (!strict) {
		strict = p7_endpoint_create(NULL);
		lenient = p7_endpoint_create(NULL);
		FUZZ_REQUIRE(strict && lenient);
		p7_endpoint_skip_checksums(lenient, lenient);
	}
	return raw ? strict : lenient;
}

/* NULL unless it completes a sound message. */
static const struct p7_message *decode(struct fuzz_record record)
{
	bool raw = record.bytes[0] & OPTION_RAW;
	struct wire header = wire_writer(record.bytes + 1, record.size - 1);
	const struct p7_message *message;

	if (!raw && wire_take(&header, SIZE_AT))
		wire_number(&header, 4, (uint32_t)record.size - 1);
	message = p7_endpoint_receive(endpoint_for(raw), record.bytes + 1, record.size - 1).message;
	if (message)
		live_require_round_trip(message);
	return message;
}

static void deliver(struct live *live, const struct p7_message *message, uint32_t options)
{
	if (message)
		mac_receive(live_mac(live), message);
	if (options & OPTION_PHY_LOST)
		mac_phy_lost(live_mac(live));
	if (options & OPTION_SLOT_AFTER)
		live_run(live, 1, NULL);
}

/* `live` may be NULL. */
static void receive_records(struct wire input, struct live *live)
{
	struct fuzz_record record = {0};

	p7_endpoint_reset(endpoint_for(false));
	p7_endpoint_reset(endpoint_for(true));
	for (uint32_t count = 0; fuzz_next_record(&input, &record); count++) {
		if (!record.size)
			continue;
		if (!live)
			decode(record);
		else if (count < MAX_RECORDS)
			deliver(live, decode(record), record.bytes[0]);
	}
}

static void run(struct wire input)
{
	uint32_t cell = wire_read(&input, 1), slots = wire_read(&input, 1) % MAX_FIRST_SLOTS;
	struct live *live;

	if (cell & NO_CELL) {
		receive_records(input, NULL);
		return;
	}
	live = live_create(live_config(cell));
	live_run(live, slots, NULL);
	receive_records(input, live);
	live_run(live, LAST_SLOTS, NULL);
	live_destroy(live);
}

/* Writes down what a cell and its PHY say to each other. */
struct recorder {
	struct live_tap tap;
	struct p7_sink sink;
	struct p7_endpoint *endpoint;
	struct fuzz_draft draft;
	bool in_segments;
};

static void add_record(struct fuzz_draft *seed, uint8_t options, const uint8_t *header,
		       const uint8_t *body, size_t size)
{
	struct fuzz_draft record;

	fuzz_draft_begin(&record);
	wire_number(&record.wire, 1, options);
	fuzz_draft_bytes(&record, header, P7_HEADER_BYTES);
	fuzz_draft_bytes(&record, body, size);
	fuzz_draft_record(seed, record.bytes, 1 + P7_HEADER_BYTES + size);
}

/* Segments go last first. */
static void record_datagram(struct p7_sink *sink, uint8_t *datagram, size_t size)
{
	struct recorder *recorder = CONTAINER_OF(sink, struct recorder, sink);
	const uint8_t *body = datagram + P7_HEADER_BYTES;
	size_t body_size = size - P7_HEADER_BYTES, half = body_size / 2;

	if (size > FUZZ_MAX_INPUT_BYTES / 16)
		return;
	if (!recorder->in_segments) {
		add_record(&recorder->draft, 0, datagram, body, body_size);
		return;
	}
	datagram[SEGMENT_AT] = 1;
	add_record(&recorder->draft, 0, datagram, body + half, body_size - half);
	datagram[SEGMENT_AT] = MORE_SEGMENTS;
	add_record(&recorder->draft, 0, datagram, body, half);
}

static void record_request(struct live_tap *tap, const struct p7_message *message)
{
	FUZZ_REQUIRE(
		!p7_endpoint_send(CONTAINER_OF(tap, struct recorder, tap)->endpoint, message, 0));
}

static void record_indication(struct live_tap *tap, struct p7_message *indication)
{
	record_request(tap, indication);
}

static void add_seeds_of_cell(struct fuzz_seeds *seeds, struct recorder *recorder, uint32_t cell)
{
	struct live *live = live_create(live_config(cell));

	for (uint32_t i = 0; i < SEEDS_OF_CELL; i++) {
		bool with_requests = i % 2;

		fuzz_draft_begin(&recorder->draft);
		wire_number(&recorder->draft.wire, 1, with_requests ? NO_CELL : cell);
		wire_number(&recorder->draft.wire, 1, i * SEED_SLOTS);
		recorder->tap.request = with_requests ? record_request : NULL;
		recorder->in_segments = i == 2;
		live_run(live, SEED_SLOTS, &recorder->tap);
		fuzz_draft_finish(&recorder->draft, seeds);
	}
	live_destroy(live);
}

static void make_seeds(struct fuzz_seeds *seeds)
{
	struct recorder recorder = {.tap.indication = record_indication,
				    .sink.send = record_datagram};

	recorder.endpoint = p7_endpoint_create(&recorder.sink);
	FUZZ_REQUIRE(recorder.endpoint);
	for (uint32_t cell = 0; cell < LIVE_CELLS; cell++)
		add_seeds_of_cell(seeds, &recorder, cell);
	p7_endpoint_destroy(recorder.endpoint);
}

const struct fuzz_target fuzz_p7 = {"p7", run, make_seeds};
