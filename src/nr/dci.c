#include "nr/dci.h"

#include <string.h>

void dci_add_field(struct dci_layout *layout, size_t offset, uint32_t width)
{
	if (width == 0)
		return;
	assert(layout->field_count < DCI_MAX_FIELDS);
	layout->fields[layout->field_count++] = (struct dci_field){(uint8_t)offset, (uint8_t)width};
	layout->bits = (uint8_t)(layout->bits + width);
}

uint32_t dci_frequency_bits(const struct dedicated_config *dedicated, enum direction direction)
{
	enum allocation_type type = dedicated->pxsch[direction].allocation;

	if (type == ALLOCATION_DYNAMIC)
		return MAX(riv_bits(dedicated->prbs), (uint32_t)dedicated->rbgs.count) + 1;
	return type == ALLOCATION_BITMAP ? dedicated->rbgs.count : riv_bits(dedicated->prbs);
}

uint32_t dci_frequency_of_rbgs(const struct dedicated_config *dedicated, uint32_t rbgs)
{
	return bits_mirror(rbgs, dedicated->rbgs.count);
}

uint32_t dci_frequency_of_riv(const struct dedicated_config *dedicated, enum direction direction,
			      uint32_t riv)
{
	if (dedicated->pxsch[direction].allocation != ALLOCATION_DYNAMIC)
		return riv;
	return 1U << (dci_frequency_bits(dedicated, direction) - 1) | riv;
}

uint32_t dci_srs_ports(const struct dedicated_config *dedicated)
{
	uint32_t layers = dedicated->pxsch[UPLINK].max_layers;

	return dedicated->extension || layers < 2 ? 1 : 1U << log2_ceil(layers);
}

/* Each choice of `layers` ports is a precoder, but three of four ports have only one. */
static uint32_t non_coherent_precoders(uint32_t srs_ports, uint32_t layers)
{
	if (layers == 1)
		return srs_ports;
	return layers == 2 && srs_ports == 4 ? 6 : 1;
}

uint32_t dci_precoding_of_layers(uint32_t srs_ports, uint32_t layers)
{
	uint32_t precoding = 0;

	for (uint32_t fewer = 1; fewer < layers; fewer++)
		precoding += non_coherent_precoders(srs_ports, fewer);
	return precoding;
}

uint32_t dci_layers_of_precoding(uint32_t srs_ports, uint32_t precoding)
{
	for (uint32_t layers = 1; layers <= srs_ports; layers++)
		if (precoding < dci_precoding_of_layers(srs_ports, layers + 1))
			return layers;
	return 0;
}

static uint32_t precoding_bits(uint32_t srs_ports)
{
	return log2_ceil(dci_precoding_of_layers(srs_ports, srs_ports + 1));
}

static void add_tb_fields(struct dci_layout *layout, const struct dedicated_config *dedicated,
			  enum direction direction, bool fallback)
{
	DCI_ADD(layout, mcs,
		dedicated->extension ? dedicated->pxsch[direction].extended.mcs[fallback] : 5U);
	DCI_ADD(layout, ndi, 1);
	DCI_ADD(layout, rv, dedicated->extension ? DCI_WORD_BITS : 2U);
	DCI_ADD(layout, harq, 4);
}

static uint32_t cbg_bits(const struct pxsch_config *pxsch)
{
	return pxsch->extended.omits_cbgs ? 0 : pxsch->cbgs;
}

static void add_extended_fields(struct dci_layout *layout, const struct pxsch_config *pxsch,
				bool fallback)
{
	const struct extended_fields *extended = &pxsch->extended;

	DCI_ADD(layout, table, extended->table);
	if (fallback)
		return;
	DCI_ADD(layout, dch, extended->dch);
	DCI_ADD(layout, keeps_size, extended->keeps_size);
	DCI_ADD(layout, mapping, extended->mapping);
	DCI_ADD(layout, cbg_rvs, extended->per_cbg ? (uint32_t)DCI_WORD_BITS * pxsch->cbgs : 0);
	DCI_ADD(layout, cbg_flush, extended->per_cbg ? pxsch->cbgs : 0U);
	DCI_ADD(layout, layers, extended->layers ? 2 : 0U);
	DCI_ADD(layout, alpha, extended->layers);
	if (!extended->second_codeword)
		return;
	DCI_ADD(layout, second_layers, 2);
	DCI_ADD(layout, second_mcs, extended->mcs[false]);
	DCI_ADD(layout, second_ndi, 1);
	DCI_ADD(layout, second_rv, DCI_WORD_BITS);
	DCI_ADD(layout, second_harq, 4);
}

static void add_feedback_fields(struct dci_layout *layout, uint32_t k1_bits)
{
	DCI_ADD(layout, dai, 2);
	DCI_ADD(layout, tpc, 2);
	DCI_ADD(layout, pri, 3);
	DCI_ADD(layout, k1_index, k1_bits);
}

static void add_configured_allocation(struct dci_layout *layout,
				      const struct dedicated_config *dedicated,
				      enum direction direction)
{
	const struct pxsch_config *pxsch = &dedicated->pxsch[direction];

