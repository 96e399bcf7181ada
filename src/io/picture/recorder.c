#include "io/picture/recorder.h"

#include <stdlib.h>
#include <string.h>

#include "rrm/rrm.h"
#include "sched/result/result.h"
#include "util/slab.h"

enum {
	MAX_DCIS = DIRECTIONS * SLOT_MAX_GRANTS + 1
};

struct dci_place {
	struct coreset coreset;
	uint8_t start_symbol, cce, level;
};

struct record {
	struct slot slot;
	bool ssb, csi_rs, srs;
	uint16_t prach_symbols;
	uint8_t grant_count, dci_count, pucch_count;
	struct prb_set barred;
	struct mark grants[DIRECTIONS * SLOT_MAX_GRANTS];
	struct dci_place dcis[MAX_DCIS];
	struct pucch_resource pucchs[SLOT_MAX_PUCCHS];
};

struct recorder {
	struct carrier carrier;
	uint8_t rbg_size;
	struct prb_set barred;
	uint64_t count; /* of all slots so far */
	struct record ring[PICTURE_MAX_SLOTS];
};

struct recorder *recorder_create_blank(void)
{
	return slab_allocate(1, sizeof(struct recorder));
}

struct recorder *recorder_create(const struct config *config)
{
	struct recorder *recorder = recorder_create_blank();

	if (recorder) {
		recorder->carrier = config->cell.rrm->carrier;
		recorder->rbg_size = config->cell.rrm->rbgs.size;
		recorder->barred = config->cell.scheduler.barred_prbs;
	}
	return recorder;
}

void recorder_copy(struct recorder *copy, const struct recorder *recorder)
{
	memcpy(copy, recorder, offsetof(struct recorder, ring));
	for (size_t i = 0; i < PICTURE_MAX_SLOTS; i++) {
		const struct record *from = &recorder->ring[i];
		struct record *to = &copy->ring[i];

		memcpy(to, from,
		       offsetof(struct record, grants) + from->grant_count * sizeof(*from->grants));
		memcpy(to->dcis, from->dcis, from->dci_count * sizeof(*from->dcis));
		memcpy(to->pucchs, from->pucchs, from->pucch_count * sizeof(*from->pucchs));
	}
}

void recorder_destroy(struct recorder *recorder)
{
	free(recorder);
}

void recorder_bar_prbs(struct recorder *recorder, const struct prb_set *prbs)
{
	recorder->barred = *prbs;
}

static enum use use_of(const struct transmission *transmission)
{
	if (transmission->common)
		return transmission->common < COMMON_RAR ? USE_BROADCAST : USE_ACCESS;
	if (transmission->urgent)
		return USE_URGENT;
	if (transmission->round)
		return transmission->partial ? USE_PARTIAL : USE_RETRANSMISSION;
	if (transmission->partner)
		return USE_PAIR;
	if (transmission->placement == PLACEMENT_WIDEBAND)
		return USE_WIDEBAND;
	return transmission->placement == PLACEMENT_DCH ? USE_DCH : USE_LCH;
}

static void add_grant(struct record *record, enum direction direction,
		      const struct transmission *transmission)
{
	if (record->grant_count < COUNT_OF(record->grants))
		record->grants[record->grant_count++] =
			(struct mark){transmission->prbs, transmission->symbols, transmission->rnti,
				      (uint8_t)use_of(transmission), (uint8_t)direction};
}

static void add_dci(struct record *record, const struct pdcch *pdcch)
{
	if (pdcch->level)
		record->dcis[record->dci_count++] = (struct dci_place){
			*pdcch->coreset, pdcch->start_symbol, pdcch->cce, pdcch->level};
}

void recorder_add(struct recorder *recorder, const struct slot_result *result)
{
	struct record *record;

	recorder->count += !result->amendment || !recorder->count;
	record = &recorder->ring[(recorder->count - 1) % PICTURE_MAX_SLOTS];
	record->slot = result->slot;
	record->ssb = result->ssb;
	record->csi_rs = result->csi_rs;
	record->prach_symbols = result->prach.symbols;
	record->srs = result->srs_count > 0;
	if (!result->amendment)
		record->barred = recorder->barred;
	record->grant_count = record->dci_count = 0;
	for (size_t i = 0; i < result->grant_count[DOWNLINK]; i++)
		if (!result->grants[DOWNLINK][i].pdcch.releases)
			add_grant(record, DOWNLINK, &result->grants[DOWNLINK][i].transmission);
	for (size_t i = 0; i < result->pusch_count; i++)
		add_grant(record, UPLINK, &result->puschs[i].transmission);
	for (size_t direction = 0; direction < DIRECTIONS; direction++)
		for (size_t i = 0; i < result->grant_count[direction]; i++)
			add_dci(record, &result->grants[direction][i].pdcch);
	if (result->preemption.symbols)
		add_dci(record, &result->preemption.pdcch);
	record->pucch_count = result->pucch_count;
	for (size_t i = 0; i < result->pucch_count; i++)
		record->pucchs[i] = result->pucchs[i].pucch.resource;
}

