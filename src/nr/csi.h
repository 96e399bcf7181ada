/* CSI reports, TS 38.214 5.2.2.1 and TS 38.212 6.3.1.1.2. */
#pragma once

#include "nr/allocation.h"
#include "nr/bits.h"
#include "nr/mcs.h"
#include "nr/precoder.h"

enum {
	CQI_MAX = 15,
	CSI_MAX_SUBBANDS = 19,
	CSI_OVERSAMPLING = PRECODER_OVERSAMPLING,
};

enum cqi_table {
	CQI_TABLE_QAM64,
	CQI_TABLE_QAM256,
	CQI_TABLE_LOWSE, /* for a BLER of 1e-5; the others are for 0.1 */
	CQI_TABLES,
};

enum csi_quantity {
	CSI_NONE,
	CSI_CQI,  /* cri-RI-CQI, or with `pmi_ports` a wideband cri-RI-PMI-CQI; each has one part */
	CSI_RSRP, /* ssb-Index-RSRP of the one SSB */
};

struct csi_format {
	enum csi_quantity quantity;
	enum cqi_table table;
	uint8_t max_rank;
	struct rbg_layout subbands; /* their count is 0 for wideband reports */

	/*
	 * The values of i1,1 in the Type I codebook for a row of N1 dual-polarized antennas, which
	 * is N1 x CSI_OVERSAMPLING; 0 without a PMI.
	 */
	uint8_t beams;
	uint8_t pmi_ports; /* the CSI-RS ports of cri-RI-PMI-CQI; 0 for cri-RI-CQI. */
	bool two_parts;	   /* an aperiodic report, whose PMI is part 2 and may come with subbands */
};

static inline uint32_t csi_pmi_ports(const struct csi_format *format)
{
	return format->beams ? 2U * format->beams / CSI_OVERSAMPLING : format->pmi_ports;
}

/* The SP CSI reporting on PUCCH MAC CE, TS 38.321 6.1.3.16 and TS 38.214 5.2.4. */
enum {
	CSI_ACTIVATION_BYTES = 2, /* the serving cell and the BWP, then a bit for each report */
	CSI_ACTIVATION_MS = 3,	  /* it applies after this time from the slot of its HARQ-ACK */
};

struct csi_report {
	uint8_t rank;
	uint8_t cqi;
	struct pmi pmi;
	/* Each is sent as its offset from `cqi`: -1 or less, 0, 1, or 2 or more. */
	uint8_t subband_cqi[CSI_MAX_SUBBANDS];
	int16_t rsrp_dbm;
};

/* The modulation and code rate of a CQI from 1 to 15. CQI 0 is out of range. */
struct mcs cqi_mcs(enum cqi_table table, uint32_t cqi);
double cqi_bler_target(enum cqi_table table);

/* The smaller subband size of TS 38.214 table 5.2.1.4-2; 0 if the BWP is too narrow. */
uint8_t csi_subband_prbs(uint32_t prbs);

/* freqBand of a CSI-RS that covers a BWP: multiples of 4, and at least 24 PRBs (TS 38.331). */
struct prb_run csi_rs_band(struct prb_run bwp);

uint32_t csi_bits(const struct csi_format *format);
struct bits csi_pack(const struct csi_format *format, const struct csi_report *report);

/* False if the length or the rank is wrong. */
bool csi_unpack(const struct csi_format *format, const struct bits *bits,
		struct csi_report *report);

/* CSI part 2, whose length follows from the rank in part 1. The functions above are for part 1. */
uint32_t csi_part_2_bits(const struct csi_format *format, uint32_t rank);
struct bits csi_pack_part_2(const struct csi_format *format, const struct csi_report *report);

/* Adds the PMI to a report that has its rank. False if the length is wrong. */
bool csi_unpack_part_2(const struct csi_format *format, const struct bits *bits,
		       struct csi_report *report);
