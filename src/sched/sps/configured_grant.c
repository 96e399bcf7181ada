#include "sched/sps/configured_grant.h"

#include "nr/processing.h"
#include "sched/backlog/backlog.h"

enum {
	/* Both are in addition to the feedback's timeout. */
	SEEKING_PERIODS = 4,
	CONFIRMATION_PERIODS = 2,

	OVERFLOWS = 3, /* occasions in a row that leave data behind, after which it is released */

	/* How far ahead mini-slot occasions are reserved: beyond other UEs' PUSCHs in FDD. */
	NOTICE_SLOTS = 8,
	DECODING_SYMBOLS = 4, /* allowed to the PHY, from a PUSCH's end to its indication */
};

static bool has_mini_occasions(const struct ue *ue)
{
	return grant_free_bearer(ue, UPLINK)->service->mini_slot;
}

static uint16_t period_of(const struct ue *ue)
{
	return ue_dedicated(ue)->grant_free.period_slots[UPLINK];
}

void cg_attach(struct grant_free *grant_free, struct ue *ue)
{
	const struct configured_grant *type_1 = &ue->resources.configured;
	struct grant_free_state *state = ue->grant_free[UPLINK];
	struct slot now = grant_free->clock->now;
	uint32_t wait_slots;

	if (!type_1->when.period) {
		grant_free_demand(grant_free, ue, UPLINK);
		return;
	}
	state->allocation =
		(struct allocation){FDRA_RUN, PLACEMENT_WIDEBAND, .layers = 1, .run = type_1->prbs};
	allocation_set_tdra(&state->allocation, grant_free_bearer(ue, UPLINK), type_1->tdra_index);
	state->mcs_index = type_1->mcs;
	wait_slots =
		slot_in_period((struct slot){type_1->when.offset - now.count}, type_1->when.period);
	grant_free_start(grant_free, ue, UPLINK, slot_add(now, wait_slots));
	grant_free_enter(grant_free, ue, UPLINK, GRANT_FREE_ACTIVE);
}

/* Whether an occasion in this slot can have the TDRA's symbols, clear of SRS and PUCCH. */
static bool suits_slot(const struct cell_params *params, const struct ue *ue,
		       const struct tdra *tdra, struct slot slot)
{
	uint32_t unusable =
		params->pucch_symbols | ~(uint32_t)carrier_symbols(params->carrier, slot, UPLINK);

	if (params->carrier->srs.period_slots)
		unusable |= ue->ue_class->srs_symbols;
	return !(tdra_symbols(tdra) & unusable);
}

/* A packet may first be heard in a special slot whose few symbols hold no occasion beside SRS. */
static struct slot first_occasion_from(const struct cell_params *params, const struct ue *ue,
				       struct slot heard)
{
	const struct bearer *bearer = grant_free_bearer(ue, UPLINK);

	for (struct slot slot = heard; slot_since(slot, heard) < params->carrier->tdd.slots;
	     slot.count++)
		for (uint8_t i = 0; i < bearer->pxsch->tdra_count; i++)
			if (suits_slot(params, ue, bearer_tdra(bearer, i), slot))
				return slot;
	return heard;
}

static void settle_phase(struct grant_free *grant_free, struct ue *ue, struct slot slot)
{
	ue->grant_free[UPLINK]->when =
		(struct periodic){period_of(ue), (uint16_t)slot_in_period(slot, period_of(ue))};
	grant_free_enter(grant_free, ue, UPLINK, GRANT_FREE_TO_ACTIVATE);
}

void cg_receive_probe(struct ue *ue, struct slot dci, bool is_first_round)
{
	struct grant_free_probe *probes = ue->grant_free[UPLINK]->probes;

	probes[1] = probes[0];
	probes[1].is_empty &= is_first_round;
	probes[0] = (struct grant_free_probe){dci, is_first_round};
}

/*
 * A short deadline needs the phase to the slot. The packet came between two DCIs if the first found
 * nothing, so `when` becomes the second's phase until the occasions are placed.
 */
