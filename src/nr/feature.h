/* What a PHY or a UE can do, and the words for it in a file. */
#pragma once

#include "util/base.h"

/* feature.c has each one's word and its field in TS 38.306. */
enum feature {
	/* The PHY and the UE must both have these. */
	FEATURE_RBG_BITMAP,
	FEATURE_INTERLEAVING,
	FEATURE_CBG,
	FEATURE_UCI_ON_PUSCH,
	FEATURE_MINI_SLOTS,
	FEATURE_AMENDMENTS,
	FEATURE_MU_MIMO,
	FEATURE_SRS,
	FEATURE_UL_MIMO, /* a PUSCH of several layers in NR, and an SRS of as many ports */

	/* These depend on the UE alone. */
	FEATURE_CSI_WITHOUT_PMI,
	FEATURE_SEMI_PERSISTENT_CSI,
	FEATURE_TWO_PUCCHS,
	FEATURE_PDCCH_SPANS,
	FEATURE_MULTIPLE_CORESETS,
	FEATURE_MANY_DCIS, /* in a slot: beyond one downlink DCI and one uplink DCI, or two in TDD
			    */
	FEATURE_SUB_SLOTS,
	FEATURE_PREEMPTION,
	FEATURE_TYPE_B_LENGTHS, /* of a PDSCH, other than 2, 4 and 7 */
	FEATURE_UL_QAM256,
	FEATURE_LOW_SE,
	FEATURE_MCS_C_RNTI,
	FEATURE_DYNAMIC_BETA,
	FEATURE_SPS,
	FEATURE_SPS_PERIODS, /* other than those of Release 15 */
	FEATURE_CONFIGURED_GRANTS,
	FEATURE_FULL_DCI_RELEASE, /* by DCI 1_1 and 0_1 */

	/* Every standard UE has these, so they have no word. OpenAirInterface's UE lacks them. */
	FEATURE_SHORT_K, /* K1 and K2 below FEATURE_LONG_K_SLOTS */
	FEATURE_INTERLEAVED_CORESET,
	FEATURE_TWO_SYMBOL_PDSCH,
	FEATURE_SAME_SIZE_DCIS, /* in one slot */
	FEATURE_LONG_PUCCH,
	FEATURE_FORMAT_2_ANYWHERE, /* PUCCH format 2 that hops, or starts off a multiple of 4 PRBs
				    */
	FEATURE_SUBBAND_CSI,
	FEATURE_SHARED_CSI_SLOT, /* a periodic report in the slot of a PUSCH or a HARQ-ACK */
	FEATURE_FALLBACK_DMRS,	 /* DCI 0_0 ignores dmrs-AdditionalPosition: TS 38.214 6.2.2 */
	FEATURE_ONE_CCE_PDCCH,
	FEATURE_DRX,
	FEATURE_TRS,

	FEATURE_COUNT,
	FEATURE_FIRST_OF_UE = FEATURE_CSI_WITHOUT_PMI,
	FEATURE_FIRST_MANDATORY = FEATURE_SHORT_K,
};

enum {
	FEATURE_LONG_K_SLOTS = 3,
	FEATURE_WORDS = FEATURE_FIRST_MANDATORY + 3, /* with all, none and oai */
};

struct feature_set {
	uint64_t bits;
};

#define FEATURE_BIT(feature) (UINT64_C(1) << (feature))

static inline bool feature_in(struct feature_set set, enum feature feature)
{
	return set.bits & FEATURE_BIT(feature);
}

static inline struct feature_set feature_common(struct feature_set a, struct feature_set b)
{
	return (struct feature_set){a.bits & b.bits};
}

/* The word of an optional feature, or the name of a mandatory one. */
const char *feature_name(enum feature feature);

/* Where a UE's capability message reports it, TS 38.306; NULL if no field does. */
const char *feature_capability(enum feature feature);

/* One of the FEATURE_WORDS words that a list of features can hold. */
const char *feature_word(size_t index);

/* What a list gives a UE or a PHY. Bit i of `words` stands for feature_word(i). */
struct feature_set feature_set_of_ue(uint64_t words);
struct feature_set feature_set_of_phy(uint64_t words);
