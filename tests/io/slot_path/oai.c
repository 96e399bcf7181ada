/* What OpenAirInterface's PHY taught, tested without it. */
#include "io/slot_path/oai.h"

#include <string.h>

#include "support/cell.h"
#include "support/test.h"

static enum p7_id sent[4];
static size_t sent_count;
static struct p7_message message;

static void record(struct oai *self, const struct p7_message *request)
{
	(void)self;
	sent[sent_count++] = request->id;
	if (request->id == P7_TX_DATA)
		ck_assert(request->tx_data.count == 1 && request->sfn == 2);
}

static struct oai oai = {.send = record};

TEST(ssb_alone_in_its_slot_gets_a_filler_tb)
{
	p7_begin(&message, P7_DL_TTI, 2, 0);
	p7_add_dl_pdu(&message.dl_tti, P7_SSB);
	oai_send(&oai, &message);
	ck_assert(sent_count == 2 && sent[0] == P7_DL_TTI && sent[1] == P7_TX_DATA);
	p7_add_dl_pdu(&message.dl_tti, P7_PDSCH);
	oai_send(&oai, &message);
	ck_assert_uint_eq(sent_count, 3);
}

TEST(empty_ul_tti_is_not_sent)
{
	p7_begin(&message, P7_UL_TTI, 2, 0);
	oai_send(&oai, &message);
	ck_assert_uint_eq(sent_count, 0);
	p7_add_ul_pdu(&message.ul_tti, P7_PUCCH);
	oai_send(&oai, &message);
	ck_assert_uint_eq(sent_count, 1);
}

TEST(long_harq_ack_is_turned_round_only_on_request)
{
	struct p7_uci_pdu *pdu;

	p7_begin(&message, P7_UCI, 2, 0);
	pdu = p7_add_uci_pdu(&message.uci, P7_UCI_PUCCH_234);
	pdu->parts = P7_UCI_HARQ;
	bits_append(&pdu->coded.harq.bits, 0x1a, 5);
	ck_assert_uint_eq(
		bits_read(&oai_receive(&oai, &message)->uci.pdus[0].coded.harq.bits, 0, 5), 0x1a);
	oai.reversed_acks = true;
	ck_assert_uint_eq(
		bits_read(&oai_receive(&oai, &message)->uci.pdus[0].coded.harq.bits, 0, 5), 0x0b);
}

TEST(tb_of_zeros_is_dropped)
{
	p7_begin(&message, P7_RX_DATA, 2, 0);
	p7_add_rx_pdu(&message.rx_data)->payload = (struct p7_bytes){(const uint8_t *)"\0\0\0", 3};
	p7_add_rx_pdu(&message.rx_data)->payload = (struct p7_bytes){(const uint8_t *)"\0\0?", 3};
	ck_assert_uint_eq(oai_receive(&oai, &message)->rx_data.count, 1);
}

TEST(unheard_pusch_is_no_measurement_of_0_db)
{
	p7_begin(&message, P7_CRC, 2, 0);
	*p7_add_crc_pdu(&message.crc) =
		(struct p7_crc_pdu){.failed = true, .quality.ul_cqi = P7_UL_CQI_0_DB};
	ck_assert_uint_eq(oai_receive(&oai, &message)->crc.pdus[0].quality.ul_cqi, 0);
}

TEST(shipped_file_suits_that_phy_and_a_planned_cell_is_warned_of)
{
	struct config *shipped =
		test_config_file(test_source_path("conf/oai.yaml"), (struct config_overrides){0});
	struct config *planned = test_config("{phy: {features: none}, ues: [{}]}");

	ck_assert_ptr_null(oai_objection(shipped));
	ck_assert_ptr_nonnull(strstr(oai_objection(planned), "PUCCH format 3"));
	config_free(shipped);
	config_free(planned);
}
