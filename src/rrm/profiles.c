#include "rrm/profiles.h"

#include <assert.h>
#include <math.h>

#include "rrm/builder.h"
#include "rrm/drb.h"
#include "rrm/profile_draft.h"

const char *profile_verdict_text(enum profile_verdict verdict)
{
	static const char *const texts[] = {
		[PROFILE_ADMITTED] = "admitted",
		[PROFILE_UNKNOWN_5QI] = "its 5QI is not standardized; list it under a service",
		[PROFILE_UNKNOWN_SLICE] = "no slice has its S-NSSAI; give one that sst and sd",
		[PROFILE_GBR_EXCEEDED] = "the guaranteed rates would pass f1.guaranteed_share",
		[PROFILE_UNSCHEDULABLE] = "no configuration carries the UE's bearers together",
		[PROFILE_TOO_MANY] = "too many combinations of capabilities and bearers are in use",
	};

	return texts[verdict];
}

void profile_hold(const struct cell_config *config, uint32_t class_index)
{
	config->rrm->du.profiles[class_index].references++;
}

void profile_release(const struct cell_config *config, uint32_t class_index)
{
	assert(config->rrm->du.profiles[class_index].references > 0);
	config->rrm->du.profiles[class_index].references--;
}

uint32_t profile_find_bearer(const struct cell_config *config, uint32_t class_index, uint8_t lcid)
{
	const struct ue_class_config *ue_class = rrm_class(config, class_index);
	uint32_t bearer = 0;

	while (bearer < ue_class->bearer_count && ue_class->bearers[bearer].lcid != lcid)
		bearer++;
	return bearer;
}

/* A new index, or else that of the oldest profile without users; the table's size if none. */
static uint32_t free_index(const struct rrm_profiles *du)
{
	uint32_t oldest = CONFIG_MAX_UE_CLASSES;

	if (du->count < CONFIG_MAX_UE_CLASSES)
		return du->count;
	for (uint32_t i = PROFILE_OF_SETUP + 1; i < du->count; i++)
		if (!du->profiles[i].references &&
		    (oldest == CONFIG_MAX_UE_CLASSES ||
		     du->profiles[i].serial < du->profiles[oldest].serial))
			oldest = i;
	return oldest;
}

/* If the draft cannot be configured, the index keeps what it had. */
static bool make(const struct cell_config *config, const struct rrm_profile *draft, uint32_t index)
{
	struct rrm_config *rrm = config->rrm;
	const struct rrm_profile old = rrm->du.profiles[index];
	const struct dedicated_config old_dedicated = rrm->dedicated[index];

	draft_install(draft, rrm, index);
	if (rrm_configure_profile(config, index)) {
		rrm->du.count = MAX(rrm->du.count, (uint8_t)(index + 1));
		return true;
	}
	rrm->du.profiles[index] = old;
	rrm->dedicated[index] = old_dedicated;
	rrm->overreach[index] = (struct rrm_overreach){0};
	return false;
}

static enum profile_verdict acquire(const struct cell_config *config,
				    const struct rrm_profile *draft, uint32_t *class_index)
{
	const struct rrm_profiles *du = &config->rrm->du;
	uint32_t index = 0;

	while (index < du->count && !draft_equal(&du->profiles[index], draft))
		index++;
	if (index == du->count) {
		index = free_index(du);
		if (index == CONFIG_MAX_UE_CLASSES)
			return PROFILE_TOO_MANY;
		if (!make(config, draft, index))
			return PROFILE_UNSCHEDULABLE;
	}
	profile_hold(config, index);
	*class_index = index;
	return PROFILE_ADMITTED;
}

/* ---- Admission ---- */

double profile_raw_kbps(const struct carrier *carrier, enum direction direction)
{
	const struct mcs_table *table = &mcs_tables[MCS_QAM64];
	uint32_t symbols = 0;

	for (size_t slot = 0; slot < carrier->tdd.slots; slot++)
		symbols += count_bits(carrier->tdd.symbols[slot][direction]);
	return ldexp((double)symbols / carrier->tdd.slots, carrier->mu) * carrier->prbs *
	       PRB_SUBCARRIERS * mcs_efficiency(table->entry[table->count - 1]);
}

static double wanted_kbps(const struct cell_config *config, const struct profile_request *request,
			  enum direction direction)
{
	double kbps = 0;

	for (const struct drb_request *drb = request->drbs;
	     drb < request->drbs + request->drb_count; drb++)
		kbps += drb->guaranteed_bps[direction]
				? (double)drb->guaranteed_bps[direction] / 1000
				: config->services[profile_drb_service(config, drb)]
						  .guaranteed_mbps *
					  1000;
	return ceil(kbps);
}

/* Sets the rates of `admission`, which starts as what the UE has. It may always keep that much. */
static bool admit_rates(const struct cell_config *config, const struct profile_request *request,
			struct rrm_admission *admission)
{
	const struct rrm_config *rrm = config->rrm;

	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		double wanted = wanted_kbps(config, request, direction);
		double more = wanted - admission->guaranteed_kbps[direction];
		double left =
			config->f1.guaranteed_share * profile_raw_kbps(&rrm->carrier, direction);

		for (size_t i = 0; more > 0 && i < rrm->ue_capacity; i++)
			left -= rrm->du.admissions[i].guaranteed_kbps[direction];
		if (more > left)
			return false;
		admission->guaranteed_kbps[direction] = (uint32_t)wanted;
	}
	return true;
}

