/*
 * HARQ-ACK, CSI and SR bits, into a live cell. The input is a byte that picks the cell. Then each
 * UCI that the cell asks for takes a byte of options, one for its SNR, and the bytes of its bits.
 */
#include "fuzz/live.h"
#include "nr/csi.h"
#include "rrm/rrm.h"
#include "util/rng.h"

enum {
	MAX_SLOTS = 120,
	LAST_SLOTS = 6,

	OPTION_SR = 0x01,
	OPTION_UNHEARD = 0x02,
	OPTION_CSI_FAILS = 0x04,
	OPTION_OTHER_SIZES = 0x08, /* a byte before each part has its number of bits */
	OPTION_OTHER_PARTS = 0x10, /* a byte has them */
	OPTION_NO_HANDLE = 0x20,
};

struct forger {
	struct live_tap tap;
	const struct config *config;
	struct wire input;
};

static struct bits read_bits(struct wire *input, uint32_t options, uint32_t count)
{
	struct bits bits = {0};

	if (options & OPTION_OTHER_SIZES)
		count = wire_read(input, 1);
	while (bits.count < count)
		bits_append(&bits, wire_read(input, 1), MIN(count - bits.count, 8));
	return bits;
}

static void forge_sequence(struct wire *input, uint32_t options, struct p7_uci_sequence *sequence)
{
	uint32_t values = wire_read(input, 1);

	sequence->sr_seen = options & OPTION_SR;
	sequence->harq_confidence = options & OPTION_UNHEARD ? P7_NOT_HEARD : P7_HEARD;
	sequence->harq[0] = values & 3;
	sequence->harq[1] = values >> 2 & 3;
	if (options & OPTION_OTHER_SIZES)
		sequence->harq_count = (values >> 4) % 3;
}

static void forge_coded(struct wire *input, uint32_t options, struct p7_uci_coded *coded)
{
	coded->sr = (struct bits){0};
	bits_append(&coded->sr, options & OPTION_SR, 1);
	coded->harq.crc = options & OPTION_UNHEARD ? P7_UCI_CRC_FAIL : P7_UCI_CRC_PASS;
	coded->csi1.crc = options & OPTION_CSI_FAILS ? P7_UCI_CRC_FAIL : P7_UCI_CRC_NONE;
	coded->harq.bits = read_bits(input, options, coded->harq.bits.count);
	coded->csi1.bits = read_bits(input, options, coded->csi1.bits.count);
	coded->csi2.bits = read_bits(input, options, coded->csi2.bits.count);
}

/* A report that is taken lies in range, and says the same after it is packed again. */
static void check_csi(const struct csi_format *format, const struct bits *bits)
{
	struct csi_report report = {0}, again = {0};
	struct bits packed;

	if (format->quantity != CSI_CQI || !csi_unpack(format, bits, &report))
		return;
	FUZZ_REQUIRE(report.rank >= 1 && report.rank <= format->max_rank && report.cqi <= CQI_MAX);
	packed = csi_pack(format, &report);
	FUZZ_REQUIRE(csi_unpack(format, &packed, &again));
	FUZZ_REQUIRE(again.rank == report.rank && again.cqi == report.cqi &&
		     again.pmi.beam == report.pmi.beam &&
		     again.pmi.beam_offset == report.pmi.beam_offset &&
		     again.pmi.co_phase == report.pmi.co_phase);
	for (size_t i = 0; i < format->subbands.count; i++)
		FUZZ_REQUIRE(report.subband_cqi[i] <= CQI_MAX &&
			     again.subband_cqi[i] == report.subband_cqi[i]);
}

static void forge_pdu(struct forger *forger, struct p7_uci_pdu *pdu)
{
	const struct dedicated_config *dedicated = &forger->config->cell.rrm->dedicated[0];
	struct wire *input = &forger->input;
	uint32_t options = wire_read(input, 1);

	pdu->quality.ul_cqi = (uint8_t)wire_read(input, 1);
	if (options & OPTION_OTHER_PARTS)
		pdu->parts = (uint8_t)wire_read(input, 1);
	if (options & OPTION_NO_HANDLE)
		pdu->handle = UINT32_MAX;
	if (pdu->type == P7_UCI_PUCCH_01) {
		forge_sequence(input, options, &pdu->sequence);
		return;
	}
	forge_coded(input, options, &pdu->coded);
	check_csi(&dedicated->csi, &pdu->coded.csi1.bits);
	check_csi(&dedicated->uci.aperiodic, &pdu->coded.csi1.bits);
}

static void forge(struct live_tap *tap, struct p7_message *indication)
{
	struct forger *forger = CONTAINER_OF(tap, struct forger, tap);

	if (indication->id != P7_UCI)
		return;
	for (size_t i = 0; i < indication->uci.count && wire_left(&forger->input); i++)
		forge_pdu(forger, &indication->uci.pdus[i]);
	live_require_round_trip(indication);
}

static void run(struct wire input)
{
	const struct config *config = live_config(wire_read(&input, 1));
	struct forger forger = {{.indication = forge}, config, input};
	struct live *live = live_create(config);

	for (uint32_t slot = 0; slot < MAX_SLOTS && wire_left(&forger.input); slot++)
		live_run(live, 1, &forger.tap);
	live_run(live, LAST_SLOTS, NULL);
	live_destroy(live);
}

/* Any bytes are an input. These are of a good SNR, and as options they ask for an SR alone. */
static void make_seeds(struct fuzz_seeds *seeds)
{
	uint8_t seed[200];

	for (uint32_t cell = 0; cell < LIVE_CELLS; cell++) {
		struct rng rng = rng_seed(cell, 0);

		for (size_t i = 0; i < sizeof(seed); i++)
			seed[i] = rng_chance(&rng, 0.9) ? 0xc0 | OPTION_SR
							: (uint8_t)rng_between(&rng, 0, UINT8_MAX);
		seed[0] = (uint8_t)cell;
		seeds->add(seeds, seed, sizeof(seed));
	}
}

const struct fuzz_target fuzz_uci = {"uci", run, make_seeds};
