#include "sim/checker/breach.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "util/log.h"

enum {
	LOGGED_PER_KIND = 3
};

const char *breach_name(enum breach_kind kind)
{
	static const char *const names[BREACH_KINDS] = {
		[BREACH_OVERLAP] = "overlap",
		[BREACH_UE_OVERLAP] = "ue-overlap",
		[BREACH_PUNCTURE] = "puncture",
		[BREACH_PREEMPTION_DCI] = "preemption-dci",
		[BREACH_PAIRING] = "pairing",
		[BREACH_DCH] = "dch",
		[BREACH_BLOCKED] = "blocked",
		[BREACH_DIRECTION] = "direction",
		[BREACH_OUT_OF_BAND] = "out-of-band",
		[BREACH_ILLEGAL_CCE] = "illegal-cce",
		[BREACH_CCE_COLLISION] = "cce-collision",
		[BREACH_UNKNOWN_RNTI] = "unknown-rnti",
		[BREACH_BAD_DCI] = "bad-dci",
		[BREACH_PDU_MISMATCH] = "pdu-mismatch",
		[BREACH_PDU_WITHOUT_DCI] = "pdu-without-dci",
		[BREACH_DCI_WITHOUT_PDU] = "dci-without-pdu",
		[BREACH_PUCCH_RESOURCE] = "pucch-resource",
		[BREACH_PUCCH_RATE] = "pucch-rate",
		[BREACH_PUCCH_MISMATCH] = "pucch-mismatch",
		[BREACH_UCI_MISMATCH] = "uci-mismatch",
		[BREACH_UCI_TIMING] = "uci-timing",
		[BREACH_N1] = "n1",
		[BREACH_N2] = "n2",
		[BREACH_ACK_ORDER] = "ack-order",
		[BREACH_PDSCH_ORDER] = "pdsch-order",
		[BREACH_PUSCH_ORDER] = "pusch-order",
		[BREACH_HARQ_BUSY] = "harq-busy",
		[BREACH_DAI] = "dai",
		[BREACH_SECOND_GRANT] = "second-grant",
		[BREACH_BLOCK_CHANGED] = "block-changed",
		[BREACH_RESERVED_MCS] = "reserved-mcs",
		[BREACH_CODE_RATE] = "code-rate",
		[BREACH_CBG] = "cbg",
		[BREACH_TX_DATA] = "tx-data",
		[BREACH_SSB] = "ssb",
		[BREACH_CSI_RS] = "csi-rs",
		[BREACH_SRS] = "srs",
		[BREACH_BROADCAST] = "broadcast",
		[BREACH_PRACH] = "prach",
		[BREACH_RANDOM_ACCESS] = "random-access",
		[BREACH_GRANT_FREE] = "grant-free",
		[BREACH_ASLEEP] = "asleep",
		[BREACH_FEATURE] = "feature",
		[BREACH_DUPLICATE_PACKET] = "duplicate-packet",
		[BREACH_DAMAGED_PACKET] = "damaged-packet",
	};

	return names[kind];
}

void breach_report(struct breaches *breaches, enum breach_kind kind, uint16_t rnti,
		   const char *format, ...)
{
	char detail[256];
	va_list arguments;

	breaches->total++;
	if (++breaches->count[kind] > LOGGED_PER_KIND)
		return;
	va_start(arguments, format);
	vsnprintf(detail, sizeof(detail), format, arguments);
	va_end(arguments);
	log_warning("violation in slot %" PRId64 ", RNTI 0x%04x: %s: %s%s", breaches->slot.count,
		    rnti, breach_name(kind), detail,
		    breaches->count[kind] == LOGGED_PER_KIND ? " (further ones are only counted)"
							     : "");
}
