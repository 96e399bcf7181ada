/* CORESET 0, system information, paging and the PRACH. */
#include <stdio.h>

#include "rrm/steps.h"

enum {
	RESPONSE_WINDOW_MS = 10,
	CONTENTION_MS = 64,
};

/* Rows of TS 38.213 tables 13-1 and 13-4 that lie around the SSB, the widest first. */
static const struct coreset_zero {
	uint8_t mu, index, prbs, symbols, offset;
} coresets_zero[] = {
	{0, 6, 48, 1, 12},  {0, 8, 48, 2, 12},	{0, 1, 24, 2, 2},
	{1, 11, 48, 1, 14}, {1, 14, 48, 2, 14}, {1, 2, 24, 2, 2},
};

/* Format B4 from symbol 0 of one subframe: TS 38.211 tables 6.3.3.2-2 and -3. */
static const struct prach_row {
	bool is_tdd;
	uint8_t index, period_frames, frame, subframe;
} prach_rows[] = {
	{true, 159, 1, 0, 9},	{true, 157, 1, 0, 4},  {true, 158, 1, 0, 7},  {true, 156, 1, 0, 2},
	{true, 155, 1, 0, 1},	{true, 148, 2, 1, 9},  {true, 146, 8, 1, 9},  {true, 145, 16, 1, 9},
	{false, 210, 1, 0, 4},	{false, 209, 1, 0, 1}, {false, 211, 1, 0, 7}, {false, 207, 2, 0, 4},
	{false, 206, 2, 0, 1},	{false, 208, 2, 0, 7}, {false, 203, 4, 0, 4}, {false, 201, 8, 1, 4},
	{false, 199, 16, 1, 4},
};

static bool plan_coreset_zero(struct planner *planner)
{
	struct carrier *carrier = &planner->rrm->carrier;
	struct common_channels *common = &carrier->common;

	for (const struct coreset_zero *row = coresets_zero;
	     row < coresets_zero + COUNT_OF(coresets_zero); row++) {
		uint32_t first = (uint32_t)carrier->ssb.prbs.first - row->offset;

		if (row->mu != carrier->mu || carrier->ssb.mu != carrier->mu ||
		    row->symbols != planner->pdcch_symbols ||
		    carrier->ssb.prbs.first < row->offset || first + row->prbs > carrier->prbs)
			continue;
		carrier->ssb.coreset_zero = row->index;
		common->coreset = (struct coreset){0,
						   {(uint16_t)first, row->prbs},
						   row->symbols,
						   true,
						   PDCCH_CCE_REGS,
						   2,
						   carrier->pci};
		common->space = (struct search_space){0, 0, true, true, 1, {0}};
		for (uint32_t level = 2; level < PDCCH_LEVELS; level++)
			common->space.candidates[level] =
				(uint8_t)(coreset_cces(&common->coreset) >> level);
		return true;
	}
	return plan_refuse(planner, "common.sib1",
			   "the band has no room for CORESET 0; use 15 or 30 kHz, and 48 blocks or "
			   "else 24 with cell.pdcch_symbols 2");
}

/* What the common PDSCH holds at the highest rate of QPSK, in the slot where it has least room. */
static uint32_t room_bytes(const struct planner *planner, uint32_t slot, uint32_t period)
{
	const struct carrier *carrier = &planner->rrm->carrier;
	const struct common_channels *common = &carrier->common;
	uint32_t least = UINT32_MAX, mcs = 0;

	while (common->table->entry[mcs + 1].qm == 2)
		mcs++;
	for (struct slot at = {slot}; at.count < (int64_t)MAX(period, 640U); at.count += period) {
		uint32_t symbols = carrier_symbols(carrier, at, DOWNLINK) &
				   ~bit_run(0, planner->pdcch_symbols),
			 most = 0;

		symbols &= slot_is_due(at, carrier->ssb.when) ? ~(uint32_t)carrier->ssb.symbols
							      : UINT32_MAX;
		symbols &= slot_is_due(at, carrier->csi_rs.when) ? ~(1U << carrier->csi_rs.symbol)
								 : UINT32_MAX;
		for (const struct tdra *tdra = common_pdsch_tdras;
		     tdra < common_pdsch_tdras + COMMON_PDSCH_TDRAS; tdra++)
			if (!(tdra_symbols(tdra) & ~symbols))
				most = MAX(most, common_tbs_bytes(common, DOWNLINK, tdra,
								  common->coreset.prbs.count, mcs));
		least = MIN(least, most);
	}
	return least;
}

static bool refuse_size(struct planner *planner, const char *key, uint32_t bytes, uint32_t room)
{
	return plan_refuse(planner, key,
			   "%u bytes do not fit the %u that its slots hold; shorten it, or widen "
			   "the band or the downlink",
			   bytes, room);
}

/* Search space zero, row 0, has slots 0 and 1 of even frames. The first has the SSB. */
static bool plan_sib1(struct planner *planner)
{
	const struct common_config *config = &planner->config->common;
	struct common_channels *common = &planner->rrm->carrier.common;
	uint32_t period = (uint32_t)config->sib1_period_ms << common->mu;
	uint32_t room[] = {room_bytes(planner, 0, period), room_bytes(planner, 1, period)};

	common->sib1 = (struct periodic){(uint16_t)period, room[1] >= room[0]};
	return config->sib1.size <= room[common->sib1.offset] ||
	       refuse_size(planner, "common.sib1", config->sib1.size, room[common->sib1.offset]);
}

