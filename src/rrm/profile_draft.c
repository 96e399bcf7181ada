#include "rrm/profile_draft.h"

#include <stdio.h>

#include "rrm/builder.h"

enum {
	/* Without CSI reports an idle UE is not heard, so it has as long as NAS waits (T3560). */
	INTERIM_SILENCE_MS = 6000,
};

/* The features of a UE that may be used. Sub-slots would move the HARQ-ACK of fallback DCIs. */
static struct feature_set usable_features(const struct cell_config *config,
					  struct feature_set features)
{
	features = feature_common(features, config->f1.ue_features);
	features.bits &= ~FEATURE_BIT(FEATURE_SUB_SLOTS);
	if (!feature_in(features, FEATURE_MULTIPLE_CORESETS) ||
	    !feature_in(features, FEATURE_MANY_DCIS))
		features.bits &= ~FEATURE_BIT(FEATURE_MINI_SLOTS);
	return features;
}

void draft_begin(struct rrm_profile *draft, const struct cell_config *config,
		 const struct ue_capability *capability)
{
	draft->is_interim = draft->drx_follows_short_csi = false;
	draft->ue_class = (struct ue_class_config){
		.processing = 1,
		.features = usable_features(config, capability->features),
		.services = draft->services,
		.attach = ATTACH_RANDOM_ACCESS,
		.silence_ms = config->f1.silence_ms,
		.max_ul_layers =
			CLAMP(capability->max_layers[UPLINK], 1, rrm_most_srs_ports(config)),
		.stated = {.pxsch = {{.dmrs_additional = CONFIG_AUTO},
				     {.dmrs_additional = CONFIG_AUTO}},
			   .max_layers = CLAMP(capability->max_layers[DOWNLINK], 1,
					       config->carrier.layers[DOWNLINK]),
			   .pucch_rate_x100 = RRM_PUCCH_RATE_X100,
			   .pucch_hopping_id = CONFIG_AUTO,
			   .csi_quantity = CSI_CQI},
	};
	draft_add_srb(draft, config, LCID_SRB1);
}

void draft_begin_interim(struct rrm_profile *draft, const struct cell_config *config)
{
	struct ue_capability least = rrc_least_capability();

	least.features.bits &= ~(FEATURE_BIT(FEATURE_FIRST_MANDATORY) - 1);
	draft_begin(draft, config, &least);
	draft->is_interim = true;
	draft->ue_class.stated.csi_quantity = CSI_NONE;
	if (config->f1.silence_ms)
		draft->ue_class.silence_ms = MAX(config->f1.silence_ms, INTERIM_SILENCE_MS);
}

void draft_add_srb(struct rrm_profile *draft, const struct cell_config *config, uint8_t lcid)
{
	uint8_t service = config->f1.signalling_service;

	draft_add_bearer(draft, (struct bearer_config){.service = service, .lcid = lcid},
			 &config->services[service]);
}

void draft_add_bearer(struct rrm_profile *draft, struct bearer_config bearer,
		      const struct service_config *service)
{
	struct bearer_config *bearers = draft->ue_class.bearers;
	size_t at = draft->ue_class.bearer_count++;

	for (; at > 0 && bearers[at - 1].lcid > bearer.lcid; at--) {
		bearers[at] = bearers[at - 1];
		draft->services[at] = draft->services[at - 1];
	}
	for (size_t direction = 0; direction < DIRECTIONS; direction++)
		bearer.expected[direction] =
			(struct expected_traffic){ARRIVALS_PERIODIC, service->expected.bytes,
						  service->expected.per_second, -1};
	bearers[at] = bearer;
	draft->services[at] = *service;
}

static bool has(const struct rrm_profile *draft, const struct cell_config *config,
		enum feature feature)
{
	return rrm_has_feature(config, &draft->ue_class, feature);
}

/*
 * qam64lowse comes only by the MCS-C-RNTI. As the configured table it would change the meaning of
 * the fallback DCIs: TS 38.214 5.1.3.1.
 */
static bool can_use_table(const struct rrm_profile *draft, const struct cell_config *config,
			  const struct ue_capability *capability,
			  const struct service_config *service)
{
	if (service->mcs_table->id == MCS_QAM64_LOWSE)
		return has(draft, config, FEATURE_LOW_SE) && has(draft, config, FEATURE_MCS_C_RNTI);
	if (service->mcs_table->id != MCS_QAM256)
		return true;
	return !draft->is_interim && capability->has_dl_qam256 &&
	       (has(draft, config, FEATURE_UL_QAM256) ||
		(service->mcs == CONFIG_AUTO && !service->grant_free));
}

static void use_qam64(struct service_config *service)
{
	service->mcs_table = &mcs_tables[MCS_QAM64];
	service->mcs = CONFIG_AUTO;
}

static bool can_take_qam256(const struct service_config *service)
{
	return service->mcs_table->id == MCS_QAM64 && service->mcs == CONFIG_AUTO &&
	       !service->grant_free;
}

/*
 * Beside qam256 only fallback DCIs select qam64, and a DU has none for mini-slots, so such a bearer
 * rules qam256 out. Others take it where one has it, since all UEs share the few candidates of the
 * fallback search space.
 */
