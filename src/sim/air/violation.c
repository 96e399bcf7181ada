#include "sim/air/violation.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "util/log.h"

enum {
	LOGGED_PER_KIND = 3
};

const char *violation_name(enum violation_kind kind)
{
	static const char *const names[VIOLATION_KINDS] = {
		[VIOLATION_OVERLAP] = "overlap",
		[VIOLATION_UE_OVERLAP] = "ue-overlap",
		[VIOLATION_PUNCTURE] = "puncture",
		[VIOLATION_PREEMPTION_DCI] = "preemption-dci",
		[VIOLATION_PAIRING] = "pairing",
		[VIOLATION_DCH] = "dch",
		[VIOLATION_BARRED_PRBS] = "blocked",
		[VIOLATION_DIRECTION] = "direction",
		[VIOLATION_OUT_OF_BAND] = "out-of-band",
		[VIOLATION_ILLEGAL_CCE] = "illegal-cce",
		[VIOLATION_MONITORING] = "monitoring",
		[VIOLATION_CCE_COLLISION] = "cce-collision",
		[VIOLATION_UNKNOWN_RNTI] = "unknown-rnti",
		[VIOLATION_BAD_DCI] = "bad-dci",
		[VIOLATION_PDU_MISMATCH] = "pdu-mismatch",
		[VIOLATION_PDU_WITHOUT_DCI] = "pdu-without-dci",
		[VIOLATION_DCI_WITHOUT_PDU] = "dci-without-pdu",
		[VIOLATION_PUCCH_RESOURCE] = "pucch-resource",
		[VIOLATION_PUCCH_RATE] = "pucch-rate",
		[VIOLATION_PUCCH_MISMATCH] = "pucch-mismatch",
		[VIOLATION_UCI_MISMATCH] = "uci-mismatch",
		[VIOLATION_UCI_TIMING] = "uci-timing",
		[VIOLATION_N1] = "n1",
		[VIOLATION_N2] = "n2",
		[VIOLATION_ACK_ORDER] = "ack-order",
		[VIOLATION_PDSCH_ORDER] = "pdsch-order",
		[VIOLATION_PUSCH_ORDER] = "pusch-order",
		[VIOLATION_HARQ_BUSY] = "harq-busy",
		[VIOLATION_DAI] = "dai",
		[VIOLATION_SECOND_GRANT] = "second-grant",
		[VIOLATION_TB_CHANGED] = "block-changed",
		[VIOLATION_RESERVED_MCS] = "reserved-mcs",
		[VIOLATION_CODE_RATE] = "code-rate",
		[VIOLATION_CBG] = "cbg",
		[VIOLATION_TX_DATA] = "tx-data",
		[VIOLATION_SSB] = "ssb",
		[VIOLATION_CSI_RS] = "csi-rs",
		[VIOLATION_SRS] = "srs",
		[VIOLATION_BROADCAST] = "broadcast",
		[VIOLATION_PRACH] = "prach",
		[VIOLATION_RANDOM_ACCESS] = "random-access",
		[VIOLATION_GRANT_FREE] = "grant-free",
		[VIOLATION_ASLEEP] = "asleep",
		[VIOLATION_FEATURE] = "feature",
		[VIOLATION_DUPLICATE_PACKET] = "duplicate-packet",
		[VIOLATION_DAMAGED_PACKET] = "damaged-packet",
	};

	return names[kind];
}

void violation_report(struct violations *violations, enum violation_kind kind, uint16_t rnti,
		      const char *format, ...)
{
	char detail[256];
	va_list arguments;

	violations->total++;
	if (++violations->count[kind] > LOGGED_PER_KIND)
		return;
	va_start(arguments, format);
	vsnprintf(detail, sizeof(detail), format, arguments);
	va_end(arguments);
	log_warning("violation in slot %" PRId64 ", RNTI 0x%04x: %s: %s%s", violations->slot.count,
		    rnti, violation_name(kind), detail,
		    violations->count[kind] == LOGGED_PER_KIND ? " (further ones are only counted)"
							       : "");
}
