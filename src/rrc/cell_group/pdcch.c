/* PDCCH-Config: CORESETs, search spaces and the pre-emption indication. */
#include "nr/dci.h"
#include "rrc/cell_group/coder.h"
#include "rrc/system_information.h"

enum {
	CORESET_IDS = 12,
	CORESET_GROUPS = 45, /* of 6 PRBs, in frequencyDomainResources */
	GROUP_PRBS = 6,
	SPACE_IDS = 40,
	MOST_SPACES = 10,
};

/* ---- CORESETs ---- */

/* The bitmap's first bit is the BWP's first whole group, TS 38.213 10.1. */
static void code_coreset_prbs(struct per *per, struct prb_run *prbs, struct prb_run bwp)
{
	uint32_t skew = div_ceil(bwp.first, GROUP_PRBS) * GROUP_PRBS - bwp.first;
	uint32_t first = prbs->first / GROUP_PRBS, count = prbs->count / GROUP_PRBS;
	uint64_t groups = per_presence(per, ((UINT64_C(1) << count) - 1) << first, CORESET_GROUPS);

	first = groups ? lowest_bit(groups) : 0;
	count = count_bits(groups);
	*prbs = (struct prb_run){(uint16_t)(skew + first * GROUP_PRBS),
				 (uint16_t)(count * GROUP_PRBS)};
	if (!groups || highest_bit(groups) != first + count - 1 || prb_run_end(*prbs) > bwp.count)
		per_fail(per, "a CORESET is not one run of PRBs within the BWP");
}

static void code_coreset(struct coder *coder, struct coreset *coreset)
{
	static const uint32_t sizes[] = {2, 3, 6};
	struct per *per = &coder->per;

	rrc_preamble(per, ".");
	coder->has_trs = per_flag(per, coder->has_trs);
	rrc_preamble(per, "000");
	if (!RRC_NUMBER(per, coreset->id, 0, CORESET_IDS - 1))
		per_fail(per, "CORESET 0 is the MIB's");
	code_coreset_prbs(per, &coreset->prbs, carrier_bwp(&coder->carrier));
	RRC_NUMBER(per, coreset->symbols, 1, 3);
	coreset->interleaved = !per_flag(per, !coreset->interleaved);
	if (coreset->interleaved) {
		rrc_preamble(per, "1");
		RRC_VALUE(per, coreset->bundle_regs, sizes, 3);
		RRC_VALUE(per, coreset->interleaver_rows, sizes, 3);
		RRC_NUMBER(per, coreset->shift, 0, 274);
	} else {
		coreset->bundle_regs = PDCCH_CCE_REGS;
	}
	rrc_fixed_index(per, 0, 2); /* precoderGranularity: sameAsREG-bundle */
	if (coder->has_trs)
		rrc_code_one_id(per, 64, TCI_ID_TRS, TCI_IDS);
}

static uint64_t coreset_ids(const struct dedicated_config *dedicated)
{
	uint64_t ids = 0;

	for (size_t i = 0; i < dedicated->coreset_count; i++)
		ids |= UINT64_C(1) << dedicated->coresets[i].id;
	return ids;
}

/* ---- Search spaces ---- */

/* A UE's search spaces in the order of RRC's list, where that of DCI 2_1 comes last. */
static size_t space_count(const struct dedicated_config *dedicated)
{
	return dedicated->search_space_count + (size_t)(dedicated->preemption.space.id != 0);
}

static const struct search_space *space_at(const struct dedicated_config *dedicated, size_t place)
{
	return place < dedicated->search_space_count ? &dedicated->search_spaces[place]
						     : &dedicated->preemption.space;
}

/* The id of the CORESET of the search space with this id; 0 if there is no such space. */
static uint32_t coreset_of_space(const struct dedicated_config *dedicated, uint32_t id)
{
	for (size_t i = 0; i < space_count(dedicated); i++)
		if (space_at(dedicated, i)->id == id)
			return dedicated->coresets[space_at(dedicated, i)->coreset].id;
	return 0;
}

/* A search space cannot change its CORESET, so one that does is released and added. */
static uint64_t released_space_ids(const struct coder *coder)
{
	const struct dedicated_config *old = &coder->old.dedicated;
	uint64_t ids = 0;

	for (size_t i = 0; i < space_count(old); i++) {
		uint32_t id = space_at(old, i)->id;

		if (coreset_of_space(old, id) != coreset_of_space(&coder->now.dedicated, id))
			ids |= UINT64_C(1) << id;
	}
	return ids;
}

static uint8_t coreset_index(struct per *per, const struct dedicated_config *dedicated, uint32_t id)
{
	for (uint8_t i = 0; i < dedicated->coreset_count; i++)
		if (dedicated->coresets[i].id == id)
			return i;
	per_fail(per, "a search space has no CORESET");
	return 0;
}

