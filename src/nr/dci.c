#include "nr/dci.h"

#include <string.h>

#define ADD(layout, member, width) add_field(layout, offsetof(struct dci, member), width)

static void add_field(struct dci_layout *layout, size_t offset, uint32_t width)
{
	if (width == 0)
		return;
	assert(layout->field_count < DCI_MAX_FIELDS);
	layout->fields[layout->field_count++] = (struct dci_field){(uint8_t)offset, (uint8_t)width};
	layout->bits = (uint8_t)(layout->bits + width);
}

static void add_block_fields(struct dci_layout *layout)
{
	ADD(layout, mcs, 5);
	ADD(layout, ndi, 1);
	ADD(layout, rv, 2);
	ADD(layout, harq, 4);
}

static void add_feedback_fields(struct dci_layout *layout, uint32_t k1_bits)
{
	ADD(layout, dai, 2);
	ADD(layout, tpc, 2);
	ADD(layout, pucch_resource, 3);
	ADD(layout, k1_index, k1_bits);
}

static void add_configured_allocation(struct dci_layout *layout, const struct radio *radio,
				      const struct link_radio *link)
{
	ADD(layout, bwp, radio->bwp_id);
	ADD(layout, frequency,
	    link->allocation == ALLOCATION_BITMAP ? radio->rbgs.count : riv_bits(radio->prbs));
	ADD(layout, time_row, log2_ceil(link->row_count));
}

/* 7.3.1.1.1 */
static void format_0_0(struct dci_layout *layout, const struct radio *radio)
{
	ADD(layout, frequency, riv_bits(radio->prbs));
	ADD(layout, time_row, 4);
	ADD(layout, hopping, 1);
	add_block_fields(layout);
	ADD(layout, tpc, 2);
}

/* 7.3.1.1.2 */
static void format_0_1(struct dci_layout *layout, const struct radio *radio)
{
	add_configured_allocation(layout, radio, &radio->link[UPLINK]);
	add_block_fields(layout);
	ADD(layout, dai, 2);
	ADD(layout, second_dai, radio->link[DOWNLINK].cbgs ? 2 : 0);
	ADD(layout, tpc, 2);
	ADD(layout, antenna_ports, 3);
	ADD(layout, srs_request, 2);
	ADD(layout, cbgs, radio->link[UPLINK].cbgs);
	ADD(layout, dmrs_init, 1);
	ADD(layout, ul_sch, 1);
}

/* 7.3.1.2.1 */
static void format_1_0(struct dci_layout *layout, const struct radio *radio)
{
	ADD(layout, frequency, riv_bits(radio->prbs));
	ADD(layout, time_row, 4);
	ADD(layout, interleaved, 1);
	add_block_fields(layout);
	add_feedback_fields(layout, 3);
}

/* 7.3.1.2.2 */
static void format_1_1(struct dci_layout *layout, const struct radio *radio)
{
	add_configured_allocation(layout, radio, &radio->link[DOWNLINK]);
	add_block_fields(layout);
	add_feedback_fields(layout, log2_ceil(radio->k1_count));
	ADD(layout, antenna_ports, 4);
	ADD(layout, srs_request, 2);
	ADD(layout, cbgs, radio->link[DOWNLINK].cbgs);
	ADD(layout, flush, radio->flush_field);
	ADD(layout, dmrs_init, 1);
}

static void lay_out_fields(struct dci_layout *layout, const struct radio *radio,
			   enum dci_format format)
{
	static void (*const formats[DCI_FORMATS])(struct dci_layout *, const struct radio *) = {
		[DCI_0_0] = format_0_0,
		[DCI_0_1] = format_0_1,
		[DCI_1_0] = format_1_0,
		[DCI_1_1] = format_1_1,
	};

	*layout = (struct dci_layout){0};
	ADD(layout, downlink, 1);
	formats[format](layout, radio);
}

static bool has_own_fallback_space(const struct radio *radio)
{
	for (size_t i = 0; i < radio->search_space_count; i++)
		if (radio->search_spaces[i].fallback && !radio->search_spaces[i].common)
			return true;
	return false;
}

/* 7.3.1.0: the fallback formats share a size, and the others must differ from it. */
void dci_layout_init(struct dci_layout *layout, const struct radio *radio, enum dci_format format)
{
	struct dci_layout fallback;

	lay_out_fields(&fallback, radio, DCI_1_0);
	lay_out_fields(layout, radio, format);
	if (dci_is_fallback(format))
		layout->bits = fallback.bits;
	else if (layout->bits == fallback.bits && has_own_fallback_space(radio))
		layout->bits++;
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
