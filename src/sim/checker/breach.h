/* The rules of the air interface, and the count of their breaches. nrsched-sim(1) explains each. */
#pragma once

#include "nr/slot.h"

enum breach_kind {
	BREACH_OVERLAP,
	BREACH_UE_OVERLAP,
	BREACH_PUNCTURE,
	BREACH_PREEMPTION_DCI,
	BREACH_PAIRING,
	BREACH_DCH,
	BREACH_BLOCKED,
	BREACH_DIRECTION,
	BREACH_OUT_OF_BAND,
	BREACH_ILLEGAL_CCE,
	BREACH_CCE_COLLISION,
	BREACH_UNKNOWN_RNTI,
	BREACH_BAD_DCI,
	BREACH_PDU_MISMATCH,
	BREACH_PDU_WITHOUT_DCI,
	BREACH_DCI_WITHOUT_PDU,
	BREACH_PUCCH_RESOURCE,
	BREACH_PUCCH_RATE,
	BREACH_PUCCH_MISMATCH,
	BREACH_UCI_MISMATCH,
	BREACH_UCI_TIMING,
	BREACH_N1,
	BREACH_N2,
	BREACH_ACK_ORDER,
	BREACH_PDSCH_ORDER,
	BREACH_PUSCH_ORDER,
	BREACH_HARQ_BUSY,
	BREACH_DAI,
	BREACH_SECOND_GRANT,
	BREACH_BLOCK_CHANGED,
	BREACH_RESERVED_MCS,
	BREACH_CODE_RATE,
	BREACH_CBG,
	BREACH_TX_DATA,
	BREACH_SSB,
	BREACH_CSI_RS,
	BREACH_SRS,
	BREACH_BROADCAST,
	BREACH_PRACH,
	BREACH_RANDOM_ACCESS,
	BREACH_GRANT_FREE,
	BREACH_ASLEEP,
	BREACH_FEATURE,
	BREACH_DUPLICATE_PACKET,
	BREACH_DAMAGED_PACKET,
	BREACH_KINDS,
};

/* A zeroed one has none. */
struct breaches {
	uint64_t total, count[BREACH_KINDS];
	struct slot slot; /* the one on air, for the log */
};

const char *breach_name(enum breach_kind kind);

/* Counts it, and logs the first few of each kind. `rnti` is 0 for the cell's own signals. */
void breach_report(struct breaches *breaches, enum breach_kind kind, uint16_t rnti,
		   const char *format, ...) PRINTF_LIKE(4);