	layout->has_bitmaps = pxsch->allocation != ALLOCATION_RUN;
	DCI_ADD(layout, bwp, dedicated->bwp_id);
	DCI_ADD(layout, frequency, dci_frequency_bits(dedicated, direction));
	DCI_ADD(layout, tdra_index, log2_ceil(pxsch->tdra_count));
	DCI_ADD(layout, interleaved, pxsch->vrb_bundle && pxsch->allocation != ALLOCATION_BITMAP);
}

/* TS 38.212 7.3.1.1.1 */
static void format_0_0(struct dci_layout *layout, const struct dedicated_config *dedicated)
{
	DCI_ADD(layout, frequency, riv_bits(dedicated->prbs));
	DCI_ADD(layout, tdra_index, 4);
	DCI_ADD(layout, hopping, 1);
	add_tb_fields(layout, dedicated, UPLINK, true);
	DCI_ADD(layout, tpc, 2);
}

/* TS 38.212 7.3.1.1.2 */
static void format_0_1(struct dci_layout *layout, const struct dedicated_config *dedicated)
{
	add_configured_allocation(layout, dedicated, UPLINK);
	add_tb_fields(layout, dedicated, UPLINK, false);
	DCI_ADD(layout, dai, 2);
	DCI_ADD(layout, second_dai, dedicated->pxsch[DOWNLINK].cbgs ? 2 : 0);
	DCI_ADD(layout, tpc, 2);
	DCI_ADD(layout, precoding, precoding_bits(dci_srs_ports(dedicated)));
	DCI_ADD(layout, antenna_ports, 3);
	DCI_ADD(layout, srs_request, 2);
	DCI_ADD(layout, csi_request, dedicated->uci.aperiodic.quantity != CSI_NONE);
	DCI_ADD(layout, cbgs, cbg_bits(&dedicated->pxsch[UPLINK]));
	DCI_ADD(layout, beta_choice, log2_ceil(dedicated->uci.choices));
	DCI_ADD(layout, dmrs_init, 1);
	DCI_ADD(layout, ul_sch, 1);
}

/* TS 38.212 7.3.1.2.1 */
static void format_1_0(struct dci_layout *layout, const struct dedicated_config *dedicated,
		       uint32_t prbs)
{
	DCI_ADD(layout, frequency, riv_bits(prbs));
	DCI_ADD(layout, tdra_index, 4);
	DCI_ADD(layout, interleaved, 1);
	add_tb_fields(layout, dedicated, DOWNLINK, true);
	add_feedback_fields(layout, 3);
}

/* TS 38.212 7.3.1.2.2 */
static void format_1_1(struct dci_layout *layout, const struct dedicated_config *dedicated)
{
	add_configured_allocation(layout, dedicated, DOWNLINK);
	add_tb_fields(layout, dedicated, DOWNLINK, false);
	add_feedback_fields(layout, log2_ceil(dedicated->k1_count));
	DCI_ADD(layout, antenna_ports, 4);
	DCI_ADD(layout, srs_request, 2);
	DCI_ADD(layout, cbgs, cbg_bits(&dedicated->pxsch[DOWNLINK]));
	DCI_ADD(layout, flush, dedicated->flush_field);
	DCI_ADD(layout, dmrs_init, 1);
}

/* `dl_prbs` sizes the FDRA of DCI 1_0. */
static void lay_out_fields(struct dci_layout *layout, const struct dedicated_config *dedicated,
			   enum dci_format format, uint32_t dl_prbs)
{
	*layout = (struct dci_layout){0};
	DCI_ADD(layout, downlink, 1);
	if (format == DCI_0_0)
		format_0_0(layout, dedicated);
	else if (format == DCI_0_1)
		format_0_1(layout, dedicated);
	else if (format == DCI_1_0)
		format_1_0(layout, dedicated, dl_prbs);
	else
		format_1_1(layout, dedicated);
	add_extended_fields(layout, &dedicated->pxsch[format >= DCI_1_0 ? DOWNLINK : UPLINK],
			    dci_is_fallback(format));
}

static uint32_t unpadded_bits(const struct dedicated_config *dedicated, enum dci_format format,
			      uint32_t dl_prbs)
{
	struct dci_layout layout;

	lay_out_fields(&layout, dedicated, format, dl_prbs);
	return layout.bits;
}

/* ---- DCI size alignment, TS 38.212 7.3.1.0 ---- */

static bool has_own_space(const struct dedicated_config *dedicated, bool fallback)
{
	for (size_t i = 0; i < dedicated->search_space_count; i++)
		if (dedicated->search_spaces[i].fallback == fallback &&
		    !dedicated->search_spaces[i].common)
			return true;
	return false;
}

/* Step 0: CORESET 0, or without it the initial BWP, which is the only one. */
static uint32_t common_prbs(const struct dedicated_config *dedicated)
{
	return dedicated->coreset_zero.prbs.count ? dedicated->coreset_zero.prbs.count
						  : dedicated->prbs;
}

