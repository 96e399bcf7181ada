#include "sim/link/soft_buffer.h"

#include <stdlib.h>

#include "sim/link/decoder.h"

enum {
	MAX_PASSES =
		WORD_MODEL_MAX_ROUNDS, /* beyond these, the newest replaces the one before it */
};

/*
 * Belief propagation cannot start from parity alone: it needs this share of the systematic bits,
 * times the code rate. So RV 1 and 2 decode by themselves only at low rates, and RV 3 up to 0.9.
 */
#define SYSTEMATIC_NEED 0.55

/* One transmission's way round the circular buffer. */
struct pass {
	struct share share;
	uint32_t named_bits; /* those that its joint word counts on, which UCI does not lessen */
	uint8_t rv, qm;
};

struct soft_block {
	/* Fails while its error rate is above this: the noise that it has heard stays with it. */
	double luck;
	bool decoded;
	uint8_t pass_count;
	struct pass passes[MAX_PASSES];
};

/* TS 38.212 5.2.2 and table 5.3.2-1 */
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

/* TS 38.212 5.4.2.1 and table 5.4.2.1-2. The first two columns of the graph are never sent. */
static void lay_out(struct soft_buffer *buffer, uint32_t lbrm_bits)
{
	static const struct graph {
		uint8_t systematic, columns, start[SOFT_BUFFER_VERSIONS];
	} graphs[] = {{20, 66, {0, 17, 33, 56}}, {8, 50, {0, 13, 25, 43}}};
	const struct graph *graph = &graphs[buffer->blocks.base_graph - 1];
	uint32_t lifting = lifting_size(buffer->tbs_bits, buffer->blocks);
	uint32_t size = graph->columns * lifting, parity = graph->systematic * lifting, filler;

	if (lbrm_bits)
		size = CLAMP(lbrm_bits * 3 / (2U * buffer->blocks.count), parity, size);
	buffer->systematic = buffer->blocks.bits - 2 * lifting;
	filler = parity - buffer->systematic;
	buffer->length = size - filler;
	for (size_t rv = 0; rv < SOFT_BUFFER_VERSIONS; rv++) {
		uint32_t start = graph->start[rv] * size / (graph->columns * lifting) * lifting;

		buffer->start[rv] =
			start >= parity ? start - filler : MIN(start, buffer->systematic);
	}
}

void soft_buffer_start(struct soft_buffer *buffer, uint32_t tbs_bits, struct code_blocks blocks,
		       uint32_t lbrm_bits)
{
	buffer->tbs_bits = 0;
	if (blocks.count > buffer->capacity && blocks.count <= SOFT_BUFFER_MAX_BLOCKS) {
		free(buffer->block);
		buffer->block = malloc(blocks.count * sizeof(*buffer->block));
		buffer->capacity = buffer->block ? blocks.count : 0;
	}
	if (blocks.count > buffer->capacity)
		return;
	buffer->tbs_bits = tbs_bits;
	buffer->blocks = blocks;
	buffer->undecoded = blocks.count;
	lay_out(buffer, lbrm_bits);
	for (size_t i = 0; i < blocks.count; i++) {
		buffer->block[i].decoded = false;
		buffer->block[i].pass_count = 0;
	}
}

