#include "sim/link/soft_buffer.h"

#include <stdlib.h>

#include "sim/link/decoder.h"

enum {
	MAX_PASSES = WORD_MODEL_MAX_ROUNDS, /* beyond these, the newest pass replaces the one before
					       it */
};

/*
 * Belief propagation cannot start from parity alone: it needs this share of the systematic bits,
 * times the code rate. So RV 1 and 2 decode by themselves only at low rates, and RV 3 up to 0.9.
 */
#define SYSTEMATIC_NEED 0.55

/* One transmission's pass through the circular buffer. */
struct pass {
	struct share share;
	uint32_t named_bits; /* the coded bits that its joint word assumes, before any UCI */
	uint8_t rv, qm;
};

struct soft_code_block {
	/* The noise, drawn once: decoding fails while the error rate is above this. */
	double noise_draw;
	bool decoded;
	uint8_t pass_count;
	struct pass passes[MAX_PASSES];
};

/* The LDPC lifting size, TS 38.212 5.2.2 and table 5.3.2-1. */
static uint32_t lifting_size(uint32_t tbs_bits, struct code_blocks blocks)
{
	uint32_t bits = tbs_bits + 16, columns = 22, least, step = 1;

	if (blocks.base_graph == 2)
		columns = bits > 640 ? 10 : bits > 560 ? 9 : bits > 192 ? 8 : 6;
	least = div_ceil(blocks.bits, columns);
	while (least > 16 * step)
		step *= 2;
	return div_ceil(least, step) * step;
}

/*
 * The circular buffer and its RVs, TS 38.212 5.4.2.1. The graph's first two columns are never sent.
 */
static void lay_out(struct soft_buffer *buffer, uint32_t lbrm_bits)
{
	static const struct graph {
		uint8_t systematic, columns, start[SOFT_BUFFER_RVS];
	} graphs[] = {{20, 66, {0, 17, 33, 56}}, {8, 50, {0, 13, 25, 43}}};
	const struct graph *graph = &graphs[buffer->blocks.base_graph - 1];
	uint32_t lifting = lifting_size(buffer->tbs_bits, buffer->blocks);
	uint32_t size = graph->columns * lifting, parity = graph->systematic * lifting, filler;

	if (lbrm_bits)
		size = CLAMP(lbrm_bits * 3 / (2U * buffer->blocks.count), parity, size);
	buffer->systematic = buffer->blocks.bits - 2 * lifting;
	filler = parity - buffer->systematic;
	buffer->length = size - filler;
	for (size_t rv = 0; rv < SOFT_BUFFER_RVS; rv++) {
		uint32_t start = graph->start[rv] * size / (graph->columns * lifting) * lifting;

		buffer->start[rv] =
			start >= parity ? start - filler : MIN(start, buffer->systematic);
	}
}

void soft_buffer_start(struct soft_buffer *buffer, uint32_t tbs_bits, struct code_blocks blocks,
		       uint32_t lbrm_bits)
{
	buffer->tbs_bits = 0;
	if (blocks.count > buffer->capacity && blocks.count <= SOFT_BUFFER_MAX_CODE_BLOCKS) {
		free(buffer->code_block);
		buffer->code_block = malloc(blocks.count * sizeof(*buffer->code_block));
		buffer->capacity = buffer->code_block ? blocks.count : 0;
	}
	if (blocks.count > buffer->capacity)
		return;
	buffer->tbs_bits = tbs_bits;
	buffer->blocks = blocks;
	buffer->undecoded = blocks.count;
	lay_out(buffer, lbrm_bits);
	for (size_t i = 0; i < blocks.count; i++) {
		buffer->code_block[i].decoded = false;
		buffer->code_block[i].pass_count = 0;
	}
}

void soft_buffer_free(struct soft_buffer *buffer)
{
	free(buffer->code_block);
	*buffer = (struct soft_buffer){0};
}

