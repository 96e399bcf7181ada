/* PUCCH rules: the PUCCH PDUs against the UCI that each UE will send, TS 38.213 9. */
#include "sim/checker/internal.h"

enum {
	DAI_VALUES = 4
};

/* One UE's uplink in the slot. */
struct ue_uplink {
	struct checked_ue *ue;
	const struct feedback_due *acks[PUCCH_MAX_SUBSLOTS]; /* or NULL */
	bool blind; /* DCIs that the checker missed may add to `acks` */
	struct pucch expected[PUCCH_MAX_PER_SLOT];
	size_t count;
	uint32_t has_pdu; /* a mask of the expected PUCCHs that have a PDU */
	uint16_t symbols; /* in which the UE sends */
};

static struct feedback_due *find_acks(struct expectation *expectation, const struct checked_ue *ue,
				      uint32_t subslot)
{
	for (size_t i = 0; i < expectation->ack_count; i++)
		if (expectation->acks[i].ue == ue && expectation->acks[i].subslot == subslot)
			return &expectation->acks[i];
	return NULL;
}

static bool is_blind(const struct checker *checker, const struct checked_ue *ue,
		     struct slot feedback)
{
	struct slot since = slot_add(feedback, -ue->longest_k1);

	return checker_is_blind(checker, ue, since) ||
	       ue->unsure_until.count >= MAX(since.count, 0);
}

/* The HARQ-ACK codebook that the grant joins. NULL if the slot has too many. */
static struct feedback_due *join_acks(struct checker *checker, struct checked_ue *ue,
				      const struct ue_grant *grant, int64_t ready_halves)
{
	struct expectation *expectation = checker_expectation(checker, grant->feedback_slot);
	struct feedback_due *acks = find_acks(expectation, ue, grant->feedback_subslot);

	if (!acks && expectation->ack_count == COUNT_OF(expectation->acks))
		return NULL;
	if (!acks) {
		acks = &expectation->acks[expectation->ack_count++];
		*acks = (struct feedback_due){.ue = ue,
					      .subslot = grant->feedback_subslot,
					      .resource = PUCCH_SPS_RESOURCE};
	}
	acks->ready_halves = MAX(acks->ready_halves, ready_halves);
	return acks;
}

void checker_expect_sps_ack(struct checker *checker, struct checked_ue *ue,
			    const struct ue_grant *grant)
{
	struct feedback_due *acks =
		join_acks(checker, ue, grant, checker_ack_ready_halves(checker, ue, grant));

	if (!acks)
		return;
	if (acks->has_sps)
		violation_report(checker->violations, VIOLATION_GRANT_FREE, grant->rnti,
				 "two occasions are acknowledged at once");
	acks->has_sps = true;
}

void checker_expect_ack(struct checker *checker, struct checked_ue *ue,
			const struct ue_grant *grant, int64_t ready_halves)
{
	const struct rrc_context *rrc = ue->rrc;
	struct feedback_due *acks = join_acks(checker, ue, grant, ready_halves);
	uint32_t dai;

	if (!acks)
		return;
	dai = acks->dcis[grant->max_cbgs > 0]++ % DAI_VALUES;
	if (grant->dci.dai != dai && !is_blind(checker, ue, grant->feedback_slot))
		violation_report(checker->violations, VIOLATION_DAI, grant->rnti,
				 "%u in place of %u", grant->dci.dai, dai);
	acks->last_dci_end = air_end(grant->dci_slot, grant->pdcch_symbols);
	acks->resource = (uint8_t)grant->dci.pri;
	if (acks->resource >= rrc->dedicated->pucch_configs[rrc->resources.pucch_config].count) {
		violation_report(checker->violations, VIOLATION_PUCCH_RESOURCE, grant->rnti,
				 "indicator %u names none", acks->resource);
		acks->resource = 0;
	}
}

