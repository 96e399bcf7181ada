#include "f1/f1ap.h"

#include <string.h>

#include "f1/samples.h"
#include "support/recording.h"
#include "support/test.h"
#include "util/rng.h"

static uint8_t bytes[F1AP_MAX_BYTES + 1], again[F1AP_MAX_BYTES];
static struct f1ap_message message, answer;

static size_t encode(const struct f1ap_message *source)
{
	size_t size = f1ap_encode(source, bytes, F1AP_MAX_BYTES);

	ck_assert_uint_gt(size, 0);
	return size;
}

static void round_trip(const struct f1ap_message *source)
{
	size_t size = encode(source);

	ck_assert_int_eq(f1ap_decode(bytes, size, &message).action, F1AP_PROCEED);
	ck_assert_int_eq(message.type, source->type);
	ck_assert_uint_eq(f1ap_encode(&message, again, sizeof(again)), size);
	ck_assert_mem_eq(bytes, again, size);
}

TEST(each_message_reads_back_as_it_was_written)
{
	for (enum f1ap_type type = F1AP_RESET; type < F1AP_TYPES; type++)
		round_trip(sample_f1ap(type));
}

TEST(random_bearers_keep_their_values)
{
	struct rng rng = rng_seed(1, 0);

	for (int i = 0; i < 200; i++) {
		struct f1ap_message *request = sample_f1ap(F1AP_UE_SETUP_REQUEST);
		uint32_t last = rng_between(&rng, 0, F1AP_MAX_DRBS - 1);
		struct f1ap_drb *drb = &request->drbs.items[last],
				*read = &message.drbs.items[last];

		for (uint32_t each = 2; each <= last; each++)
			request->drbs.items[each] = request->drbs.items[each % 2];
		request->drbs.count = last + 1;
		request->cu_ue_id = (uint32_t)rng_next(&rng) >> rng_between(&rng, 0, 31);
		request->rrc = (struct f1ap_octets){again, rng_between(&rng, 0, 9000)};
		drb->qos.ul_gbr_bps = rng_next(&rng) >> rng_between(&rng, 23, 63);
		drb->tunnel.teid = (uint32_t)rng_next(&rng);
		round_trip(request);
		ck_assert(message.cu_ue_id == request->cu_ue_id && message.drbs.count == last + 1 &&
			  message.rrc.size == request->rrc.size &&
			  read->qos.ul_gbr_bps == drb->qos.ul_gbr_bps &&
			  read->tunnel.teid == drb->tunnel.teid);
	}
}

TEST(the_longest_reset_fits)
{
	struct f1ap_message *reset = sample_f1ap(F1AP_RESET);

	for (uint32_t i = 0; i < F1AP_MAX_RESET_UES; i++)
		reset->reset_ues.items[i] = (struct f1ap_ue_ids){true, true, ~i, ~i};
	reset->reset_ues.count = F1AP_MAX_RESET_UES;
	round_trip(reset);
	ck_assert_uint_eq(message.reset_ues.count, F1AP_MAX_RESET_UES);
}

TEST(a_value_out_of_range_or_a_small_buffer_gives_no_message)
{
	struct f1ap_message *request = sample_f1ap(F1AP_UE_SETUP_REQUEST);
	size_t size = encode(request);

	for (size_t capacity = 0; capacity < size; capacity++)
		ck_assert_uint_eq(f1ap_encode(request, bytes, capacity), 0);
	request->drbs.items[0].id = 33;
	ck_assert_uint_eq(f1ap_encode(request, bytes, sizeof(bytes)), 0);
}

TEST(a_message_that_is_cut_or_too_long_is_a_transfer_syntax_error)
{
	size_t size = encode(sample_f1ap(F1AP_UE_MODIFICATION_REQUEST));

	for (size_t cut = 0; cut < size; cut++)
		ck_assert_int_eq(f1ap_decode(bytes, cut, &message).cause,
				 F1AP_CAUSE_TRANSFER_SYNTAX);
	ck_assert_str_eq(f1ap_decode(bytes, sizeof(bytes), &message).fault,
			 "it is longer than 16388 bytes");
}

/* A message with both UE IDs, 1 and 2, and a third IE of one octet. */
static struct f1ap_verdict decode_with_ie(uint8_t kind, uint8_t procedure, uint16_t id,
					  enum f1ap_criticality criticality)
{
	const uint8_t pdu[] = {(uint8_t)(kind << 6),
			       procedure,
			       0,
			       20,
			       0,
			       0,
			       3,
			       0,
			       40,
			       0,
			       2,
			       0,
			       1,
			       0,
			       41,
			       0,
			       2,
			       0,
			       2,
			       (uint8_t)(id >> 8),
			       (uint8_t)id,
			       (uint8_t)(criticality << 6),
			       1,
			       0};
	struct f1ap_verdict verdict = f1ap_decode(pdu, sizeof(pdu), &message);

	if (f1ap_must_report(&verdict)) {
		f1ap_report(&message, &verdict, &answer);
		encode(&answer);
	}
	return verdict;
}

