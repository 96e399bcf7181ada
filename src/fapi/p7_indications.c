/* RX_DATA, CRC, UCI, SRS and RACH indications: SCF 222.10.02 3.4.7 to 3.4.11. */
#include "fapi/dialect.h"
#include "fapi/p7_codec.h"

static void quality(struct wire *wire, struct p7_quality *part)
{
	wire_u8(wire, &part->ul_cqi);
	wire_u16(wire, &part->timing_advance);
	wire_u16(wire, &part->rssi);
}

static void rx_pdu(struct wire *wire, struct p7_rx_pdu *pdu)
{
	uint32_t size;

	wire_clear(wire, pdu, sizeof(*pdu));
	wire_u32(wire, &pdu->handle);
	wire_u16(wire, &pdu->rnti);
	wire_u8(wire, &pdu->harq);
	size = wire_number(wire, 4, pdu->payload.size);
	quality(wire, &pdu->quality);
	p7_codec_bytes(wire, &pdu->payload, size);
}

void p7_codec_rx_data(struct wire *wire, struct p7_rx_data *indication)
{
	uint32_t count = wire_count16(wire, 2, &indication->count, P7_MAX_PDUS);

	for (uint32_t i = 0; i < count; i++)
		rx_pdu(wire, &indication->pdus[i]);
}

static void crc_pdu(struct wire *wire, struct p7_crc_pdu *pdu)
{
	uint32_t code_blocks;

	wire_clear(wire, pdu, sizeof(*pdu));
	wire_u32(wire, &pdu->handle);
	wire_u16(wire, &pdu->rnti);
	wire_u8(wire, &pdu->harq);
	wire_flag(wire, &pdu->failed);
	code_blocks = wire_count16(wire, 2, &pdu->failed_code_blocks.count, P7_MAX_CODE_BLOCKS);
	if (code_blocks)
		wire_array(wire, pdu->failed_code_blocks.flags,
			   dialect_indication_bytes(code_blocks));
	quality(wire, &pdu->quality);
}

void p7_codec_crc(struct wire *wire, struct p7_crc *indication)
{
	uint32_t count = wire_count16(wire, 2, &indication->count, P7_MAX_PDUS);

	for (uint32_t i = 0; i < count; i++)
		crc_pdu(wire, &indication->pdus[i]);
}

static void uci_bits(struct wire *wire, struct bits *bits)
{
	uint32_t count = wire_count(wire, 2, bits->count, BITS_MAX);
	uint8_t *bytes = wire_take(wire, dialect_indication_bytes(count));

	for (uint32_t i = 0; bytes && i < dialect_indication_bytes(count); i++) {
		uint32_t width = MIN(count - 8 * i, 8);

		if (wire->writing)
			bytes[i] = (uint8_t)bits_mirror(bits_read(bits, 8 * i, width), width);
		else
			bits_append(bits, bits_mirror(bytes[i], width), width);
	}
}

static void uci_payload(struct wire *wire, struct p7_uci_payload *payload)
{
	wire_u8(wire, &payload->crc);
	uci_bits(wire, &payload->bits);
}

static void uci_coded(struct wire *wire, struct p7_uci_pdu *pdu)
{
	if (pdu->parts & P7_UCI_SR && pdu->type != P7_UCI_PUSCH)
		uci_bits(wire, &pdu->coded.sr);
	if (pdu->parts & P7_UCI_HARQ)
		uci_payload(wire, &pdu->coded.harq);
	if (pdu->parts & P7_UCI_CSI1)
		uci_payload(wire, &pdu->coded.csi1);
	if (pdu->parts & P7_UCI_CSI2)
		uci_payload(wire, &pdu->coded.csi2);
}

static void uci_sequence(struct wire *wire, struct p7_uci_pdu *pdu)
{
	struct p7_uci_sequence *sequence = &pdu->sequence;

	if (pdu->parts & P7_UCI_SR) {
		wire_flag(wire, &sequence->sr_seen);
		wire_u8(wire, &sequence->sr_confidence);
	}
	if (pdu->parts & P7_UCI_HARQ) {
		uint32_t count = wire_count8(wire, &sequence->harq_count, COUNT_OF(sequence->harq));

		wire_u8(wire, &sequence->harq_confidence);
		wire_array(wire, sequence->harq, count);
	}
}