/* 0 if all are taken. */
static uint16_t free_sps_place(const struct rrm_config *rrm)
{
	bool is_taken[CONFIG_MAX_UES + 1] = {0};

	for (size_t i = 0; i < rrm->ue_capacity; i++)
		is_taken[rrm->du.admissions[i].sps_place] = true;
	for (uint16_t place = 1; place <= rrm->sps_ues; place++)
		if (!is_taken[place])
			return place;
	return 0;
}

static enum profile_verdict add_drb(struct rrm_profile *draft, const struct cell_config *config,
				    const struct drb_request *drb)
{
	struct bearer_config bearer = {profile_drb_service(config, drb), drb->lcid, .lcg = 0};
	struct service_config service;
	enum profile_verdict verdict = drb_service(config, drb, &service);

	if (verdict != PROFILE_ADMITTED)
		return verdict;
	if (drb->lcid < LCID_FIRST_DRB || drb->lcid > LCID_LAST_DRB)
		return PROFILE_UNSCHEDULABLE;
	for (size_t i = 0; i < draft->ue_class.bearer_count; i++)
		if (draft->ue_class.bearers[i].lcid == drb->lcid)
			return PROFILE_UNSCHEDULABLE;
	bearer.lcg = drb_lcg(config, bearer.service, &service);
	draft_add_bearer(draft, bearer, &service);
	return PROFILE_ADMITTED;
}

static enum profile_verdict draft_request(struct rrm_profile *draft,
					  const struct cell_config *config,
					  const struct profile_request *request, bool has_sps_place)
{
	enum profile_verdict verdict =
		request->drb_count > PROFILE_MAX_DRBS ? PROFILE_UNSCHEDULABLE : PROFILE_ADMITTED;

	draft_begin(draft, config, &request->capability);
	if (request->has_srb2)
		draft_add_srb(draft, config, LCID_SRB2);
	for (size_t i = 0; verdict == PROFILE_ADMITTED && i < request->drb_count; i++)
		verdict = add_drb(draft, config, &request->drbs[i]);
	draft_fit(draft, config, &request->capability, has_sps_place);
	return verdict;
}

/* A UE keeps its place for SPS until it leaves, since it may use it until it is reconfigured. */
enum profile_verdict profile_admit(const struct cell_config *config, uint32_t ue_index,
				   const struct profile_request *request, uint32_t *class_index)
{
	struct rrm_admission admission = config->rrm->du.admissions[ue_index];
	uint16_t place = admission.sps_place ? admission.sps_place : free_sps_place(config->rrm);
	struct rrm_profile draft;
	enum profile_verdict verdict = draft_request(&draft, config, request, place != 0);

	if (verdict != PROFILE_ADMITTED)
		return verdict;
	if (!admit_rates(config, request, &admission))
		return PROFILE_GBR_EXCEEDED;
	if (draft_is_grant_free(&draft))
		admission.sps_place = place;
	verdict = acquire(config, &draft, class_index);
	if (verdict == PROFILE_ADMITTED)
		config->rrm->du.admissions[ue_index] = admission;
	return verdict;
}

void profile_dismiss(const struct cell_config *config, uint32_t ue_index)
{
	config->rrm->du.admissions[ue_index] = (struct rrm_admission){0};
}

/* ---- Reconfiguration ---- */

/* A UE that sleeps under either configuration is surely awake only in its on-duration. */
static void keep_drx(struct rrm_profile *draft, const struct cell_config *config,
		     const struct ue_class_config *from, const struct ue_class_config *to)
{
	const struct ue_class_config *sleeper = from->drx.cycle_ms ? from : to;

	if (!sleeper->drx.cycle_ms)
		return;
	draft->ue_class.drx = sleeper->drx;
	draft->ue_class.features.bits |= FEATURE_BIT(FEATURE_DRX);
	draft->drx_follows_short_csi = rrm_needs_short_csi(config, sleeper);
	if (!from->drx.cycle_ms)
		draft->ue_class.drx.inactivity_ms = 0;
}

uint32_t profile_interim(const struct cell_config *config, uint32_t old_class, uint32_t new_class)
{
	const struct ue_class_config *from = rrm_class(config, old_class),
				     *to = rrm_class(config, new_class);
	const struct ue_capability least = rrc_least_capability();
	struct rrm_profile draft;
	uint32_t class_index;

	draft_begin_interim(&draft, config);
	for (size_t i = 1; i < from->bearer_count; i++)
		if (profile_find_bearer(config, new_class, from->bearers[i].lcid) <
		    to->bearer_count)
			draft_add_bearer(&draft, from->bearers[i], &from->services[i]);
	draft_fit(&draft, config, &least, false);
	keep_drx(&draft, config, from, to);
	if (acquire(config, &draft, &class_index) == PROFILE_ADMITTED)
		return class_index;
	profile_hold(config, PROFILE_OF_SETUP);
	return PROFILE_OF_SETUP;
}

static void follow_service(struct service_config *own, const struct service_config *file)
{
	if (own->mcs_table == file->mcs_table)
		own->mcs = file->mcs;
	own->bler_target = file->bler_target;
	own->priority = file->priority;
	own->deadline_ms = file->deadline_ms;
	own->guaranteed_mbps = file->guaranteed_mbps;
	own->maximum_mbps = file->maximum_mbps;
	own->queue_kib = file->queue_kib;
}

void profile_follow_services(const struct cell_config *config)
{
	struct rrm_profiles *du = &config->rrm->du;

	for (struct rrm_profile *profile = du->profiles; profile < du->profiles + du->count;
	     profile++)
		for (size_t i = 0; i < profile->ue_class.bearer_count; i++) {
			uint8_t service = profile->ue_class.bearers[i].service;

			if (service != config->f1.standard_service)
				follow_service(&profile->services[i], &config->services[service]);
		}
}