static void bracket_arrival(struct grant_free *grant_free, struct ue *ue)
{
	struct grant_free_state *state = ue->grant_free[UPLINK];
	struct grant_free_probe *probes = state->probes;
	int64_t gap = slot_since(probes[0].dci, probes[1].dci);
	uint32_t pattern = grant_free->params->carrier->tdd.slots;

	probes[0].is_empty = false;
	state->empty = 0;
	if (state->phase != GRANT_FREE_SEEKING || slot_before(probes[1].dci, state->since) ||
	    gap < 1 || gap > pattern || (!probes[1].is_empty && period_of(ue) > pattern))
		return;
	settle_phase(grant_free, ue, probes[0].dci);
}

static bool has_pdcch(const struct carrier *carrier, struct slot slot)
{
	return carrier_symbols(carrier, slot, DOWNLINK) & 1;
}

/*
 * In FDD the first DCI after an SR is the next slot's. In TDD the packet came at any time in the
 * pattern, so its downlink slots are tried in turn, from the latest.
 */
static struct slot guess_dci_slot(const struct carrier *carrier, struct grant_free_state *state,
				  struct slot sr)
{
	struct slot slot;

	do {
		state->guess = (uint16_t)((state->guess + 1U) % carrier->tdd.slots);
		slot = slot_add(sr, 1 - state->guess);
	} while (state->guess && !has_pdcch(carrier, slot));
	return slot;
}

/*
 * A UE discards a packet that its grant would deliver late, so a search may hear none. The SR
 * then gives a guess at the phase, and occasions that stay empty are released.
 */
void cg_receive_sr(struct grant_free *grant_free, struct ue *ue, struct slot slot)
{
	struct grant_free_state *state = ue->grant_free[UPLINK];
	bool has_failed, is_repeated;

	if (!ue->resources.cs_rnti || !has_mini_occasions(ue))
		return;
	has_failed = state->search_failed;
	is_repeated = slot_since(slot, state->sr) == 1 && period_of(ue) > 2;
	state->sr = slot;
	if (state->phase != GRANT_FREE_OFF || (has_failed && is_repeated))
		return;
	grant_free_demand(grant_free, ue, UPLINK);
	if (has_failed && state->phase == GRANT_FREE_SEEKING)
		settle_phase(grant_free, ue,
			     guess_dci_slot(grant_free->params->carrier, state, slot));
}

/* The search's first grants may bring a packet that has waited, which tells nothing of its phase.
 */
void cg_receive_data(struct grant_free *grant_free, struct ue *ue, struct slot slot,
		     uint32_t bearer_index)
{
	struct grant_free_state *state = ue->grant_free[UPLINK];

	if (!grant_free_serves(ue, bearer_index))
		return;
	grant_free_demand(grant_free, ue, UPLINK);
	if (has_mini_occasions(ue)) {
		bracket_arrival(grant_free, ue);
		return;
	}
	if (state->phase != GRANT_FREE_SEEKING ||
	    slot_since(slot, state->since) <=
		    2 * (int64_t)grant_free->params->carrier->tdd.slots + 2)
		return;
	settle_phase(grant_free, ue, first_occasion_from(grant_free->params, ue, slot));
}

void cg_receive_occasion(struct grant_free *grant_free, struct ue *ue, bool was_used)
{
	const struct grant_free_config *config = &ue_dedicated(ue)->grant_free;
	struct grant_free_state *state = ue->grant_free[UPLINK];

	grant_free->stats->link[UPLINK].grant_free += was_used;
	state->idle = (uint8_t)(was_used ? 0 : MIN(state->idle + 1, UINT8_MAX));
	if (state->phase != GRANT_FREE_ACTIVE || config->ul_type == 1)
		return;
	/* A mini-slot that comes too late for each packet is sent, but empty. */
	state->empty = (uint8_t)(state->empty + has_mini_occasions(ue));
	state->overflows =
		(uint8_t)(backlog_has_data(ue, UPLINK, config->bearer) ? state->overflows + 1 : 0);
	if (MAX(state->idle, state->empty) >= GRANT_FREE_IDLE_OCCASIONS ||
	    state->overflows >= OVERFLOWS || !grant_free_suits_channel(grant_free, ue, UPLINK))
		grant_free_enter(grant_free, ue, UPLINK, GRANT_FREE_TO_RELEASE);
}

