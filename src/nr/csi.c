#include "nr/csi.h"

enum {
	CQI_BITS = 4,
	SUBBAND_BITS = 2,
	RSRP_BITS = 7,
	RSRP_OFFSET_DBM = 157, /* TS 38.133 table 10.1.6.1-1 */
};

/* TS 38.214 tables 5.2.2.1-2 to -4, from CQI 1. */
/* clang-format off */
static const struct mcs cqi_tables[CQI_TABLES][CQI_MAX] = {
	[CQI_TABLE_QAM64] = {
		MCS(2, 78), MCS(2, 120), MCS(2, 193), MCS(2, 308), MCS(2, 449),
		MCS(2, 602), MCS(4, 378), MCS(4, 490), MCS(4, 616), MCS(6, 466),
		MCS(6, 567), MCS(6, 666), MCS(6, 772), MCS(6, 873), MCS(6, 948),
	},
	[CQI_TABLE_QAM256] = {
		MCS(2, 78), MCS(2, 193), MCS(2, 449), MCS(4, 378), MCS(4, 490),
		MCS(4, 616), MCS(6, 466), MCS(6, 567), MCS(6, 666), MCS(6, 772),
		MCS(6, 873), MCS(8, 711), MCS(8, 797), MCS(8, 885), MCS(8, 948),
	},
	[CQI_TABLE_LOWSE] = {
		MCS(2, 30), MCS(2, 50), MCS(2, 78), MCS(2, 120), MCS(2, 193),
		MCS(2, 308), MCS(2, 449), MCS(2, 602), MCS(4, 378), MCS(4, 490),
		MCS(4, 616), MCS(6, 466), MCS(6, 567), MCS(6, 666), MCS(6, 772),
	},
};
/* clang-format on */

struct mcs cqi_mcs(enum cqi_table table, uint32_t cqi)
{
	assert(cqi >= 1 && cqi <= CQI_MAX);
	return cqi_tables[table][cqi - 1];
}

double cqi_bler_target(enum cqi_table table)
{
	return table == CQI_TABLE_LOWSE ? 1e-5 : 0.1;
}

uint8_t csi_subband_prbs(uint32_t prbs)
{
	return prbs < 24 ? 0 : prbs <= 72 ? 4 : prbs <= 144 ? 8 : 16;
}

struct prb_run csi_rs_band(struct prb_run bwp)
{
	uint32_t first = bwp.first / 4U * 4, prbs = div_ceil(prb_run_end(bwp) - first, 4) * 4;

	return (struct prb_run){(uint16_t)first, (uint16_t)MAX(prbs, 24U)};
}

static uint32_t pmi_bits(const struct csi_format *format, uint32_t rank)
{
	return precoder_pmi_bits(csi_pmi_ports(format), rank);
}

static bool has_pmi_in_part_1(const struct csi_format *format)
{
	return (format->beams || format->pmi_ports) && !format->two_parts;
}

static inline uint32_t padded_pmi_bits(const struct csi_format *format)
{
	if (!has_pmi_in_part_1(format))
		return 0;
	return MAX(pmi_bits(format, 1), pmi_bits(format, format->max_rank));
}

uint32_t csi_bits(const struct csi_format *format)
{
	if (format->quantity == CSI_CQI)
		return log2_ceil(format->max_rank) + padded_pmi_bits(format) + CQI_BITS +
		       SUBBAND_BITS * format->subbands.count;
	return format->quantity == CSI_RSRP ? RSRP_BITS : 0;
}

/* The subband differential CQI, TS 38.214 table 5.2.2.1-1. */
static uint32_t subband_code(int offset)
{
	return offset < 0 ? 3 : (uint32_t)MIN(offset, 2);
}

static int subband_offset(uint32_t code)
{
	return code == 3 ? -1 : (int)code;
}

static void append_pmi(struct bits *bits, const struct csi_format *format,
		       const struct csi_report *report)
{
	bits_append(bits, precoder_pack_pmi(csi_pmi_ports(format), report->rank, report->pmi),
		    pmi_bits(format, report->rank));
}

/* The PMI whose field ends before bit `end`. */
static struct pmi read_pmi(const struct bits *bits, uint32_t end, const struct csi_format *format,
			   uint32_t rank)
{
	uint32_t width = pmi_bits(format, rank);

	return precoder_unpack_pmi(csi_pmi_ports(format), rank,
				   bits_read(bits, end - width, width));
}

struct bits csi_pack(const struct csi_format *format, const struct csi_report *report)
{
	struct bits bits = {0};

	if (format->quantity == CSI_RSRP)
		bits_append(&bits, (uint32_t)CLAMP(report->rsrp_dbm + RSRP_OFFSET_DBM, 16, 113),
			    RSRP_BITS);
	if (format->quantity != CSI_CQI)
		return bits;
	bits_append(&bits, report->rank - 1U, log2_ceil(format->max_rank));
	if (!format->two_parts) {
		bits_append(&bits, 0, padded_pmi_bits(format) - pmi_bits(format, report->rank));
		append_pmi(&bits, format, report);
	}
	bits_append(&bits, report->cqi, CQI_BITS);
	for (size_t i = 0; i < format->subbands.count; i++)
		bits_append(&bits, subband_code(report->subband_cqi[i] - report->cqi),
			    SUBBAND_BITS);
	return bits;
}

bool csi_unpack(const struct csi_format *format, const struct bits *bits, struct csi_report *report)
{
	uint32_t at = log2_ceil(format->max_rank);

	if (format->quantity == CSI_NONE || bits->count != csi_bits(format))
		return false;
	*report = (struct csi_report){.rank = 1};
	if (format->quantity == CSI_RSRP) {
		report->rsrp_dbm = (int16_t)((int)bits_read(bits, 0, RSRP_BITS) - RSRP_OFFSET_DBM);
		return true;
	}
	report->rank = (uint8_t)(bits_read(bits, 0, at) + 1);
	if (report->rank > format->max_rank)
		return false;
	at += padded_pmi_bits(format);
	if (has_pmi_in_part_1(format))
		report->pmi = read_pmi(bits, at, format, report->rank);
	report->cqi = (uint8_t)bits_read(bits, at, CQI_BITS);
	at += CQI_BITS;
	for (size_t i = 0; i < format->subbands.count; i++, at += SUBBAND_BITS) {
		int cqi = report->cqi + subband_offset(bits_read(bits, at, SUBBAND_BITS));

		report->subband_cqi[i] = (uint8_t)CLAMP(cqi, 0, CQI_MAX);
	}
	return true;
}

uint32_t csi_part_2_bits(const struct csi_format *format, uint32_t rank)
{
	return format->two_parts ? pmi_bits(format, rank) : 0;
}

struct bits csi_pack_part_2(const struct csi_format *format, const struct csi_report *report)
{
	struct bits bits = {0};

	if (format->two_parts)
		append_pmi(&bits, format, report);
	return bits;
}

bool csi_unpack_part_2(const struct csi_format *format, const struct bits *bits,
		       struct csi_report *report)
{
	if (bits->count != csi_part_2_bits(format, report->rank))
		return false;
	if (format->two_parts)
		report->pmi = read_pmi(bits, bits->count, format, report->rank);
	return true;
}
