/* The PRACH configuration, and the windows of random access (TS 38.321 5.1.4 and 5.1.5). */
#include "rrm/builder.h"

enum {
	RAR_WINDOW_MS = 10,
	CONTENTION_RESOLUTION_MS = 64,
	DEFAULT_PERIOD_MS = 10,
	HARQ_ACK_EDGE_PRBS = 4, /* a resource set of eight that hop between the edges */
};

/* What `auto` chooses from, in order: format B4 from symbol 0 of one subframe. */
static const uint8_t tdd_indices[] = {159, 157, 158, 156, 155, 148, 146, 145, 0};
static const uint8_t fdd_indices[] = {210, 209, 211, 207, 206, 208, 203, 201, 199, 0};

static bool try_index(struct carrier *carrier, uint32_t index)
{
	carrier->common.prach.index = (uint16_t)index;
	return prach_derive(&carrier->common.prach, carrier) > 0;
}

/* Whether no period goes without an occasion, as it could under a TDD pattern of 4 or 20 ms. */
static bool fills_every_period(struct carrier *carrier, uint32_t index)
{
	const struct prach_config *prach = &carrier->common.prach;
	uint32_t frame_slots = slots_per_frame(carrier->mu), frames = 0;

	try_index(carrier, index);
	for (uint32_t slot = 0; slot < prach->cycle_slots; slot++)
		frames |= (uint32_t)(prach->slots[slot].occasions > 0) << slot / frame_slots;
	return count_bits(frames) * prach->row.period_frames == PRACH_CYCLE_FRAMES;
}

/* The most slots from one occasion to the next. There must be an occasion. */
static uint32_t longest_wait_slots(const struct prach_config *prach)
{
	uint32_t longest = 0, wait = 0;

	for (uint32_t slot = 0; slot < 2U * prach->cycle_slots; slot++) {
		wait++;
		longest = MAX(longest, wait);
		if (prach->slots[slot % prach->cycle_slots].occasions)
			wait = 0;
	}
	return longest;
}

/*
 * What counts against a configuration, in this order: the periods that a UE may wait beyond the
 * default one, another format than B4, and the symbols and PRBs that it takes from the uplink.
 */
static uint64_t cost_of(const struct prach_config *prach)
{
	uint64_t periods =
		div_ceil(longest_wait_slots(prach), (uint32_t)DEFAULT_PERIOD_MS << prach->mu);
	uint64_t symbols = 0;

	for (uint32_t slot = 0; slot < prach->cycle_slots; slot++)
		symbols += count_bits(prach->slots[slot].symbols);
	return (2 * periods + (prach->row.format != PRACH_B4)) << 32 | symbols * prach->prbs.count;
}

/* For a pattern that no single subframe suits: the best of the whole table. */
static bool search_table(struct rrm_builder *builder)
{
	struct carrier *carrier = &builder->rrm->carrier;
	uint64_t least = UINT64_MAX;
	uint32_t best = 0;

	for (uint32_t index = 0; prach_row(carrier->is_tdd, index); index++) {
		uint64_t cost =
			try_index(carrier, index) ? cost_of(&carrier->common.prach) : UINT64_MAX;

		if (cost < least) {
			least = cost;
			best = index;
		}
	}
	return try_index(carrier, best) ||
	       rrm_refuse(builder, "common.prach_index",
			  "no PRACH fits the uplink symbols; give cell.tdd a U slot");
}

static bool choose_index(struct rrm_builder *builder)
{
	const struct common_config *config = &builder->config->common;
	struct carrier *carrier = &builder->rrm->carrier;
	bool any_subframe = config->prach_subframe == CONFIG_AUTO;

	if (carrier->is_tdd && config->prach_period_ms == 40)
		return rrm_refuse(builder, "common.prach_period_ms",
				  "TDD has no such PRACH from a slot's first symbol; use 20 or 80");
	for (const uint8_t *index = carrier->is_tdd ? tdd_indices : fdd_indices; *index; index++) {
		const struct prach_row *row = prach_row(carrier->is_tdd, *index);

		if (10 * row->period_frames == config->prach_period_ms &&
		    (any_subframe || row->subframes >> config->prach_subframe & 1) &&
		    fills_every_period(carrier, *index))
			return true;
	}
	if (any_subframe && config->prach_period_ms == DEFAULT_PERIOD_MS)
		return search_table(builder);
	return rrm_refuse(
		builder, any_subframe ? "common.prach_period_ms" : "common.prach_subframe",
		"every PRACH configuration of this kind misses the uplink slots; set "
		"common.prach_index, remove this key, or use a period of 10 ms, with a U slot at "
		"the end of subframe %s",
		carrier->is_tdd ? "1, 2, 4, 7 or 9" : "1, 4 or 7");
}

