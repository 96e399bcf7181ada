#include "rrc/capability.h"

#include "rrc/capability_shape.h"

#define NEEDS(mark) (UINT64_C(1) << (mark))

enum {
	RAT_NR = 0,
	RAT_TYPES = 4,
	MOST_CONTAINERS = 8,
	SRS_PORTS_BITS = 2,
	READINGS = 3, /* feature sets come before the combinations that name them */

	/* What a simulated UE states. */
	RELEASE_16 = 1,
	MHZ_100 = 10,
	UP_TO_7_TBS = 2,
};

_Static_assert((int)CAP_MARKS <= SHAPE_MARKS, "a mask has a bit for each mark");

/* The fields that report each feature. */
static const uint64_t needs[FEATURE_COUNT] = {
	[FEATURE_RBG_BITMAP] = NEEDS(CAP_DYNAMIC_SWITCH),
	[FEATURE_INTERLEAVING] = NEEDS(CAP_INTERLEAVING),
	[FEATURE_CBG] = NEEDS(CAP_DL_CBG) | NEEDS(CAP_UL_CBG) | NEEDS(CAP_CBG_FLUSH),
	[FEATURE_UCI_ON_PUSCH] = NEEDS(CAP_ACK_ON_PUSCH),
	[FEATURE_MINI_SLOTS] = NEEDS(CAP_ANY_OCCASIONS) | NEEDS(CAP_DL_TBS_IN_A_SLOT) |
			       NEEDS(CAP_UL_TBS_IN_A_SLOT),
	[FEATURE_SRS] = NEEDS(CAP_SRS),
	[FEATURE_CSI_WITHOUT_PMI] = NEEDS(CAP_CSI_WITHOUT_PMI),
	[FEATURE_SEMI_PERSISTENT_CSI] = NEEDS(CAP_SEMI_PERSISTENT_CSI),
	[FEATURE_TWO_PUCCHS] = NEEDS(CAP_TWO_SHORT_PUCCHS) | NEEDS(CAP_LONG_AND_SHORT_PUCCH) |
			       NEEDS(CAP_TWO_OTHER_PUCCHS),
	[FEATURE_PDCCH_SPANS] = NEEDS(CAP_SPANS),
	[FEATURE_MULTIPLE_CORESETS] = NEEDS(CAP_MULTIPLE_CORESETS),
	[FEATURE_MANY_DCIS] = NEEDS(CAP_ANY_OCCASIONS),
	[FEATURE_SUB_SLOTS] = NEEDS(CAP_SUB_SLOTS),
	[FEATURE_PREEMPTION] = NEEDS(CAP_PREEMPTION),
	[FEATURE_TYPE_B_LENGTHS] = NEEDS(CAP_TYPE_B_LENGTHS),
	[FEATURE_UL_QAM256] = NEEDS(CAP_UL_QAM256),
	[FEATURE_LOW_SE] = NEEDS(CAP_DL_LOW_SE) | NEEDS(CAP_UL_LOW_SE) | NEEDS(CAP_LOW_SE_CQI),
	[FEATURE_MCS_C_RNTI] = NEEDS(CAP_DL_MCS_C_RNTI) | NEEDS(CAP_UL_MCS_C_RNTI),
	[FEATURE_DYNAMIC_BETA] = NEEDS(CAP_DYNAMIC_BETA),
	[FEATURE_SPS] = NEEDS(CAP_SPS),
	[FEATURE_SPS_PERIODS] = NEEDS(CAP_SPS_PERIODS) | NEEDS(CAP_GRANT_PERIODS),
	[FEATURE_CONFIGURED_GRANTS] = NEEDS(CAP_GRANT_TYPE_1) | NEEDS(CAP_GRANT_TYPE_2),
	[FEATURE_FULL_DCI_RELEASE] = NEEDS(CAP_SPS_RELEASE) | NEEDS(CAP_GRANT_RELEASE),
	[FEATURE_TWO_SYMBOL_PDSCH] = NEEDS(CAP_TYPE_B),
	[FEATURE_LONG_PUCCH] = NEEDS(CAP_FORMAT_3),
	[FEATURE_DRX] = NEEDS(CAP_LONG_DRX),
};

static const uint64_t processing_2 = NEEDS(CAP_DL_PROCESSING_2) | NEEDS(CAP_UL_PROCESSING_2);

struct ue_capability rrc_least_capability(void)
{
	return (struct ue_capability){feature_set_of_ue(0), .processing = 1, .max_layers = {1, 1}};
}

/* Finds the cell's band among the UE's, and the first band combination that has it. */
static bool follow_band(struct shape_notes *notes, uint32_t mark, uint32_t value, uint32_t item)
{
	if ((mark == CAP_BAND || mark == CAP_COMBINED_BAND) && value == notes->value[CAP_BAND])
		shape_note(notes, mark == CAP_BAND ? CAP_BAND_ITEM : CAP_BAND_POSITION, item);
	return mark != CAP_COMBINATION || shape_has(notes, CAP_BAND_POSITION);
}

static struct shape_notes notes_for(const struct carrier *carrier)
{
	struct shape_notes notes = {.accepts = follow_band};

	shape_note(&notes, (uint32_t)CAP_AT_15_KHZ + carrier->mu, 0);
	shape_note(&notes, CAP_BAND, MAX(carrier->band, 1U) - 1);
	return notes;
}

/* A feature is of no use without those that its word implies. */
static struct feature_set features_of(uint64_t present)
{
	uint64_t bits = 0, mandatory = feature_set_of_ue(0).bits;

