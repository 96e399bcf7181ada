/* The PDUs that the MAC has requested for one slot, kept until the slot is over. */
#pragma once

#include "fapi/p7.h"
#include "nr/carrier.h"
#include "nr/dci.h"
#include "nr/pdcch.h"
#include "nr/pucch.h"
#include "nr/tbs.h"
#include "sim/link/area.h"

enum {
	AIR_MAX_DCIS = 2 * P7_MAX_DCIS,
	AIR_MAX_BYTES = 2 * TBS_MAX_BYTES,
};

/* A PDU's area has no symbols if it is not within the band and the slot. */
struct air_dci {
	struct p7_dci pdu;
	struct coreset coreset; /* without its id, which nFAPI does not carry */
	struct area area;	/* of the CCEs; none if the CORESET lacks them or is malformed */
	uint8_t index_in_pdu;
	bool in_coreset_zero; /* the PDU says so */
	bool amends;
};

struct air_pdsch {
	struct p7_pdsch pdu;
	struct area area;
	bool amends;
	const struct air_pdsch *partner; /* its MU-MIMO partner, or NULL */
	bool scrambled_by_pci; /* its data and its DMRS; no UE is given another identity */
	bool dmrs_from_point_a, dmrs_from_coreset_zero; /* both, if CORESET 0 starts there */
};

struct air_pusch {
	struct p7_pusch pdu;
	struct area area;
	const struct air_pusch
		*second; /* the PDU of its other codeword, which follows it, or NULL */
	bool is_second;
	bool scrambled_by_pci;
};

struct air_pucch {
	struct p7_pucch pdu;
	struct pucch pucch; /* the same, in the UE's terms */
	bool in_band;
	bool scrambled_by_pci; /* its data and its DMRS, as far as its format scrambles them */
};

/* A transport block of TX_DATA.request. */
struct air_tb {
	uint16_t pdu_index;
	struct p7_bytes bytes;
	uint32_t checksum; /* tells one TB from another */
};

struct air_slot {
	struct slot slot;
	uint8_t requests; /* a mask of those received */
	bool damaged;	  /* a request may have been lost */
	bool amended;
	bool torn;	  /* an amendment may have been lost; the rest goes on air */
	bool overdue;	  /* an amendment came too late, before the slot began */
	bool multi_user;  /* PDUs are grouped for MU-MIMO */
	uint16_t endings; /* the symbols that are the last of some channel */
	uint16_t dci_count, pdsch_count, pusch_count, pucch_count, tb_count;
	uint16_t ssb_count, csi_rs_count, trs_count, srs_count, prach_count;
	uint32_t byte_count;
	struct prb_set barred;
	struct overlay overlay; /* the PDCCHs and PDSCHs of amendments */
	struct p7_ssb ssb;	/* the last, if there are several */
	struct p7_csi_rs csi_rs, trs[2];
	struct p7_prach prach;
	struct air_dci dcis[AIR_MAX_DCIS];
	struct air_pdsch pdschs[P7_MAX_PDUS];
	struct air_pusch puschs[P7_MAX_PDUS];
	struct air_pucch pucchs[P7_MAX_PDUS];
	struct p7_srs srss[P7_MAX_PDUS];
	struct air_tb tbs[P7_MAX_PDUS];
	uint8_t bytes[AIR_MAX_BYTES];
};

void air_open(struct air_slot *air, struct slot slot, const struct prb_set *barred);

/* Copies a request into the slot. Returns NULL, or why it was dropped. */
const char *air_add_request(struct air_slot *air, const struct carrier *carrier,
			    const struct p7_message *request);

/* The first symbol that a request concerns; SLOT_SYMBOLS if there is none. */
uint32_t air_first_symbol(const struct air_slot *air, const struct p7_message *request);

/* Whether all the slot's requests have come. */
bool air_is_complete(const struct air_slot *air);

/* The TB that a PDSCH carries; NULL if there is none. */
const struct air_tb *air_tb_of(const struct air_slot *air, const struct p7_pdsch *pdsch);

/* Whether a DCI lies on a candidate of the common channels' search space, in CORESET 0. */
bool air_is_common_candidate(const struct air_dci *dci, const struct common_channels *common);

/* Whether the PDU describes this UE's SRS, in a slot in which that is due. */
bool air_is_ue_srs(const struct p7_srs *pdu, const struct carrier *carrier,
		   const struct dedicated_config *dedicated, const struct srs_resource *srs,
		   struct slot slot);

bool air_same_coreset(const struct coreset *a, const struct coreset *b);
bool air_same_resource(const struct pucch_resource *a, const struct pucch_resource *b);

/* Whether two PUCCHs have the same resource, and payloads of the same lengths. */
bool air_same_pucch(const struct pucch *a, const struct pucch *b);

/* Whether a PUCCH is spread and scrambled as by a UE with this hoppingId: TS 38.211 6.3.2. */
bool air_pucch_has_sequences(const struct air_pucch *pucch, uint32_t hopping_id);

static inline uint32_t air_precoder(const struct air_pdsch *pdsch)
{
	return pdsch->pdu.beams.prgs ? pdsch->pdu.beams.values[0] : 0;
}

static inline bool air_ends_in(uint16_t symbols, uint32_t symbol)
{
	return symbols >> symbol == 1;
}

/* Times in symbols, counted from the start of slot 0. */
static inline int64_t air_start(struct slot slot, uint16_t symbols)
{
	return slot.count * SLOT_SYMBOLS + lowest_bit(symbols);
}

static inline int64_t air_end(struct slot slot, uint16_t symbols)
{
	return slot.count * SLOT_SYMBOLS + highest_bit(symbols) + 1;
}

static inline bool air_same_prbs(const struct prb_set *a, const struct prb_set *b)
{
	uint64_t different = 0;

	for (size_t i = 0; i < PRB_WORDS; i++)
		different |= a->word[i] ^ b->word[i];
	return !different;
}