bool cg_should_resend(const struct grant_free *grant_free, const struct ue *ue, struct slot slot)
{
	double deadline_ms = grant_free_bearer(ue, UPLINK)->service->deadline_ms;
	int64_t age_ns = symbols_ns(slot_since(grant_free->clock->now, slot) * SLOT_SYMBOLS,
				    grant_free->params->carrier->mu);

	return !ue->grant_free[UPLINK]->idle &&
	       (deadline_ms == 0 || (double)age_ns < deadline_ms * NS_PER_MS);
}

void cg_await_occasion(struct grant_free *grant_free, struct ue *ue)
{
	struct harq_tb tb;
	uint8_t id;

	if (ue->grant_free[UPLINK]->is_unannounced ||
	    !grant_free_claim_process(grant_free, ue, UPLINK, &id) ||
	    !result_has_pusch_room(grant_free->grants->result, grant_free->clock->now, 1))
		return;
	tb = grant_free_start_tb(ue, UPLINK, id);
	grant_await_cg_occasion(grant_free->grants, &tb);
}

/* The PRBs that are free in all the occasions that have been opened, and in any PRACH slot. */
static struct prb_set free_prbs(const struct grant_free *grant_free, const struct ue *ue,
				struct slot first, uint16_t symbols)
{
	const struct ul_grid *grid = grant_free->ul_grid;
	const struct common_channels *common = &grant_free->params->carrier->common;
	struct prb_set free = prb_set_of(grant_free->params->config->rrm->pusch_prbs);
	struct prb_set reserved = grid_reserved(&grid->not_for_pusch, symbols);

	if (common->enabled)
		prb_set_put_run(&reserved, common->prach.prbs);
	prb_set_add(&reserved, &grid->barred);
	for (struct slot slot = first; slot_since(slot, grant_free->clock->now) <= MAX_K2;
	     slot.count += period_of(ue)) {
		const struct ul_slot *opened = ul_grid_find(grid, slot);
		struct prb_set more =
			opened ? grid_reserved(&opened->prbs, symbols) : (struct prb_set){0};

		prb_set_add(&reserved, &more);
	}
	prb_set_remove(&free, &reserved);
	return free;
}

static bool can_prepare(const struct grant_free *grant_free, const struct ue *ue,
			const struct tdra *tdra)
{
	return bearer_can_prepare(
		grant_free_bearer(ue, UPLINK),
		processing_pusch_halves(ue_dedicated(ue), tdra->mapping == MAPPING_B),
		grant_free->params->pdcch_symbols, tdra);
}

/* Whether a DCI in this slot can activate the grant with this TDRA. */
static bool reaches_occasion(const struct grant_free *grant_free, const struct ue *ue,
			     const struct tdra *tdra)
{
	const struct cell_params *params = grant_free->params;
	struct slot slot = slot_add(grant_free->clock->now, tdra->k2);

	return slot_is_due(slot, ue->grant_free[UPLINK]->when) &&
	       suits_slot(params, ue, tdra, slot) && ue_is_free_from(ue, UPLINK, slot, 0) &&
	       can_prepare(grant_free, ue, tdra);
}

/* The longest that reaches an occasion. A grant that is activated again keeps its symbols. */
static bool choose_tdra(const struct grant_free *grant_free, const struct ue *ue,
			uint8_t *tdra_index)
{
	const struct grant_free_state *state = ue->grant_free[UPLINK];
	const struct bearer *bearer = grant_free_bearer(ue, UPLINK);
	uint32_t longest = 0;

	for (uint8_t i = 0; i < bearer->pxsch->tdra_count; i++) {
		const struct tdra *tdra = bearer_tdra(bearer, i);

		if (state->phase >= GRANT_FREE_ACTIVATED &&
		    tdra_symbols(tdra) != state->allocation.symbols)
			continue;
		if (tdra->length > longest && reaches_occasion(grant_free, ue, tdra)) {
			*tdra_index = i;
			longest = tdra->length;
		}
	}
	return longest > 0;
}

