#include "sched/pucch/codebook.h"

enum {
	DAI_VALUES = 4
};

uint32_t codebook_add(struct codebook *codebook, bool has_cbgs, uint32_t id, int64_t ready_halves)
{
	enum sub_codebook part = has_cbgs ? SUB_CODEBOOK_CBGS : SUB_CODEBOOK_TBS;

	codebook->ready_halves = MAX(codebook->ready_halves, ready_halves);
	codebook->ids[part][codebook->count[part]] = (uint8_t)id;
	return codebook->count[part]++ % DAI_VALUES;
}

static void add_answer(struct codebook_answers *answers, uint8_t id, const struct bits *bits,
		       uint32_t at, uint32_t width)
{
	uint32_t acked = answers->is_heard ? bits_mirror(bits_read(bits, at, width), width) : 0;

	answers->list[answers->count++] = (struct codebook_answer){id, (uint8_t)acked};
}

void codebook_read(struct codebook *codebook, const struct dedicated_config *dedicated,
		   const struct bits *bits, struct codebook_answers *answers)
{
	uint32_t at = 0;

	codebook->is_answered = true;
	answers->is_heard = bits && bits->count == codebook_bits(codebook, dedicated);
	answers->count = 0;
	for (size_t part = 0; part < SUB_CODEBOOKS; part++) {
		uint32_t width = part == SUB_CODEBOOK_CBGS ? dedicated->pxsch[DOWNLINK].cbgs : 1;

		for (size_t i = 0; i < codebook->count[part]; i++, at += width)
			add_answer(answers, codebook->ids[part][i], bits, at, width);
	}
	answers->dci_count = answers->count;
	if (codebook->has_sps)
		add_answer(answers, codebook->sps_id, bits, at, 1);
}
