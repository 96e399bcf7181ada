/* The PUCCH PDUs against what each UE will send, TS 38.213 9. */
#include "sim/checker/steps.h"

enum {
	DAI_VALUES = 4
};

/* One UE's uplink in the slot. */
struct turn {
	struct record *record;
	const struct feedback_due *acks[PUCCH_MAX_SUBSLOTS]; /* or NULL */
	bool blind; /* DCIs that the checker missed may add to `acks` */
	struct pucch expected[PUCCH_MAX_PER_SLOT];
	size_t count;
	uint32_t heard;	  /* a mask of the expected that have a PDU */
	uint16_t symbols; /* in which the UE sends */
};

static struct feedback_due *find_acks(struct agenda *agenda, const struct record *record,
				      uint32_t subslot)
{
	for (size_t i = 0; i < agenda->ack_count; i++)
		if (agenda->acks[i].record == record && agenda->acks[i].subslot == subslot)
			return &agenda->acks[i];
	return NULL;
}

static bool is_blind(const struct checker *checker, const struct record *record,
		     struct slot feedback)
{
	struct slot since = slot_add(feedback, -record->longest_k1);

	return checker_is_blind(checker, record, since) ||
	       record->unsure_until.count >= MAX(since.count, 0);
}

/* NULL if the slot has too many. */
static struct feedback_due *join_acks(struct checker *checker, struct record *record,
				      const struct ue_grant *grant, int64_t ready_halves)
{
	struct agenda *agenda = checker_agenda(checker, grant->feedback_slot);
	struct feedback_due *acks = find_acks(agenda, record, grant->feedback_subslot);

	if (!acks && agenda->ack_count == COUNT_OF(agenda->acks))
		return NULL;
	if (!acks) {
		acks = &agenda->acks[agenda->ack_count++];
		*acks = (struct feedback_due){.record = record,
					      .subslot = grant->feedback_subslot,
					      .resource = PUCCH_SPS_RESOURCE};
	}
	acks->ready_halves = MAX(acks->ready_halves, ready_halves);
	return acks;
}

void checker_expect_sps_ack(struct checker *checker, struct record *record,
			    const struct ue_grant *grant)
{
	struct feedback_due *acks = join_acks(
		checker, record, grant, ue_grant_decoded_halves(record->member->dedicated, grant));

	if (!acks)
		return;
	if (acks->has_sps)
		breach_report(checker->breaches, BREACH_GRANT_FREE, grant->rnti,
			      "two occasions are acknowledged at once");
	acks->has_sps = true;
}

void checker_expect_ack(struct checker *checker, struct record *record,
			const struct ue_grant *grant, int64_t ready_halves)
{
	const struct member *member = record->member;
	struct feedback_due *acks = join_acks(checker, record, grant, ready_halves);
	uint32_t dai;

	if (!acks)
		return;
	dai = acks->dcis[grant->max_groups > 0]++ % DAI_VALUES;
	if (grant->dci.dai != dai && !is_blind(checker, record, grant->feedback_slot))
		breach_report(checker->breaches, BREACH_DAI, grant->rnti, "%u in place of %u",
			      grant->dci.dai, dai);
	acks->last_dci_end = air_end(grant->dci_slot, grant->pdcch_symbols);
	acks->resource = (uint8_t)grant->dci.pri;
	if (acks->resource >=
	    member->dedicated->pucch_configs[member->resources.pucch_config].count) {
		breach_report(checker->breaches, BREACH_PUCCH_RESOURCE, grant->rnti,
			      "indicator %u names none", acks->resource);
		acks->resource = 0;
	}
}

/* Formats 2 and 3 may use fewer blocks than their resource has. */
static bool lies_on(const struct pucch_resource *used, const struct pucch_resource *configured)
{
	struct pucch_resource cut = *configured;

	cut.prbs.count = MIN(cut.prbs.count, used->prbs.count);
	return air_same_resource(used, &cut);
}