/* How often a pass sent the bit at `position`. Pulls `*end` in to where that changes. */
static uint32_t copies_at(const struct soft_buffer *buffer, const struct pass *pass,
			  uint32_t position, uint32_t *end)
{
	uint32_t offset = (position + buffer->length - buffer->start[pass->rv]) % buffer->length;
	uint32_t rest = pass->share.bits % buffer->length;

	*end = MIN(*end, position + (offset < rest ? rest : buffer->length) - offset);
	return pass->share.bits / buffer->length + (offset < rest);
}

/* The information in the bit at `position`, whose copies add their SINR, and in all up to `*end`.
 */
static float information_from(const struct soft_buffer *buffer,
			      const struct soft_code_block *code_block,
			      const struct information *information, uint32_t position,
			      uint32_t *end)
{
	float per_bit = 0;

	for (size_t i = 0; i < code_block->pass_count; i++) {
		const struct pass *pass = &code_block->passes[i];
		uint32_t copies = copies_at(buffer, pass, position, end);
		float sinr;

		if (copies == 1 && per_bit == 0) {
			per_bit = pass->share.per_bit;
		} else if (copies) {
			sinr = (float)copies *
			       information_sinr(information, pass->qm, pass->share.per_bit);
			sinr += information_sinr(information, pass->qm, per_bit);
			per_bit = information_at(information, pass->qm, sinr);
		}
	}
	return per_bit;
}

static struct word_gathered gather_rvs(const struct soft_buffer *buffer,
				       const struct soft_code_block *code_block,
				       const struct information *information)
{
	struct word_gathered gathered = {0};

	for (uint32_t position = 0, end; position < buffer->length; position = end) {
		float per_bit;

		end = position < buffer->systematic ? buffer->systematic : buffer->length;
		per_bit = information_from(buffer, code_block, information, position, &end);
		if (per_bit <= 0)
			continue;
		gathered.bits += (double)per_bit * (end - position);
		gathered.received += end - position;
		gathered.systematic += position < buffer->systematic ? end - position : 0;
	}
	return gathered;
}

/* One input, while its code blocks are combined. */
struct combiner {
	const struct soft_input *input;
	const struct information *information;
	struct rng *rng;
	struct rv_code_block sizes; /* under the joint word */
};

static struct word_gathered gather_words(const struct combiner *combiner,
					 const struct soft_code_block *code_block)
{
	struct word_round rounds[MAX_PASSES];
	size_t count = 0;

	for (const struct pass *pass = code_block->passes;
	     pass < code_block->passes + code_block->pass_count; pass++) {
		float kept = fminf((float)pass->share.bits / (float)MAX(pass->named_bits, 1U), 1);

		if (pass->named_bits && kept * pass->share.per_bit > 0)
			rounds[count++] = (struct word_round){{combiner->sizes.coded,
							       combiner->sizes.systematic,
							       pass->named_bits, pass->qm},
							      kept * pass->share.per_bit,
							      pass->rv};
	}
	if (!count)
		return (struct word_gathered){0};
	return word_model_gather(combiner->input->word_model, combiner->information,
				 &combiner->input->extension->rv, rounds, count);
}

static double code_block_error(const struct soft_buffer *buffer,
			       const struct soft_code_block *code_block,
			       const struct combiner *combiner)
{
	struct word_gathered gathered =
		combiner->input->extension ? gather_words(combiner, code_block)
					   : gather_rvs(buffer, code_block, combiner->information);
	uint32_t bits = buffer->blocks.bits;

	if ((double)gathered.systematic * gathered.received < SYSTEMATIC_NEED * bits * bits)
		return 1;
	return decoder_error(bits, gathered.received, gathered.bits / gathered.received);
}

/* Punctured bits poison a code block: the receiver is confident of LLRs that are random. */
static bool is_poisoned(const struct soft_code_block *code_block)
{
	for (size_t i = 0; i < code_block->pass_count; i++)
		if (code_block->passes[i].share.punctured)
			return true;
	return false;
}

static void combine(struct soft_buffer *buffer, struct soft_code_block *code_block,
		    struct pass pass, const struct combiner *combiner)
{
	if (code_block->pass_count == 0)
		code_block->noise_draw = rng_uniform(combiner->rng);
	if (code_block->pass_count < MAX_PASSES)
		code_block->pass_count++;
	code_block->passes[code_block->pass_count - 1] = pass;
	code_block->decoded =
		!is_poisoned(code_block) &&
		code_block_error(buffer, code_block, combiner) <= code_block->noise_draw;
	if (code_block->decoded)
		buffer->undecoded--;
}

