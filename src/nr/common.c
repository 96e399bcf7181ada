#include "nr/common.h"

#include "nr/carrier.h"
#include "nr/dmrs.h"
#include "nr/tbs.h"

enum {
	MSG3_SYMBOLS = 11, /* before SRS and PUCCH */
	ACK_PRB_OFFSET = 3,
	ACK_SHIFTS = 3,
};

const struct tdra common_pdsch_tdras[COMMON_PDSCH_TDRAS] = {
	{2, 12, 0, MAPPING_A}, {2, 10, 0, MAPPING_A}, {2, 9, 0, MAPPING_A},  {2, 7, 0, MAPPING_A},
	{2, 5, 0, MAPPING_A},  {9, 4, 0, MAPPING_B},  {4, 4, 0, MAPPING_B},  {5, 7, 0, MAPPING_B},
	{5, 2, 0, MAPPING_B},  {9, 2, 0, MAPPING_B},  {12, 2, 0, MAPPING_B}, {1, 13, 0, MAPPING_A},
	{1, 6, 0, MAPPING_A},  {2, 4, 0, MAPPING_A},  {4, 7, 0, MAPPING_B},  {8, 4, 0, MAPPING_B},
};

struct tdra common_pusch_tdra(const struct common_channels *common, uint32_t index)
{
	return (struct tdra){0, MSG3_SYMBOLS, (uint8_t)(common->first_k2 + index), MAPPING_B};
}

uint32_t common_tbs_bytes(const struct common_channels *common, enum direction direction,
			  const struct tdra *tdra, uint32_t prbs, uint32_t mcs)
{
	uint32_t dmrs_res_per_prb = dmrs_res(
		dmrs_symbols(direction, tdra, DMRS_FALLBACK_ADDITIONAL), dmrs_fallback_ports(tdra));
	uint32_t res = prbs * tbs_res_per_prb(tdra->length, dmrs_res_per_prb, 0);
	struct mcs entry = common->table->entry[mcs];

	if (common->table->id >= MCS_NR_TABLES)
		return (uint32_t)((uint64_t)res * entry.qm * entry.rate / MCS_RATE_ONE / 8);
	return tbs_bits(entry, res, 1) / 8;
}

static void add_msg3_fields(struct dci_layout *layout, const struct common_channels *common,
			    uint32_t bits)
{
	enum {
		OTHER_BITS = 20
	};

	DCI_ADD(layout, downlink, 1);
	DCI_ADD(layout, frequency,
		MIN(riv_bits(common->prbs), bits - OTHER_BITS)); /* 7.3.1.0 cuts it to fit */
	DCI_ADD(layout, tdra_index, 4);
	DCI_ADD(layout, hopping, 1);
	DCI_ADD(layout, mcs, 5);
	DCI_ADD(layout, ndi, 1);
	DCI_ADD(layout, rv, 2);
	DCI_ADD(layout, harq, 4);
	DCI_ADD(layout, tpc, 2);
}

static void add_msg4_fields(struct dci_layout *layout)
{
	DCI_ADD(layout, harq, 4);
	DCI_ADD(layout, dai, 2);
	DCI_ADD(layout, tpc, 2);
	DCI_ADD(layout, pri, 3);
	DCI_ADD(layout, k1_index, 3);
}

/* TS 38.212 7.3.1.2.1 and 7.3.1.1.1. What follows the last field is reserved, or padding. */
void common_dci_layout(struct dci_layout *layout, const struct common_channels *common,
		       enum common_kind kind)
{
	uint32_t frequency_bits = riv_bits(common->coreset.prbs.count), bits = frequency_bits + 28;
	bool is_si = kind == COMMON_SIB1 || kind == COMMON_SI, is_msg4 = kind == COMMON_MSG4;

	*layout = (struct dci_layout){0};
	if (kind == COMMON_MSG3) {
		add_msg3_fields(layout, common, bits);
	} else {
		DCI_ADD(layout, downlink, is_msg4);
		DCI_ADD(layout, paging_indicator, kind == COMMON_PAGING ? 2 : 0U);
		DCI_ADD(layout, short_message, kind == COMMON_PAGING ? 8 : 0U);
		DCI_ADD(layout, frequency, frequency_bits);
		DCI_ADD(layout, tdra_index, 4);
		DCI_ADD(layout, interleaved, 1);
		DCI_ADD(layout, mcs, 5);
		DCI_ADD(layout, ndi, is_msg4);
		DCI_ADD(layout, rv, is_si || is_msg4 ? 2 : 0U);
		DCI_ADD(layout, si_indicator, is_si);
	}
	if (is_msg4)
		add_msg4_fields(layout);
	layout->bits = (uint8_t)bits;
}

uint32_t common_si_window(const struct common_channels *common, struct slot slot)
{
	uint32_t index = 0;

	while (index < common->si_count &&
	       slot_in_period(slot, common->si_period_frames[index] * slots_per_frame(common->mu)) /
			       common->si_window_slots !=
		       index)
		index++;
	return index;
}

uint8_t common_paging_slot(const struct carrier *carrier, uint32_t frame, uint32_t occasion)
{
	uint32_t frame_slots = slots_per_frame(carrier->mu), slot = 0;
	uint16_t pdcch = symbol_run(0, carrier->common.coreset.symbols);

	for (; slot < frame_slots; slot++) {
		uint16_t uplink =
			carrier_symbols(carrier, (struct slot){frame * frame_slots + slot}, UPLINK);

		if (!(carrier->is_tdd && uplink & pdcch) && occasion-- == 0)
			break;
	}
	return (uint8_t)slot;
}

struct periodic common_paging_occasion(const struct common_channels *common, uint32_t ue_id)
{
	uint32_t frame_slots = slots_per_frame(common->mu), frame = ue_id % common->paging_frames;

	return (struct periodic){(uint16_t)(common->paging_frames * frame_slots),
				 (uint16_t)(frame * frame_slots + common->paging_slots[frame % 2])};
}

struct pucch_resource common_ack_resource(const struct common_channels *common, uint32_t first_cce,
					  uint32_t pri)
{
	uint32_t index = 2 * first_cce / coreset_cces(&common->coreset) + 2 * pri;
	uint32_t inset = ACK_PRB_OFFSET + index % 8 / ACK_SHIFTS;
	const uint16_t prbs[] = {(uint16_t)inset, (uint16_t)(common->prbs - 1 - inset)};

	return (struct pucch_resource){
		.start_symbol = SLOT_SYMBOLS - 2,
		.symbols = 2,
		.cyclic_shift = (uint8_t)(index % 8 % ACK_SHIFTS * PRB_SUBCARRIERS / ACK_SHIFTS),
		.prbs = {prbs[index / 8], 1},
		.hopping = true,
		.second_hop_prb = prbs[1 - index / 8],
	};
}
