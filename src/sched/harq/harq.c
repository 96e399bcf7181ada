#include "sched/harq/harq.h"

static struct harq_entity *entity_of(const struct harq_tb *tb)
{
	return tb->ue->harq[tb->bearer->direction];
}

static struct harq_process *process_of(const struct harq_tb *tb)
{
	return &entity_of(tb)->processes[tb->id];
}

void harq_attach(struct ue *ue)
{
	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		*ue->harq[direction] = (struct harq_entity){0};
	harq_follow_resources(ue);
}

/* An interim UE may have SPS under either configuration. */
void harq_follow_resources(struct ue *ue)
{
	bool keeps_some = ue->resources.cs_rnti || ue->is_interim;

	ue->harq[DOWNLINK]->reserved = ue->harq[UPLINK]->reserved =
		keeps_some ? (uint16_t)bit_run(0, GRANT_FREE_PROCESSES) : 0;
}

/* When a new TB's packets are all late. They have all arrived by the time of this decision. */
static int64_t expiry_ns(const struct ue *ue, const struct bearer *bearer)
{
	const struct slot_clock *clock = ue->clock;
	int64_t decided_symbol =
		(int64_t)clock->first_symbol - ue->ue_class->cell->phy.lead_symbols;

	if (bearer->service->deadline_ms == 0 || bearer->direction == UPLINK)
		return INT64_MAX;
	return slot_symbol_ns(clock->now, decided_symbol, clock->carrier->mu) +
	       (int64_t)(bearer->service->deadline_ms * NS_PER_MS);
}

struct harq_tb harq_start_tb(struct ue *ue, const struct bearer *bearer, uint32_t id,
			     const struct allocation *allocation, struct tb_size size,
			     bool is_grant_free)
{
	struct harq_entity *entity = ue->harq[bearer->direction];
	struct harq_process *process = &entity->processes[id];
	struct harq_tb tb = {ue, bearer, process, (uint8_t)id};

	entity->busy |= (uint16_t)(1U << id);
	entity->ndi ^= (uint16_t)(1U << id);
	*process = (struct harq_process){
		.tb_bytes = size.bytes,
		.code_blocks =
			tbs_code_blocks(8 * size.bytes, bearer->table.table->entry[size.mcs_index]),
		.bearer_index = bearer->index,
		.mcs_index = size.mcs_index,
		.olla_steps = size.olla_steps,
		.first = *allocation,
		.first_res = allocation_res(allocation, bearer),
		.is_grant_free = is_grant_free,
		.dci_slot = ue->clock->now,
		.expires_ns = expiry_ns(ue, bearer),
	};
	process->pending_cbgs = harq_all_cbgs(&tb);
	if (allocation->codeword == 0)
		entity->stats.mcs = size.mcs_index;
	return tb;
}

/* The joint word that adds most. It is noted at once, and counts when `combined` says so. */
static uint8_t choose_word(const struct harq_tb *tb, const struct allocation *allocation)
{
	const struct extension *extension = tb->bearer->dedicated->extension;
	struct harq_process *process = process_of(tb);
	struct rv_code_block sizes = extension_rv_code_block(
		extension, 8 * process->tb_bytes, process->code_blocks,
		harq_pending_code_blocks(tb), allocation_res(allocation, tb->bearer),
		allocation->layers, tb->bearer->table.table->entry[process->mcs_index].qm);
	uint8_t word = rv_word_choose(&extension->rv, &sizes, process->words,
				      MIN(process->combined, HARQ_KEPT_WORDS));

	process->words[process->combined % HARQ_KEPT_WORDS] = rv_word_round(&sizes, word);
	return word;
}

/* An RV that may not have arrived goes again, since RV 1 and 2 do not decode alone. */
uint8_t harq_choose_rv(const struct harq_tb *tb, const struct allocation *allocation)
{
	static const uint8_t order[] = {0, 2, 3, 1};

	if (tb->bearer->dedicated->extension)
		return choose_word(tb, allocation);
	return order[tb->process->combined % COUNT_OF(order)];
}

void harq_count_round(const struct harq_tb *tb, int64_t decoded_ns)
{
	process_of(tb)->rounds++;
	process_of(tb)->decoded_ns = decoded_ns;
}

void harq_pair(const struct harq_tb *a, const struct harq_tb *b)
{
	process_of(a)->partner = (struct harq_partner){b->ue->index, b->id};
	process_of(b)->partner = (struct harq_partner){a->ue->index, a->id};
}

void harq_puncture(const struct harq_tb *tb, uint32_t cbgs)
{
	process_of(tb)->punctured_cbgs |= (uint8_t)cbgs;
}

