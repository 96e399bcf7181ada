/* The settings that only the extended profile has: layouts, Dch, codewords and the RV word. */
#include <math.h>
#include <stdio.h>

#include "rrm/builder.h"

/* Checks that a layout table has as many units as the longest TDRA. */
static bool check_layout_table(struct rrm_builder *builder,
			       const struct dedicated_config *dedicated)
{
	const struct extension *extension = dedicated->extension;
	const struct pxsch_config *pxsch = &dedicated->pxsch[DOWNLINK];
	const struct named_layout *layout;
	uint32_t units = 0;
	char key[CONFIG_NAME_SIZE + 16];

	if (extension->layout < LAYOUT_TABLE || !pxsch->cbgs)
		return true;
	layout = &builder->config->layouts[extension->layout - LAYOUT_TABLE];
	for (size_t i = 0; i < pxsch->tdra_count; i++)
		units = MAX(units, layout_unit_count(&pxsch->tdras[i], extension->unit_symbols));
	snprintf(key, sizeof(key), "layouts.%s", layout->name);
	return layout->table.units == units ||
	       rrm_refuse(builder, key,
			  "its rows have %u units, and this cell's slots %u, of %u symbols each; "
			  "write rows of %u",
			  layout->table.units, units, extension->unit_symbols, units);
}

static uint16_t thousandths(double value)
{
	return (uint16_t)lround(value * UCI_CW_ONE);
}

static void configure_codewords(const struct cell_config *config, struct extension *extension)
{
	const struct scheduler_config *scheduler = &config->scheduler;
	const struct uci_config *uci = &scheduler->uci;

	extension->codewords = scheduler->ul_codewords;
	extension->uci = (struct uci_cw_settings){
		.method = uci->method,
		.counting = uci->counting,
		.ports = (uint8_t)div_ceil(config->carrier.layers[UPLINK], scheduler->ul_codewords),
		.gamma = (uint16_t)(uci->rate_ratio > 0 ? uci_cw_gamma(uci->rate_ratio)
							: UCI_CW_ONE),
		.margin = thousandths(uci->margin),
		.codeword_margins = {thousandths(uci->codeword_margins[0]),
				     thousandths(uci->codeword_margins[1])},
	};
	extension->rv =
		(struct rv_settings){scheduler->rv_word == RV_WORD_JOINT, scheduler->self_words};
	extension->soft_buffer_bits = scheduler->soft_buffer_bits;
}

bool rrm_configure_extension(struct rrm_builder *builder, uint32_t class_index)
{
	const struct scheduler_config *scheduler = &builder->config->scheduler;
	struct rrm_config *rrm = builder->rrm;
	struct dedicated_config *dedicated = &rrm->dedicated[class_index];
	struct extension *extension = &rrm->extensions[class_index];
	bool has_cbgs = dedicated->pxsch[DOWNLINK].cbgs > 0;

	if (!dedicated->extension)
		return true;
	extension->mapping = has_cbgs ? scheduler->mapping : MAPPING_FORM_NONE;
	extension->layout = has_cbgs ? scheduler->layout : LAYOUT_FRONT;
	extension->resent = has_cbgs ? scheduler->resent : RESENT_FORM_BITMAP;
	extension->split = scheduler->split;
	extension->unit_symbols = MAX(rrm->mini_slot, 1);
	extension->layout_tables = rrm->layout_tables;
	extension->layout_table_count = builder->config->layout_count;
	if (scheduler->frequency == FREQUENCY_AUTO || scheduler->frequency == FREQUENCY_DCH)
		for (size_t direction = 0; direction < DIRECTIONS; direction++)
			extension->dch[direction] = rrm->dch[direction];
	configure_codewords(builder->config, extension);
	extension_size_fields(extension, scheduler->per_cbg, dedicated);
	return check_layout_table(builder, dedicated);
}
