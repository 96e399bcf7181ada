/*
 * The slot messages of 5G nFAPI (SCF 222.10.02 inside SCF 225), decoded.
 *
 * A message is large, so keep one and reuse it: p7_begin() empties it, and each p7_add_*() hands
 * out one zeroed item. Nothing past a count is ever read. Only `struct p7_bytes` points outside
 * the message, so PDUs may be copied by assignment.
 */
#pragma once

#include "method/dch.h"
#include "nr/bits.h"
#include "nr/prb.h"

enum {
	P7_MAX_PDUS = 255, /* in any message */
	P7_MAX_DCIS = 255, /* in all the PDCCH PDUs of a message */
	P7_MAX_CODEWORDS = 2,
	P7_MAX_CODE_BLOCKS = 160,
	P7_MAX_BEAM_VALUES = 8,
	P7_MAX_GROUPS = 12,
	P7_MAX_GROUP_PDUS = 12,
	P7_MAX_PTRS_PORTS = 2,
	P7_MAX_OCCASIONS = 32,
	P7_MAX_PREAMBLES = 64,
	P7_PHY_ID = 1, /* the one PHY that the handshake sets up */
};

enum p7_id {
	P7_DL_TTI = 0x80,
	P7_UL_TTI = 0x81,
	P7_SLOT = 0x82, /* has no body; its number is the slot to schedule */
	P7_UL_DCI = 0x83,
	P7_TX_DATA = 0x84,
	P7_RX_DATA = 0x85,
	P7_CRC = 0x86,
	P7_UCI = 0x87,
	P7_SRS_INDICATION = 0x88,
	P7_RACH = 0x89,
	P7_TIMING_INFO = 0x182,
};

/* In plain byte order. They belong to whoever made the message. */
struct p7_bytes {
	const uint8_t *data;
	uint32_t size;
};

/* ---- Parts of several PDUs ---- */

struct p7_bwp {
	uint16_t size, start; /* PRBs */
	uint8_t mu;
	bool extended_prefix;
};

/*
 * Precoding and beamforming. For each PRG: a precoder index (downlink only), then a beam for each
 * interface. Precoder 0 is none, and the others are those of CONFIG.request's table.
 */
struct p7_beams {
	uint16_t prgs, prg_size;
	uint8_t interfaces;
	uint16_t values[P7_MAX_BEAM_VALUES];
};

enum p7_mcs_table {
	P7_MCS_QAM64,
	P7_MCS_QAM256,
	P7_MCS_QAM64_LOW_SE,
};

struct p7_modulation {
	uint16_t rate_x10240;
	uint8_t qm, mcs;
	uint8_t mcs_table; /* enum p7_mcs_table; the extended profile's tables count on from 3 */
};

struct p7_dmrs {
	uint16_t symbols; /* bit s is symbol s */
	uint8_t type;	  /* 0 is configuration type 1 */
	uint16_t scrambling_id;
	uint8_t scid;
	uint8_t cdm_groups; /* without data */
	uint16_t ports;	    /* bit p is port p */
};

enum p7_allocation_type {
	P7_ALLOCATION_BITMAP, /* type 0: `rb_bitmap` */
	P7_ALLOCATION_RUN,    /* type 1: `rb_start` and `rb_size` */
};

/*
 * The FDRA and TDRA. VRBs count from the BWP's start. On the wire, VRB i is bit i % 8 of byte i /
 * 8.
 */
struct p7_allocation {
	uint8_t type; /* enum p7_allocation_type */
	struct prb_set rb_bitmap;
	uint16_t rb_start, rb_size;
	uint8_t vrb_to_prb; /* 0 is direct; 1 and 2 interleave bundles of 2 and 4 */
	uint8_t start_symbol, symbols;
};

/* A flag for each code block: flag i is bit i % 8 of byte i / 8. A count of 0 says nothing. */
struct p7_code_blocks {
	uint16_t count;
	uint8_t flags[P7_MAX_CODE_BLOCKS / 8 + 1];
};

/* What nFAPI cannot say of a PDSCH or PUSCH. Each part that is not zero travels as a vendor TLV. */
struct p7_extension {
	uint16_t symbols; /* a mask: it has only these of its allocation's */
	struct p7_resent {
		uint8_t max_cbgs; /* the most CBGs that the TB has */
		uint8_t sent;	  /* a mask, where bit g is CBG g */
		bool per_cbg;
		uint32_t rvs; /* if sent for each CBG: the three bits from 3g are CBG g's RV word */
	} resent;
	struct p7_dch { /* `rb_bitmap` then has the PRBs in which it has any part */
		struct prb_run channels;
		struct dch_layout layout;
	} dch;