/* PUCCH formats 2 and 3 may use fewer PRBs than their resource has, TS 38.213 9.2.3. */
static bool lies_on(const struct pucch_resource *used, const struct pucch_resource *configured)
{
	struct pucch_resource cut = *configured;

	cut.prbs.count = MIN(cut.prbs.count, used->prbs.count);
	return air_same_resource(used, &cut);
}

static bool is_configured(const struct rrc_context *rrc, const struct pucch_resource *resource)
{
	const struct pucch_config *pucch_config =
		&rrc->dedicated->pucch_configs[rrc->resources.pucch_config];
	struct pucch_resource in_subslot = *resource;

	in_subslot.start_symbol %= rrc->dedicated->subslot_symbols;
	for (size_t i = 0; i < pucch_config->count; i++)
		if (lies_on(&in_subslot, &pucch_config->set[0][i]) ||
		    lies_on(&in_subslot, &pucch_config->set[1][i]))
			return true;
	return lies_on(resource, &rrc->resources.sr.resource) ||
	       lies_on(resource, &rrc->resources.sps_ack) ||
	       lies_on(resource, &rrc->resources.csi.resource);
}

static void check_capacity(struct checker *checker, const struct rrc_context *rrc,
			   const struct pucch *pucch)
{
	bool coded = pucch->resource.format >= 2;
	uint32_t bits = (uint32_t)pucch->ack_bits + pucch->csi_bits + (coded && pucch->sr);
	uint32_t room =
		coded ? pucch_capacity_bits(&pucch->resource, rrc->dedicated->pucch_rate_x100) : 2;

	if (bits > room)
		violation_report(checker->violations, VIOLATION_PUCCH_RATE, rrc->resources.rnti,
				 "%u bits where %u fit", bits, room);
}

static void occupy(struct checker *checker, struct ue_uplink *uplink, uint16_t symbols)
{
	if (uplink->symbols & symbols)
		violation_report(checker->violations, VIOLATION_UE_OVERLAP,
				 uplink->ue->rrc->resources.rnti, "two channels in symbol %u",
				 lowest_bit(uplink->symbols & symbols));
	uplink->symbols |= symbols;
}

static bool match_expected(struct ue_uplink *uplink, const struct pucch *pucch)
{
	for (size_t i = 0; i < uplink->count; i++) {
		if (!(uplink->has_pdu >> i & 1) && air_same_pucch(&uplink->expected[i], pucch)) {
			uplink->has_pdu |= 1U << i;
			return true;
		}
	}
	return false;
}

/*
 * A DU that is about to reconfigure a UE no longer listens for its CSI. Where an SR rides on that,
 * the DU listens on the SR's own resource in vain, and the UE asks again.
 */
static bool is_sr_beside_csi(const struct checker *checker, const struct ue_uplink *uplink,
			     const struct pucch *pucch)
{
	if (!checker_is_du(checker) || pucch->ack_bits || pucch->csi_bits)
		return false;
	for (const struct pucch *sent = uplink->expected; sent < uplink->expected + uplink->count;
	     sent++)
		if (sent->sr && sent->csi_bits && !sent->ack_bits)
			return is_configured(uplink->ue->rrc, &pucch->resource);
	return false;
}

/* That lasts until the UE has the reconfiguration, or the DU gives the UE up. */
static bool may_await_reconfiguration(const struct checker *checker, struct checked_ue *ue)
{
	enum {
		RECONFIGURING_MS = 5000
	};

	if (!ue->unheard_since.count)
		ue->unheard_since = checker->air->slot;
	return slot_before(checker->air->slot,
			   slot_add(ue->unheard_since, RECONFIGURING_MS << checker->carrier->mu));
}