static bool plan_si(struct planner *planner, uint32_t index)
{
	const struct si_config *si = &planner->config->common.si[index];
	struct common_channels *common = &planner->rrm->carrier.common;
	uint32_t period = si->period_frames * slots_per_frame(common->mu),
		 window = common->si_window_slots, most = 0;
	char key[64];

	snprintf(key, sizeof(key), "common.system_information.%u", index);
	common->si_period_frames[common->si_count++] = si->period_frames;
	if (!si->message.size)
		return plan_refuse(planner, key, "has no message; add its bytes in hexadecimal");
	if (planner->config->common.si_count * window > period)
		return plan_refuse(planner, key,
				   "its period of %u slots cannot hold every message's window; "
				   "lengthen it, or shorten common.si_window_slots",
				   period);
	for (uint32_t slot = index * window; slot < (index + 1) * window; slot++)
		if (!slot_is_due((struct slot){slot}, common->sib1))
			most = MAX(most, room_bytes(planner, slot, period));
	return si->message.size <= most || refuse_size(planner, key, si->message.size, most);
}

static void plan_paging(struct planner *planner)
{
	struct common_channels *common = &planner->rrm->carrier.common;
	uint32_t frame = slots_per_frame(common->mu);

	common->paging_frames = planner->config->common.paging_frames;
	for (uint32_t slot = 2; slot < frame; slot++) {
		if (room_bytes(planner, slot, frame) > common->paging_bytes) {
			common->paging_slot = (uint8_t)slot;
			common->paging_bytes = (uint16_t)room_bytes(planner, slot, frame);
		}
	}
}

/* At 30 kHz it is the subframe's second slot; where the table has both, the first is not listened
 * to. */
static struct periodic prach_occasion(const struct prach_row *row, uint32_t mu)
{
	return (struct periodic){
		(uint16_t)(row->period_frames * slots_per_frame(mu)),
		(uint16_t)(row->frame * slots_per_frame(mu) + ((row->subframe + 1U) << mu) - 1)};
}

static bool is_always_uplink(const struct carrier *carrier, struct periodic when)
{
	for (uint32_t i = 0; i < carrier->tdd.slots; i++)
		if (!plan_has_symbols(carrier, when.offset + i * when.period, UPLINK,
				      symbol_run(0, COMMON_PRACH_SYMBOLS)))
			return false;
	return true;
}

static bool plan_prach(struct planner *planner)
{
	const struct common_config *config = &planner->config->common;
	struct carrier *carrier = &planner->rrm->carrier;
	struct common_channels *common = &carrier->common;

	common->prach_first_prb = planner->rrm->pusch_prbs.first;
	common->rar_window_slots = (uint8_t)(RESPONSE_WINDOW_MS << common->mu);
	common->contention_slots = (uint16_t)(CONTENTION_MS << common->mu);
	if (carrier->is_tdd && config->prach_period_ms == 40)
		return plan_refuse(
			planner, "common.prach_period_ms",
			"TDD has no such PRACH from a slot's first symbol; use 20 or 80");
	for (const struct prach_row *row = prach_rows; row < prach_rows + COUNT_OF(prach_rows);
	     row++) {
		common->prach = prach_occasion(row, common->mu);
		common->prach_index = row->index;
		if (row->is_tdd == carrier->is_tdd &&
		    10 * row->period_frames == config->prach_period_ms &&
		    (config->prach_subframe == CONFIG_AUTO ||
		     config->prach_subframe == row->subframe) &&
		    is_always_uplink(carrier, common->prach))
			return true;
	}
	return plan_refuse(planner,
			   config->prach_subframe == CONFIG_AUTO ? "common.prach_period_ms"
								 : "common.prach_subframe",
			   "every PRACH configuration of this kind misses the uplink slots; use a "
			   "period of 10 ms, "
			   "with a U slot at the end of subframe %s",
			   carrier->is_tdd ? "1, 2, 4, 7 or 9" : "1, 4 or 7");
}

bool plan_common(struct planner *planner)
{
	const struct cell_config *config = planner->config;
	struct carrier *carrier = &planner->rrm->carrier;

	if (!config->common.sib1.size)
		return !config->common.si_count ||
		       plan_refuse(planner, "common.system_information",
				   "it is announced by SIB1; add common.sib1");
	carrier->common = (struct common_channels){
		.enabled = true,
		.mu = carrier->mu,
		.prbs = carrier->prbs,
		.table = &mcs_tables[config->profile == PROFILE_NR ? MCS_QAM64 : MCS_EMBB4],
		.si_window_slots = config->common.si_window_slots,
	};
	if (!plan_coreset_zero(planner) || !plan_sib1(planner) || !plan_prach(planner))
		return false;
	for (uint32_t i = 0; i < config->common.si_count; i++)
		if (!plan_si(planner, i))
			return false;
	plan_paging(planner);
	for (size_t i = 0; i < config->ue_class_count; i++)
		if (!rrm_is_c_rnti(planner->rrm, config->ue_classes[i].rnti))
			return plan_refuse(
				planner, "ues",
				"RNTIs up to 0x%04x answer preambles; start \"%s\" above them",
				SLOT_SYMBOLS * slots_per_frame(carrier->mu),
				config->ue_classes[i].name);
	return true;
}