	/* Each codeword of a PUSCH has a PDU. The first one's has the UCI; the second's is next. */
	struct p7_codeword_share {
		uint8_t index;
		uint8_t other_layers; /* 0 if there is one codeword */
	} codeword;

	/* In the extended profile the cell sizes the UCI; in NR, `csi2_bits` is for rank 1. */
	struct p7_uci_sizes {
		uint16_t res[3]; /* on each layer: HARQ-ACK and both parts of CSI */
		uint8_t csi_codeword;
		uint8_t csi2_bits_rank_2; /* if that differs */
	} uci;
};

/* PDUs that share resources by MU-MIMO, by their indices. */
struct p7_groups {
	uint8_t count;
	struct p7_group {
		uint8_t count;
		uint8_t pdus[P7_MAX_GROUP_PDUS];
	} group[P7_MAX_GROUPS];
};

/* ---- DL_TTI.request and UL_DCI.request ---- */

struct p7_dci {
	uint16_t rnti, scrambling_id, scrambling_rnti;
	uint8_t cce, level; /* the first CCE, and their number */
	struct p7_beams beams;
	uint8_t beta, power_offset_ss; /* the latter: 0 is -3 dB, 1 is 0 dB */
	struct bits payload;
};

enum p7_coreset_type {
	P7_CORESET_ZERO,
	P7_CORESET_CONFIGURED,
};

struct p7_pdcch {
	struct p7_bwp bwp;
	uint8_t start_symbol, symbols;
	uint8_t frequency_resource[6]; /* a bit for every 6 PRBs, from byte 0's highest */
	bool interleaved;
	uint8_t reg_bundle, interleaver;
	uint8_t coreset_type; /* enum p7_coreset_type */
	uint16_t shift;
	uint8_t precoder_granularity;
	uint16_t first_dci, dci_count; /* in the request's `dcis` */
};

struct p7_codeword {
	struct p7_modulation modulation;
	uint8_t rv;
	uint32_t tb_bytes;
};

enum p7_pdsch_part {
	P7_PDSCH_PTRS = 1 << 0,
	P7_PDSCH_CBG = 1 << 1,
};

/* Where the DMRS sequence starts, TS 38.211 7.4.1.1.2. */
enum p7_ref_point {
	P7_REF_POINT_A,
	P7_REF_POINT_BWP, /* the first subcarrier of the PDU's BWP */
};

struct p7_pdsch {
	uint16_t parts; /* enum p7_pdsch_part */
	uint16_t rnti;
	uint16_t pdu_index; /* counts the slot's PDSCHs from 0, and names the PDU of TX_DATA */
	struct p7_bwp bwp;
	uint8_t codeword_count;
	struct p7_codeword codewords[P7_MAX_CODEWORDS];
	uint16_t scrambling_id;
	uint8_t layers, scheme;
	uint8_t ref_point; /* enum p7_ref_point */
	struct p7_dmrs dmrs;
	struct p7_allocation allocation;
	uint8_t ptrs[5]; /* port, time and frequency density, offset, power ratio */
	struct p7_beams beams;
	uint8_t power_offset, power_offset_ss;
	struct {
		uint8_t last_cb_present, inline_tb_crc;
		uint32_t tb_crc;
	} cbg;
	uint8_t base_graph; /* 1 or 2 */
	uint32_t lbrm_size; /* TBS_LBRM: bytes by the standard, but OpenAirInterface reads bits */
	struct p7_extension extension;
};

/* TS 38.211 7.4.1.5.3 */
struct p7_csi_rs {
	struct p7_bwp bwp;
	uint16_t start_rb, rbs;
	uint8_t csi_type; /* 0 tracking, 1 non-zero power, 2 zero power */
	uint8_t row;
	uint16_t freq_domain;
	uint8_t l0, l1;
	uint8_t cdm_type; /* 0 none, 1 fd-CDM2 */
	uint8_t density;  /* 0 and 1 are a half, 2 is one, 3 is three */
	uint16_t scrambling_id;
	uint8_t power_offset, power_offset_ss;
	struct p7_beams beams;
};

