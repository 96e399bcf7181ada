/* Choosing the RV word: each is tried on a scaled-down code block, with the real rate matching. */
#include "method/rv_word.h"

enum {
	MINIATURE_BITS = 144,
	MOST_SENT_PERMILLE = 4000, /* beyond it, all words repeat everything alike */
};

/* The SNR that each bit has gathered, where 1 is half its information. */
struct miniature {
	struct rv_code_block code_block;
	float snr[MINIATURE_BITS];
};

/* The SNR ratio between one pair of bits in a Gray-mapped symbol and the pair before. */
static const float pair_step = 0.35F;

/*
 * The share by which a stronger bit's SNR rises or falls with the value of the weakest pair, which
 * inversion flips.
 */
static const float amplitude_swing = 0.4F;

static float snr_at(const struct rv_meaning *meaning, uint32_t qm, uint32_t place)
{
	uint32_t pair = rv_word_map(meaning->mapping, qm, place % qm).position / 2U;
	bool is_outer = (place / qm + meaning->mapping / 2) % 2;
	float snr = (float)qm;

	for (uint32_t i = 0; i < pair; i++)
		snr *= pair_step;
	if (pair + 1 == qm / 2)
		return snr;
	return snr * (is_outer ? 1 + amplitude_swing : 1 - amplitude_swing);
}

static void transmit(struct miniature *miniature, struct rv_meaning meaning, uint32_t sent_permille)
{
	struct rv_stream streams[RV_STREAMS];
	float *snr = miniature->snr;
	uint32_t place = 0;

	miniature->code_block.sent =
		MINIATURE_BITS * MIN(sent_permille, (uint32_t)MOST_SENT_PERMILLE) / 1000;
	rv_word_streams(&miniature->code_block, meaning.self_decodable, streams);
	for (size_t i = 0; i < RV_STREAMS; i++) {
		struct rv_matcher matcher =
			rv_matcher_start(streams[i], i == 1 ? 2 : 1, meaning.rv, meaning.versions);

		for (uint32_t bit = 0; bit < streams[i].coded; bit++, snr++)
			for (uint32_t copies = rv_matcher_next(&matcher); copies; copies--)
				*snr += snr_at(&meaning, miniature->code_block.qm, place++);
	}
}

static float information(const struct miniature *miniature)
{
	float bits = 0;

	for (size_t i = 0; i < MINIATURE_BITS; i++)
		bits += miniature->snr[i] / (1 + miniature->snr[i]);
	return bits;
}

uint8_t rv_word_choose(const struct rv_settings *settings, const struct rv_code_block *code_block,
		       const struct rv_round *rounds, size_t count)
{
	struct miniature held = {{MINIATURE_BITS,
				  MINIATURE_BITS * code_block->systematic / code_block->coded, 0,
				  code_block->qm},
				 {0}};
	uint8_t best = 0;
	float most = 0;

	for (size_t i = 0; i < count; i++) {
		struct rv_code_block then = {1000, 0, rounds[i].sent_permille, code_block->qm};

		transmit(&held, rv_word_read(settings, &then, rounds[i].word),
			 rounds[i].sent_permille);
	}
	for (uint8_t word = 0; count && word < RV_WORDS; word++) {
		struct miniature trial = held;

		transmit(&trial, rv_word_read(settings, code_block, word),
			 rv_word_round(code_block, word).sent_permille);
		if (information(&trial) > most) {
			best = word;
			most = information(&trial);
		}
	}
	return best;
}