uint32_t dci_common_bits(const struct dedicated_config *dedicated)
{
	return unpadded_bits(dedicated, DCI_1_0, common_prbs(dedicated));
}

/* Step 2: a bit of padding tells DCI 0_1 or 1_1 from the UE-specific fallback formats. */
static uint32_t padded_bits(const struct dedicated_config *dedicated, enum dci_format format)
{
	uint32_t bits = unpadded_bits(dedicated, format, 0);

	return bits + (has_own_space(dedicated, true) &&
		       bits == unpadded_bits(dedicated, DCI_1_0, dedicated->prbs));
}

/*
 * Step 3: whether the C-RNTI would have four sizes. Step 4A then leaves three, and with DCI 2_1
 * four in all, so the later steps never apply. The extended profile has its own sizes.
 */
static bool needs_step_4(const struct dedicated_config *dedicated)
{
	uint32_t common, uplink, downlink;

	if (dedicated->extension || !has_own_space(dedicated, true) ||
	    !has_own_space(dedicated, false))
		return false;
	common = dci_common_bits(dedicated);
	uplink = padded_bits(dedicated, DCI_0_1);
	downlink = padded_bits(dedicated, DCI_1_1);
	return common != unpadded_bits(dedicated, DCI_1_0, dedicated->prbs) && uplink != downlink &&
	       uplink != common && downlink != common;
}

/* DCI 0_0 is padded, never cut: it has 8 bits to spare, and a RIV has from 9 to 16. */
static void lay_out_fallback(struct dci_layout *layout, const struct dedicated_config *dedicated,
			     enum dci_format format, uint32_t dl_prbs)
{
	lay_out_fields(layout, dedicated, format, dl_prbs);
	layout->bits = (uint8_t)unpadded_bits(dedicated, DCI_1_0, dl_prbs);
}

void dci_layout_init_common(struct dci_layout *layout, const struct dedicated_config *dedicated,
			    enum dci_format format)
{
	lay_out_fallback(layout, dedicated, format, common_prbs(dedicated));
}

void dci_layout_init(struct dci_layout *layout, const struct dedicated_config *dedicated,
		     enum dci_format format)
{
	bool is_aligned = needs_step_4(dedicated);

	if (!dci_is_fallback(format)) {
		lay_out_fields(layout, dedicated, format, 0);
		if (!is_aligned)
			layout->bits = (uint8_t)padded_bits(dedicated, format);
	} else if (is_aligned || !has_own_space(dedicated, true)) {
		dci_layout_init_common(layout, dedicated, format);
	} else {
		lay_out_fallback(layout, dedicated, format, dedicated->prbs);
	}
}

/* The uplink's initial BWP is its active one, so only DCI 1_0 counts anything else. */
struct riv_grid dci_riv_grid(const struct dedicated_config *dedicated, enum direction direction,
			     const struct search_space *space)
{
	uint16_t units = (uint16_t)common_prbs(dedicated);

	if (direction == DOWNLINK && space->common)
		return (struct riv_grid){dedicated->coresets[space->coreset].prbs.first, units, 1};
	if (direction == DOWNLINK && space->fallback && needs_step_4(dedicated))
		return (struct riv_grid){
			0, units, (uint8_t)MIN(1U << highest_bit(dedicated->prbs / units), 8U)};
	return (struct riv_grid){0, dedicated->prbs, 1};
}

struct bits dci_pack(const struct dci_layout *layout, const struct dci *dci)
{
	struct bits bits = {0};

	for (size_t i = 0; i < layout->field_count; i++) {
		uint32_t value;

		memcpy(&value, (const char *)dci + layout->fields[i].offset, sizeof(value));
		bits_append(&bits, value, layout->fields[i].width);
	}
	bits.count = layout->bits;
	return bits;
}

bool dci_unpack(const struct dci_layout *layout, const struct bits *bits, struct dci *dci)
{
	uint32_t at = 0;

	if (bits->count != layout->bits)
		return false;
	*dci = (struct dci){0};
	for (size_t i = 0; i < layout->field_count; i++) {
		uint32_t value = bits_read(bits, at, layout->fields[i].width);

		memcpy((char *)dci + layout->fields[i].offset, &value, sizeof(value));
		at += layout->fields[i].width;
	}
	return true;
}

static uint32_t all_ones(const struct dci_layout *layout, size_t offset)
{
	size_t i = 0;

	while (layout->fields[i].offset != offset)
		i++;
	return bit_run(0, layout->fields[i].width);
}

/*
 * The FDRA of a release, TS 38.213 table 10.2-2: all zeros for type 0 and for dynamicSwitch, and
 * all ones for type 1.
 */
void dci_make_release(struct dci *dci, const struct dci_layout *layout)
{
	dci->mcs = all_ones(layout, offsetof(struct dci, mcs));
	dci->frequency =
		layout->has_bitmaps ? 0 : all_ones(layout, offsetof(struct dci, frequency));
}

bool dci_is_release(const struct dci *dci, const struct dci_layout *layout)
{
	struct dci release;

	dci_make_release(&release, layout);
	return dci->mcs == release.mcs && dci->frequency == release.frequency;
}