static bool refuse_invalid(struct rrm_builder *builder, uint32_t index)
{
	struct carrier *carrier = &builder->rrm->carrier;

	for (uint32_t step = 2; step < 2 * (PRACH_LAST_INDEX + 1); step++) {
		uint32_t near = step % 2 ? index + step / 2 : index - step / 2;

		if (prach_row(carrier->is_tdd, near) && try_index(carrier, near))
			return rrm_refuse(builder, "common.prach_index",
					  "every occasion of %u meets the downlink; change "
					  "cell.tdd, or use %u, the nearest that fits",
					  index, near);
	}
	return rrm_refuse(builder, "common.prach_index",
			  "no PRACH fits the uplink symbols; give cell.tdd a U slot");
}

static bool use_stated_index(struct rrm_builder *builder)
{
	const struct common_config *config = &builder->config->common;
	struct carrier *carrier = &builder->rrm->carrier;
	uint32_t index = (uint32_t)config->prach_index;

	if (config->prach_subframe != CONFIG_AUTO || config->prach_period_ms != DEFAULT_PERIOD_MS)
		return rrm_refuse(builder, "common.prach_index",
				  "it sets the period and the subframes; remove "
				  "common.prach_period_ms and common.prach_subframe");
	if (!prach_row(carrier->is_tdd, index))
		return rrm_refuse(builder, "common.prach_index",
				  "FDD has no index %u; use 0 to 255", index);
	return try_index(carrier, index) || refuse_invalid(builder, index);
}

/*
 * The PRACH lies inside the CSI reports. If it shares symbols with SR and HARQ-ACK, it lies inside
 * those too; and if it does so in all their slots, in the middle, which HARQ-ACK reaches last.
 */
static uint32_t first_prb(const struct rrm_config *rrm)
{
	const struct prach_config *prach = &rrm->carrier.common.prach;
	uint32_t middle = (uint32_t)MAX(rrm->carrier.prbs - prach->prbs.count, 0) / 2;
	uint32_t fixed = MAX(rrm_fixed_edge_prbs(rrm), (uint32_t)COMMON_ACK_EDGE_PRBS);
	uint32_t shared = 0, clear = 0, wanted;

	for (uint32_t slot = 0; slot < prach->cycle_slots; slot++) {
		if (prach->slots[slot].symbols >> RRM_PUCCH_START)
			shared++;
		else
			clear += rrm_has_pucch(&rrm->carrier, slot);
	}
	if (!shared)
		return rrm->pusch_prbs.first;
	wanted = clear ? MIN(rrm_fixed_edge_prbs(rrm) + HARQ_ACK_EDGE_PRBS, middle) : middle;
	return MAX(MAX(wanted, fixed), (uint32_t)rrm->pusch_prbs.first);
}

static bool place(struct rrm_builder *builder)
{
	struct carrier *carrier = &builder->rrm->carrier;
	struct prb_run *prbs = &carrier->common.prach.prbs;

	prbs->first = (uint16_t)first_prb(builder->rrm);
	return builder->config->common.prach_index == CONFIG_AUTO ||
	       2 * prbs->first + prbs->count <= carrier->prbs ||
	       rrm_refuse(builder, "common.prach_index",
			  "its %u PRBs do not fit between the PUCCH's %u at each edge; widen the "
			  "band, or use another format",
			  prbs->count, prbs->first);
}

static bool has_slot_for_msg3(const struct carrier *carrier)
{
	struct tdra msg3 = common_pusch_tdra(&carrier->common, 0);

	for (uint32_t slot = 0; slot < carrier->tdd.slots; slot++)
		if (!(tdra_symbols(&msg3) & ~carrier_symbols(carrier, (struct slot){slot}, UPLINK)))
			return true;
	return !carrier->is_tdd;
}

/* A PRACH may fit a special slot, but Msg3 does not. A stated index runs as stated. */
static bool check_msg3(struct rrm_builder *builder)
{
	static const char fault[] = "no slot has room for Msg3, so no UE can attach; add a U slot";

	if (has_slot_for_msg3(&builder->rrm->carrier))
		return true;
	if (builder->config->common.prach_index == CONFIG_AUTO)
		return rrm_refuse(builder, "cell.tdd.pattern", "%s", fault);
	rrm_warn(builder, "cell.tdd.pattern", "%s", fault);
	return true;
}

bool rrm_configure_prach(struct rrm_builder *builder)
{
	const struct common_config *config = &builder->config->common;
	struct carrier *carrier = &builder->rrm->carrier;
	struct common_channels *common = &carrier->common;
	uint32_t last_root;

	common->rar_window_slots = (uint8_t)(RAR_WINDOW_MS << common->mu);
	common->contention_slots = (uint16_t)(CONTENTION_RESOLUTION_MS << common->mu);
	common->first_k2 = MAX(carrier->min_k2, 1);
	common->prach.root = config->prach_root;
	common->prach.zone = config->prach_zone;
	if (!(config->prach_index == CONFIG_AUTO ? choose_index(builder)
						 : use_stated_index(builder)))
		return false;
	last_root = prach_length(common->prach.row.format) - 2;
	if (config->prach_root > last_root)
		return rrm_refuse(builder, "common.prach_root",
				  "a short format has no root %u; use 0 to %u", config->prach_root,
				  last_root);
	return place(builder) && check_msg3(builder);
}
