#include "sim/ue/codebook.h"

enum {
	DAI_VALUES = 4,
	MAX_BITS = BITS_MAX - 64, /* leaves room for the SR and CSI */
};

struct assignment *ue_codebook_add(struct ue_codebook *codebook, struct assignment assignment)
{
	struct assignment *entry = &codebook->ring[codebook->count++ % COUNT_OF(codebook->ring)];

	codebook->last_occasion = MAX(codebook->last_occasion, assignment.occasion);
	*entry = assignment;
	return entry;
}

/*
 * A gap in the counter DAI shows missed DCIs, which get NACKs; four in a row do not show. TS 38.213
 * 9.1.3.1
 */
static void append(struct bits *bits, uint32_t *next_dai, const struct assignment *assignment,
		   uint32_t width)
{
	uint32_t missed = (assignment->dai + DAI_VALUES - *next_dai) % DAI_VALUES;

	*next_dai = (assignment->dai + 1U) % DAI_VALUES;
	if (bits->count + (missed + 1) * width > MAX_BITS)
		return;
	bits_append(bits, 0, missed * width);
	bits_append(bits, bits_mirror(assignment->acks, width), width);
}

/* The uplink DAI shows the DCIs missed after the last one received, TS 38.213 9.1.3.2. */
static void pad(struct bits *bits, uint32_t next_dai, uint32_t total, uint32_t width)
{
	uint32_t missed = (total + 1 + DAI_VALUES - next_dai) % DAI_VALUES;

	if (bits->count + missed * width <= MAX_BITS)
		bits_append(bits, 0, missed * width);
}

struct ue_codebook_report ue_codebook_report(const struct ue_codebook *codebook, int64_t occasion,
					     uint32_t max_cbgs, const uint32_t totals[2])
{
	uint64_t oldest = codebook->count - MIN(codebook->count, COUNT_OF(codebook->ring));
	struct ue_codebook_report report = {.resource = PUCCH_SPS_RESOURCE};
	const struct assignment *semi_persistent = NULL;

	if (occasion > codebook->last_occasion && !totals)
		return report;
	while (oldest < codebook->count &&
	       codebook->ring[oldest % COUNT_OF(codebook->ring)].occasion != occasion)
		oldest++;
	for (int per_cbg = 0; per_cbg <= (max_cbgs > 0); per_cbg++) {
		uint32_t next_dai = 0;

		for (uint64_t i = oldest; i < codebook->count; i++) {
			const struct assignment *entry =
				&codebook->ring[i % COUNT_OF(codebook->ring)];

			if (entry->occasion != occasion)
				continue;
			if (entry->lacks_dci) {
				semi_persistent = entry;
				continue;
			}
			report.resource = entry->resource;
			if (entry->per_cbg == per_cbg)
				append(&report.bits, &next_dai, entry, per_cbg ? max_cbgs : 1);
		}
		if (totals)
			pad(&report.bits, next_dai, totals[per_cbg], per_cbg ? max_cbgs : 1);
	}
	if (semi_persistent)
		bits_append(&report.bits, semi_persistent->acks, 1);
	return report;
}
