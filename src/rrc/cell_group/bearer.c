/* rlc-BearerToAddModList and rlc-BearerToReleaseList. */
#include "rrc/cell_group/coder.h"

enum {
	LCIDS = 32,
	LCGS = 8,
};

/* One RLC-BearerConfig. */
struct entry {
	struct rlc_bearer_config bearer;
	bool is_new, is_reestablished, is_grant_free;
};

static uint64_t lcid_bit(uint32_t lcid)
{
	return UINT64_C(1) << (lcid % 64);
}

/* ---- RLC-Config ---- */

/* A timer whose enumeration starts in steps of 5 ms, and goes on with `later_ms`. */
struct timer {
	uint32_t first_ms, last_step_ms;
	uint32_t later_ms[13];
	uint32_t later_count, count;
};

static void code_timer(struct per *per, uint16_t *ms, const struct timer *timer)
{
	uint32_t values[64], count = 0;

	for (uint32_t value = timer->first_ms; value <= timer->last_step_ms; value += 5)
		values[count++] = value;
	for (size_t i = 0; i < timer->later_count; i++)
		values[count++] = timer->later_ms[i];
	*ms = (uint16_t)per_enumerated(per, *ms, values, count, timer->count);
}

static const struct timer poll_retransmit = {
	5, 250, {300, 350, 400, 450, 500, 800, 1000, 2000, 4000, 1, 2, 3, 4}, 13, 64};
static const struct timer reassembly = {
	0, 100, {110, 120, 130, 140, 150, 160, 170, 180, 190, 200}, 10, 32};
static const struct timer status_prohibit = {
	0, 250, {300, 350, 400, 450, 500, 800, 1000, 1200, 1600, 2000, 2400}, 11, 64};

/* It is stated only when the bearer is set up. */
static void code_sn_length(struct per *per, struct rlc_config *rlc, bool is_new)
{
	const uint32_t lengths[] = {rlc->mode == RLC_AM ? 12 : 6, rlc->mode == RLC_AM ? 18 : 12};

	rrc_fixed_bits(per, is_new, 1);
	if (is_new)
		RRC_VALUE(per, rlc->sn_bits, lengths, 2);
}

static void code_polling(struct per *per, struct rlc_config *rlc)
{
	static const uint32_t pdus[] = {4,     8,     16,    32,    64,	   128,
					256,   512,   1024,  2048,  4096,  6144,
					8192,  12288, 16384, 20480, 24576, 28672,
					32768, 40960, 49152, 57344, 65536, RLC_INFINITY};
	static const uint32_t kbytes[] = {
		1,     2,     5,     8,	    10,	   15,	  25,	 50,	75,    100,   125,
		250,   375,   500,   750,   1000,  1250,  1500,	 2000,	3000,  4000,  4500,
		5000,  5500,  6000,  6500,  7000,  7500,  8000,	 9000,	10000, 11000, 12000,
		13000, 14000, 15000, 16000, 17000, 18000, 20000, 25000, 30000, 40000, RLC_INFINITY};
	static const uint32_t thresholds[] = {1, 2, 3, 4, 6, 8, 16, 32};

	code_timer(per, &rlc->t_poll_retransmit_ms, &poll_retransmit);
	RRC_VALUE(per, rlc->poll_pdu, pdus, 32);
	RRC_VALUE(per, rlc->poll_kbytes, kbytes, 64);
	RRC_VALUE(per, rlc->max_retx, thresholds, 8);
}

static void code_rlc(struct per *per, struct rlc_config *rlc, bool is_new)
{
	static const uint32_t modes[] = {RLC_AM, RLC_UM};

	rrc_preamble(per, ".");
	RRC_VALUE(per, rlc->mode, modes, 4);
	code_sn_length(per, rlc, is_new);
	if (rlc->mode == RLC_AM)
		code_polling(per, rlc);
	code_sn_length(per, rlc, is_new);
	code_timer(per, &rlc->t_reassembly_ms, &reassembly);
	if (rlc->mode == RLC_AM)
		code_timer(per, &rlc->t_status_prohibit_ms, &status_prohibit);
}