static bool is_spoiled(const struct harq_process *process)
{
	return process->punctured_cbgs & process->pending_cbgs;
}

bool harq_has_rounds_left(const struct harq_tb *tb, uint32_t rounds)
{
	const struct harq_process *process = tb->process;
	const uint32_t most_rounds = 16; /* of scheduler.harq_rounds too */

	return process->rounds < MIN(rounds + process->spoiled + is_spoiled(process), most_rounds);
}

void harq_resend_cbgs(const struct harq_tb *tb, uint32_t cbgs)
{
	process_of(tb)->pending_cbgs = (uint8_t)(cbgs & harq_all_cbgs(tb));
}

void harq_resend_whole(const struct harq_tb *tb)
{
	process_of(tb)->ue_knows_tbs = false;
	process_of(tb)->pending_cbgs = harq_all_cbgs(tb);
}

/*
 * A UE fills the place of a DCI that it missed with NACKs (TS 38.213 9.1.3). So only an ACK proves
 * that it has received the DCI, or a codebook that answers nothing else.
 */
enum harq_outcome harq_receive_ack_bits(const struct harq_tb *tb, uint32_t acked_cbgs,
					bool is_alone)
{
	struct harq_process *process = process_of(tb);
	uint8_t all = harq_all_cbgs(tb);

	if (acked_cbgs & all)
		process->pending_cbgs = (uint8_t)(all & ~acked_cbgs);
	if (tb->bearer->cbgs && (acked_cbgs & all || is_alone))
		process->ue_knows_tbs = true;
	return process->pending_cbgs ? HARQ_NACK : HARQ_ACK;
}

/* A CBG that has passed proves that the UE has received the DCI, and need not come again. */
void harq_receive_code_block_crcs(const struct harq_tb *tb, uint32_t count, const uint8_t *failed)
{
	uint8_t all = harq_all_cbgs(tb), failed_cbgs = 0;

	if (!tb->bearer->cbgs || count != tb->process->code_blocks.count)
		return;
	FOR_EACH_BIT(cbg, all) {
		struct cbg_span span = cbg_span(count, tb->bearer->cbgs, (uint32_t)cbg);

		for (uint32_t i = span.first; i < (uint32_t)span.first + span.count; i++)
			failed_cbgs |= (uint8_t)((failed[i / 8] >> (i % 8) & 1) << cbg);
	}
	if (!failed_cbgs) {
		harq_resend_whole(tb); /* only the TB's own CRC has failed */
	} else if (failed_cbgs != all) {
		harq_resend_cbgs(tb, failed_cbgs);
		harq_note_dci_received(tb);
	}
}

void harq_note_dci_received(const struct harq_tb *tb)
{
	process_of(tb)->ue_knows_tbs = true;
}

void harq_count_bler(const struct harq_tb *tb, struct bler_stats *bler, bool failed)
{
	bler_stats_count(&entity_of(tb)->stats.bler, tb->process->rounds - 1U, failed);
	bler_stats_count(bler, tb->process->rounds - 1U, failed);
}

/* Whether the UE expects those CBGs that it has NACKed, so that after DTX nobody knows which. */
static bool resends_by_nacks(const struct bearer *bearer)
{
	const struct extension *extension = bearer->dedicated->extension;

	return extension && extension->resent == RESENT_FORM_NACKS && bearer->direction == DOWNLINK;
}

/* A punctured CBG starts again at RV 0, with a flush: TS 38.214 5.1.7.2. */
void harq_prepare_retx(const struct harq_tb *tb, enum harq_outcome outcome)
{
	struct harq_process *process = process_of(tb);

	process->spoiled += is_spoiled(process);
	if (outcome == HARQ_NACK) {
		process->flushed_cbgs = 0;
		process->combined++;
	} else if (resends_by_nacks(tb->bearer)) {
		harq_resend_whole(tb);
	}
	process->flushed_cbgs |= process->punctured_cbgs & process->pending_cbgs;
	process->punctured_cbgs = 0;

	/* Unless each CBG has its own RV, the others start again with it. */
	if (process->flushed_cbgs && !tb->bearer->pxsch->extended.per_cbg)
		process->combined = 0;
}

void harq_release(const struct harq_tb *tb)
{
	enum direction direction = tb->bearer->direction;
	bool was_stalled = !harq_free_processes(tb->ue, direction);

	entity_of(tb)->busy &= (uint16_t) ~(1U << tb->id);
	if (was_stalled && harq_free_processes(tb->ue, direction))
		ue_changed(tb->ue, direction);
}