/* A channel of no single UE joins a mark of the same use and symbols. */
static void draw_shared(struct picture_slot *slot, enum direction direction, enum use use,
			uint16_t symbols, struct prb_set prbs)
{
	if (!symbols || !prb_set_count(&prbs))
		return;
	for (struct mark *mark = slot->marks; mark < slot->marks + slot->mark_count; mark++) {
		if (mark->use == use && mark->direction == direction && mark->symbols == symbols) {
			prb_set_add(&mark->prbs, &prbs);
			return;
		}
	}
	if (slot->mark_count < PICTURE_MAX_MARKS)
		slot->marks[slot->mark_count++] =
			(struct mark){prbs, symbols, 0, (uint8_t)use, (uint8_t)direction};
}

static void draw_pdcch(struct picture_slot *slot, const struct record *record)
{
	for (const struct dci_place *dci = record->dcis; dci < record->dcis + record->dci_count;
	     dci++)
		draw_shared(slot, DOWNLINK, USE_PDCCH_PUCCH,
			    symbol_run(dci->start_symbol, dci->coreset.symbols),
			    coreset_cce_prbs(&dci->coreset, dci->cce, dci->level));
	for (uint32_t i = 0; i < 2U * record->pucch_count; i++) {
		struct pucch_hop hop = pucch_hop(&record->pucchs[i / 2], i % 2);

		if (hop.symbols)
			draw_shared(slot, UPLINK, USE_PDCCH_PUCCH, hop.symbols,
				    prb_set_of(hop.prbs));
	}
}

static void draw_signals(struct picture_slot *slot, const struct record *record,
			 const struct carrier *carrier)
{
	if (record->ssb)
		draw_shared(slot, DOWNLINK, USE_BROADCAST, carrier->ssb.symbols,
			    prb_set_of(carrier->ssb.prbs));
	if (record->csi_rs)
		draw_shared(slot, DOWNLINK, USE_SIGNAL, symbol_run(carrier->csi_rs.symbol, 1),
			    prb_set_of((struct prb_run){0, carrier->prbs}));
	if (carrier_trs_symbols(carrier, record->slot))
		FOR_EACH_BIT(symbol, carrier->trs.symbols)
			draw_shared(slot, DOWNLINK, USE_SIGNAL, symbol_run((uint32_t)symbol, 1),
				    prb_set_of(carrier->trs.prbs));
	if (record->srs)
		draw_shared(slot, UPLINK, USE_SIGNAL, symbol_run(carrier->srs.symbol, 1),
			    prb_set_of(carrier->srs.prbs));
	if (record->prach_symbols)
		draw_shared(slot, UPLINK, USE_ACCESS, record->prach_symbols,
			    prb_set_of(carrier->common.prach.prbs));
}

static void draw_slot(struct picture_slot *slot, const struct record *record,
		      const struct carrier *carrier)
{
	slot->frame = slot_frame_number(record->slot, carrier->mu);
	slot->number = slot_in_frame(record->slot, carrier->mu);
	for (; slot->mark_count < record->grant_count; slot->mark_count++)
		slot->marks[slot->mark_count] = record->grants[slot->mark_count];
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		slot->symbols[direction] = carrier_symbols(carrier, record->slot, direction);
		draw_shared(slot, direction, USE_BARRED, slot->symbols[direction], record->barred);
	}
	draw_signals(slot, record, carrier);
	draw_pdcch(slot, record);
}

struct picture *recorder_picture(const struct recorder *recorder, uint32_t slots)
{
	struct picture *picture = calloc(1, sizeof(*picture));

	if (!picture)
		return NULL;
	picture->prbs = recorder->carrier.prbs;
	picture->rbg_size = recorder->rbg_size;
	picture->slot_count =
		(uint8_t)MIN(MIN(slots, (uint32_t)PICTURE_MAX_SLOTS), recorder->count);
	for (size_t i = 0; i < picture->slot_count; i++)
		draw_slot(&picture->slots[i],
			  &recorder->ring[(recorder->count - picture->slot_count + i) %
					  PICTURE_MAX_SLOTS],
			  &recorder->carrier);
	return picture;
}
