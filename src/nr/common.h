/*
 * The common channels: what the MIB and SIB1 tell every UE. Their DCIs lie in CORESET 0, and their
 * PDSCHs in its PRBs, on one layer, with the fallback formats' DMRS and the default MCS table.
 */
#pragma once

#include "nr/dci.h"
#include "nr/prach.h"
#include "nr/pucch.h"

enum {
	COMMON_MAX_SI = 8,
	COMMON_MAX_BYTES =
		372, /* of system information, TS 38.331 5.2.1; the same for the others */
	COMMON_PDSCH_TDRAS = 16,
	COMMON_PUSCH_TDRAS = 8,
	COMMON_P_RNTI = 0xfffe,
	COMMON_SI_RNTI = 0xffff,
	COMMON_ACK_EDGE_PRBS = 6, /* from each edge of the band, that hold Msg4's HARQ-ACK */
};

enum common_kind {
	COMMON_NONE,
	COMMON_SIB1,
	COMMON_SI,
	COMMON_PAGING,
	COMMON_RAR, /* to preambles */
	COMMON_MSG3,
	COMMON_MSG4,
	COMMON_KINDS,
};

struct common_channels {
	bool enabled;
	uint8_t mu;
	uint16_t prbs;
	struct coreset coreset;	   /* its interleaver's shift is the PCI */
	struct search_space space; /* for all of them; SIB1's is there only in its own slots */
	const struct mcs_table *table;

	struct periodic sib1;
	uint16_t si_window_slots;
	uint16_t si_period_frames[COMMON_MAX_SI];
	uint8_t si_count;
	uint16_t paging_frames;	 /* the cycle; each of its frames has one occasion */
	uint8_t paging_occasion; /* firstPDCCH-MonitoringOccasionOfPO */
	uint8_t paging_slots[2]; /* where that is in even and in odd frames */
	uint16_t paging_bytes;	 /* that an occasion holds */

	struct prach_config prach;
	uint8_t first_k2; /* of pusch-ConfigCommon, whose TDRAs count up from it */
	uint8_t rar_window_slots;
	uint16_t contention_slots; /* from each Msg3 */
};

/* Default table A, TS 38.214 table 5.1.2.1.1-2. */
extern const struct tdra common_pdsch_tdras[COMMON_PDSCH_TDRAS];

/*
 * The TDRA table of pusch-ConfigCommon. A RAR grant adds the delay of TS 38.214 table 6.1.2.1.1-5.
 */
struct tdra common_pusch_tdra(const struct common_channels *common, uint32_t index);

static inline uint32_t common_msg3_delta_slots(uint32_t mu)
{
	return 2 + mu;
}

/* The TBS on the default MCS table. The extended profile's tables use no size rule here. */
uint32_t common_tbs_bytes(const struct common_channels *common, enum direction direction,
			  const struct tdra *tdra, uint32_t prbs, uint32_t mcs);

/*
 * DCI 1_0 of each kind, and for COMMON_MSG3 DCI 0_0. All have one size. A PDSCH's RIV counts the
 * PRBs of CORESET 0. SIB1 has 0 for `si_indicator`, and paging has 1 for `paging_indicator`.
 */
void common_dci_layout(struct dci_layout *layout, const struct common_channels *common,
		       enum common_kind kind);

/* The SI message whose window holds the slot, TS 38.331 5.2.2.3.2; `si_count` if none. */
uint32_t common_si_window(const struct common_channels *common, struct slot slot);

/*
 * The slot of a frame with this PDCCH monitoring occasion for paging, or the frame's length if it
 * has fewer. Those that overlap uplink symbols of TDD do not count: TS 38.304 7.1.
 */
uint8_t common_paging_slot(const struct carrier *carrier, uint32_t frame, uint32_t occasion);

/* The paging frame and occasion, TS 38.304 7.1. */
struct periodic common_paging_occasion(const struct common_channels *common, uint32_t ue_id);

/* The PUCCH resource for Msg4's HARQ-ACK: index 2 of TS 38.213 table 9.2.1-1. */
struct pucch_resource common_ack_resource(const struct common_channels *common, uint32_t first_cce,
					  uint32_t pri);