static void fit_tables(struct rrm_profile *draft, const struct cell_config *config,
		       const struct ue_capability *capability)
{
	struct service_config *end = draft->services + draft->ue_class.bearer_count;
	bool wants_qam256 = false, bars_qam256 = false;

	for (struct service_config *service = draft->services; service < end; service++) {
		if (!can_use_table(draft, config, capability, service))
			use_qam64(service);
		wants_qam256 |= service->mcs_table->id == MCS_QAM256;
		bars_qam256 |= service->mini_slot && service->mcs_table->id == MCS_QAM64;
	}
	for (size_t i = 0; wants_qam256 && i < draft->ue_class.bearer_count; i++) {
		if (bars_qam256 && draft->services[i].mcs_table->id == MCS_QAM256)
			use_qam64(&draft->services[i]);
		if (!bars_qam256 && can_take_qam256(&draft->services[i]))
			draft->services[i].mcs_table = &mcs_tables[MCS_QAM256];
	}
}

static void fit_mini_slots(struct rrm_profile *draft, const struct cell_config *config)
{
	for (size_t i = 0; i < draft->ue_class.bearer_count; i++) {
		uint8_t *symbols = &draft->services[i].mini_slot;

		if (!has(draft, config, FEATURE_MINI_SLOTS) ||
		    (*symbols == 2 && !has(draft, config, FEATURE_TWO_SYMBOL_PDSCH)))
			*symbols = 0;
	}
}

/* One bearer at most is grant-free. The others get dynamic grants. */
static void fit_grant_free(struct rrm_profile *draft, const struct cell_config *config,
			   bool has_sps_place)
{
	bool is_free = has_sps_place && !rrm_mini_slot_symbols(config, &draft->ue_class);

	for (size_t i = 0; i < draft->ue_class.bearer_count; i++) {
		struct service_config *service = &draft->services[i];

		service->grant_free = service->grant_free && is_free &&
				      rrm_can_be_grant_free(config, &draft->ue_class, service);
		is_free = is_free && !service->grant_free;
	}
}

bool draft_is_grant_free(const struct rrm_profile *draft)
{
	for (size_t i = 0; i < draft->ue_class.bearer_count; i++)
		if (draft->services[i].grant_free)
			return true;
	return false;
}

/* DRX starts with the first DRB, and never delays an urgent or a grant-free one. */
static bool may_sleep(const struct rrm_profile *draft, const struct cell_config *config)
{
	const struct ue_class_config *ue_class = &draft->ue_class;

	for (size_t i = 0; i < ue_class->bearer_count; i++) {
		const struct service_config *service = &draft->services[i];

		if (service->grant_free || service->mini_slot ||
		    (service->deadline_ms > 0 && service->deadline_ms <= config->f1.drx.cycle_ms))
			return false;
	}
	return has(draft, config, FEATURE_DRX) &&
	       ue_class->bearers[ue_class->bearer_count - 1].lcid >= LCID_FIRST_DRB;
}

void draft_fit(struct rrm_profile *draft, const struct cell_config *config,
	       const struct ue_capability *capability, bool has_sps_place)
{
	struct ue_class_config *ue_class = &draft->ue_class;

	fit_mini_slots(draft, config);
	fit_grant_free(draft, config, has_sps_place);
	fit_tables(draft, config, capability);
	if (rrm_mini_slot_symbols(config, ue_class))
		ue_class->processing = MAX(capability->processing, 1);
	if (!draft->is_interim && config->f1.drx.cycle_ms && may_sleep(draft, config))
		ue_class->drx = config->f1.drx;
}

static bool services_equal(const struct service_config *a, const struct service_config *b)
{
	return a->mcs_table == b->mcs_table && a->mcs == b->mcs && a->mini_slot == b->mini_slot &&
	       a->priority == b->priority && a->deadline_ms == b->deadline_ms &&
	       a->bler_target == b->bler_target && a->slice == b->slice &&
	       a->grant_free == b->grant_free;
}

bool draft_equal(const struct rrm_profile *a, const struct rrm_profile *b)
{
	const struct ue_class_config *x = &a->ue_class, *y = &b->ue_class;

	if (a->is_interim != b->is_interim ||
	    a->drx_follows_short_csi != b->drx_follows_short_csi ||
	    x->features.bits != y->features.bits || x->processing != y->processing ||
	    x->stated.max_layers != y->stated.max_layers || x->max_ul_layers != y->max_ul_layers ||
	    x->drx.cycle_ms != y->drx.cycle_ms || x->drx.inactivity_ms != y->drx.inactivity_ms ||
	    x->bearer_count != y->bearer_count)
		return false;
	for (size_t i = 0; i < x->bearer_count; i++)
		if (x->bearers[i].lcid != y->bearers[i].lcid ||
		    x->bearers[i].lcg != y->bearers[i].lcg ||
		    x->bearers[i].service != y->bearers[i].service ||
		    !services_equal(&a->services[i], &b->services[i]))
			return false;
	return true;
}

void draft_install(const struct rrm_profile *draft, struct rrm_config *rrm, uint32_t class_index)
{
	struct rrm_profile *profile = &rrm->du.profiles[class_index];

	*profile = *draft;
	profile->ue_class.services = profile->services;
	profile->references = 0;
	profile->serial = ++rrm->du.last_serial;
	snprintf(profile->ue_class.name, sizeof(profile->ue_class.name), "profile%u", class_index);
	rrm->overreach[class_index] = (struct rrm_overreach){0};
}
