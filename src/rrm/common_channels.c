/* CORESET 0, SIB1, the other system information and paging. */
#include <stdio.h>

#include "nr/coreset_zero.h"
#include "rrm/builder.h"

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
static uint32_t room_bytes(const struct rrm_builder *builder, uint32_t slot, uint32_t period)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	const struct common_channels *common = &carrier->common;
	uint32_t least = UINT32_MAX, mcs = 0;

	while (common->table->entry[mcs + 1].qm == 2)
		mcs++;
	for (struct slot at = {slot}; at.count < (int64_t)MAX(period, 640U); at.count += period) {
		uint32_t symbols = carrier_symbols(carrier, at, DOWNLINK) &
				   ~bit_run(0, builder->pdcch_symbols),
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

static bool refuse_size(struct rrm_builder *builder, const char *key, uint32_t bytes, uint32_t room)
{
	return rrm_refuse(builder, key,
			  "%u bytes do not fit the %u that its slots hold; shorten it, or widen "
			  "the band or the downlink",
			  bytes, room);
}

/*
 * SIB1's slot. searchSpaceZero 0 (TS 38.213 table 13-11) has slots 0 and 1 of even frames; the
 * first has the SSB.
 */
static bool configure_sib1(struct rrm_builder *builder)
{
	const struct common_config *config = &builder->config->common;
	struct common_channels *common = &builder->rrm->carrier.common;
	uint32_t period = (uint32_t)config->sib1_period_ms << common->mu;
	uint32_t room[] = {room_bytes(builder, 0, period), room_bytes(builder, 1, period)};

	common->sib1 = (struct periodic){(uint16_t)period, room[1] >= room[0]};
	return config->sib1.size <= room[common->sib1.offset] ||
	       refuse_size(builder, "common.sib1", config->sib1.size, room[common->sib1.offset]);
}

static bool configure_si(struct rrm_builder *builder, uint32_t index)
{
	const struct si_config *si = &builder->config->common.si[index];
	struct common_channels *common = &builder->rrm->carrier.common;
	uint32_t period = si->period_frames * slots_per_frame(common->mu),
		 window = common->si_window_slots, most = 0;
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
	for (uint32_t slot = index * window; slot < (index + 1) * window; slot++)
		if (!slot_is_due((struct slot){slot}, common->sib1))
			most = MAX(most, room_bytes(builder, slot, period));
	return si->message.size <= most || refuse_size(builder, key, si->message.size, most);
}

static void configure_paging(struct rrm_builder *builder)
{
	struct common_channels *common = &builder->rrm->carrier.common;
	uint32_t frame = slots_per_frame(common->mu);

	common->paging_frames = builder->config->common.paging_frames;
	for (uint32_t slot = 2; slot < frame; slot++) {
		if (room_bytes(builder, slot, frame) > common->paging_bytes) {
			common->paging_slot = (uint8_t)slot;
			common->paging_bytes = (uint16_t)room_bytes(builder, slot, frame);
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
	for (size_t i = 0; i < config->ue_class_count; i++)
		if (!rrm_is_c_rnti(builder->rrm, config->ue_classes[i].rnti))
			return rrm_refuse(
				builder, "ues",
				"RNTIs up to 0x%04x answer preambles; start \"%s\" above them",
				SLOT_SYMBOLS * slots_per_frame(carrier->mu),
				config->ue_classes[i].name);
	return true;
}