	for (size_t feature = 0; feature < FEATURE_COUNT; feature++)
		bits |= (uint64_t) !(needs[feature] & ~present) << feature;
	for (size_t feature = 0; feature < FEATURE_FIRST_MANDATORY; feature++)
		if (feature_set_of_ue(FEATURE_BIT(feature)).bits & ~(bits | mandatory))
			bits &= ~FEATURE_BIT(feature);
	return (struct feature_set){bits};
}

static uint8_t layers_of(const struct shape_notes *notes, enum capability_mark mark, uint32_t least)
{
	return (uint8_t)(shape_has(notes, mark) ? least << MIN(notes->value[mark], 2U) : 1);
}

/* A layer needs an SRS port, and maxNumberSRS-Ports-PerResource ends supportedSRS-Resources. */
static uint8_t uplink_layers_of(const struct shape_notes *notes)
{
	uint8_t layers = layers_of(notes, CAP_UL_LAYERS, 1);

	if (!shape_has(notes, CAP_SRS))
		return layers;
	return (uint8_t)MIN(layers, 1U << (notes->value[CAP_SRS] & bit_run(0, SRS_PORTS_BITS)));
}

static struct ue_capability capability_of(const struct shape_notes *notes)
{
	return (struct ue_capability){
		.features = features_of(notes->present),
		.processing = processing_2 & ~notes->present ? 1 : 2,
		.max_layers = {[DOWNLINK] = layers_of(notes, CAP_DL_LAYERS, 2),
			       [UPLINK] = uplink_layers_of(notes)},
		.has_dl_qam256 = shape_has(notes, CAP_DL_QAM256),
		.has_short_am_sn = shape_has(notes, CAP_SHORT_AM_SN),
		.has_short_um_sn = shape_has(notes, CAP_SHORT_UM_SN),
		.has_long_um_sn = shape_has(notes, CAP_LONG_UM_SN),
	};
}

/* Leaves the reader within the NR container. False if there is none. */
static bool find_nr_container(struct per *per)
{
	for (uint32_t count = per_index(per, 0, MOST_CONTAINERS + 1); count > 0; count--) {
		uint32_t rat = per_extensible_index(per, 0, RAT_TYPES);
		struct per_open container = per_open(per);

		if (rat == RAT_NR)
			return !per->fault;
		per_close(per, container);
	}
	return false;
}

const char *rrc_read_capability(const uint8_t *bytes, size_t size, const struct carrier *carrier,
				struct ue_capability *capability)
{
	struct per container = per_reader(PER_UNALIGNED, bytes, size);
	struct shape_notes notes = notes_for(carrier);

	*capability = rrc_least_capability();
	if (!find_nr_container(&container))
		return container.fault;
	shape_note(&notes, carrier->is_tdd ? CAP_IN_TDD : CAP_IN_FDD, 0);
	shape_note(&notes, CAP_IN_FR1, 0);
	for (size_t i = 0; i < READINGS; i++) {
		struct per per = container;

		shape_code(&per, &capability_shape, &notes);
		if (per.fault)
			return per.fault;
	}
	*capability = capability_of(&notes);
	return NULL;
}

/* One band, with one feature set each way. */
static void note_one_carrier(struct shape_notes *notes, const struct ue_capability *capability,
			     const struct carrier *carrier)
{
	shape_note(notes, CAP_RELEASE, RELEASE_16);
	shape_note(notes, CAP_COMBINED_BAND, notes->value[CAP_BAND]);
	shape_note(notes, CAP_DL_SET, 1);
	shape_note(notes, CAP_UL_SET, 1);
	shape_note(notes, CAP_DL_CARRIER_SET, 0);
	shape_note(notes, CAP_UL_CARRIER_SET, 0);
	shape_note(notes, CAP_SPACING, carrier->mu);
	shape_note(notes, CAP_BANDWIDTH, MHZ_100);
	if (capability->max_layers[DOWNLINK] > 1)
		shape_note(notes, CAP_DL_LAYERS, highest_bit(capability->max_layers[DOWNLINK]) - 1);
	shape_note(notes, CAP_UL_LAYERS, highest_bit(capability->max_layers[UPLINK] | 1U));
	notes->value[CAP_SRS] = notes->value[CAP_UL_LAYERS];
	notes->value[CAP_DL_TBS_IN_A_SLOT] = notes->value[CAP_UL_TBS_IN_A_SLOT] = UP_TO_7_TBS;
}

size_t rrc_write_capability(const struct ue_capability *capability, const struct carrier *carrier,
			    uint8_t bytes[RRC_CAPABILITY_MAX_BYTES])
{
	struct per per = per_writer(PER_UNALIGNED, bytes, RRC_CAPABILITY_MAX_BYTES);
	struct shape_notes notes = notes_for(carrier);
	struct per_open container;

	note_one_carrier(&notes, capability, carrier);
	FOR_EACH_BIT(feature, capability->features.bits)
		notes.present |= needs[feature];
	notes.present |= (capability->processing == 2 ? processing_2 : 0) |
			 (uint64_t)capability->has_dl_qam256 << CAP_DL_QAM256 |
			 (uint64_t)capability->has_short_am_sn << CAP_SHORT_AM_SN |
			 (uint64_t)capability->has_short_um_sn << CAP_SHORT_UM_SN |
			 (uint64_t)capability->has_long_um_sn << CAP_LONG_UM_SN;
	per_index(&per, 1, MOST_CONTAINERS + 1);
	per_extensible_index(&per, RAT_NR, RAT_TYPES);
	container = per_open(&per);
	shape_code(&per, &capability_shape, &notes);
	per_close(&per, container);
	return per_finish(&per);
}
