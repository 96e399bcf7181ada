/*
 * The RV word: 3 bits for the redundancy version and the constellation mapping. Its meaning follows
 * from the share of a code block's bits that a transmission has room for.
 */
#pragma once

#include "util/base.h"

enum {
	RV_WORDS = 8,
	RV_STREAMS = 3, /* the systematic bits, and the parity bits dealt alternately to two */
};

struct rv_settings {
	bool remaps;	    /* otherwise every word is a version, as in QPSK */
	uint8_t self_words; /* 4 or 1 */
};

/* One code block in one transmission. */
struct rv_code_block {
	uint32_t coded, systematic, sent; /* bits */
	uint8_t qm;
};

struct rv_meaning {
	bool self_decodable;
	uint8_t rv, versions; /* one of so many of its kind */
	uint8_t mapping;
};

/* The meaning of a word. Word 0 is always self-decodable. */
struct rv_meaning rv_word_read(const struct rv_settings *settings,
			       const struct rv_code_block *code_block, uint32_t word);

struct rv_stream {
	uint32_t coded, sent;
};

void rv_word_streams(const struct rv_code_block *code_block, bool self_decodable,
		     struct rv_stream streams[RV_STREAMS]);

/* Rate matching of one stream, bit by bit. */
struct rv_matcher {
	int64_t e, plus, minus;
};

/* `a` is 2 for the first parity stream, and otherwise 1. Past the last version, `rv` cycles. */
struct rv_matcher rv_matcher_start(struct rv_stream stream, uint32_t a, uint32_t rv,
				   uint32_t versions);

/* How often the stream's next bit is sent. */
uint32_t rv_matcher_next(struct rv_matcher *matcher);

/*
 * The streams' bits fill symbols in order. A mapping moves bit `index` of a symbol to a position,
 * where positions 0 and 1 are the strongest pair, and may invert it.
 */
struct rv_position {
	uint8_t position;
	bool inverted;
};

struct rv_position rv_word_map(uint32_t mapping, uint32_t qm, uint32_t index);

/* One earlier transmission of a HARQ process. */
struct rv_round {
	uint16_t sent_permille; /* of the coded bits */
	uint8_t word;
};

/* The word that adds most to `count` earlier rounds. Without any it is word 0. */
uint8_t rv_word_choose(const struct rv_settings *settings, const struct rv_code_block *code_block,
		       const struct rv_round *rounds, size_t count);

static inline struct rv_round rv_word_round(const struct rv_code_block *code_block, uint8_t word)
{
	return (struct rv_round){
		(uint16_t)MIN(UINT64_C(1000) * code_block->sent / code_block->coded, UINT16_MAX),
		word};
}
