/* CORESET 0, SIB1, the other system information and paging. */
#include <stdio.h>

#include "nr/coreset_zero.h"
#include "rrm/builder.h"

enum {
	MSG4_OTHER_BYTES = 10 /* the contention resolution CE, and two subheaders */
};

static void configure_coreset_zero(struct carrier *carrier)
{
	struct common_channels *common = &carrier->common;

	coreset_zero_of(carrier, &carrier->ssb, carrier->ssb.coreset_zero, &common->coreset);
	common->space = (struct search_space){0, 0, true, true, 1, {0}};
	for (uint32_t level = 2; level < PDCCH_LEVELS; level++)
		common->space.candidates[level] =
			(uint8_t)(coreset_cces(&common->coreset) >> level);
}

/* The largest TB of the common PDSCH with QPSK, in the occasion that has least room. */
static uint32_t room_bytes(const struct carrier *carrier, uint32_t prbs, uint32_t slot,
			   uint32_t period)
{
	const struct common_channels *common = &carrier->common;
	uint32_t least = UINT32_MAX, mcs = 0;

	while (common->table->entry[mcs + 1].qm == 2)
		mcs++;
	for (struct slot at = {slot}; at.count < (int64_t)MAX(period, 640U); at.count += period) {
		uint32_t symbols = carrier_symbols(carrier, at, DOWNLINK) &
				   ~bit_run(0, common->coreset.symbols),
			 most = 0;

		symbols &= slot_is_due(at, carrier->ssb.when) ? ~(uint32_t)carrier->ssb.symbols
							      : UINT32_MAX;
		symbols &= slot_is_due(at, carrier->csi_rs.when) ? ~(1U << carrier->csi_rs.symbol)
								 : UINT32_MAX;
		for (const struct tdra *tdra = common_pdsch_tdras;
		     tdra < common_pdsch_tdras + COMMON_PDSCH_TDRAS; tdra++)
			if (!(tdra_symbols(tdra) & ~symbols))
				most = MAX(most,
					   common_tbs_bytes(common, DOWNLINK, tdra, prbs, mcs));
		least = MIN(least, most);
	}
	return least;
}

static bool refuse_size(struct rrm_builder *builder, const char *key, uint32_t bytes, uint32_t room)
{
	return rrm_refuse(builder, key,
			  "%u bytes do not fit the %u that its slots hold; shorten it, or widen "
			  "the band or the downlink",
			  bytes, room);
}

/* SIB1's slot: the roomier of the two that searchSpaceZero gives in even frames. */
static uint32_t choose_sib1_slot(struct carrier *carrier, uint32_t search_space_zero)
{
	struct common_channels *common = &carrier->common;
	uint32_t first = coreset_zero_first_slot(search_space_zero, carrier->mu);
	uint32_t room[] = {
		room_bytes(carrier, common->coreset.prbs.count, first, common->sib1.period),
		room_bytes(carrier, common->coreset.prbs.count, first + 1, common->sib1.period)};

	carrier->ssb.search_space_zero = (uint8_t)search_space_zero;
	common->sib1.offset = (uint16_t)(first + (room[1] >= room[0]));
	return MAX(room[0], room[1]);
}

static bool is_search_space_downlink(const struct carrier *carrier)
{
	uint32_t first = coreset_zero_first_slot(carrier->ssb.search_space_zero, carrier->mu);
	uint16_t symbols = symbol_run(0, carrier->common.coreset.symbols);

	return rrm_has_symbols(carrier, first, DOWNLINK, symbols) &&
	       rrm_has_symbols(carrier, first + 1, DOWNLINK, symbols);
}

/* The first searchSpaceZero with room for SIB1: if possible, one with two downlink slots. */
static bool configure_sib1(struct rrm_builder *builder)
{
	const struct common_config *config = &builder->config->common;
	struct carrier *carrier = &builder->rrm->carrier;
	uint32_t most = 0;

	carrier->common.sib1.period = (uint16_t)(config->sib1_period_ms << carrier->mu);
	for (uint32_t pass = 0; pass < 2; pass++) {
		for (uint32_t index = 0; index <= CORESET_ZERO_LAST_SPACE; index += 2) {
			uint32_t room = choose_sib1_slot(carrier, index);

			if (config->sib1.size <= room &&
			    (pass || is_search_space_downlink(carrier)))
				return true;
			most = MAX(most, room);
		}
	}
	return refuse_size(builder, "common.sib1", config->sib1.size, most);
}

