/* A MAC that does as it is told: tests list grants, and may then tamper with the requests. */
#pragma once

#include "fapi/p7.h"
#include "nr/dci.h"
#include "rrm/rrm.h"
#include "sim/phy/phy.h"

enum {
	SCRIPT_RNTI = 0x4601, /* of the first of two UEs */
	SCRIPT_CBGS = 4,
	SCRIPT_PACKET_BYTES = 32,
	SCRIPT_INT_RNTI = 0x7000,
	SCRIPT_MID_SLOT_PRB = 78, /* the first of the 24 of a PDCCH within the slot */
	SCRIPT_MAX_GRANTS = 256,
	SCRIPT_SLOTS = 1024, /* of which indications are kept */
	SCRIPT_K = 2,	     /* the K1 and K2 of a grant that names none */
};

/* The settings for the extended profile, where a UE has two tables at most. */
#define SCRIPT_EXTENDED \
	"profile=extended\n" \
	"services.voice={mcs_table: urllc3, priority: 5}\n" \
	"services.urgent={mcs_table: urllc3, priority: 1}\n"

enum script_tdra {
	SCRIPT_TDRA_PLAIN,
	SCRIPT_TDRA_SHORT,	    /* downlink: symbols 2 to 5 */
	SCRIPT_TDRA_SECOND_HALF,    /* downlink: symbols 7 to 10 */
	SCRIPT_TDRA_AT_ONCE = 1,    /* uplink: K2 is 0 */
	SCRIPT_TDRA_LATE = 2,	    /* uplink: K2 is 4 */
	SCRIPT_TDRA_WHOLE_SLOT = 3, /* uplink: also the symbols of HARQ-ACK */
	SCRIPT_TDRA_MINI_4,	    /* mini-slots of two symbols, from the one that they name */
	SCRIPT_TDRA_MINI_7,
	SCRIPT_TDRA_MINI_2,
};

/* A grant. The script fills in the DCI's format bit, frequency, K1 index, DAI and ports. */
struct script_grant {
	int64_t slot;
	enum direction direction;
	uint8_t ue;
	bool fallback, by_mcs_rnti;
	struct prb_run prbs; /* or channels; 20 from PRB 10 + 20 x `ue` */
	uint8_t k1;	     /* 1 to 8 */
	uint8_t cbg_mask;    /* all */
	bool repeat;	     /* the TB of the process's last grant */
	bool flush;
	bool missed; /* the DCI is left out, as if the UE had missed it */
	bool amends;
	uint8_t pdcch_symbol; /* 0, 2, 4 or 7 */
	bool bitmap;	      /* of the RBGs that `prbs` touches */
	uint16_t symbols;     /* of its TDRA, in the extended profile; all */
	uint8_t port;
	uint8_t precoder;   /* its beam plus one, or 0 */
	bool paired;	    /* with the PDSCH before it */
	int8_t tpc;	    /* from the command for 0 dB */
	int8_t advance;	    /* steps of timing advance */
	uint16_t preempted; /* makes it a DCI 2_1 that names these symbols, and nothing else */
	uint8_t dai_error;
	uint8_t uci_acks; /* uplink: the assignments, each with CBGs, whose HARQ-ACK it takes in */
	uint32_t packet;
	struct dci dci;
};

struct script_requests {
	struct slot slot;
	struct p7_message dl_tti, tx_data, ul_dci, ul_tti;
	bool amends, withheld;
};

/* What came back about the first UE's uplink in one slot. */
struct script_received {
	char acks[BITS_MAX + 1]; /* such as "1101", in all sub-slots; "-" for a PUCCH not decoded */
	bool sr, has_csi, has_crc, failed;
	struct csi_report csi;
	uint16_t rnti;
	uint32_t handle;
	uint8_t ul_cqi;
	uint16_t timing_advance;
	struct p7_code_blocks failed_code_blocks;
	struct p7_srs_pdu srs;
	uint8_t pucch_cqi;
	int64_t crc_ns;
	uint32_t size;
	uint8_t bytes[256]; /* the TB's start */
};

struct script {
	struct phy_host host;
	struct config *config;
	struct phy *phy;
	struct slot indicated;
	int64_t now_ns;
	struct script_grant grants[SCRIPT_MAX_GRANTS];
	size_t grant_count;
	void (*tamper)(struct script_requests *requests);
	bool with_srs;	      /* the UEs send SRS, and the script listens */
	uint16_t pdsch_count; /* in the slot */
	struct script_requests requests;
	uint8_t tbs[4][1 << 15];
	struct script_received received[SCRIPT_SLOTS];
};

/*
 * An FDD cell of 106 PRBs with two UEs on a clean channel; `settings` is NULL, or changes keys,
 * one to a line. The configuration and its RRM plan may be changed until the first script_run().
 */
struct script *script_create(const char *settings);
void script_destroy(struct script *script);

/* The UEs put UCI on a PUSCH, and the script lists no PUCCH that overlaps one. */
void script_use_uci(struct script *script);

/* Divides the slot in two for HARQ-ACK. */
void script_use_subslots(struct script *script);

void script_add(struct script *script, struct script_grant scripted);

/* Runs until just before that slot begins. */
void script_run(struct script *script, int64_t slot);

/* The first PDU of a type, which must be there. */
struct p7_dl_pdu *script_dl_pdu(struct script_requests *requests, enum p7_dl_pdu_type type);
struct p7_ul_pdu *script_ul_pdu(struct script_requests *requests, enum p7_ul_pdu_type type);
