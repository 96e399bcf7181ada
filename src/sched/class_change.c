#include "sched/class_change.h"

#include <stdlib.h>

#include "sched/backlog/buffer_status.h"
#include "sched/link_adaptation/link.h"
#include "sched/sps/occasions.h"

enum {
	RRC_PROCESSING_MS = 10, /* of RRCSetup and RRCReconfiguration: TS 38.331 12 */
	RELEASE_PERIODS = 4, /* of SPS, in which a UE has surely had its release, if it hears any */
};

bool class_changes_init(struct cell *cell)
{
	cell->class_changes =
		calloc(MAX(cell->params.ue_capacity, 1U), sizeof(*cell->class_changes));
	return cell->class_changes && heap_init(&cell->changing_ues, cell->params.ue_capacity);
}

void class_changes_free(struct cell *cell)
{
	heap_free(&cell->changing_ues);
	free(cell->class_changes);
}

void class_change_forget(struct cell *cell, uint32_t ue_index)
{
	cell->class_changes[ue_index] = (struct class_change){.changed = LONG_AGO};
	heap_remove(&cell->changing_ues, ue_index);
}

static struct slot after_processing(const struct cell *cell)
{
	return slot_add(cell->clock.now, RRC_PROCESSING_MS << cell->params.carrier->mu);
}

static void ask(struct cell *cell, uint32_t ue_index, uint32_t ue_class, bool is_interim)
{
	struct class_change *change = &cell->class_changes[ue_index];

	change->next = &cell->params.classes[ue_class];
	change->is_interim = is_interim;
	change->asked = cell->clock.now;
	ue_hold(&cell->ues[ue_index], true);
	if (!change->awaits_setup)
		heap_put(&cell->changing_ues, ue_index, change->ready.count);
}

void cell_change_class(struct cell *cell, uint32_t ue_index, uint32_t ue_class)
{
	ask(cell, ue_index, ue_class, false);
}

void cell_begin_interim(struct cell *cell, uint32_t ue_index, uint32_t interim_class,
			uint32_t target_class)
{
	struct ue_resources target = rrm_ue_resources(cell->params.config, target_class, ue_index,
						      cell->ues[ue_index].resources.rnti);

	cell->class_changes[ue_index].target_csi = target.csi.when;
	ask(cell, ue_index, interim_class, true);
}

void cell_await_setup(struct cell *cell, uint32_t ue_index)
{
	struct ue *ue = &cell->ues[ue_index];

	cell->class_changes[ue_index].awaits_setup = true;
	ask(cell, ue_index, ue->ue_class->index, false);
	pucch_allocator_detach(&cell->pucch, ue);
	grant_free_stop(&cell->grant_free, ue, UPLINK);
	ue->resources = (struct ue_resources){.rnti = ue->resources.rnti};
}

void cell_complete_setup(struct cell *cell, uint32_t ue_index)
{
	struct class_change *change = &cell->class_changes[ue_index];

	change->awaits_setup = false;
	change->ready = after_processing(cell);
	ue_note_heard(&cell->ues[ue_index]);
	heap_put(&cell->changing_ues, ue_index, change->ready.count);
}

static bool is_drained(struct cell *cell, struct ue *ue, enum direction direction)
{
	int64_t patience_slots =
		RELEASE_PERIODS * ue_dedicated(ue)->grant_free.period_slots[direction] +
		2 * cell->params.feedback_timeout_slots;

	if (slot_since(cell->clock.now, cell->class_changes[ue->index].asked) > patience_slots)
		grant_free_stop(&cell->grant_free, ue, direction);
	return grant_free_wind_down(&cell->grant_free, ue, direction) && !ue->harq[direction]->busy;
}

static bool is_quiet(struct cell *cell, struct ue *ue)
{
	bool downlink = is_drained(cell, ue, DOWNLINK), uplink = is_drained(cell, ue, UPLINK);

	return downlink && uplink && !pucch_allocator_ack_is_due(ue);
}

/* An interim class may follow another, and the UE may then still have the first configuration. */
static void note_doubtful_csi(struct ue *ue, struct periodic target)
{
	struct periodic *doubtful = ue->pucch->doubtful_csi;

	if (!ue->is_interim)
		doubtful[0] = ue->resources.csi.when;
	else if (!doubtful[0].period)
		doubtful[0] = doubtful[1];
	doubtful[1] = target;
}

static void enter_class(struct cell *cell, struct ue *ue, const struct class_change *change)
{
	const struct ue_class *old = ue->ue_class;

	note_doubtful_csi(ue, change->target_csi);
	pucch_allocator_detach(&cell->pucch, ue);
	ue->ue_class = change->next;
	ue->is_interim = change->is_interim;
	ue->resources = rrm_ue_resources(cell->params.config, ue->ue_class->index, ue->index,
					 ue->resources.rnti);
	link_follow_class(ue, old);
	harq_follow_resources(ue);
	backlog_follow_class(ue, old);
	pucch_allocator_resume(&cell->pucch, ue);
	if (!ue->is_interim)
		sp_csi_follow_class(&ue->pucch->sp_csi, ue);
	ue_hold(ue, false);
	occasions_attach(&cell->grant_free, ue);
}

/*
 * A UE is polled in each new class, since a BSR may have named bearers that the last one lacked. An
 * interim one is polled again and again: its SR may be hidden in a CSI report, or released.
 */
static void advance(struct cell *cell, struct ue *ue)
{
	struct class_change *change = &cell->class_changes[ue->index];
	bool enters = change->next != NULL;

	if (enters && !is_quiet(cell, ue)) {
		heap_put(&cell->changing_ues, ue->index, cell->clock.now.count + 1);
		return;
	}
	if (enters) {
		enter_class(cell, ue, change);
		change->next = NULL;
		change->changed = cell->clock.now;
	}
	buffer_status_poll(ue);
	if (ue->is_interim)
		heap_put(&cell->changing_ues, ue->index, after_processing(cell).count);
	else
		heap_remove(&cell->changing_ues, ue->index);
	if (enters)
		cell->listener->changed_class(cell->listener, ue->index);
}

void class_changes_advance(struct cell *cell)
{
	const struct heap_entry *next;

	while ((next = heap_top(&cell->changing_ues)) && next->key <= cell->clock.now.count)
		advance(cell, &cell->ues[next->item]);
}