TEST(an_unknown_ie_is_handled_by_its_criticality)
{
	ck_assert_int_eq(decode_with_ie(0, 7, 999, F1AP_IGNORE).action, F1AP_PROCEED);

	ck_assert_int_eq(decode_with_ie(0, 7, 999, F1AP_NOTIFY).action, F1AP_PROCEED_AND_REPORT);
	ck_assert_int_eq(answer.type, F1AP_ERROR_INDICATION);
	ck_assert_int_eq(answer.cause, F1AP_CAUSE_ABSTRACT_SYNTAX_NOTIFY);
	ck_assert_uint_eq(answer.diagnostics.procedure, 7);

	ck_assert_int_eq(decode_with_ie(0, 7, 999, F1AP_REJECT).action, F1AP_DROP_AND_REPORT);
	ck_assert_int_eq(answer.type, F1AP_UE_MODIFICATION_FAILURE);
	ck_assert_int_eq(answer.cause, F1AP_CAUSE_ABSTRACT_SYNTAX_REJECT);
	ck_assert(answer.cu_ue_id == 1 && answer.du_ue_id == 2);
	ck_assert(answer.diagnostics.count == 1 && answer.diagnostics.ies[0].id == 999);
}

TEST(a_faulty_response_or_error_indication_gets_no_answer)
{
	ck_assert_int_eq(decode_with_ie(1, 7, 999, F1AP_REJECT).action, F1AP_DROP);
	ck_assert_int_eq(decode_with_ie(0, 2, 999, F1AP_REJECT).action, F1AP_DROP);
}

TEST(a_missing_ie_is_handled_by_its_criticality)
{
	ck_assert_int_eq(decode_with_ie(0, 6, 999, F1AP_IGNORE).action,
			 F1AP_PROCEED); /* no cause */

	ck_assert_int_eq(decode_with_ie(0, 12, 64, F1AP_REJECT).action, F1AP_DROP_AND_REPORT);
	ck_assert_int_eq(answer.type, F1AP_ERROR_INDICATION);
	ck_assert(answer.diagnostics.ies[0].id == 50 && answer.diagnostics.ies[0].is_missing);
}

TEST(a_repeated_ie_is_a_falsely_constructed_message)
{
	ck_assert_int_eq(decode_with_ie(0, 7, 40, F1AP_REJECT).cause,
			 F1AP_CAUSE_FALSELY_CONSTRUCTED);
}

TEST(an_unknown_procedure_is_handled_by_its_criticality)
{
	ck_assert_int_eq(decode_with_ie(0, 200, 0, F1AP_IGNORE).action, F1AP_DROP_AND_REPORT);
	ck_assert(answer.type == F1AP_ERROR_INDICATION && answer.diagnostics.procedure == 200);
	ck_assert_int_eq(f1ap_decode((const uint8_t[]){0, 200, 0x40, 1, 0}, 5, &message).action,
			 F1AP_DROP);
}

TEST(a_damaged_message_is_refused_with_an_answer_that_encodes)
{
	struct rng rng = rng_seed(2, 0);
	uint32_t refused = 0, unanswerable = 0;

	for (int i = 0; i < 10000; i++) {
		size_t size = f1ap_encode(sample_f1ap(rng_between(&rng, 1, F1AP_TYPES - 1)), bytes,
					  sizeof(bytes));
		struct f1ap_verdict verdict;

		bytes[rng_next(&rng) % size] ^= (uint8_t)rng_between(&rng, 1, 255);
		verdict = f1ap_decode(bytes, size, &message);
		if (!f1ap_must_report(&verdict))
			continue;
		refused++;
		f1ap_report(&message, &verdict, &answer);
		unanswerable += !f1ap_encode(&answer, again, sizeof(again));
	}
	ck_assert_uint_gt(refused, 2000);
	ck_assert_uint_eq(unanswerable, 0);
}

TEST(a_name_is_made_printable)
{
	struct f1ap_message *response = sample_f1ap(F1AP_SETUP_RESPONSE);

	strcpy(response->name, "cu_1\n\"\xe9");
	round_trip(response);
	ck_assert_str_eq(message.name, "cu-1---");
}

static void check_recorded_values(void)
{
	const struct f1ap_drb *drb = &message.drbs.items[0];

	if (message.type == F1AP_SETUP_REQUEST)
		ck_assert(message.du_id == 3584 && message.served_cell.dl.band == 78 &&
			  plmn_equal(message.served_cell.identity.plmn, (struct plmn){1, 1, 2}) &&
			  message.served_cell.dl.prbs == 106 && message.served_cell.mib.size == 3);
	if (message.type == F1AP_UE_SETUP_REQUEST)
		ck_assert(message.srbs.items[0].id == 2 && drb->id == 1 && drb->qos.five_qi == 9 &&
			  drb->rlc_mode == F1AP_RLC_AM && drb->pdcp_sn_bits == 18 &&
			  drb->tunnel.teid == 0xe2538f99 && message.capabilities.size);
	if (message.type == F1AP_UE_MODIFICATION_REQUEST)
		ck_assert_int_eq(message.reconfiguration, F1AP_RECONFIGURATION_COMPLETE);
}

/* F1 setup has another RRC version, and a UE's setup has IEs that we do not keep. */
TEST(a_real_attach_decodes_and_encodes_to_the_same_bytes)
{
	struct recording *recording = recording_open_file("f1/f1ap-ngap.pcap.gz");
	struct recorded packet;
	uint32_t count = 0;

	while (recording_next(recording, &packet)) {
		if (packet.ppid != F1AP_PPID)
			continue;
		count++;
		ck_assert_int_eq(f1ap_decode(packet.bytes, packet.size, &message).action,
				 F1AP_PROCEED);
		check_recorded_values();
		if (message.type == F1AP_SETUP_REQUEST || message.type == F1AP_SETUP_RESPONSE ||
		    message.type == F1AP_UE_SETUP_REQUEST)
			continue;
		ck_assert_msg(encode(&message) == packet.size &&
				      !memcmp(bytes, packet.bytes, packet.size),
			      "%s differs", f1ap_type_name(message.type));
	}
	recording_close(recording);
	ck_assert_uint_eq(count, 29);
}