/* The room in the best of `slots` slots from `first` that SIB1 leaves free. */
static uint32_t window_room_bytes(const struct carrier *carrier, uint32_t prbs, uint32_t first,
				  uint32_t slots, uint32_t period)
{
	uint32_t most = 0;

	for (uint32_t slot = first; slot < first + slots; slot++)
		if (!slot_is_due((struct slot){slot}, carrier->common.sib1))
			most = MAX(most, room_bytes(carrier, prbs, slot, period));
	return most;
}

static bool configure_si(struct rrm_builder *builder, uint32_t index)
{
	const struct si_config *si = &builder->config->common.si[index];
	struct common_channels *common = &builder->rrm->carrier.common;
	uint32_t period = si->period_frames * slots_per_frame(common->mu),
		 window = common->si_window_slots, most;
	char key[64];

	snprintf(key, sizeof(key), "common.system_information.%u", index);
	common->si_period_frames[common->si_count++] = si->period_frames;
	if (!si->message.size)
		return rrm_refuse(builder, key, "has no message; add its bytes in hexadecimal");
	if (builder->config->common.si_count * window > period)
		return rrm_refuse(builder, key,
				  "its period of %u slots cannot hold every message's window; "
				  "lengthen it, or shorten common.si_window_slots",
				  period);
	most = window_room_bytes(&builder->rrm->carrier, common->coreset.prbs.count, index * window,
				 window, period);
	return si->message.size <= most || refuse_size(builder, key, si->message.size, most);
}

/* The roomiest monitoring occasion after SIB1's slots. A TDD pattern repeats after two frames. */
static void configure_paging(struct rrm_builder *builder)
{
	struct carrier *carrier = &builder->rrm->carrier;
	struct common_channels *common = &carrier->common;
	uint32_t frame = slots_per_frame(common->mu), prbs = common->coreset.prbs.count;

	common->paging_frames = builder->config->common.paging_frames;
	for (uint32_t occasion = 0; occasion < frame; occasion++) {
		uint8_t even = common_paging_slot(carrier, 0, occasion);
		uint8_t odd = common_paging_slot(carrier, 1, occasion);
		uint32_t bytes;

		if (even < 2 || even == frame || odd == frame)
			continue;
		bytes = MIN(window_room_bytes(carrier, prbs, even, 1, 2 * frame),
			    window_room_bytes(carrier, prbs, frame + odd, 1, 2 * frame));
		if (bytes > common->paging_bytes) {
			common->paging_occasion = (uint8_t)occasion;
			common->paging_slots[0] = even;
			common->paging_slots[1] = odd;
			common->paging_bytes = (uint16_t)bytes;
		}
	}
}

bool rrm_configure_common(struct rrm_builder *builder)
{
	const struct cell_config *config = builder->config;
	struct carrier *carrier = &builder->rrm->carrier;

	if (!config->common.sib1.size)
		return !config->common.si_count ||
		       rrm_refuse(builder, "common.system_information",
				  "it is announced by SIB1; add common.sib1");
	carrier->common = (struct common_channels){
		.enabled = true,
		.mu = carrier->mu,
		.prbs = carrier->prbs,
		.table = &mcs_tables[config->profile == PROFILE_NR ? MCS_QAM64 : MCS_EMBB4],
		.si_window_slots = config->common.si_window_slots,
	};
	configure_coreset_zero(carrier);
	if (!configure_sib1(builder) || !rrm_configure_prach(builder))
		return false;
	for (uint32_t i = 0; i < config->common.si_count; i++)
		if (!configure_si(builder, i))
			return false;
	configure_paging(builder);
	for (size_t i = 0; !config->f1.enabled && i < rrm_class_count(config); i++)
		if (!rrm_is_c_rnti(builder->rrm, rrm_class(config, i)->rnti))
			return rrm_refuse(
				builder, "ues",
				"RNTIs up to 0x%04x answer preambles; start \"%s\" above them",
				SLOT_SYMBOLS * slots_per_frame(carrier->mu),
				rrm_class(config, i)->name);
	return true;
}

bool rrm_common_messages_fit(const struct cell_config *config, const struct carrier *carrier,
			     uint32_t prbs)
{
	const struct common_channels *common = &carrier->common;
	uint32_t frame = slots_per_frame(common->mu), window = common->si_window_slots;

	for (uint32_t i = 0; i < common->si_count; i++)
		if (config->common.si[i].message.size >
		    window_room_bytes(carrier, prbs, i * window, window,
				      common->si_period_frames[i] * frame))
			return false;
	return config->common.sib1.size <=
		       room_bytes(carrier, prbs, common->sib1.offset, common->sib1.period) &&
	       config->common.setup.size + (uint32_t)MSG4_OTHER_BYTES <=
		       window_room_bytes(carrier, prbs, 0, 2 * frame, 2 * frame);
}