static bool is_configured(const struct member *member, const struct pucch_resource *resource)
{
	const struct pucch_config *bank =
		&member->dedicated->pucch_configs[member->resources.pucch_config];
	struct pucch_resource in_subslot = *resource;

	in_subslot.start_symbol %= member->dedicated->subslot_symbols;
	for (size_t i = 0; i < bank->count; i++)
		if (lies_on(&in_subslot, &bank->set[0][i]) ||
		    lies_on(&in_subslot, &bank->set[1][i]))
			return true;
	return lies_on(resource, &member->resources.sr.resource) ||
	       lies_on(resource, &member->resources.sps_ack) ||
	       lies_on(resource, &member->resources.csi.resource);
}

static void check_capacity(struct checker *checker, const struct member *member,
			   const struct pucch *pucch)
{
	bool coded = pucch->resource.format >= 2;
	uint32_t bits = (uint32_t)pucch->ack_bits + pucch->csi_bits + (coded && pucch->sr);
	uint32_t room =
		coded ? pucch_capacity_bits(&pucch->resource, member->dedicated->pucch_rate_x100)
		      : 2;

	if (bits > room)
		breach_report(checker->breaches, BREACH_PUCCH_RATE, member->resources.rnti,
			      "%u bits where %u fit", bits, room);
}

static void occupy(struct checker *checker, struct turn *turn, uint16_t symbols)
{
	if (turn->symbols & symbols)
		breach_report(checker->breaches, BREACH_UE_OVERLAP,
			      turn->record->member->resources.rnti, "two channels in symbol %u",
			      lowest_bit(turn->symbols & symbols));
	turn->symbols |= symbols;
}

static bool hear(struct turn *turn, const struct pucch *pucch)
{
	for (size_t i = 0; i < turn->count; i++) {
		if (!(turn->heard >> i & 1) && air_same_pucch(&turn->expected[i], pucch)) {
			turn->heard |= 1U << i;
			return true;
		}
	}
	return false;
}

static void check_pdu(struct checker *checker, struct turn *turn, const struct pucch *pucch)
{
	const struct member *member = turn->record->member;
	bool expected = hear(turn, pucch);

	occupy(checker, turn, pucch_symbols(&pucch->resource));
	if (!expected && !is_configured(member, &pucch->resource)) {
		breach_report(checker->breaches, BREACH_PUCCH_RESOURCE, member->resources.rnti,
			      "format %u on block %u is not the UE's", pucch->resource.format,
			      pucch->resource.prbs.first);
		return;
	}
	check_capacity(checker, member, pucch);
	if (!expected && !turn->blind)
		breach_report(
			checker->breaches, BREACH_PUCCH_MISMATCH, member->resources.rnti,
			"the UE sends no format %u on block %u with %u ACK, %u SR and %u CSI bits",
			pucch->resource.format, pucch->resource.prbs.first, pucch->ack_bits,
			pucch->sr, pucch->csi_bits);
}

/* The MAC need not listen to a report, but the UE sends it. An SR gives way to a PUSCH. */
static void check_unheard(struct checker *checker, struct turn *turn, const struct pucch *pucch)
{
	uint16_t rnti = turn->record->member->resources.rnti;

	if (pucch->ack_bits) {
		breach_report(checker->breaches, BREACH_DCI_WITHOUT_PDU, rnti,
			      "no PUCCH for %u ACK bits on block %u", pucch->ack_bits,
			      pucch->resource.prbs.first);
	} else if (pucch->csi_bits) {
		occupy(checker, turn, pucch_symbols(&pucch->resource));
		if (!canvas_paint_pucch(&checker->canvas, pucch))
			breach_report(checker->breaches, BREACH_OVERLAP, rnti,
				      "the UE's CSI report on resources in use");
	}
}

static void check_ack_timing(struct checker *checker, const struct turn *turn,
			     const struct pucch *pucch)
{
	uint16_t symbols = pucch_symbols(&pucch->resource);
	int64_t early = turn->acks[pucch->subslot]->ready_halves -
			2 * air_start(checker->air->slot, symbols);

	if (early > 0)
		breach_report(checker->breaches, BREACH_N1, turn->record->member->resources.rnti,
			      "feedback is %.1f symbols too early", (double)early / 2);
}