struct p7_ssb {
	uint16_t pci;
	uint8_t beta_pss, index, subcarrier_offset;
	uint16_t offset_point_a; /* in PRBs of 15 kHz */
	uint8_t payload_flag;	 /* 1: the PHY adds the timing bits */
	uint32_t mib;		 /* 24 bits, the first in bit 23 */
	struct p7_beams beams;
};

enum p7_dl_pdu_type {
	P7_PDCCH,
	P7_PDSCH,
	P7_CSI_RS,
	P7_SSB,
};

struct p7_dl_pdu {
	uint16_t type; /* enum p7_dl_pdu_type */
	union {
		struct p7_pdcch pdcch;
		struct p7_pdsch pdsch;
		struct p7_csi_rs csi_rs;
		struct p7_ssb ssb;
	};
};

/* A DL_TTI.request, or an UL_DCI.request, which has PDCCH PDUs alone and no MU-MIMO groups. */
struct p7_dl_request {
	uint16_t count, dci_count;
	struct p7_groups groups;
	struct p7_dl_pdu pdus[P7_MAX_PDUS];
	struct p7_dci dcis[P7_MAX_DCIS];
};

/* ---- UL_TTI.request ---- */

struct p7_prach {
	uint16_t pci;
	uint8_t occasions, format, num_ra, start_symbol;
	uint16_t num_cs;
	struct p7_beams beams;
};

enum p7_pusch_part {
	P7_PUSCH_DATA = 1 << 0,
	P7_PUSCH_UCI = 1 << 1,
	P7_PUSCH_PTRS = 1 << 2,
	P7_PUSCH_DFT_S_OFDM = 1 << 3,
};

enum p7_transform_precoding {
	P7_TRANSFORM_PRECODING_ON,
	P7_TRANSFORM_PRECODING_OFF,
};

enum {
	P7_DC_UNDETERMINED = 3301 /* txDirectCurrentLocation, TS 38.331 */
};

struct p7_pusch {
	uint16_t parts; /* enum p7_pusch_part */
	uint16_t rnti;
	uint32_t handle; /* comes back in the indications */
	struct p7_bwp bwp;
	struct p7_modulation modulation;
	uint8_t transform_precoding; /* enum p7_transform_precoding */
	uint16_t scrambling_id;
	uint8_t layers;
	struct p7_dmrs dmrs;
	uint16_t pusch_identity;
	struct p7_allocation allocation;
	bool hopping;
	uint16_t dc_location; /* a subcarrier, which the PHY may discard */
	bool shift_7p5;
	struct {
		uint8_t rv, harq;
		bool new_data; /* a first transmission; unlike the DCI's NDI, it does not toggle */
		uint32_t tb_bytes;
		struct p7_code_blocks present;
	} data;
	struct {
		uint16_t ack_bits, csi1_bits, csi2_bits;
		uint8_t alpha, beta_ack, beta_csi1, beta_csi2; /* indices, TS 38.213 9.3 */
	} uci;
	struct {
		uint8_t port_count;
		uint8_t ports[P7_MAX_PTRS_PORTS][4];
		uint8_t time_density, frequency_density, power;
	} ptrs;
	uint8_t dft_s_ofdm[5];
	struct p7_beams beams;
	uint8_t base_graph;
	uint32_t lbrm_size; /* 0 is no limit */
	struct p7_extension extension;
};

struct p7_pucch {
	uint16_t rnti;
	uint32_t handle;
	struct p7_bwp bwp;
	uint8_t format; /* 0 to 4 */
	uint8_t multi_slot;
	bool pi2_bpsk;
	uint16_t rb_start, rb_size;
	uint8_t start_symbol, symbols;
	bool hopping;
	uint16_t second_hop_rb;
	bool group_hop, sequence_hop;
	uint16_t hopping_id, cyclic_shift, scrambling_id;
	uint8_t time_occ, pre_dft_occ, pre_dft_occ_len;
	bool add_dmrs;
	uint16_t dmrs_scrambling_id;
	uint8_t dmrs_cyclic_shift;
	uint8_t sr_bits; /* formats 0 and 1: 1 in an SR occasion */
	uint16_t ack_bits, csi1_bits, csi2_bits;
	struct p7_beams beams;
};

/* One port and one symbol, periodic, without hopping. TS 38.211 6.4.1.4 */
struct p7_srs {
	uint16_t rnti;
	uint32_t handle;
	struct p7_bwp bwp;
	uint8_t ports_log2;
	uint8_t symbol;
	uint8_t bandwidth_index; /* C_SRS */
	uint16_t sequence_id;
	uint8_t comb, comb_offset, cyclic_shift; /* `comb` is 2 or 4 */
	uint16_t first_prb;			 /* n_shift */
	uint16_t period_slots, offset;
};

