/* The symbols, PRBs and layers of a PDSCH or PUSCH, as the scheduler weighs them before a grant. */
#pragma once

#include "nr/tbs.h"
#include "sched/params/bearer.h"
#include "sched/result/result.h"

struct allocation {
	uint8_t fdra;	   /* enum fdra */
	uint8_t placement; /* enum placement */
	uint8_t tdra_index;
	uint8_t layers;
	uint8_t mu_mimo_side;		/* 1 or 2 for that CDM group's DMRS ports, or 0 */
	uint8_t codeword, other_layers; /* uplink: which this is, and the layers of the other */
	uint16_t uci_bits;		/* uplink: what its UCI costs, in bits of data */
	uint16_t symbols;
	uint16_t mapping;   /* the extended DCI's indicator, unless that is a bitmap */
	struct prb_run run; /* its count is the width in PRBs or Dchs, under any FDRA */
	uint32_t rbgs;	    /* of a bitmap */
};

/* One layer on whole PRBs, spread over the band if the bearer has bitmaps. It has no PRBs yet. */
static inline struct allocation allocation_spread(const struct bearer *bearer)
{
	if (bearer->bitmaps)
		return (struct allocation){FDRA_BITMAP, PLACEMENT_DCH, .layers = 1};
	return (struct allocation){FDRA_RUN, PLACEMENT_WIDEBAND, .layers = 1};
}

/* From the extended profile's Dchs to such whole PRBs. */
static inline void allocation_leave_dchs(struct allocation *allocation, const struct bearer *bearer)
{
	struct allocation spread = allocation_spread(bearer);

	allocation->fdra = spread.fdra;
	allocation->placement = spread.placement;
}

static inline void allocation_set_tdra(struct allocation *allocation, const struct bearer *bearer,
				       uint32_t tdra_index)
{
	allocation->tdra_index = (uint8_t)tdra_index;
	allocation->symbols = bearer->tdra_symbols[tdra_index];
}

static inline void allocation_set_rbgs(struct allocation *allocation, const struct bearer *bearer,
				       uint32_t rbgs)
{
	allocation->rbgs = rbgs;
	allocation->run.count = (uint16_t)rbg_prb_count(&bearer->dedicated->rbgs, rbgs);
}

/* The PRBs in which it has any part. */
struct prb_set allocation_prbs(const struct allocation *allocation, const struct bearer *bearer);

/* A PUSCH always has two CDM groups: without data in its first symbol, N2 is a symbol shorter. */
static inline struct dmrs_ports allocation_ports(const struct allocation *allocation,
						 const struct bearer *bearer)
{
	bool has_two_cdm_groups = allocation->layers > 2 || bearer->direction == UPLINK ||
				  allocation->mu_mimo_side || allocation->fdra == FDRA_DCH;
	uint32_t first_port = allocation->codeword ? allocation->other_layers : 0U;

	if (bearer->signal.fallback)
		return dmrs_fallback_ports(bearer_tdra(bearer, allocation->tdra_index));
	if (allocation->mu_mimo_side == 2)
		first_port = 2;
	return (struct dmrs_ports){has_two_cdm_groups ? 2 : 1,
				   (uint8_t)bit_run(first_port, allocation->layers)};
}

static inline uint16_t allocation_dmrs_symbols(const struct allocation *allocation,
					       const struct bearer *bearer)
{
	if (allocation->symbols == bearer->tdra_symbols[allocation->tdra_index])
		return bearer->dmrs_symbols[allocation->tdra_index];
	return extension_dmrs_symbols(allocation->symbols, bearer->pxsch->dmrs_additional);
}

/* The resource elements on one layer that count towards the TBS: in one PRB, and in all. */
static inline uint32_t allocation_res_per_prb(const struct allocation *allocation,
					      const struct bearer *bearer)
{
	uint32_t dmrs = dmrs_res(allocation_dmrs_symbols(allocation, bearer),
				 allocation_ports(allocation, bearer));

	if (bearer->dedicated->extension)
		return extension_res_per_prb(allocation->symbols, dmrs);
	return tbs_res_per_prb(count_bits(allocation->symbols), dmrs, 0);
}

static inline uint32_t allocation_res(const struct allocation *allocation,
				      const struct bearer *bearer)
{
	return allocation_res_per_prb(allocation, bearer) * allocation->run.count;
}

/* Whether it can carry a TB that is worth a DCI. */
static inline bool allocation_is_useful(const struct allocation *allocation,
					const struct bearer *bearer)
{
	return allocation_res(allocation, bearer) >= bearer->least_res;
}

/* Its frequency diversity: about how many independent fades it averages. */
float allocation_diversity(const struct allocation *allocation, const struct bearer *bearer);