static void check_pdu(struct checker *checker, struct ue_uplink *uplink, const struct pucch *pucch)
{
	const struct rrc_context *rrc = uplink->ue->rrc;
	bool expected = match_expected(uplink, pucch);

	if (!expected && !pucch->ack_bits && checker_is_settling(checker, uplink->ue))
		return;
	if (!expected && is_sr_beside_csi(checker, uplink, pucch) &&
	    may_await_reconfiguration(checker, &checker->ues[rrc->index]))
		return;
	occupy(checker, uplink, pucch_symbols(&pucch->resource));
	if (!expected && !is_configured(rrc, &pucch->resource)) {
		violation_report(checker->violations, VIOLATION_PUCCH_RESOURCE, rrc->resources.rnti,
				 "format %u on block %u is not the UE's", pucch->resource.format,
				 pucch->resource.prbs.first);
		return;
	}
	check_capacity(checker, rrc, pucch);
	if (!expected && !uplink->blind)
		violation_report(
			checker->violations, VIOLATION_PUCCH_MISMATCH, rrc->resources.rnti,
			"the UE sends no format %u on block %u with %u ACK, %u SR and %u CSI bits",
			pucch->resource.format, pucch->resource.prbs.first, pucch->ack_bits,
			pucch->sr, pucch->csi_bits);
}

/*
 * An expected PUCCH without a PDU. HARQ-ACK needs one. The UE sends CSI whether or not the MAC
 * listens, so its resource must be free. An SR is dropped for a PUSCH.
 */
static void check_without_pdu(struct checker *checker, struct ue_uplink *uplink,
			      const struct pucch *pucch)
{
	uint16_t rnti = uplink->ue->rrc->resources.rnti;

	if (pucch->ack_bits) {
		violation_report(checker->violations, VIOLATION_DCI_WITHOUT_PDU, rnti,
				 "no PUCCH for %u ACK bits on block %u", pucch->ack_bits,
				 pucch->resource.prbs.first);
	} else if (pucch->csi_bits && !checker_is_dropped(checker, uplink->ue)) {
		occupy(checker, uplink, pucch_symbols(&pucch->resource));
		if (!occupancy_mark_pucch(&checker->occupancy, pucch))
			violation_report(checker->violations, VIOLATION_OVERLAP, rnti,
					 "the UE's CSI report on resources in use");
	}
}

static void check_ack_timing(struct checker *checker, const struct ue_uplink *uplink,
			     const struct pucch *pucch)
{
	const struct ue_resources *resources = &uplink->ue->rrc->resources;
	/* Multiplexing takes a symbol more, to the first of the PUCCHs: TS 38.213 9.2.5. */
	uint16_t joined = (pucch->sr ? pucch_symbols(&resources->sr.resource) : 0) |
			  (pucch->csi_bits ? pucch_symbols(&resources->csi.resource) : 0);
	int64_t early = uplink->acks[pucch->subslot]->ready_halves + (joined ? 2 : 0) -
			2 * air_start(checker->air->slot, pucch_symbols(&pucch->resource) | joined);

	if (early > 0)
		violation_report(checker->violations, VIOLATION_N1, uplink->ue->rrc->resources.rnti,
				 "feedback is %.1f symbols too early", (double)early / 2);
}

static void resolve(struct checker *checker, struct ue_uplink *uplink)
{
	const struct rrc_context *rrc = uplink->ue->rrc;
	const struct expectation *expectation = checker_expectation(checker, checker->air->slot);
	struct slot slot = checker->air->slot;
	struct uci_due due = {.sr = slot_is_due(slot, rrc->resources.sr.when),
			      .csi = dedicated_csi_is_due(rrc->dedicated, &rrc->resources, slot)};

	for (size_t i = 0; i < expectation->ack_count; i++) {
		const struct feedback_due *acks = &expectation->acks[i];

		if (acks->ue != uplink->ue)
			continue;
		uplink->acks[acks->subslot] = acks;
		due.acks[acks->subslot] =
			(struct ack_due){(uint16_t)checker_ack_bits(acks), acks->resource};
	}
	due.semi_persistent = due.csi && checker_has_sp_csi(checker, uplink->ue);
	uplink->count = pucch_resolve(rrc->dedicated, &rrc->resources, &due, uplink->expected);
}