/* LogicalChannelConfig. The bearer of a configured grant asks for no other by SR. */
static void code_channel(struct per *per, struct logical_channel_config *channel,
			 bool *is_grant_free)
{
	static const uint32_t rates[] = {0,    8,    16,   32,	 64,	128,   256,   512,
					 1024, 2048, 4096, 8192, 16384, 32768, 65536, UINT32_MAX};
	static const uint32_t buckets[] = {5, 10, 20, 50, 100, 150, 300, 500, 1000};

	rrc_preamble(per, ".1");
	rrc_preamble(per, ".000");
	*is_grant_free = per_flag(per, *is_grant_free); /* configuredGrantType1Allowed */
	rrc_preamble(per, "11");
	RRC_NUMBER(per, channel->priority, 1, 16);
	RRC_VALUE(per, channel->prioritised_kbytes_per_s, rates, 16);
	RRC_VALUE(per, channel->bucket_ms, buckets, 16);
	RRC_NUMBER(per, channel->lcg, 0, LCGS - 1);
	rrc_fixed_index(per, 0, SR_IDS);
	rrc_fixed_bits(per, *is_grant_free, 1); /* logicalChannelSR-Mask */
	rrc_fixed_bits(per, false, 1);		/* logicalChannelSR-DelayTimerApplied */
}

static void code_entry(struct per *per, struct entry *entry)
{
	struct rlc_bearer_config *bearer = &entry->bearer;

	rrc_preamble(per, ".");
	entry->is_new = per_flag(per, entry->is_new);
	entry->is_reestablished = per_flag(per, entry->is_reestablished);
	rrc_preamble(per, "11");
	RRC_NUMBER(per, bearer->lcid, 1, LCIDS);
	if (entry->is_new) {
		bearer->is_srb = !per_flag(per, !bearer->is_srb);
		RRC_NUMBER(per, bearer->id, 1, bearer->is_srb ? 3 : 32);
	}
	code_rlc(per, &bearer->rlc, entry->is_new);
	code_channel(per, &bearer->channel, &entry->is_grant_free);
}

/* The bearer's place in the group, or `bearer_count`. */
static size_t place_of(const struct rrc_cell_group *group, uint32_t lcid)
{
	size_t place = 0;

	while (place < group->bearer_count && group->bearers[place].lcid != lcid)
		place++;
	return place;
}

/* ---- Writing ---- */

/* The group's bearer that differs from this one in nothing that RRC cannot change; or NULL. */
static const struct rlc_bearer_config *counterpart(const struct rrc_cell_group *group,
						   const struct rlc_bearer_config *bearer)
{
	size_t place = place_of(group, bearer->lcid);
	const struct rlc_bearer_config *other = &group->bearers[place];

	if (place == group->bearer_count || other->is_srb != bearer->is_srb ||
	    other->id != bearer->id || other->rlc.mode != bearer->rlc.mode ||
	    other->rlc.sn_bits != bearer->rlc.sn_bits)
		return NULL;
	return other;
}

static bool same_timers(const struct rlc_config *a, const struct rlc_config *b)
{
	return a->t_reassembly_ms == b->t_reassembly_ms &&
	       a->t_poll_retransmit_ms == b->t_poll_retransmit_ms &&
	       a->t_status_prohibit_ms == b->t_status_prohibit_ms && a->poll_pdu == b->poll_pdu &&
	       a->poll_kbytes == b->poll_kbytes && a->max_retx == b->max_retx;
}

static bool same_channel(const struct logical_channel_config *a,
			 const struct logical_channel_config *b)
{
	return a->priority == b->priority && a->lcg == b->lcg && a->bucket_ms == b->bucket_ms &&
	       a->prioritised_kbytes_per_s == b->prioritised_kbytes_per_s;
}

static bool is_stated(const struct coder *coder, const struct rlc_bearer_config *bearer)
{
	const struct rlc_bearer_config *old = counterpart(&coder->old, bearer);

	return !old || !same_timers(&old->rlc, &bearer->rlc) ||
	       !same_channel(&old->channel, &bearer->channel) ||
	       coder->now.reestablished_lcids & lcid_bit(bearer->lcid) ||
	       (coder->old.grant_free_lcid == bearer->lcid) !=
		       (coder->now.grant_free_lcid == bearer->lcid);
}

uint64_t rrc_stated_lcids(const struct coder *coder)
{
	uint64_t lcids = 0;

	for (size_t i = 0; i < coder->now.bearer_count; i++)
		if (is_stated(coder, &coder->now.bearers[i]))
			lcids |= lcid_bit(coder->now.bearers[i].lcid);
	return lcids;
}

uint64_t rrc_released_lcids(const struct coder *coder)
{
	uint64_t lcids = 0;

	for (size_t i = 0; i < coder->old.bearer_count; i++)
		if (!counterpart(&coder->now, &coder->old.bearers[i]))
			lcids |= lcid_bit(coder->old.bearers[i].lcid);
	return lcids;
}

