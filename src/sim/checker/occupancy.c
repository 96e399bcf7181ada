#include "sim/checker/occupancy.h"

#include <string.h>

void occupancy_clear(struct occupancy *occupancy)
{
	memset(occupancy, 0, offsetof(struct occupancy, shifts));
}

bool occupancy_mark(struct occupancy *occupancy, enum direction direction, const struct area *area)
{
	bool in_conflict = false;

	FOR_EACH_BIT(symbol, area->symbols) {
		in_conflict |= prb_set_overlaps(&occupancy->used[direction][symbol], &area->prbs);
		prb_set_add(&occupancy->used[direction][symbol], &area->prbs);
	}
	return !in_conflict;
}

bool occupancy_mark_over(struct occupancy *occupancy, enum direction direction,
			 const struct area *area, const struct overlay *allowed)
{
	bool in_conflict = false;

	FOR_EACH_BIT(symbol, area->symbols) {
		struct prb_set own = area->prbs;

		if (allowed->symbols >> symbol & 1)
			prb_set_remove(&own, &allowed->prbs[symbol]);
		in_conflict |= prb_set_overlaps(&occupancy->used[direction][symbol], &own);
		prb_set_add(&occupancy->used[direction][symbol], &area->prbs);
	}
	return !in_conflict;
}

bool occupancy_mark_parts(struct occupancy *occupancy, enum direction direction,
			  const struct p7_dch *dch)
{
	bool in_conflict = false;

	for (uint32_t part = 0; part < dch->layout.settings.parts; part++) {
		struct prb_set prbs = dch_part_prbs(&dch->layout, dch->channels, part);

		in_conflict |= prb_set_overlaps(&occupancy->dch[direction].parts[part], &prbs);
		prb_set_add(&occupancy->dch[direction].parts[part], &prbs);
	}
	return !in_conflict;
}

/* The cyclic shifts that a PUCCH of format 0 may use, TS 38.213 9.2.3 to 9.2.5. */
static uint16_t shifts_of(const struct pucch *pucch)
{
	static const uint16_t choices[3][2] = {{0x001, 0x001}, {0x041, 0x249}, {0x249, 0x6db}};
	uint32_t shifted = (uint32_t)choices[MIN(pucch->ack_bits, 2)][pucch->sr]
			   << pucch->resource.cyclic_shift % PRB_SUBCARRIERS;

	return (uint16_t)((shifted | shifted >> PRB_SUBCARRIERS) & bit_run(0, PRB_SUBCARRIERS));
}

static bool mark_sequence(struct occupancy *occupancy, uint16_t symbols, uint32_t prb,
			  uint16_t shifts)
{
	bool in_conflict = false;

	FOR_EACH_BIT(symbol, symbols) {
		uint16_t *in_use = &occupancy->shifts[symbol][prb];

		if (!prb_set_has(&occupancy->sequences[symbol], prb))
			*in_use =
				prb_set_has(&occupancy->used[UPLINK][symbol], prb) ? UINT16_MAX : 0;
		in_conflict |= (*in_use & shifts) != 0;
		*in_use |= shifts;
		prb_set_put(&occupancy->sequences[symbol], prb);
		prb_set_put(&occupancy->used[UPLINK][symbol], prb);
	}
	return !in_conflict;
}

bool occupancy_mark_pucch(struct occupancy *occupancy, const struct pucch *pucch)
{
	bool was_free = true;

	for (uint32_t i = 0; i <= pucch->resource.hopping; i++) {
		struct pucch_hop hop = pucch_hop(&pucch->resource, i);

		if (pucch->resource.format == 0)
			was_free &= mark_sequence(occupancy, hop.symbols, hop.prbs.first,
						  shifts_of(pucch));
		else
			was_free &=
				occupancy_mark(occupancy, UPLINK,
					       &(struct area){prb_set_of(hop.prbs), hop.symbols});
	}
	return was_free;
}