static bool send_activation(const struct grant_free *grant_free, struct ue *ue, uint8_t tdra_index)
{
	struct grant_free_state *state = ue->grant_free[UPLINK];

	state->allocation.tdra_index = tdra_index;
	return grant_activate_cg(grant_free->grants, ue, grant_free_bearer(ue, UPLINK),
				 &state->allocation, state->mcs_index);
}

static void activate(struct grant_free *grant_free, struct ue *ue)
{
	const struct tdra *tdra;
	struct prb_set free;
	struct slot first;
	uint8_t tdra_index;

	if (!choose_tdra(grant_free, ue, &tdra_index))
		return;
	tdra = bearer_tdra(grant_free_bearer(ue, UPLINK), tdra_index);
	first = slot_add(grant_free->clock->now, tdra->k2);
	free = free_prbs(grant_free, ue, first, tdra_symbols(tdra));
	if (!grant_free_allocate(grant_free, ue, UPLINK, tdra_index, first, &free) ||
	    !send_activation(grant_free, ue, tdra_index))
		return;
	grant_free_start(grant_free, ue, UPLINK, first);
	grant_free_enter(grant_free, ue, UPLINK, GRANT_FREE_ACTIVATED);
}

/* Reserves occasions where a DCI in the slot `dci` would put a PUSCH with this TDRA. */
static bool reserve_occasions(struct grant_free *grant_free, struct ue *ue, struct slot dci,
			      uint32_t tdra_index)
{
	const struct bearer *bearer = grant_free_bearer(ue, UPLINK);
	const struct tdra *tdra = bearer_tdra(bearer, tdra_index);
	struct slot first = slot_add(dci, tdra->k2);
	struct prb_set free = free_prbs(grant_free, ue, first, tdra_symbols(tdra));

	if (!suits_slot(grant_free->params, ue, tdra, first) ||
	    !can_prepare(grant_free, ue, tdra) ||
	    !grant_free_allocate(grant_free, ue, UPLINK, tdra_index, first, &free))
		return false;
	grant_free_start(grant_free, ue, UPLINK, first);
	grant_free_enter(grant_free, ue, UPLINK, GRANT_FREE_ACTIVATED);
	ue->grant_free[UPLINK]->is_unannounced = true;
	return true;
}

/* From the arrival of a packet that has just missed the slot before's DCI, until it is decoded. */
static uint32_t worst_symbols(const struct cell_params *params, const struct tdra *tdra)
{
	return (1U + tdra->k2) * SLOT_SYMBOLS - params->pdcch_symbols + tdra_end(tdra) +
	       DECODING_SYMBOLS;
}

/* Of those that are on time the longest, which needs the fewest PRBs; or else the soonest. */
static uint32_t best_tdra(const struct cell_params *params, const struct bearer *bearer,
			  uint32_t tdras)
{
	double deadline_symbols =
		bearer->service->deadline_ms * (SLOT_SYMBOLS << params->carrier->mu);
	uint32_t best = 0, least_cost = UINT32_MAX;

	FOR_EACH_BIT(i, tdras) {
		const struct tdra *tdra = bearer_tdra(bearer, (uint32_t)i);
		uint32_t symbols = worst_symbols(params, tdra);
		uint32_t saved = symbols <= deadline_symbols ? tdra->length : 0;
		uint32_t cost = (SLOT_SYMBOLS - saved) << 16 | symbols;

		if (cost < least_cost) {
			best = (uint32_t)i;
			least_cost = cost;
		}
	}
	return best;
}

/*
 * A mini-slot's K2 reaches only slots that other UEs have been granted already, so the occasions
 * are reserved first and announced later.
 */
static void place_mini_occasions(struct grant_free *grant_free, struct ue *ue)
{
	const struct bearer *bearer = grant_free_bearer(ue, UPLINK);
	struct slot dci = slot_add(grant_free->clock->now, NOTICE_SLOTS);

	while (!slot_is_due(dci, ue->grant_free[UPLINK]->when))
		dci.count++;
	if (!has_pdcch(grant_free->params->carrier, dci))
		return;
	for (uint32_t left = bit_run(0, bearer->pxsch->tdra_count); left;) {
		uint32_t tdra_index = best_tdra(grant_free->params, bearer, left);

		if (reserve_occasions(grant_free, ue, dci, tdra_index))
			return;
		left &= ~(1U << tdra_index);
	}
}