enum p7_ul_pdu_type {
	P7_PRACH,
	P7_PUSCH,
	P7_PUCCH,
	P7_SRS,
};

struct p7_ul_pdu {
	uint16_t type; /* enum p7_ul_pdu_type */
	union {
		struct p7_prach prach;
		struct p7_pusch pusch;
		struct p7_pucch pucch;
		struct p7_srs srs;
	};
};

/* The wire's counts of each type follow from the PDUs. */
struct p7_ul_tti {
	uint16_t count;
	struct p7_groups groups;
	struct p7_ul_pdu pdus[P7_MAX_PDUS];
};

/* ---- TX_DATA.request ---- */

struct p7_tx_pdu {
	uint16_t pdu_index;
	struct p7_bytes payload;
};

struct p7_tx_data {
	uint16_t count;
	struct p7_tx_pdu pdus[P7_MAX_PDUS];
};

/* ---- Indications. Their slot is the one in which the UE sent. ---- */

enum {
	P7_UL_CQI_0_DB = 128,
	P7_UL_CQI_UNKNOWN = 255,
	P7_TIMING_ALIGNED = 31,
	P7_UNKNOWN = 0xffff, /* timing advance or RSSI */
};

struct p7_quality {
	uint8_t ul_cqi;		 /* the SNR is ul_cqi / 2 - 64 dB */
	uint16_t timing_advance; /* a command of TS 38.213 4.2, 0 to 63 */
	uint16_t rssi;		 /* tenths of a dB; 1280 is full scale */
};

/* A TB that failed its CRC has an empty payload, or no PDU. */
struct p7_rx_pdu {
	uint32_t handle;
	uint16_t rnti;
	uint8_t harq;
	struct p7_quality quality;
	struct p7_bytes payload;
};

struct p7_rx_data {
	uint16_t count;
	struct p7_rx_pdu pdus[P7_MAX_PDUS];
};

struct p7_crc_pdu {
	uint32_t handle;
	uint16_t rnti;
	uint8_t harq;
	bool failed;
	struct p7_code_blocks failed_code_blocks;
	struct p7_quality quality;
};

struct p7_crc {
	uint16_t count;
	struct p7_crc_pdu pdus[P7_MAX_PDUS];
};

enum p7_uci_type {
	P7_UCI_PUSCH,
	P7_UCI_PUCCH_01,
	P7_UCI_PUCCH_234,
};

enum p7_uci_part {
	P7_UCI_SR = 1 << 0,
	P7_UCI_HARQ = 1 << 1,
	P7_UCI_CSI1 = 1 << 2,
	P7_UCI_CSI2 = 1 << 3,
};

enum p7_confidence {
	P7_HEARD,
	P7_NOT_HEARD,
};

enum p7_harq_value {
	P7_ACK,
	P7_NACK,
	P7_DTX,
};

/* PUCCH formats 0 and 1. */
struct p7_uci_sequence {
	bool sr_seen;
	uint8_t sr_confidence, harq_confidence; /* enum p7_confidence */
	uint8_t harq_count;
	uint8_t harq[2]; /* enum p7_harq_value, in the codebook's order */
};

enum p7_uci_crc {
	P7_UCI_CRC_PASS,
	P7_UCI_CRC_FAIL, /* or too weak to read */
	P7_UCI_CRC_NONE, /* detected; fewer than 12 bits have no CRC */
};

/* On the wire, the i-th bit on air is bit i % 8 of byte i / 8. A HARQ bit of 1 is ACK. */
struct p7_uci_payload {
	uint8_t crc; /* enum p7_uci_crc */
	struct bits bits;
};

/* PUCCH formats 2, 3 and 4, and PUSCH, which has no SR. */
struct p7_uci_coded {
	struct bits sr;
	struct p7_uci_payload harq, csi1, csi2;
};

struct p7_uci_pdu {
	uint16_t type; /* enum p7_uci_type */
	uint8_t parts; /* enum p7_uci_part; the fields of absent parts mean nothing */
	uint32_t handle;
	uint16_t rnti;
	uint8_t format; /* counted from the type's first: PUCCH format 2 is 0 */
	struct p7_quality quality;
	union {
		struct p7_uci_sequence sequence; /* P7_UCI_PUCCH_01 */
		struct p7_uci_coded coded;
	};
};

