/* The state of the PUCCH allocator, which the files of this folder share. */
#pragma once

#include "sched/pucch/codebook.h"
#include "sched/pucch/pri.h"
#include "sched/pucch/sp_csi.h"
#include "sched/result/writer.h"
#include "sched/ue/ue.h"
#include "stats/stats.h"

/* The codebooks of a slot that DCIs and SPS occasions may start. Neither takes the other's. */
enum {
	MAX_DCI_CODEBOOKS = 32,
	MAX_SPS_CODEBOOKS = 64,
};

/* The HARQ-ACK that is due in one slot. */
struct ack_slot {
	uint8_t count, sps_count;
	uint8_t spent_pris[MAX_PUCCH_CONFIGS]; /* of RRM's usual resources, those known not to be
						  free */
	struct codebook codebooks[MAX_DCI_CODEBOOKS + MAX_SPS_CODEBOOKS];
};

/* For each UE class. */
struct pucch_class {
	bool has_usual_resources; /* RRM's for whole slots, which all such classes have in common */
	bool csi_goes_alone;	  /* with no PUSCH or HARQ-ACK anywhere in its slot */
	uint8_t short_pris, long_pris; /* masks, the same in each PUCCH config */
	float short_snr_db;	       /* what a full short resource needs */
	uint16_t periodic_bits; /* the most that an SR and a CSI report add to its HARQ-ACK */
	struct pri_resources pris[MAX_PUCCH_CONFIGS][PUCCH_RESOURCES_PER_SET];
};

/* For each UE. HARQ-ACK keeps the order of its PDSCHs, so only the latest codebook can grow. */
struct pucch_state {
	const struct pucch_class *pucch_class;
	int64_t ack_subslot; /* of that codebook, from slot 0 */
	struct slot listed;  /* the latest slot for which its PUCCHs have been listed */
	uint8_t codebook;    /* its index in that slot */
	struct sp_csi sp_csi;
	struct periodic doubtful_csi[2]; /* of an interim UE: under its old and its new class */
};

struct pucch_allocator {
	const struct cell_params *params;
	const struct slot_clock *clock;
	struct ue *ues;
	struct ul_grid *grid;
	struct result_writer *result;
	struct uplink_stats *stats;

	struct pucch_class *classes;
	struct calendar reports, soundings; /* SR and CSI; SRS */
	uint8_t listed_codebooks;	    /* of the present slot */
	struct slot_ring ring;
	struct ack_slot ack_slots[RING_SLOTS]; /* here, so that they share the cell's huge pages */
};

/* A UE's items in `reports`. */
enum report_kind {
	REPORT_SR,
	REPORT_CSI,
	REPORT_KINDS,
};

/* After the pointers are set. False if memory is short. */
bool pucch_allocator_init(struct pucch_allocator *allocator);
void pucch_allocator_free(struct pucch_allocator *allocator);
void pucch_allocator_follow_class(struct pucch_allocator *allocator, uint32_t class_index);

void pucch_allocator_attach(struct pucch_allocator *allocator, struct ue *ue);

/* Starts the SR, CSI and SRS of a UE that has been detached, and has a new class or resources. */
void pucch_allocator_resume(struct pucch_allocator *allocator, struct ue *ue);

/* Ends its SR, CSI and SRS. Its HARQ-ACK that is due is still listed. */
void pucch_allocator_detach(struct pucch_allocator *allocator, const struct ue *ue);

/* NULL if the slot has no HARQ-ACK, or is forgotten. */
static inline const struct ack_slot *pucch_allocator_acks(const struct pucch_allocator *allocator,
							  struct slot slot)
{
	return ring_has(&allocator->ring, slot) ? &allocator->ack_slots[ring_index(slot)] : NULL;
}

/* The SR and the CSI report that a UE has in a slot. An SR needs uplink symbols: TS 38.213 9.2.4.
 */
static inline struct uci_due pucch_allocator_periodic_uci(const struct ue *ue, struct slot slot)
{
	const struct periodic_pucch *sr = &ue->resources.sr;
	bool csi = dedicated_csi_is_due(ue_dedicated(ue), &ue->resources, slot);

	return (struct uci_due){
		.sr = sr->when.period == 1 ? !(pucch_symbols(&sr->resource) &
					       ~carrier_symbols(ue->clock->carrier, slot, UPLINK))
					   : slot_is_due(slot, sr->when),
		.csi = csi,
		.semi_persistent = csi && sp_csi_is_active(&ue->pucch->sp_csi, slot),
	};
}

/* Whether a HARQ-ACK is yet to be sent by the UE. */
static inline bool pucch_allocator_ack_is_due(const struct ue *ue)
{
	return ue->pucch->ack_subslot >=
	       ue->clock->now.count * dedicated_subslots(ue_dedicated(ue));
}

/*
 * Whether no HARQ-ACK or PUSCH of the UE could be read then: it has a CSI report that it cannot
 * multiplex, or may have one that the cell does not know of.
 */
static inline bool pucch_allocator_is_kept_for_csi(const struct ue *ue, struct slot slot)
{
	if (ue->is_interim)
		return slot_is_due(slot, ue->pucch->doubtful_csi[0]) ||
		       slot_is_due(slot, ue->pucch->doubtful_csi[1]);
	return ue->pucch->pucch_class->csi_goes_alone &&
	       dedicated_csi_is_due(ue_dedicated(ue), &ue->resources, slot);
}

/* The symbols of a UE's SR, CSI report and SRS in a slot, and those of its granted PUSCHs. */
uint16_t pucch_allocator_periodic_symbols(const struct ue *ue, struct slot slot);
uint16_t pucch_allocator_pusch_symbols(const struct pucch_allocator *allocator, const struct ue *ue,
				       struct slot slot);