/* Returns the mask of the CBGs whose code blocks have a share, in their order. */
static uint32_t gather(const struct soft_buffer *buffer, const struct soft_input *input,
		       const struct information *information, struct fading *fading,
		       struct share shares[SOFT_BUFFER_MAX_CODE_BLOCKS])
{
	uint32_t count = buffer->blocks.count;
	uint32_t cbg_mask = input->cbg_mask & bit_run(0, MIN(input->max_cbgs, count));

	if (!buffer->tbs_bits || !buffer->undecoded || !cbg_mask)
		return 0;
	footprint_gather(input->footprint, input->exposure, information, fading, shares,
			 cbg_code_block_count(count, input->max_cbgs, cbg_mask));
	return cbg_mask;
}

void soft_buffer_receive(struct soft_buffer *buffer, const struct soft_input *input,
			 const struct information *information, struct fading *fading,
			 struct rng *rng)
{
	struct share shares[SOFT_BUFFER_MAX_CODE_BLOCKS], *next = shares;
	uint32_t cbg_mask = gather(buffer, input, information, fading, shares);
	struct combiner combiner = {input, information, .rng = rng};

	if (cbg_mask && input->extension)
		combiner.sizes = extension_rv_code_block(
			input->extension, buffer->tbs_bits, buffer->blocks,
			cbg_code_block_count(buffer->blocks.count, input->max_cbgs, cbg_mask),
			footprint_res(input->footprint), input->footprint->layers,
			input->footprint->qm);
	FOR_EACH_BIT(cbg, cbg_mask) {
		struct cbg_span span =
			cbg_span(buffer->blocks.count, input->max_cbgs, (uint32_t)cbg);

		for (size_t i = 0; i < span.count; i++) {
			struct soft_code_block *code_block = &buffer->code_block[span.first + i];
			struct pass pass = {*next++, combiner.sizes.sent,
					    soft_buffer_rv(input->rvs, cbg), input->footprint->qm};

			if (input->replaced >> cbg & 1)
				code_block->pass_count = 0;
			if (!code_block->decoded)
				combine(buffer, code_block, pass, &combiner);
		}
	}
}

void soft_buffer_erase(struct soft_buffer *buffer, const struct soft_input *input,
		       const struct information *information, struct fading *fading)
{
	struct share shares[SOFT_BUFFER_MAX_CODE_BLOCKS], *next = shares;

	FOR_EACH_BIT(cbg, gather(buffer, input, information, fading, shares)) {
		struct cbg_span span =
			cbg_span(buffer->blocks.count, input->max_cbgs, (uint32_t)cbg);

		for (size_t i = 0; i < span.count; i++, next++) {
			struct soft_code_block *code_block = &buffer->code_block[span.first + i];
			struct share *held;

			if (code_block->decoded || !code_block->pass_count)
				continue;
			held = &code_block->passes[code_block->pass_count - 1].share;
			held->per_bit = next->per_bit;
			held->punctured &= (uint16_t)~input->exposure->erased;
		}
	}
}

bool soft_buffer_has_code_block(const struct soft_buffer *buffer, uint32_t code_block)
{
	return buffer->code_block[code_block].decoded;
}

uint32_t soft_buffer_decoded_cbgs(const struct soft_buffer *buffer, uint32_t max_cbgs)
{
	uint32_t count = buffer->tbs_bits ? MIN(max_cbgs, buffer->blocks.count) : 0;
	uint32_t decoded = bit_run(0, count);

	for (uint32_t cbg = 0; buffer->undecoded && cbg < count; cbg++) {
		struct cbg_span span = cbg_span(buffer->blocks.count, max_cbgs, cbg);

		for (size_t i = 0; i < span.count; i++)
			if (!buffer->code_block[span.first + i].decoded)
				decoded &= ~(1U << cbg);
	}
	return decoded;
}
