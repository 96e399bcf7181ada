#include "rrc/message.h"

#include <stdio.h>
#include <string.h>

#include "support/test.h"

static const struct {
	enum rrc_channel channel;
	struct rrc_message message;
} messages[] = {
	{RRC_UL_CCCH, {RRC_SETUP_REQUEST, .ue_identity = 0x7123456789, .answers_paging = true}},
	{RRC_DL_CCCH, {RRC_REJECT, .wait_s = 16}},
	{RRC_DL_CCCH, {RRC_SETUP, 1, .bearers = {1U << 1}, {1, 2, 3}, 3}},
	{RRC_UL_DCCH, {RRC_SETUP_COMPLETE, 2, .container = {0x7e}, 1}},
	{RRC_DL_DCCH, {RRC_CAPABILITY_ENQUIRY, .transaction = 3}},
	{RRC_UL_DCCH, {RRC_CAPABILITY_INFORMATION, .container = {0x10, 0x03, 0xfe}, 3}},
	{RRC_DL_DCCH, {RRC_RECONFIGURATION, .bearers = {1U << 2, 0x100000006, 0x10}, {9}, 1}},
	{RRC_UL_DCCH, {RRC_RECONFIGURATION_COMPLETE, .transaction = 1}},
	{RRC_DL_DCCH, {RRC_RELEASE, .transaction = 2}},
};

TEST_EACH(message_comes_back_whole_and_is_refused_when_cut, COUNT_OF(messages))
{
	const struct rrc_message *sent = &messages[run].message;
	uint8_t bytes[RRC_MAX_MESSAGE_BYTES];
	size_t size = rrc_write_message(sent, bytes, sizeof(bytes));
	struct rrc_message got;

	ck_assert_ptr_null(rrc_read_message(messages[run].channel, bytes, size, &got));
	ck_assert(got.type == sent->type && got.transaction == sent->transaction);
	ck_assert(got.ue_identity == sent->ue_identity && got.wait_s == sent->wait_s);
	ck_assert(got.answers_paging == sent->answers_paging);
	ck_assert_mem_eq(&got.bearers, &sent->bearers, sizeof(got.bearers));
	ck_assert_uint_eq(got.container_size, sent->container_size);
	ck_assert_mem_eq(got.container, sent->container, sizeof(got.container));
	ck_assert_ptr_nonnull(rrc_read_message(messages[run].channel, bytes, size - 1, &got));
	ck_assert_uint_eq(rrc_write_message(sent, bytes, size - 1), 0);
}

TEST(real_cus_setup_is_read)
{
	FILE *file = fopen(test_shared_path("f1/rrcsetup.raw"), "rb");
	uint8_t bytes[256];
	size_t size = fread(bytes, 1, sizeof(bytes), file);
	struct rrc_message got;

	fclose(file);
	ck_assert_ptr_null(rrc_read_message(RRC_DL_CCCH, bytes, size, &got));
	ck_assert(got.type == RRC_SETUP && got.bearers.added_srbs == 1U << 1);
	ck_assert_uint_eq(got.container_size, 140);
}

TEST(paging_has_both_kinds_of_identity)
{
	const struct rrc_paging sent = {
		{{0xfedcba987654, false, true}, {0x123456789a, true, false}}, 2};
	struct rrc_paging got;
	uint8_t bytes[32];
	size_t size = rrc_write_paging(&sent, bytes, sizeof(bytes));

	ck_assert_uint_eq(size, 14);
	ck_assert_mem_eq(bytes, "\x20\x53\xfb\x72", 4);
	ck_assert_ptr_null(rrc_read_paging(bytes, size, &got));
	ck_assert(got.count == 2 && got.records[0].is_non_3gpp && got.records[1].is_i_rnti);
	ck_assert(got.records[0].identity == 0xfedcba987654 &&
		  got.records[1].identity == 0x123456789a);
}
