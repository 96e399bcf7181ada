/* What the joint word means, and which bits its RV sends. */
#include "apps/nrschedctl/kind.h"
#include "method/rv_word.h"

enum {
	MOST_CODED_BITS = 66 * 384, /* NR's largest circular buffer */
	MOST_SENT_BITS = KIND_MOST_RES * 8 * 4,
};

enum word_input {
	WORD_QM,
	WORD_CODED,
	WORD_SENT,
	WORD_SELF,
	WORD_WORD,
};

static bool check_word(const uint32_t *value, struct kind_fault *fault)
{
	if (value[WORD_QM] % 2)
		return kind_refuse(fault, WORD_QM, "is not a modulation order; use 2, 4, 6 or 8");
	if (value[WORD_SELF] != 1 && value[WORD_SELF] != 4)
		return kind_refuse(fault, WORD_SELF, "is not a split of the words; use 1 or 4");
	return true;
}

static void print_word(const uint32_t *value, FILE *file)
{
	const struct rv_settings settings = {.remaps = true,
					     .self_words = (uint8_t)value[WORD_SELF]};
	const struct rv_code_block block = {.coded = value[WORD_CODED],
					    .sent = value[WORD_SENT],
					    .qm = (uint8_t)value[WORD_QM]};
	struct rv_meaning meaning = rv_word_read(&settings, &block, value[WORD_WORD]);

	fprintf(file, "%d,%d,%d", meaning.self_decodable, meaning.rv, meaning.mapping);
}

const struct kind kind_rv_word = {
	.name = "rv-word",
	.inputs[WORD_QM] = {.name = "qm", 2, 8},
	.inputs[WORD_CODED] = {.name = "coded", 1, MOST_SENT_BITS},
	.inputs[WORD_SENT] = {.name = "sent", 1, MOST_SENT_BITS},
	.inputs[WORD_SELF] = {.name = "self_words", 1, 4},
	.inputs[WORD_WORD] = {.name = "word", 0, RV_WORDS - 1},
	.outputs = {"self_decodable", "rv", "mapping"},
	.check = check_word,
	.print = print_word,
};

enum match_input {
	MATCH_CODED,
	MATCH_SENT,
	MATCH_A,
	MATCH_RV,
	MATCH_VERSIONS,
};

static void print_match(const uint32_t *value, FILE *file)
{
	struct rv_matcher matcher =
		rv_matcher_start((struct rv_stream){value[MATCH_CODED], value[MATCH_SENT]},
				 value[MATCH_A], value[MATCH_RV], value[MATCH_VERSIONS]);

	for (uint32_t bit = 0; bit < value[MATCH_CODED]; bit++)
		fprintf(file, "%s%u", bit ? " " : "", rv_matcher_next(&matcher));
}

const struct kind kind_rate_match = {
	.name = "rate-match",
	.inputs[MATCH_CODED] = {.name = "coded", 1, MOST_CODED_BITS},
	.inputs[MATCH_SENT] = {.name = "sent", 0, MOST_SENT_BITS},
	.inputs[MATCH_A] = {.name = "a", 1, 2},
	.inputs[MATCH_RV] = {.name = "rv", 0, UINT8_MAX},
	.inputs[MATCH_VERSIONS] = {.name = "versions", 1, RV_WORDS},
	.outputs = {"copies"},
	.print = print_match,
};