/* searchSpaceType. Returns whether the space is for DCI 2_1. */
static bool code_formats(struct per *per, struct search_space *space, bool is_for_preemption)
{
	space->common = !per_flag(per, !space->common);
	if (!space->common) {
		rrc_preamble(per, ".");
		space->fallback = !per_flag(per, !space->fallback);
		return false;
	}
	space->fallback = per_flag(per, !is_for_preemption);
	rrc_preamble(per, space->fallback ? "0000." : "0100.");
	return !space->fallback;
}

static bool code_space(struct coder *coder, struct search_space *space, bool is_for_preemption)
{
	static const uint32_t candidates[] = {0, 1, 2, 3, 4, 5, 6, 8};
	struct per *per = &coder->per;
	const struct dedicated_config *old = &coder->old.dedicated, *now = &coder->now.dedicated;
	uint32_t coreset_id = now->coresets[space->coreset].id;
	bool is_new = per_flag(per, coreset_of_space(old, space->id) != coreset_id);

	rrc_preamble(per, "10111");
	if (RRC_NUMBER(per, space->id, 0, SPACE_IDS - 1) <= RRC_COMMON_SEARCH_SPACE)
		per_fail(per, "search spaces 0 and 1 are SIB1's");
	coreset_id =
		is_new ? per_index(per, coreset_id, CORESET_IDS) : coreset_of_space(old, space->id);
	space->coreset = coreset_index(per, now, coreset_id);
	rrc_fixed_index(per, 0, 15); /* in every slot */
	space->start_symbols = (uint16_t)per_presence(per, space->start_symbols, SLOT_SYMBOLS);
	for (size_t level = 0; level < PDCCH_LEVELS; level++)
		RRC_VALUE(per, space->candidates[level], candidates, 8);
	return code_formats(per, space, is_for_preemption);
}

static void code_spaces(struct coder *coder)
{
	struct dedicated_config *dedicated = &coder->now.dedicated;
	size_t count = rrc_code_size(&coder->per, (uint32_t)space_count(dedicated), MOST_SPACES,
				     MAX_SEARCH_SPACES + 1);
	uint8_t place = 0;

	for (size_t i = 0; i < count; i++) {
		struct search_space space = *space_at(dedicated, i);

		if (code_space(coder, &space, i == dedicated->search_space_count))
			dedicated->preemption.space = space;
		else if (place < MAX_SEARCH_SPACES)
			dedicated->search_spaces[place++] = space;
		else
			per_fail(&coder->per, "a list is longer than we can hold");
	}
	dedicated->search_space_count = place;
}

/* DownlinkPreemption: DCI 2_1 has a bit for each symbol of this one cell. */
static void code_preemption(struct per *per, struct preemption_config *preemption)
{
	rrc_preamble(per, ".");
	RRC_NUMBER(per, preemption->rnti, 0, UINT16_MAX);
	rrc_fixed_index(per, 0, 2); /* timeFrequencySet: set0 */
	rrc_fixed_index(per, DCI_PREEMPTION_BITS, 127);
	rrc_code_one_id(per, SERVING_CELL_IDS, 0, SERVING_CELL_IDS);
	rrc_fixed_index(per, 0, 126); /* positionInDCI */
}

static void code_monitoring(struct per *per, enum pdcch_monitoring *monitoring)
{
	struct per_open addition = rrc_open_first_addition(per);

	rrc_preamble(per, "000010");
	RRC_NUMBER(per, *monitoring, MONITORING_BY_SLOT, MONITORING_BY_SPAN);
	per_close(per, addition);
}

void rrc_code_pdcch(struct coder *coder)
{
	struct per *per = &coder->per;
	struct dedicated_config *now = &coder->now.dedicated;
	const struct dedicated_config *old = &coder->old.dedicated;
	bool names_monitoring = per_flag(per, old->monitoring == MONITORING_BY_SPAN ||
						      now->monitoring == MONITORING_BY_SPAN);
	bool releases_coresets, releases_spaces, names_preemption;

	rrc_preamble(per, "1");
	releases_coresets = per_flag(per, coreset_ids(old) & ~coreset_ids(now));
	rrc_preamble(per, "1");
	releases_spaces = per_flag(per, released_space_ids(coder));
	names_preemption = per_flag(per, old->preemption.rnti || now->preemption.rnti);
	rrc_preamble(per, "000");
	now->coreset_count = rrc_code_size(per, now->coreset_count, MAX_CORESETS, MAX_CORESETS);
	for (size_t i = 0; i < now->coreset_count; i++)
		code_coreset(coder, &now->coresets[i]);
	rrc_code_releases(per, releases_coresets, coreset_ids(old) & ~coreset_ids(now),
			  (struct id_list){MAX_CORESETS, 0, CORESET_IDS - 1});
	code_spaces(coder);
	rrc_code_releases(per, releases_spaces, released_space_ids(coder),
			  (struct id_list){MOST_SPACES, 0, SPACE_IDS - 1});
	if (rrc_code_setup_release(per, names_preemption, old->preemption.rnti,
				   now->preemption.rnti))
		code_preemption(per, &now->preemption);
	if (names_monitoring)
		code_monitoring(per, &now->monitoring);
	else
		now->monitoring = old->monitoring;
}
