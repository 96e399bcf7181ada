#include "method/rv_word.h"

/*
 * The (version, mapping) of each word for 16QAM and above. A row holds while the share of the coded
 * bits that is sent lies below its bound.
 */
static const struct row {
	uint8_t above, below; /* the bound, as a fraction */
	bool includes_bound;
	uint8_t versions;
	uint8_t rv[4], mapping[4];
} rows[] = {
	{1, 2, false, 4, {0, 1, 2, 3}, {0, 0, 0, 0}}, {2, 3, false, 3, {0, 1, 2, 0}, {0, 0, 0, 1}},
	{4, 5, false, 2, {0, 1, 0, 1}, {0, 0, 1, 1}}, {9, 10, false, 2, {0, 0, 0, 1}, {0, 1, 2, 0}},
	{4, 3, true, 1, {0, 0, 0, 0}, {0, 1, 2, 3}},  {1, 0, true, 2, {0, 1, 0, 1}, {0, 0, 1, 1}},
};

static struct rv_meaning read_version(const struct rv_settings *settings, bool repeats,
				      uint8_t word)
{
	uint8_t self = repeats ? RV_WORDS : settings->self_words;

	if (word < self)
		return (struct rv_meaning){true, word, self, 0};
	return (struct rv_meaning){false, word - self, RV_WORDS - self, 0};
}

struct rv_meaning rv_word_read(const struct rv_settings *settings,
			       const struct rv_code_block *code_block, uint32_t word)
{
	bool repeats = code_block->sent >= code_block->coded, top = word >= RV_WORDS / 2;
	const struct row *row = rows;

	if (code_block->qm == 2 || !settings->remaps)
		return read_version(settings, repeats, (uint8_t)word);
	while ((uint64_t)code_block->sent * row->below >=
	       (uint64_t)code_block->coded * row->above + row->includes_bound)
		row++;
	if (!repeats)
		return (struct rv_meaning){!top, row->rv[word % 4], row->versions,
					   row->mapping[word % 4]};
	return (struct rv_meaning){true, (uint8_t)(row->rv[word % 4] + top * row->versions),
				   (uint8_t)(2 * row->versions), row->mapping[word % 4]};
}

/* Gives each parity stream half of `bits`, as far as it has room. */
static void share_parity(struct rv_stream streams[RV_STREAMS], uint32_t bits)
{
	streams[1].sent = MIN(bits / 2, streams[1].coded);
	streams[2].sent = MIN(bits / 2, streams[2].coded);
}

void rv_word_streams(const struct rv_code_block *code_block, bool self_decodable,
		     struct rv_stream streams[RV_STREAMS])
{
	uint32_t parity = code_block->coded - code_block->systematic, left = code_block->sent;
	bool repeats = code_block->sent >= code_block->coded;

	streams[0] = (struct rv_stream){code_block->systematic, 0};
	streams[1] = (struct rv_stream){parity - parity / 2, 0};
	streams[2] = (struct rv_stream){parity / 2, 0};
	if (repeats) {
		for (size_t i = 0; i < RV_STREAMS; i++)
			streams[i].sent = (uint32_t)((uint64_t)code_block->sent * streams[i].coded /
						     code_block->coded);
	} else {
		streams[0].sent = self_decodable ? MIN(code_block->sent, code_block->systematic)
						 : code_block->sent - MIN(code_block->sent, parity);
		share_parity(streams, code_block->sent - streams[0].sent);
	}
	left -= streams[0].sent + streams[1].sent + streams[2].sent;
	for (size_t i = RV_STREAMS; left && i-- > 0;) {
		uint32_t more = repeats ? left : MIN(left, streams[i].coded - streams[i].sent);

		streams[i].sent += more;
		left -= more;
	}
}

struct rv_matcher rv_matcher_start(struct rv_stream stream, uint32_t a, uint32_t rv,
				   uint32_t versions)
{
	int64_t plus = (int64_t)a * stream.coded;

	if (plus == 0)
		return (struct rv_matcher){1, 1, 0};
	return (struct rv_matcher){
		(plus + stream.coded - rv % versions * plus / versions - 1) % plus + 1, plus,
		(int64_t)a * stream.sent};
}

uint32_t rv_matcher_next(struct rv_matcher *matcher)
{
	uint32_t copies = 0;

	for (matcher->e -= matcher->minus; matcher->e <= 0; matcher->e += matcher->plus)
		copies++;
	return copies;
}

struct rv_position rv_word_map(uint32_t mapping, uint32_t qm, uint32_t index)
{
	uint32_t weakest = qm / 2 - 1, pair = mapping & 1 ? weakest - index / 2 : index / 2;

	return (struct rv_position){(uint8_t)(2 * pair + index % 2),
				    mapping & 2 && pair == weakest};
}
