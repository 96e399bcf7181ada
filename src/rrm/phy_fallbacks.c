/* What each method becomes on a PHY that lacks a feature. */
#include "rrm/rrm.h"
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
