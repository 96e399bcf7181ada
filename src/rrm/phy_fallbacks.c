/* What happens where a PHY or a UE class lacks a feature. */
#include <stdio.h>

#include "rrm/builder.h"
#include "util/log.h"

static const struct {
	enum feature feature;
	const char *text;
} fallbacks[] = {
	{FEATURE_RBG_BITMAP, "rbg-bitmap: each downlink grant is one contiguous run of RBGs"},
	{FEATURE_CBG, "cbg: a retransmission carries the whole block"},
	{FEATURE_INTERLEAVING, "interleaving: a UE without bitmaps gets no Dch"},
	{FEATURE_MINI_SLOTS, "mini-slots: urgent traffic gets whole slots"},
	{FEATURE_AMENDMENTS,
	 "amendments: urgent traffic waits for the next slot, and punctures nothing"},
	{FEATURE_MU_MIMO, "mu-mimo: no UEs are paired"},
	{FEATURE_SRS, "srs: uplink grants ignore where the channel is best"},
	{FEATURE_UCI_ON_PUSCH, "uci-on-pusch: all UCI goes on PUCCH, and PUSCH keeps clear of it"},
};

void rrm_log_fallbacks(const struct cell_config *config)
{
	for (size_t i = 0; i < COUNT_OF(fallbacks); i++)
		if (!feature_in(config->phy.features, fallbacks[i].feature))
			log_info("the PHY lacks %s", fallbacks[i].text);
}

void rrm_demand_feature(struct rrm_builder *builder, uint32_t class_index, enum feature feature,
			const char *what)
{
	const struct cell_config *config = builder->config;
	bool has_word = feature < FEATURE_FIRST_MANDATORY;
	char key[32] = "phy.features";

	if (rrm_has_feature(config, rrm_class(config, class_index), feature))
		return;
	builder->rrm->overreach[class_index].features.bits |= FEATURE_BIT(feature);
	if (feature_in(config->phy.features, feature))
		snprintf(key, sizeof(key), "ues.%u.features", class_index);
	if (has_word)
		rrm_warn(builder, key, "lacks %s, which %s needs; add it if the UEs have it",
			 feature_name(feature), what);
	else
		rrm_warn(builder, key, "oai rules out %s; change %s", feature_name(feature), what);
}

/* Without a capability, a UE has feature group 3-1 of TR 38.822. */
uint32_t rrm_dcis_per_slot(const struct cell_config *config, uint32_t class_index,
			   enum direction direction)
{
	const struct ue_class_config *ue_class = rrm_class(config, class_index);

	if (!rrm_has_feature(config, ue_class, FEATURE_SAME_SIZE_DCIS))
		return 1;
	if (rrm_has_feature(config, ue_class, FEATURE_MANY_DCIS))
		return UINT8_MAX;
	return direction == UPLINK && config->rrm->carrier.is_tdd ? 2 : 1;
}
