/* The PRACH configuration, and the windows of random access (TS 38.321 5.1.4 and 5.1.5). */
#include "rrm/builder.h"

enum {
	RAR_WINDOW_MS = 10,
	CONTENTION_RESOLUTION_MS = 64,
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

/*
 * The PRACH slot. At 30 kHz it is the subframe's second; where the table has both, the first is not
 * received.
 */
static struct periodic prach_occasion(const struct prach_row *row, uint32_t mu)
{
	return (struct periodic){
		(uint16_t)(row->period_frames * slots_per_frame(mu)),
		(uint16_t)(row->frame * slots_per_frame(mu) + ((row->subframe + 1U) << mu) - 1)};
}

static bool is_always_uplink(const struct carrier *carrier, struct periodic when)
{
	for (uint32_t i = 0; i < carrier->tdd.slots; i++)
		if (!rrm_has_symbols(carrier, when.offset + i * when.period, UPLINK,
				     symbol_run(0, COMMON_PRACH_SYMBOLS)))
			return false;
	return true;
}

bool rrm_configure_prach(struct rrm_builder *builder)
{
	const struct common_config *config = &builder->config->common;
	struct carrier *carrier = &builder->rrm->carrier;
	struct common_channels *common = &carrier->common;

	common->prach_first_prb = builder->rrm->pusch_prbs.first;
	common->rar_window_slots = (uint8_t)(RAR_WINDOW_MS << common->mu);
	common->contention_slots = (uint16_t)(CONTENTION_RESOLUTION_MS << common->mu);
	if (carrier->is_tdd && config->prach_period_ms == 40)
		return rrm_refuse(builder, "common.prach_period_ms",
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
	return rrm_refuse(builder,
			  config->prach_subframe == CONFIG_AUTO ? "common.prach_period_ms"
								: "common.prach_subframe",
			  "every PRACH configuration of this kind misses the uplink slots; use a "
			  "period of 10 ms, "
			  "with a U slot at the end of subframe %s",
			  carrier->is_tdd ? "1, 2, 4, 7 or 9" : "1, 4 or 7");
}