void rrc_write_bearers(struct coder *coder)
{
	const struct rrc_cell_group *now = &coder->now;
	uint64_t stated = rrc_stated_lcids(coder), released = rrc_released_lcids(coder);

	if (stated)
		rrc_code_size(&coder->per, count_bits(stated), LCIDS, RRC_MAX_RLC_BEARERS);
	for (size_t i = 0; i < now->bearer_count; i++) {
		const struct rlc_bearer_config *bearer = &now->bearers[i];
		bool is_new = !counterpart(&coder->old, bearer);
		struct entry entry = {*bearer, is_new,
				      !is_new && now->reestablished_lcids & lcid_bit(bearer->lcid),
				      now->grant_free_lcid == bearer->lcid};

		if (place_of(now, bearer->lcid) != i)
			per_fail(&coder->per, "two bearers have one LCID");
		if (stated & lcid_bit(bearer->lcid))
			code_entry(&coder->per, &entry);
	}
	rrc_code_releases(&coder->per, released, released, (struct id_list){LCIDS, 1, LCIDS});
}

/* ---- Reading: TS 38.331 5.3.5.5.3 and 5.3.5.5.4 ---- */

/* A UE ignores the release of a bearer that it lacks. */
static void release(struct rrc_cell_group *group, uint32_t lcid, struct rrc_bearer_changes *changes)
{
	size_t place = place_of(group, lcid);

	if (place == group->bearer_count)
		return;
	for (group->bearer_count--; place < group->bearer_count; place++)
		group->bearers[place] = group->bearers[place + 1];
	group->bearers[place] = (struct rlc_bearer_config){0};
	if (group->grant_free_lcid == lcid)
		group->grant_free_lcid = 0;
	changes->released_lcids |= lcid_bit(lcid);
}

static const char *add(struct rrc_cell_group *group, const struct rlc_bearer_config *bearer)
{
	if (place_of(group, bearer->lcid) < group->bearer_count)
		return "it sets up a logical channel that the UE has";
	if (group->bearer_count == RRC_MAX_RLC_BEARERS)
		return "it gives the UE more than 16 bearers";
	group->bearers[group->bearer_count++] = *bearer;
	return NULL;
}

static const char *modify(struct rrc_cell_group *group, const struct rlc_bearer_config *stated)
{
	size_t place = place_of(group, stated->lcid);
	struct rlc_bearer_config *bearer = &group->bearers[place];
	uint8_t sn_bits;

	if (place == group->bearer_count || bearer->rlc.mode != stated->rlc.mode)
		return "it changes a logical channel that the UE lacks, or its RLC mode";
	sn_bits = bearer->rlc.sn_bits;
	bearer->rlc = stated->rlc;
	bearer->rlc.sn_bits = sn_bits;
	bearer->channel = stated->channel;
	return NULL;
}

static const char *apply(struct rrc_cell_group *group, const struct entry *entry,
			 struct rrc_bearer_changes *changes)
{
	uint8_t lcid = entry->bearer.lcid;

	if (entry->is_new)
		changes->added_lcids |= lcid_bit(lcid);
	else if (entry->is_reestablished)
		group->reestablished_lcids |= lcid_bit(lcid);
	if (entry->is_grant_free)
		group->grant_free_lcid = lcid;
	else if (group->grant_free_lcid == lcid)
		group->grant_free_lcid = 0;
	return entry->is_new ? add(group, &entry->bearer) : modify(group, &entry->bearer);
}

void rrc_read_bearers(struct coder *coder, bool has_stated, bool has_released,
		      struct rrc_bearer_changes *changes)
{
	struct per *per = &coder->per;
	struct entry entries[RRC_MAX_RLC_BEARERS] = {0};
	size_t count = has_stated ? rrc_code_size(per, 0, LCIDS, RRC_MAX_RLC_BEARERS) : 0;

	for (size_t i = 0; i < count; i++)
		code_entry(per, &entries[i]);
	for (size_t left = has_released ? rrc_code_size(per, 0, LCIDS, LCIDS) : 0; left; left--)
		release(&coder->now, (uint32_t)per_integer(per, 0, 1, LCIDS), changes);
	coder->now.reestablished_lcids = 0;
	for (size_t i = 0; i < count && !per->fault; i++)
		per->fault = apply(&coder->now, &entries[i], changes);
}
