/* The parameters of one bearer in one direction, worked out once for all the UEs of a class. */
#pragma once

#include "nr/dci.h"
#include "nr/dmrs.h"
#include "nr/processing.h"
#include "rrm/rrm.h"
#include "sched/params/sinr.h"

enum {
	SMALLEST_TB_BYTES = 3 /* TS 38.214 table 5.1.3.2-1 */
};

/* Who is served first in a slot. */
enum tier {
	TIER_MINI,   /* in mini-slots, and between slots too */
	TIER_URGENT, /* before others' retransmissions */
	TIER_BULK,
	TIERS,
};

struct bearer {
	const struct dedicated_config *dedicated;
	const struct pxsch_config *pxsch;
	enum direction direction;
	const struct service_config *service;
	uint8_t index, service_index;
	uint8_t lcid, lcg;
	enum tier tier;
	bool reliable; /* its BLER target asks for diversity more than for rate */

	/* The LCP restrictions, TS 38.321 5.4.3.1.2, as masks of bearers. */
	uint16_t sharers; /* those that may share its TBs */
	uint16_t equals;  /* those of them that have its priority */

	/* Its DCI. */
	struct table_signal signal;
	enum dci_format format;
	uint16_t dci_bits;
	uint8_t rival_spaces; /* a mask of the common ones whose DCIs its own could be taken for */
	const struct search_space *space, *mini_space; /* the second may be NULL */
	bool bitmaps, runs, interleaves;	       /* the FDRAs that it can name */
	const struct dch_layout *dch;		       /* for FDRA_DCH, or NULL */
	struct riv_grid riv_grid;		       /* what a run is made of */
	uint32_t reachable_rbgs;		       /* those that lie within that */
	bool mu_mimo;
	uint8_t max_layers;
	uint8_t cbgs;

	/* What the cell adds to the UE's processing times. */
	uint8_t advance_halves, min_k2;

	/* Its TDRA table. */
	uint16_t mini_tdras;	/* a mask of the entries that are mini-slots */
	int64_t least_delay_ns; /* downlink: from a PDSCH's start to the end of its decoding */
	uint16_t dmrs_symbols[MAX_TDRAS];
	uint16_t tdra_symbols[MAX_TDRAS]; /* more than a slot has, if the UE cannot use it */
	uint8_t by_length[MAX_TDRAS];	  /* the entries, longest first */

	/* By slot of the TDD pattern: the indices of K1, as a mask, that may reach uplink symbols.
	 */
	uint8_t k1_choices[TDD_MAX_SLOTS];

	/* Its link adaptation. */
	struct service_table table;
	struct sinr_by_mcs thresholds;
	uint32_t least_res; /* the fewest resource elements that carry a TB of any use */
	struct sinr_margin margin, pdcch_margin;
	float level_db[PDCCH_LEVELS]; /* the SINR that its DCI needs at each aggregation level */
};

/* An SRB is urgent. Under a policy that `minds_deadlines`, so is a bearer with a deadline. */
void bearer_init(struct bearer *bearer, const struct cell_config *config, uint32_t class_index,
		 uint32_t index, enum direction direction, bool minds_deadlines);

/* The same bearer on the fallback format, as far as a release's DCI needs it. */
void bearer_init_fallback(struct bearer *fallback, const struct bearer *bearer,
			  const struct carrier *carrier);

/* The TBS for `res` resource elements on each layer: TS 38.214 5.1.3.2, or the service's rule. */
uint32_t bearer_tb_bytes(const struct bearer *bearer, uint32_t mcs_index, uint32_t res,
			 uint32_t layers);

static inline bool bearer_is_srb(const struct bearer *bearer)
{
	return bearer->lcid < LCID_FIRST_DRB;
}

static inline bool bearer_adapts_mcs(const struct bearer *bearer)
{
	return bearer->service->mcs == CONFIG_AUTO;
}

/* Without CBGs, a TB counts as one. */
static inline uint32_t bearer_max_cbgs(const struct bearer *bearer)
{
	return MAX(bearer->cbgs, 1U);
}

/* The CORESET at the start of a slot. */
static inline const struct coreset *bearer_coreset(const struct bearer *bearer)
{
	return &bearer->dedicated->coresets[bearer->space->coreset];
}

static inline uint16_t bearer_pdcch_symbols(const struct bearer *bearer)
{
	return symbol_run(0, bearer_coreset(bearer)->symbols);
}

static inline const struct tdra *bearer_tdra(const struct bearer *bearer, uint32_t tdra_index)
{
	return &bearer->pxsch->tdras[tdra_index];
}

/* The longest TDRA entry within these symbols; false if none fits. */
static inline bool bearer_longest_tdra(const struct bearer *bearer, uint16_t symbols,
				       uint8_t *tdra_index)
{
	for (size_t i = 0; i < bearer->pxsch->tdra_count; i++) {
		if (!(bearer->tdra_symbols[bearer->by_length[i]] & ~symbols)) {
			*tdra_index = bearer->by_length[i];
			return true;
		}
	}
	return false;
}

/* From the end of a PDSCH to its HARQ-ACK at the cell: N1 and the timing advance. */
static inline uint32_t bearer_ack_halves(const struct bearer *bearer, const struct tdra *tdra,
					 uint16_t pdcch_symbols)
{
	return processing_pdsch_halves(bearer->dedicated, tdra, pdcch_symbols) +
	       bearer->advance_halves;
}

/* Whether a PUSCH leaves the UE `halves` after its PDCCH, besides the timing advance. */
static inline bool bearer_can_prepare(const struct bearer *bearer, uint32_t halves,
				      uint16_t pdcch_symbols, const struct tdra *tdra)
{
	return tdra->k2 >= bearer->min_k2 &&
	       processing_fits(halves + bearer->advance_halves, highest_bit(pdcch_symbols) + 1,
			       tdra->k2, tdra->start);
}

/* When a UE has decoded a PDSCH: N1 after its end, TS 38.214 5.3. */
int64_t bearer_decoded_ns(const struct bearer *bearer, struct slot slot, const struct tdra *tdra,
			  uint16_t pdcch_symbols);
