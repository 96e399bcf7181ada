/* One F1AP message, and one GTP-U datagram with its NR-U frame. */
#include "f1/gtpu.h"
#include "f1/nr_u.h"
#include "f1/samples.h"
#include "fuzz/fuzz.h"

static bool lies_in(const uint8_t *bytes, size_t size, struct wire input)
{
	return !size || (bytes >= input.at && bytes + size <= input.end);
}

/* What we write of a message that we took, we take too, and then write the same. */
static void check_rewriting(struct f1ap_message *message)
{
	static uint8_t first[F1AP_MAX_BYTES], second[F1AP_MAX_BYTES];
	size_t size = f1ap_encode(message, first, sizeof(first));

	if (!size)
		return;
	FUZZ_REQUIRE(f1ap_decode(first, size, message).action == F1AP_PROCEED);
	FUZZ_REQUIRE(f1ap_encode(message, second, sizeof(second)) == size);
	FUZZ_REQUIRE(!memcmp(first, second, size));
}

static void run_f1ap(struct wire input)
{
	static struct f1ap_message message, answer;
	static uint8_t bytes[F1AP_MAX_BYTES];
	struct f1ap_verdict verdict = f1ap_decode(input.at, wire_left(&input), &message);

	FUZZ_REQUIRE(verdict.action == F1AP_PROCEED || fuzz_is_message(verdict.fault));
	FUZZ_REQUIRE(lies_in(message.rrc.bytes, message.rrc.size, input));
	FUZZ_REQUIRE(lies_in(message.capabilities.bytes, message.capabilities.size, input));
	FUZZ_REQUIRE(!message.name[0] || fuzz_is_message(message.name));
	if (f1ap_must_report(&verdict)) {
		f1ap_report(&message, &verdict, &answer);
		FUZZ_REQUIRE(f1ap_encode(&answer, bytes, sizeof(bytes)));
	}
	if (f1ap_proceeds(&verdict))
		check_rewriting(&message);
}

static void make_f1ap_seeds(struct fuzz_seeds *seeds)
{
	uint8_t bytes[F1AP_MAX_BYTES];

	for (enum f1ap_type type = F1AP_RESET; type < F1AP_TYPES; type++)
		seeds->add(seeds, bytes, f1ap_encode(sample_f1ap(type), bytes, sizeof(bytes)));
}

const struct fuzz_target fuzz_f1ap = {"f1ap", run_f1ap, make_f1ap_seeds};

static void run_gtpu(struct wire input)
{
	struct gtpu_packet packet;
	struct nr_u_user_data data;
	struct nr_u_delivery_status status;
	uint8_t frame[NR_U_MAX_FRAME_BYTES];

	if (gtpu_read(input.at, wire_left(&input), &packet) != GTPU_OK)
		return;
	FUZZ_REQUIRE(packet.payload + packet.payload_size == input.end);
	FUZZ_REQUIRE(lies_in(packet.nr_u, packet.nr_u_size, input));
	if (packet.nr_u && nr_u_read_user_data(packet.nr_u, packet.nr_u_size, &data))
		FUZZ_REQUIRE(nr_u_write_user_data(frame, &data) <= packet.nr_u_size);
	if (packet.nr_u && nr_u_read_delivery_status(packet.nr_u, packet.nr_u_size, &status))
		FUZZ_REQUIRE(nr_u_write_delivery_status(frame, &status) <= packet.nr_u_size);
}

static void make_gtpu_seeds(struct fuzz_seeds *seeds)
{
	const struct nr_u_user_data data = {.flushes = true, .discard_count = 2};
	const struct nr_u_delivery_status status = {.has_delivered = true, .lost_count = 2};
	uint8_t bytes[2 * GTPU_MAX_HEADER_BYTES] = {0}, frame[NR_U_MAX_FRAME_BYTES];

	seeds->add(seeds, bytes,
		   gtpu_write_header(bytes, 1, frame, nr_u_write_user_data(frame, &data), 4) + 4);
	seeds->add(
		seeds, bytes,
		gtpu_write_header(bytes, 1, frame, nr_u_write_delivery_status(frame, &status), 0));
	seeds->add(seeds, bytes, gtpu_write_echo_request(bytes, 1));
	seeds->add(seeds, bytes,
		   gtpu_write_error_indication(bytes, 1, &(struct gtpu_peer){.address_bytes = 16}));
}

const struct fuzz_target fuzz_gtpu = {"gtpu", run_gtpu, make_gtpu_seeds};
