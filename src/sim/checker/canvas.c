#include "sim/checker/canvas.h"

#include <string.h>

void canvas_clear(struct canvas *canvas)
{
	memset(canvas, 0, offsetof(struct canvas, shifts));
}

bool canvas_paint(struct canvas *canvas, enum direction direction, const struct area *area)
{
	bool taken = false;

	FOR_EACH_BIT(symbol, area->symbols) {
		taken |= prb_set_overlaps(&canvas->used[direction][symbol], &area->prbs);
		prb_set_add(&canvas->used[direction][symbol], &area->prbs);
	}
	return !taken;
}

bool canvas_paint_over(struct canvas *canvas, enum direction direction, const struct area *area,
		       const struct overlay *allowed)
{
	bool taken = false;

	FOR_EACH_BIT(symbol, area->symbols) {
		struct prb_set own = area->prbs;

		if (allowed->symbols >> symbol & 1)
			prb_set_remove(&own, &allowed->prbs[symbol]);
		taken |= prb_set_overlaps(&canvas->used[direction][symbol], &own);
		prb_set_add(&canvas->used[direction][symbol], &area->prbs);
	}
	return !taken;
}

bool canvas_paint_parts(struct canvas *canvas, enum direction direction, const struct p7_dch *dch)
{
	bool taken = false;

	for (uint32_t part = 0; part < dch->layout.settings.parts; part++) {
		struct prb_set prbs = dch_part_prbs(&dch->layout, dch->channels, part);

		taken |= prb_set_overlaps(&canvas->dch[direction].parts[part], &prbs);
		prb_set_add(&canvas->dch[direction].parts[part], &prbs);
	}
	return !taken;
}

/* All that the UE may choose from, TS 38.213 9.2.3 to 9.2.5. */
static uint16_t shifts_of(const struct pucch *pucch)
{
	static const uint16_t choices[3][2] = {{0x001, 0x001}, {0x041, 0x249}, {0x249, 0x6db}};
	uint32_t shifted = (uint32_t)choices[MIN(pucch->ack_bits, 2)][pucch->sr]
			   << pucch->resource.cyclic_shift % PRB_SUBCARRIERS;

	return (uint16_t)((shifted | shifted >> PRB_SUBCARRIERS) & bit_run(0, PRB_SUBCARRIERS));
}

static bool paint_sequence(struct canvas *canvas, uint16_t symbols, uint32_t prb, uint16_t shifts)
{
	bool taken = false;

	FOR_EACH_BIT(symbol, symbols) {
		uint16_t *in_use = &canvas->shifts[symbol][prb];

		if (!prb_set_has(&canvas->sequences[symbol], prb))
			*in_use = prb_set_has(&canvas->used[UPLINK][symbol], prb) ? UINT16_MAX : 0;
		taken |= (*in_use & shifts) != 0;
		*in_use |= shifts;
		prb_set_put(&canvas->sequences[symbol], prb);
		prb_set_put(&canvas->used[UPLINK][symbol], prb);
	}
	return !taken;
}

bool canvas_paint_pucch(struct canvas *canvas, const struct pucch *pucch)
{
	bool was_free = true;

	for (uint32_t i = 0; i <= pucch->resource.hopping; i++) {
		struct pucch_hop hop = pucch_hop(&pucch->resource, i);

		if (pucch->resource.format == 0)
			was_free &= paint_sequence(canvas, hop.symbols, hop.prbs.first,
						   shifts_of(pucch));
		else
			was_free &= canvas_paint(canvas, UPLINK,
						 &(struct area){prb_set_of(hop.prbs), hop.symbols});
	}
	return was_free;
}