static void uci_pdu(struct wire *wire, struct p7_uci_pdu *pdu)
{
	const uint8_t *first = wire->at;
	struct wire size_field;

	wire_clear(wire, pdu, sizeof(*pdu));
	wire_u16(wire, &pdu->type);
	size_field = *wire;
	wire_take(wire, 2); /* a reader cannot trust it: OpenAirInterface sends a struct's size */
	wire_require(wire, pdu->type <= P7_UCI_PUCCH_234, "a PDU's type is unknown");
	wire_u8(wire, &pdu->parts);
	wire_u32(wire, &pdu->handle);
	wire_u16(wire, &pdu->rnti);
	if (pdu->type != P7_UCI_PUSCH)
		wire_u8(wire, &pdu->format);
	quality(wire, &pdu->quality);
	if (pdu->type == P7_UCI_PUCCH_01)
		uci_sequence(wire, pdu);
	else
		uci_coded(wire, pdu);
	wire_number(&size_field, 2, (uint32_t)(wire->at - first));
}

void p7_codec_uci(struct wire *wire, struct p7_uci *indication)
{
	uint32_t count = wire_count16(wire, 2, &indication->count, P7_MAX_PDUS);

	for (uint32_t i = 0; i < count; i++)
		uci_pdu(wire, &indication->pdus[i]);
}

enum {
	SRS_REPORT_HEADER_BYTES = 7,
	SRS_REPORT_MAX_BYTES = 2048,
};

/* Of several reported symbols, a reader takes the first. */
static void srs_report(struct wire *wire, struct p7_srs_pdu *pdu)
{
	wire_fixed(wire, 2, 1, "an SRS report has no SNR for each PRB");
	wire_number(wire, 1, 1); /* symbols sounded */
	wire_u8(wire, &pdu->snr);
	if (wire_number(wire, 1, 1))
		wire_array(wire, pdu->prb_snr, wire_count16(wire, 2, &pdu->prb_count, PRB_MAX));
}

/* The SRS report on the wire: 32-bit words, each with its bytes reversed. */
static void srs_report_words(struct wire *wire, struct p7_srs_pdu *pdu)
{
	uint8_t plain[SRS_REPORT_MAX_BYTES] = {0};
	uint32_t size =
		wire_count(wire, 4, SRS_REPORT_HEADER_BYTES + pdu->prb_count, sizeof(plain));
	uint32_t padded = 4 * div_ceil(size, 4);
	uint8_t *words = wire_take(wire, padded);
	struct wire report = {.at = plain, .end = plain + size, .writing = wire->writing};

	if (!words)
		return;
	for (uint32_t i = 0; !wire->writing && i < padded; i++)
		plain[i] = words[i ^ 3];
	srs_report(&report, pdu);
	for (uint32_t i = 0; wire->writing && i < padded; i++)
		words[i ^ 3] = plain[i];
	wire_require(wire, !report.fault, report.fault);
}

static void srs_pdu(struct wire *wire, struct p7_srs_pdu *pdu)
{
	static const char unsupported[] = "an SRS report is not one of SNRs";

	wire_clear(wire, pdu, sizeof(*pdu));
	wire_u32(wire, &pdu->handle);
	wire_u16(wire, &pdu->rnti);
	wire_u16(wire, &pdu->timing_advance);
	wire_number(wire, 2, 0x8000); /* the same in nanoseconds: unknown */
	wire_fixed(wire, 1, P7_SRS_BEAM_MANAGEMENT, unsupported);
	wire_fixed(wire, 1, P7_SRS_SNR_REPORT, unsupported);
	wire_number(wire, 2, 0); /* the report's tag */
	srs_report_words(wire, pdu);
}

/* SRS.indication in the form of SCF 222.10.04, which OpenAirInterface has for this message. */
void p7_codec_srs(struct wire *wire, struct p7_srs_indication *indication)
{
	uint32_t count;

	wire_number(wire, 2, 0); /* control length: the reports are inline */
	count = wire_count16(wire, 1, &indication->count, P7_MAX_OCCASIONS);
	for (uint32_t i = 0; i < count; i++)
		srs_pdu(wire, &indication->pdus[i]);
}

static void rach_pdu(struct wire *wire, struct p7_rach_pdu *pdu)
{
	uint32_t count;

	wire_clear(wire, pdu, sizeof(*pdu));
	wire_u16(wire, &pdu->pci);
	wire_u8(wire, &pdu->symbol);
	wire_u8(wire, &pdu->slot);
	wire_u8(wire, &pdu->frequency);
	wire_u8(wire, &pdu->rssi);
	wire_u8(wire, &pdu->snr);
	count = wire_count8(wire, &pdu->preamble_count, P7_MAX_PREAMBLES);
	for (uint32_t i = 0; i < count; i++) {
		wire_u8(wire, &pdu->preambles[i].index);
		wire_u16(wire, &pdu->preambles[i].timing_advance);
		wire_u32(wire, &pdu->preambles[i].power);
	}
}

void p7_codec_rach(struct wire *wire, struct p7_rach *indication)
{
	uint32_t count = wire_count16(wire, 1, &indication->count, P7_MAX_OCCASIONS);

	for (uint32_t i = 0; i < count; i++)
		rach_pdu(wire, &indication->pdus[i]);
}