static void resolve(struct checker *checker, struct turn *turn)
{
	const struct member *member = turn->record->member;
	const struct agenda *agenda = checker_agenda(checker, checker->air->slot);
	struct slot slot = checker->air->slot;
	struct uci_due due = {
		.sr = slot_is_due(slot, member->resources.sr.when),
		.csi = dedicated_csi_is_due(member->dedicated, &member->resources, slot) &&
		       !slot_equal(turn->record->configured_slot, slot)};

	for (size_t i = 0; i < agenda->ack_count; i++) {
		const struct feedback_due *acks = &agenda->acks[i];

		if (acks->record != turn->record)
			continue;
		turn->acks[acks->subslot] = acks;
		due.acks[acks->subslot] =
			(struct ack_due){(uint16_t)checker_ack_bits(acks), acks->resource};
	}
	turn->count = pucch_resolve(member->dedicated, &member->resources, due, turn->expected);
}

static void move_to_pusch(struct checker *checker, struct turn *turn)
{
	const struct record *record = turn->record;
	struct slot slot = checker->air->slot;
	struct ue_uci_taken taken;

	if (!slot_equal(record->pusch.slot, slot)) {
		/* The grant of a PUSCH may have been missed. */
		turn->blind |=
			turn->symbols &&
			checker_is_blind(checker, record, slot_add(slot, -record->longest_k2));
		return;
	}
	taken = ue_uci_take(turn->expected, &turn->count,
			    record->pusch.codewords[0]->grant.footprint.symbols);
	if (!turn->blind)
		checker_multiplex(checker, record, turn->acks[0], taken);
}

static bool is_of(const struct record *record, uint16_t rnti)
{
	const struct ue_resources *resources = &record->member->resources;

	return rnti == resources->rnti ||
	       (rnti && (rnti == resources->mcs_rnti || rnti == resources->cs_rnti));
}

static void check_ue(struct checker *checker, struct record *record)
{
	const struct air_slot *air = checker->air;
	struct turn turn = {.record = record};

	if (!record || slot_equal(record->pucch_checked, air->slot))
		return;
	record->pucch_checked = air->slot;
	record->pucch_symbols = 0;
	turn.blind = is_blind(checker, record, air->slot);
	resolve(checker, &turn);
	for (size_t i = 0; i < air->pusch_count; i++)
		if (is_of(record, air->puschs[i].pdu.rnti))
			turn.symbols |= air->puschs[i].area.symbols;
	if (ue_uci_is_multiplexed(record->member->dedicated))
		move_to_pusch(checker, &turn);
	for (size_t i = 0; i < air->pucch_count; i++)
		if (is_of(record, air->pucchs[i].pdu.rnti) && air->pucchs[i].in_band &&
		    !checker->claimed_pucchs[i])
			check_pdu(checker, &turn, &air->pucchs[i].pucch);
	for (size_t i = 0; i < turn.count; i++) {
		if (turn.expected[i].ack_bits || turn.expected[i].csi_bits)
			record->pucch_symbols |= pucch_symbols(&turn.expected[i].resource);
		if (turn.expected[i].ack_bits)
			check_ack_timing(checker, &turn, &turn.expected[i]);
		if (!(turn.heard >> i & 1) && !turn.blind)
			check_unheard(checker, &turn, &turn.expected[i]);
	}
}

static void check_reporters(struct checker *checker, uint32_t period)
{
	uint32_t offset = slot_in_period(checker->air->slot, period) % CHECKER_CSI_OFFSETS;

	for (struct record *record = checker->with_csi[offset]; record;
	     record = record->next_with_csi)
		check_ue(checker, record);
}

void checker_pucchs(struct checker *checker)
{
	const struct air_slot *air = checker->air;
	const struct agenda *agenda = checker_agenda(checker, air->slot);

	for (size_t i = 0; i < air->pucch_count; i++)
		check_ue(checker, checker_record(checker, air->pucchs[i].pdu.rnti));
	for (size_t i = 0; i < agenda->ack_count; i++)
		check_ue(checker, agenda->acks[i].record);
	for (size_t i = 0; i < agenda->pusch_count; i++)
		if (agenda->puschs[i].record &&
		    ue_uci_is_multiplexed(agenda->puschs[i].record->member->dedicated))
			check_ue(checker, agenda->puschs[i].record);
	for (size_t i = 0; i < CHECKER_CSI_PERIODS && checker->csi_periods[i]; i++)
		check_reporters(checker, checker->csi_periods[i]);
}