static void move_to_pusch(struct checker *checker, struct ue_uplink *uplink)
{
	const struct checked_ue *ue = uplink->ue;
	struct slot slot = checker->air->slot;
	struct ue_uci_moved moved;

	if (!slot_equal(ue->pusch.slot, slot)) {
		/* The grant of a PUSCH may have been missed. */
		uplink->blind |= uplink->symbols &&
				 checker_is_blind(checker, ue, slot_add(slot, -ue->longest_k2));
		return;
	}
	moved = ue_uci_move_to_pusch(uplink->expected, &uplink->count,
				     ue->pusch.codewords[0]->grant.footprint.symbols);
	if (!uplink->blind)
		checker_uci_on_pusch(checker, ue, uplink->acks[0], moved);
}

static bool is_of(const struct checked_ue *ue, uint16_t rnti)
{
	const struct ue_resources *resources = &ue->rrc->resources;

	return rnti == resources->rnti ||
	       (rnti && (rnti == resources->mcs_rnti || rnti == resources->cs_rnti));
}

static void check_ue(struct checker *checker, struct checked_ue *ue)
{
	const struct air_slot *air = checker->air;
	struct ue_uplink uplink = {.ue = ue};

	if (!ue || slot_equal(ue->pucch_checked, air->slot))
		return;
	ue->pucch_checked = air->slot;
	ue->pucch_symbols = 0;
	uplink.blind = is_blind(checker, ue, air->slot);
	resolve(checker, &uplink);
	for (size_t i = 0; i < air->pusch_count; i++)
		if (is_of(ue, air->puschs[i].pdu.rnti))
			uplink.symbols |= air->puschs[i].area.symbols;
	if (ue_uci_is_multiplexed(ue->rrc->dedicated))
		move_to_pusch(checker, &uplink);
	checker_pucch_features(checker, ue->rrc, uplink.expected, uplink.count, uplink.symbols);
	for (size_t i = 0; i < air->pucch_count; i++)
		if (is_of(ue, air->pucchs[i].pdu.rnti) && air->pucchs[i].in_band &&
		    !checker->claimed_pucchs[i])
			check_pdu(checker, &uplink, &air->pucchs[i].pucch);
	for (size_t i = 0; i < uplink.count; i++) {
		if (uplink.expected[i].ack_bits || uplink.expected[i].csi_bits)
			ue->pucch_symbols |= pucch_symbols(&uplink.expected[i].resource);
		if (uplink.expected[i].ack_bits)
			check_ack_timing(checker, &uplink, &uplink.expected[i]);
		if (!(uplink.has_pdu >> i & 1) && !uplink.blind)
			check_without_pdu(checker, &uplink, &uplink.expected[i]);
	}
}

static void check_reporters(struct checker *checker, uint32_t period)
{
	uint32_t offset = slot_in_period(checker->air->slot, period) % CHECKER_CSI_OFFSETS;

	for (struct checked_ue *ue = checker->with_csi[offset]; ue; ue = ue->next_with_csi)
		check_ue(checker, ue);
}

void checker_pucchs(struct checker *checker)
{
	const struct air_slot *air = checker->air;
	const struct expectation *expectation = checker_expectation(checker, air->slot);

	for (size_t i = 0; i < air->pucch_count; i++) {
		struct checked_ue *ue = checker_find_ue(checker, air->pucchs[i].pdu.rnti);

		if (ue)
			ue->last_listened = air->slot;
		check_ue(checker, ue);
	}
	for (size_t i = 0; i < expectation->ack_count; i++)
		check_ue(checker, expectation->acks[i].ue);
	for (size_t i = 0; i < expectation->pusch_count; i++)
		if (expectation->puschs[i].ue &&
		    ue_uci_is_multiplexed(expectation->puschs[i].ue->rrc->dedicated))
			check_ue(checker, expectation->puschs[i].ue);
	for (size_t i = 0; i < CHECKER_CSI_PERIODS && checker->csi_periods[i]; i++)
		check_reporters(checker, checker->csi_periods[i]);
}