struct p7_uci {
	uint16_t count;
	struct p7_uci_pdu pdus[P7_MAX_PDUS];
};

struct p7_srs_pdu {
	uint32_t handle;
	uint16_t rnti;
	uint16_t timing_advance;
	uint8_t snr;	    /* as `ul_cqi` */
	uint16_t prb_count; /* from the first that was sounded */
	uint8_t prb_snr[PRB_MAX];
};

struct p7_srs_indication {
	uint16_t count;
	struct p7_srs_pdu pdus[P7_MAX_OCCASIONS];
};

struct p7_preamble {
	uint8_t index;
	uint16_t timing_advance; /* 0 to 3846 */
	uint32_t power;		 /* thousandths of a dB above -140 dBm */
};

struct p7_rach_pdu {
	uint16_t pci;
	uint8_t symbol, slot, frequency, rssi, snr;
	uint8_t preamble_count;
	struct p7_preamble preambles[P7_MAX_PREAMBLES];
};

struct p7_rach {
	uint16_t count;
	struct p7_rach_pdu pdus[P7_MAX_OCCASIONS];
};

/* In microseconds; the arrays run DL_TTI, TX_DATA, UL_TTI, UL_DCI. It needs no answer. */
struct p7_timing_info {
	uint32_t since_last;
	uint32_t jitter[4];
	int32_t latest_delay[4], earliest_arrival[4];
};

struct p7_message {
	enum p7_id id;
	uint16_t phy_id;
	uint16_t sfn, slot;

	/*
	 * A vendor TLV: the request adds to those that its slot has had, and may come until its
	 * first channel begins. Its PDSCHs count on from the slot's earlier ones, and override them
	 * on air.
	 */
	bool amendment;
	struct p7_bytes vendor_tlvs; /* other vendors': tag and length of 2 bytes each, value */
	union {
		struct p7_dl_request dl_tti, ul_dci;
		struct p7_ul_tti ul_tti;
		struct p7_tx_data tx_data;
		struct p7_rx_data rx_data;
		struct p7_crc crc;
		struct p7_uci uci;
		struct p7_srs_indication srs;
		struct p7_rach rach;
		struct p7_timing_info timing_info;
	};
};

/* "DL_TTI.request"; NULL for an unknown number. */
const char *p7_name(enum p7_id id);

/* Whether it is the VNF that sends it. */
bool p7_is_request(enum p7_id id);

/* Makes the message an empty one. */
void p7_begin(struct p7_message *message, enum p7_id id, uint16_t sfn, uint16_t slot);

/* Each returns a new, zeroed item, or NULL if the message is full. */
struct p7_dl_pdu *p7_add_dl_pdu(struct p7_dl_request *request, enum p7_dl_pdu_type type);
struct p7_ul_pdu *p7_add_ul_pdu(struct p7_ul_tti *request, enum p7_ul_pdu_type type);
struct p7_tx_pdu *p7_add_tx_pdu(struct p7_tx_data *request);
struct p7_rx_pdu *p7_add_rx_pdu(struct p7_rx_data *indication);
struct p7_crc_pdu *p7_add_crc_pdu(struct p7_crc *indication);
struct p7_srs_pdu *p7_add_srs_pdu(struct p7_srs_indication *indication);
struct p7_uci_pdu *p7_add_uci_pdu(struct p7_uci *indication, enum p7_uci_type type);

/* The same. A PDCCH must get all its DCIs before the next one gets any. */
struct p7_dci *p7_add_dci(struct p7_dl_request *request, struct p7_pdcch *pdcch);

/* One PRG over all the PRBs, on precoder 0 and beam 0. */
static inline struct p7_beams p7_single_beam(uint16_t prbs)
{
	return (struct p7_beams){.prgs = 1, .prg_size = prbs, .interfaces = 1};
}

static inline bool p7_code_block_flag(const struct p7_code_blocks *code_blocks, uint32_t index)
{
	return code_blocks->flags[index / 8] >> (index % 8) & 1;
}

static inline void p7_flag_code_block(struct p7_code_blocks *code_blocks, uint32_t index)
{
	code_blocks->flags[index / 8] |= (uint8_t)(1U << (index % 8));
}

static inline uint8_t p7_ul_cqi(double snr_db)
{
	return (uint8_t)CLAMP(2 * snr_db + P7_UL_CQI_0_DB + 0.5, 0, P7_UL_CQI_UNKNOWN - 1);
}
