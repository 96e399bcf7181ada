#include "nr/feature.h"

enum {
	WORD_ALL = FEATURE_FIRST_MANDATORY,
	WORD_NONE,
	WORD_OAI,
};

_Static_assert(FEATURE_COUNT < 64 && WORD_OAI + 1 == FEATURE_WORDS, "a mask has a bit for each");

#define BELOW(feature) (FEATURE_BIT(feature) - 1)
#define MANDATORY (BELOW(FEATURE_COUNT) & ~BELOW(FEATURE_FIRST_MANDATORY))

/* What OpenAirInterface's UE and PHY can do together. */
#define OAI (FEATURE_BIT(FEATURE_UL_QAM256) | FEATURE_BIT(FEATURE_LOW_SE))

static const struct {
	const char *name;
	const char *capability; /* a UE needs each of these fields */
	uint64_t implied;	/* the features that the word brings with it */
} features[FEATURE_COUNT] = {
	[FEATURE_RBG_BITMAP] = {"rbg-bitmap", "dynamicSwitchRA-Type0-1-PDSCH"},
	[FEATURE_INTERLEAVING] = {"interleaving", "interleavingVRB-ToPRB-PDSCH"},
	[FEATURE_CBG] = {"cbg", "cbg-TransIndication-DL cbg-TransIndication-UL "
				"cbg-FlushIndication-DL"},
	[FEATURE_UCI_ON_PUSCH] = {"uci-on-pusch", "mux-HARQ-ACK-PUSCH-DiffSymbol"},
	[FEATURE_MINI_SLOTS] = {"mini-slots",
				"pdcch-MonitoringAnyOccasions "
				"pdsch-ProcessingType1-DifferentTB-PerSlot "
				"pusch-ProcessingType1-DifferentTB-PerSlot",
				FEATURE_BIT(FEATURE_PDCCH_SPANS) | FEATURE_BIT(FEATURE_SUB_SLOTS) |
					FEATURE_BIT(FEATURE_TWO_PUCCHS) |
					FEATURE_BIT(FEATURE_MULTIPLE_CORESETS) |
					FEATURE_BIT(FEATURE_MANY_DCIS)},
	[FEATURE_AMENDMENTS] = {"amendments", NULL, FEATURE_BIT(FEATURE_PREEMPTION)},
	[FEATURE_MU_MIMO] = {"mu-mimo"},
	[FEATURE_SRS] = {"srs", "supportedSRS-Resources"},
	[FEATURE_UL_MIMO] = {"ul-mimo", NULL, FEATURE_BIT(FEATURE_SRS)},
	[FEATURE_CSI_WITHOUT_PMI] = {"csi-without-pmi", "csi-ReportWithoutPMI"},
	[FEATURE_SEMI_PERSISTENT_CSI] = {"semi-persistent-csi", "sp-CSI-ReportPUCCH"},
	[FEATURE_TWO_PUCCHS] = {"two-pucchs",
				"onePUCCH-LongAndShortFormat twoPUCCH-AnyOthersInSlot "
				"twoPUCCH-F0-2-ConsecSymbols"},
	[FEATURE_PDCCH_SPANS] = {"pdcch-spans", "pdcch-Monitoring-r16"},
	[FEATURE_MULTIPLE_CORESETS] = {"multiple-coresets", "multipleCORESET"},
	[FEATURE_MANY_DCIS] = {"many-dcis", "pdcch-MonitoringAnyOccasions"},
	[FEATURE_SUB_SLOTS] = {"sub-slots", "multiPUCCH-r16"},
	[FEATURE_PREEMPTION] = {"preemption", "pre-EmptIndication-DL"},
	[FEATURE_TYPE_B_LENGTHS] = {"type-b-lengths", "typeB-PDSCH-length-r16"},
	[FEATURE_UL_QAM256] = {"ul-qam256", "pusch-256QAM"},
	[FEATURE_LOW_SE] = {"low-se", "dl-64QAM-MCS-TableAlt ul-64QAM-MCS-TableAlt cqi-TableAlt"},
	[FEATURE_MCS_C_RNTI] =
		{"mcs-c-rnti",
		 "dl-MCS-TableAlt-DynamicIndication ul-MCS-TableAlt-DynamicIndication",
		 FEATURE_BIT(FEATURE_LOW_SE)},
	[FEATURE_DYNAMIC_BETA] = {"dynamic-beta", "dynamicBetaOffsetInd-HARQ-ACK-CSI"},
	[FEATURE_SPS] = {"sps", "downlinkSPS"},
	[FEATURE_SPS_PERIODS] = {"sps-periods",
				 "extendedSPS-Periodicities-r16 extendedCG-Periodicities-r16",
				 FEATURE_BIT(FEATURE_SPS)},
	[FEATURE_CONFIGURED_GRANTS] = {"configured-grants",
				       "configuredUL-GrantType1 configuredUL-GrantType2"},
	[FEATURE_FULL_DCI_RELEASE] = {"full-dci-release",
				      "sps-ReleaseDCI-1-1-r16 type2-CG-ReleaseDCI-0-1-r16"},
	[FEATURE_SHORT_K] = {"a K1 or K2 below 3"},
	[FEATURE_INTERLEAVED_CORESET] = {"an interleaved dedicated CORESET"},
	[FEATURE_TWO_SYMBOL_PDSCH] = {"a PDSCH of two symbols", "pdsch-MappingTypeB"},
	[FEATURE_SAME_SIZE_DCIS] = {"two DCIs of one size in a slot"},
	[FEATURE_LONG_PUCCH] = {"PUCCH format 3", "pucch-F3-WithFH"},
	[FEATURE_FORMAT_2_ANYWHERE] =
		{"PUCCH format 2 that hops or starts off a multiple of 4 PRBs"},
	[FEATURE_SUBBAND_CSI] = {"subband CSI"},
	[FEATURE_SHARED_CSI_SLOT] = {"periodic CSI in the slot of a PUSCH or a HARQ-ACK"},
	[FEATURE_FALLBACK_DMRS] = {"an additional DMRS position other than 2 on PUSCH"},
	[FEATURE_ONE_CCE_PDCCH] = {"a PDCCH of one CCE"},
	[FEATURE_DRX] = {"DRX", "longDRX-Cycle"},
	[FEATURE_TRS] = {"TRS"},
};

const char *feature_name(enum feature feature)
{
	return features[feature].name;
}

const char *feature_capability(enum feature feature)
{
	return features[feature].capability;
}

const char *feature_word(size_t index)
{
	static const char *const sets[] = {"all", "none", "oai"};

	return index < WORD_ALL ? features[index].name : sets[index - WORD_ALL];
}

struct feature_set feature_set_of_ue(uint64_t words)
{
	uint64_t bits = words & FEATURE_BIT(WORD_OAI) ? OAI : MANDATORY;

	for (size_t i = 0; i < WORD_ALL; i++)
		if (words & (FEATURE_BIT(i) | FEATURE_BIT(WORD_ALL)))
			bits |= FEATURE_BIT(i) | features[i].implied;
	return (struct feature_set){bits};
}

/* A PHY takes away nothing that depends on the UE alone, except that `oai` speaks for both. */
struct feature_set feature_set_of_phy(uint64_t words)
{
	struct feature_set set = feature_set_of_ue(words);

	if (!(words & FEATURE_BIT(WORD_OAI)))
		set.bits |= BELOW(FEATURE_COUNT) & ~BELOW(FEATURE_FIRST_OF_UE);
	return set;
}