/* An activation may be for its own slot, whose occasions have been listed without it. */
static void announce(struct grant_free *grant_free, struct ue *ue)
{
	struct grant_free_state *state = ue->grant_free[UPLINK];
	struct slot now = grant_free->clock->now;
	uint8_t tdra_index = state->allocation.tdra_index;
	const struct tdra *tdra = bearer_tdra(grant_free_bearer(ue, UPLINK), tdra_index);

	if (!ue_has_occasion(ue, UPLINK, slot_add(now, tdra->k2)) ||
	    !reaches_occasion(grant_free, ue, tdra) || !send_activation(grant_free, ue, tdra_index))
		return;
	state->since = now;
	state->is_unannounced = false;
	if (!tdra->k2)
		cg_await_occasion(grant_free, ue);
}

static bool has_lasted(const struct grant_free *grant_free, const struct ue *ue, uint32_t periods)
{
	return slot_since(grant_free->clock->now, ue->grant_free[UPLINK]->since) >
	       (int64_t)periods * period_of(ue) + grant_free->params->feedback_timeout_slots;
}

/* More than one where packets drift against the occasions. */
static uint32_t periods_per_packet(const struct ue *ue)
{
	const struct dedicated_config *dedicated = ue_dedicated(ue);
	const struct bearer_config *bearer =
		&ue->ue_class->config->bearers[dedicated->grant_free.bearer];
	double slots = ldexp(1000 / bearer->expected[UPLINK].per_second, dedicated->mu);

	return (uint32_t)fmin(fmax(round(slots / period_of(ue)), 1), GRANT_FREE_IDLE_OCCASIONS);
}

/* The backlog is set in each slot: to its least while the search goes on, and then to none. */
static void seek(struct grant_free *grant_free, struct ue *ue)
{
	struct grant_free_state *state = ue->grant_free[UPLINK];

	if (state->phase == GRANT_FREE_TO_ACTIVATE)
		(has_mini_occasions(ue) ? place_mini_occasions : activate)(grant_free, ue);
	if (state->phase <= GRANT_FREE_TO_ACTIVATE &&
	    has_lasted(grant_free, ue, SEEKING_PERIODS * periods_per_packet(ue))) {
		grant_free_enter(grant_free, ue, UPLINK, GRANT_FREE_OFF);
		state->search_failed = true;
	}
	backlog_set(ue, grant_free_bearer(ue, UPLINK), 0, grant_free->clock->now_ns);
}

static void activate_again(struct grant_free *grant_free, struct ue *ue)
{
	uint8_t tdra_index;

	if (choose_tdra(grant_free, ue, &tdra_index) && send_activation(grant_free, ue, tdra_index))
		grant_free_enter(grant_free, ue, UPLINK, GRANT_FREE_ACTIVATED);
}

/*
 * A UE that skips its occasions after a release has either missed that, or confirmed it in a TB
 * that was lost. Then it has no occasion in which to confirm another release, but in either case it
 * answers an activation.
 */
static bool is_in_doubt(const struct ue *ue)
{
	const struct grant_free_state *state = ue->grant_free[UPLINK];

	return state->phase == GRANT_FREE_ACTIVATED ||
	       (state->phase == GRANT_FREE_RELEASED && state->idle && !ue->is_held);
}

void cg_advance(struct grant_free *grant_free, struct ue *ue)
{
	enum grant_free_phase phase = ue->grant_free[UPLINK]->phase;
	bool is_overdue = has_lasted(grant_free, ue, CONFIRMATION_PERIODS);

	if (phase <= GRANT_FREE_TO_ACTIVATE)
		seek(grant_free, ue);
	else if (ue->grant_free[UPLINK]->is_unannounced)
		announce(grant_free, ue);
	else if (is_overdue && is_in_doubt(ue))
		activate_again(grant_free, ue);
	else if (phase == GRANT_FREE_TO_RELEASE || (phase == GRANT_FREE_RELEASED && is_overdue))
		grant_free_release(grant_free, ue, UPLINK);
}