void soft_buffer_free(struct soft_buffer *buffer)
{
	free(buffer->block);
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
static float information_from(const struct soft_buffer *buffer, const struct soft_block *block,
			      const struct information *information, uint32_t position,
			      uint32_t *end)
{
	float per_bit = 0;

	for (size_t i = 0; i < block->pass_count; i++) {
		const struct pass *pass = &block->passes[i];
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

static struct word_gathered gather_versions(const struct soft_buffer *buffer,
					    const struct soft_block *block,
					    const struct information *information)
{
	struct word_gathered gathered = {0};

	for (uint32_t position = 0, end; position < buffer->length; position = end) {
		float per_bit;

		end = position < buffer->systematic ? buffer->systematic : buffer->length;
		per_bit = information_from(buffer, block, information, position, &end);
		if (per_bit <= 0)
			continue;
		gathered.bits += (double)per_bit * (end - position);
		gathered.heard += end - position;
		gathered.systematic += position < buffer->systematic ? end - position : 0;
	}
	return gathered;
}

/* One input, while its code blocks are combined. */
struct combiner {
	const struct soft_input *input;
	const struct information *information;
	struct rng *rng;
	struct rv_block sizes; /* under the joint word */
};

static struct word_gathered gather_words(const struct combiner *combiner,
					 const struct soft_block *block)
{
	struct word_round rounds[MAX_PASSES];
	size_t count = 0;

	for (const struct pass *pass = block->passes; pass < block->passes + block->pass_count;
	     pass++) {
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

static double block_error(const struct soft_buffer *buffer, const struct soft_block *block,
			  const struct combiner *combiner)
{
	struct word_gathered gathered =
		combiner->input->extension ? gather_words(combiner, block)
					   : gather_versions(buffer, block, combiner->information);
	uint32_t bits = buffer->blocks.bits;

	if ((double)gathered.systematic * gathered.heard < SYSTEMATIC_NEED * bits * bits)
		return 1;
	return decoder_error(bits, gathered.heard, gathered.bits / gathered.heard);
}

/* A receiver that takes another's signal for its own is sure of bits that are random. */
static bool is_poisoned(const struct soft_block *block)
{
	for (size_t i = 0; i < block->pass_count; i++)
		if (block->passes[i].share.punctured)
			return true;
	return false;
}

static void combine(struct soft_buffer *buffer, struct soft_block *block, struct pass pass,
		    const struct combiner *combiner)
{
	if (block->pass_count == 0)
		block->luck = rng_uniform(combiner->rng);
	if (block->pass_count < MAX_PASSES)
		block->pass_count++;
	block->passes[block->pass_count - 1] = pass;
	block->decoded = !is_poisoned(block) && block_error(buffer, block, combiner) <= block->luck;
	if (block->decoded)
		buffer->undecoded--;
}

/* Returns the mask of the groups whose code blocks have a share, in their order. */
static uint32_t gather(const struct soft_buffer *buffer, const struct soft_input *input,
		       const struct information *information, struct fading *fading,
		       struct share shares[SOFT_BUFFER_MAX_BLOCKS])
{
	uint32_t count = buffer->blocks.count;
	uint32_t groups = input->groups & bit_run(0, MIN(input->max_groups, count));

	if (!buffer->tbs_bits || !buffer->undecoded || !groups)
		return 0;
	footprint_gather(input->footprint, input->exposure, information, fading, shares,
			 cbg_block_count(count, input->max_groups, groups));
	return groups;
}

void soft_buffer_receive(struct soft_buffer *buffer, const struct soft_input *input,
			 const struct information *information, struct fading *fading,
			 struct rng *rng)
{
	struct share shares[SOFT_BUFFER_MAX_BLOCKS], *next = shares;
	uint32_t groups = gather(buffer, input, information, fading, shares);
	struct combiner combiner = {input, information, .rng = rng};

	if (groups && input->extension)
		combiner.sizes = extension_rv_block(
			input->extension, buffer->tbs_bits, buffer->blocks,
			cbg_block_count(buffer->blocks.count, input->max_groups, groups),
			footprint_res(input->footprint), input->footprint->layers,
			input->footprint->qm);
	FOR_EACH_BIT(group, groups) {
		struct cbg_span span =
			cbg_span(buffer->blocks.count, input->max_groups, (uint32_t)group);

		for (size_t i = 0; i < span.count; i++) {
			struct soft_block *block = &buffer->block[span.first + i];
			struct pass pass = {*next++, combiner.sizes.sent,
					    soft_buffer_rv(input->rvs, group),
					    input->footprint->qm};

			if (input->replaced >> group & 1)
				block->pass_count = 0;
			if (!block->decoded)
				combine(buffer, block, pass, &combiner);
		}
	}
}

void soft_buffer_erase(struct soft_buffer *buffer, const struct soft_input *input,
		       const struct information *information, struct fading *fading)
{
	struct share shares[SOFT_BUFFER_MAX_BLOCKS], *next = shares;

	FOR_EACH_BIT(group, gather(buffer, input, information, fading, shares)) {
		struct cbg_span span =
			cbg_span(buffer->blocks.count, input->max_groups, (uint32_t)group);

		for (size_t i = 0; i < span.count; i++, next++) {
			struct soft_block *block = &buffer->block[span.first + i];
			struct share *held;

			if (block->decoded || !block->pass_count)
				continue;
			held = &block->passes[block->pass_count - 1].share;
			held->per_bit = next->per_bit;
			held->punctured &= (uint16_t)~input->exposure->erased;
		}
	}
}

bool soft_buffer_has_block(const struct soft_buffer *buffer, uint32_t code_block)
{
	return buffer->block[code_block].decoded;
}

uint32_t soft_buffer_decoded_groups(const struct soft_buffer *buffer, uint32_t max_groups)
{
	uint32_t count = buffer->tbs_bits ? MIN(max_groups, buffer->blocks.count) : 0;
	uint32_t decoded = bit_run(0, count);

	for (uint32_t group = 0; buffer->undecoded && group < count; group++) {
		struct cbg_span span = cbg_span(buffer->blocks.count, max_groups, group);

		for (size_t i = 0; i < span.count; i++)
			if (!buffer->block[span.first + i].decoded)
				decoded &= ~(1U << group);
	}
	return decoded;
}
