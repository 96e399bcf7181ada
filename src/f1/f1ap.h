/*
 * F1AP, TS 38.473: the messages between a DU and its CU, as bytes and as structs.
 *
 * One struct holds any message. The list of types says which fields each one carries; "?" marks
 * those that may be absent. An absent list has no items, absent octets have no size, and any other
 * field that may be absent has a flag beside it. The two UE IDs have flags too, which count only
 * where the ID may be absent. A decoder sets every flag.
 */
#pragma once

#include "nr/identity.h"

enum {
	F1AP_PORT = 38472, /* TS 38.472 clause 7 */
	F1AP_PPID = 62,
	F1AP_MAX_BYTES = 16388, /* the longest message that PER does not fragment */
	F1AP_MAX_NAME = 150,
	F1AP_MAX_CELLS = 32, /* in one list; the standard allows 512 */
	F1AP_MAX_SLICES = 32,
	F1AP_MAX_SRBS = 8,
	F1AP_MAX_DRBS = 32,
	F1AP_MAX_RESET_UES = 1024,
	F1AP_MAX_DIAGNOSED_IES = 8,
	F1AP_MAX_ADDRESS_BYTES = 20,
	F1AP_NO_SD = 0xffffff, /* TS 23.003 28.4.2 */
};

enum f1ap_type {
	F1AP_UNKNOWN, /* a procedure that we lack, or a header that we cannot read */

	F1AP_RESET,		/* transaction, cause, reset_ues? (none resets everything) */
	F1AP_RESET_ACKNOWLEDGE, /* transaction, reset_ues?, diagnostics? */
	F1AP_ERROR_INDICATION,	/* transaction, cu_ue_id?, du_ue_id?, cause?, diagnostics? */

	F1AP_SETUP_REQUEST,  /* transaction, du_id, name?, served_cell? */
	F1AP_SETUP_RESPONSE, /* transaction, name?, activate? */
	F1AP_SETUP_FAILURE,  /* transaction, cause, time_to_wait_s?, diagnostics? */

	F1AP_DU_UPDATE,		    /* transaction, served_cell? (modified), cell_status? */
	F1AP_DU_UPDATE_ACKNOWLEDGE, /* transaction, activate?, deactivate?, diagnostics? */
	F1AP_DU_UPDATE_FAILURE,	    /* as F1AP_SETUP_FAILURE */
	F1AP_CU_UPDATE,		    /* transaction, activate?, deactivate? */
	F1AP_CU_UPDATE_ACKNOWLEDGE, /* transaction, failed_cells?, diagnostics? */
	F1AP_CU_UPDATE_FAILURE,	    /* as F1AP_SETUP_FAILURE */

	/* du_ue_id, cgi, c_rnti, rrc, cell_group? (none asks the CU to reject), transaction */
	F1AP_INITIAL_UL_RRC,
	F1AP_DL_RRC,		  /* both IDs, old_du_ue_id?, srb_id, rrc, wants_delivery_report? */
	F1AP_UL_RRC,		  /* both IDs, srb_id, rrc */
	F1AP_RRC_DELIVERY_REPORT, /* both IDs, delivery, srb_id */

	/*
	 * cu_ue_id, du_ue_id?, cgi, capabilities?, srbs?, drbs?, rrc?, ul_ambr_bps?,
	 * wants_delivery_report?
	 */
	F1AP_UE_SETUP_REQUEST,
	/* both IDs, cell_group, c_rnti?, drbs?, failed_srbs?, failed_drbs?, diagnostics?, srbs? */
	F1AP_UE_SETUP_RESPONSE,
	F1AP_UE_SETUP_FAILURE, /* cu_ue_id, du_ue_id?, cause, diagnostics? */

	/*
	 * both IDs, cgi?, capabilities?, transmission?, reconfiguration?, rrc?, srbs?, drbs?,
	 * modified_drbs?, released_srbs?, released_drbs?, wants_cell_group?, ul_ambr_bps?,
	 * wants_delivery_report?, is_full_configuration?
	 */
	F1AP_UE_MODIFICATION_REQUEST,
	/*
	 * both IDs, cell_group?, drbs?, modified_drbs?, failed_srbs?, failed_drbs?,
	 * unmodified_drbs?, diagnostics?, c_rnti?, srbs?, is_full_configuration?
	 */
	F1AP_UE_MODIFICATION_RESPONSE,
	F1AP_UE_MODIFICATION_FAILURE, /* both IDs, cause, diagnostics? */

	/* both IDs, cell_group?, released_srbs?, released_drbs?, cause */
	F1AP_UE_MODIFICATION_REQUIRED,
	F1AP_UE_MODIFICATION_CONFIRM, /* both IDs, rrc?, diagnostics? */
	F1AP_UE_MODIFICATION_REFUSE,  /* both IDs, cause, diagnostics? */

	F1AP_UE_RELEASE_REQUEST, /* both IDs, cause */
	/* both IDs, cause, rrc? with srb_id, old_du_ue_id?, wants_delivery_report? */
	F1AP_UE_RELEASE_COMMAND,
	F1AP_UE_RELEASE_COMPLETE, /* both IDs, diagnostics? */

	F1AP_PAGING, /* paging, paging_cells */
	F1AP_TYPES,
};

/* Cause, 9.3.1.2: the group in the high octet, from 1, and its value in the low one. */
enum f1ap_cause {
	F1AP_NO_CAUSE,

	F1AP_CAUSE_RADIO_UNSPECIFIED = 0x100,
	F1AP_CAUSE_RL_FAILURE_RLC,
	F1AP_CAUSE_UNKNOWN_CU_UE_ID,
	F1AP_CAUSE_UNKNOWN_DU_UE_ID,
	F1AP_CAUSE_UNKNOWN_PAIR_OF_UE_IDS,
	F1AP_CAUSE_INTERACTION_WITH_OTHER_PROCEDURE,
	F1AP_CAUSE_UNSUPPORTED_QCI,
	F1AP_CAUSE_DESIRABLE_FOR_RADIO_REASONS,
	F1AP_CAUSE_NO_RADIO_RESOURCES,
	F1AP_CAUSE_PROCEDURE_CANCELLED,
	F1AP_CAUSE_NORMAL_RELEASE,
	F1AP_CAUSE_CELL_NOT_AVAILABLE,
	F1AP_CAUSE_RL_FAILURE_OTHERS,
	F1AP_CAUSE_UE_REJECTION,
	F1AP_CAUSE_NO_RESOURCES_FOR_SLICE,
	F1AP_CAUSE_AMF_ABNORMAL_RELEASE,
	F1AP_CAUSE_PREEMPTION,
	F1AP_CAUSE_PLMN_NOT_SERVED,
	F1AP_CAUSE_MULTIPLE_DRB_IDS,
	F1AP_CAUSE_UNKNOWN_DRB_ID,

	F1AP_CAUSE_TRANSPORT_UNSPECIFIED = 0x200,
	F1AP_CAUSE_TRANSPORT_UNAVAILABLE,

	F1AP_CAUSE_TRANSFER_SYNTAX = 0x300,
	F1AP_CAUSE_ABSTRACT_SYNTAX_REJECT,
	F1AP_CAUSE_ABSTRACT_SYNTAX_NOTIFY,
	F1AP_CAUSE_WRONG_STATE,
	F1AP_CAUSE_SEMANTIC_ERROR,
	F1AP_CAUSE_FALSELY_CONSTRUCTED,
	F1AP_CAUSE_PROTOCOL_UNSPECIFIED,

	F1AP_CAUSE_CONTROL_OVERLOAD = 0x400,
	F1AP_CAUSE_NO_USER_PLANE_RESOURCES,
	F1AP_CAUSE_HARDWARE_FAILURE,
	F1AP_CAUSE_OM_INTERVENTION,
	F1AP_CAUSE_MISC_UNSPECIFIED,
};

enum f1ap_criticality {
	F1AP_REJECT,
	F1AP_IGNORE,
	F1AP_NOTIFY,
};

enum f1ap_kind {
	F1AP_INITIATING,
	F1AP_SUCCESSFUL,
	F1AP_UNSUCCESSFUL,
};

/* Borrowed: after decoding, they lie in the bytes that were decoded. */
struct f1ap_octets {
	const uint8_t *bytes;
	size_t size;
};

struct f1ap_cgi {
	struct plmn plmn;
	uint64_t cell_id;
};

struct f1ap_snssai {
	uint8_t sst;
	uint32_t sd; /* or F1AP_NO_SD */
};

struct f1ap_carrier {
	uint32_t arfcn; /* of point A */
	uint16_t band, prbs;
	uint8_t numerology;
};

/* Served Cell Information and gNB-DU System Information. A decoder keeps a list's first cell. */
struct f1ap_served_cell {
	struct cell_identity identity;
	uint16_t pci;
	uint32_t slice_count;
	struct f1ap_snssai slices[F1AP_MAX_SLICES];
	bool is_fdd;
	struct f1ap_carrier dl, ul;	       /* `ul` counts only in FDD */
	struct f1ap_octets measurement_timing; /* MeasurementTimingConfiguration, TS 38.331 */
	struct f1ap_octets mib, sib1;	       /* MIB and SIB1, without BCCH's wrappers */
};

struct f1ap_cell {
	struct f1ap_cgi cgi;
	bool has_pci; /* in `activate` */
	uint16_t pci;
	bool is_in_service;    /* in `cell_status` */
	enum f1ap_cause cause; /* in `failed_cells` */
};

struct f1ap_cells {
	uint32_t count;
	struct f1ap_cell items[F1AP_MAX_CELLS];
};

/* One end of an F1-U tunnel. */
struct f1ap_tunnel {
	uint8_t address_bytes; /* 4 for IPv4, 16 for IPv6, 20 for IPv4 and then IPv6 */
	uint8_t address[F1AP_MAX_ADDRESS_BYTES];
	uint32_t teid;
};

/* QoS Flow Level QoS Parameters, 9.3.1.45, of the DRB as a whole. E-UTRAN's QCI reads as a 5QI. */
struct f1ap_qos {
	uint16_t five_qi; /* 0 if a dynamic descriptor names none */
	uint8_t priority; /* 1 to 127; 0 leaves it to the 5QI */
	uint8_t arp_priority;

	bool is_dynamic, is_delay_critical; /* the descriptor has the next three */
	uint16_t delay_budget_half_ms;
	uint8_t error_scalar, error_exponent; /* scalar * 10^-exponent */

	bool is_gbr;
	uint64_t dl_mbr_bps, ul_mbr_bps, dl_gbr_bps, ul_gbr_bps;
};

enum f1ap_rlc_mode {
	F1AP_RLC_AM,
	F1AP_RLC_UM,
	F1AP_RLC_UM_UL_ONLY,
	F1AP_RLC_UM_DL_ONLY,
};

/* A request has the CU's tunnel and no LCID. A response has the ID, the LCID and the DU's tunnel.
 */
struct f1ap_drb {
	uint8_t id;
	uint8_t lcid; /* 0 if absent */
	struct f1ap_tunnel tunnel;
	bool has_qos; /* and `snssai`: only a modification may lack them */
	struct f1ap_qos qos;
	struct f1ap_snssai snssai;
	uint8_t qfi;		     /* of the first flow */
	enum f1ap_rlc_mode rlc_mode; /* not in a modification */
	uint8_t pdcp_sn_bits;	     /* 12 or 18; 0 if absent */
};

struct f1ap_drbs {
	uint32_t count;
	struct f1ap_drb items[F1AP_MAX_DRBS];
};

/* An SRB, or a DRB that failed or is released. */
struct f1ap_bearer {
	uint8_t id;
	uint8_t lcid;	       /* in a response's `srbs` */
	enum f1ap_cause cause; /* of a failure */
};

struct f1ap_bearers {
	uint32_t count;
	struct f1ap_bearer items[F1AP_MAX_DRBS];
};

struct f1ap_ue_ids {
	bool has_cu_ue_id, has_du_ue_id;
	uint32_t cu_ue_id, du_ue_id;
};

struct f1ap_reset_ues {
	uint32_t count;
	struct f1ap_ue_ids items[F1AP_MAX_RESET_UES];
};

struct f1ap_paging {
	uint16_t ue_index; /* UE_ID mod 1024, TS 38.304 7.1 */
	bool is_ran;	   /* `identity` is an I-RNTI of 40 bits, and not a 5G-S-TMSI of 48 */
	uint64_t identity;
	uint16_t drx_frames; /* 32, 64, 128 or 256; 0 if absent */
};

/* RRC Delivery Status, 9.3.1.71: PDCP SNs. */
struct f1ap_delivery {
	uint16_t highest_delivered_sn, triggering_sn;
};

struct f1ap_diagnosed_ie {
	uint16_t id;
	enum f1ap_criticality criticality;
	bool is_missing; /* or else not understood */
};

/* Criticality Diagnostics, 9.3.1.3. It is absent if it has neither a procedure nor IEs. */
struct f1ap_diagnostics {
	bool has_procedure;
	uint8_t procedure;
	enum f1ap_kind kind;
	enum f1ap_criticality criticality;
	uint32_t count;
	struct f1ap_diagnosed_ie ies[F1AP_MAX_DIAGNOSED_IES];
};

enum f1ap_transmission {
	F1AP_TRANSMISSION_UNCHANGED,
	F1AP_TRANSMISSION_STOP,
	F1AP_TRANSMISSION_RESTART,
};

/* RRC Reconfiguration Complete Indicator */
enum f1ap_reconfiguration {
	F1AP_RECONFIGURATION_UNTOLD,
	F1AP_RECONFIGURATION_COMPLETE,
	F1AP_RECONFIGURATION_FAILED,
};

struct f1ap_message {
	enum f1ap_type type;
	uint8_t transaction;
	enum f1ap_cause cause;
	struct f1ap_diagnostics diagnostics;

	/* The interface and its cells. */
	uint64_t du_id;
	char name[F1AP_MAX_NAME + 1]; /* what PrintableString lacks becomes '-' */
	uint8_t time_to_wait_s;	      /* 1, 2, 5, 10, 20 or 60; 0 if absent */
	bool has_served_cell;
	struct f1ap_served_cell served_cell;
	struct f1ap_cells activate, deactivate, cell_status, failed_cells, paging_cells;
	struct f1ap_reset_ues reset_ues;
	struct f1ap_paging paging;

	/* A UE. */
	bool has_cu_ue_id, has_du_ue_id, has_old_du_ue_id, has_cgi;
	uint32_t cu_ue_id, du_ue_id, old_du_ue_id;
	struct f1ap_cgi cgi;
	uint16_t c_rnti; /* 0 if absent */
	uint8_t srb_id;
	struct f1ap_octets rrc;		 /* a PDCP PDU; on SRB0, a CCCH message */
	struct f1ap_octets cell_group;	 /* CellGroupConfig */
	struct f1ap_octets capabilities; /* UE-CapabilityRAT-ContainerList */
	uint64_t ul_ambr_bps;		 /* 0 if absent */
	bool wants_delivery_report, wants_cell_group, is_full_configuration;
	struct f1ap_delivery delivery;
	enum f1ap_transmission transmission;
	enum f1ap_reconfiguration reconfiguration;
	struct f1ap_drbs drbs, modified_drbs;
	struct f1ap_bearers srbs, released_srbs, released_drbs;
	struct f1ap_bearers failed_srbs, failed_drbs, unmodified_drbs;
};

/* What clause 10 has a receiver do with a message. */
enum f1ap_action {
	F1AP_PROCEED,
	F1AP_PROCEED_AND_REPORT, /* it has unknown IEs whose sender wants to be told */
	F1AP_DROP,		 /* a faulty response also ends its procedure as a failure */
	F1AP_DROP_AND_REPORT,
};

struct f1ap_verdict {
	enum f1ap_action action;
	const char *fault; /* in words, for the log; NULL with F1AP_PROCEED */
	enum f1ap_cause cause;
	struct f1ap_diagnostics diagnostics;
};

static inline bool f1ap_proceeds(const struct f1ap_verdict *verdict)
{
	return verdict->action == F1AP_PROCEED || verdict->action == F1AP_PROCEED_AND_REPORT;
}

static inline bool f1ap_must_report(const struct f1ap_verdict *verdict)
{
	return verdict->action == F1AP_PROCEED_AND_REPORT ||
	       verdict->action == F1AP_DROP_AND_REPORT;
}

/* Returns the size; 0 if a value is out of its range or the buffer is too small. */
size_t f1ap_encode(const struct f1ap_message *message, uint8_t *buffer, size_t capacity);

/* Fills all of `message`. After a fault it has the type and the IDs, as far as they were read. */
struct f1ap_verdict f1ap_decode(const uint8_t *bytes, size_t size, struct f1ap_message *message);

/*
 * The answer that f1ap_must_report() calls for: the procedure's failure message if it is refused,
 * has one and the IDs for it are known, and otherwise an Error Indication.
 */
void f1ap_report(const struct f1ap_message *received, const struct f1ap_verdict *verdict,
		 struct f1ap_message *answer);

/* Whether an encoded message belongs on a UE's SCTP stream and not on stream 0, TS 38.472 7. */
bool f1ap_is_ue_associated(const uint8_t *bytes, size_t size);

/* The standard's names, such as "UEContextSetupRequest" and "rl-failure-rlc". */
const char *f1ap_type_name(enum f1ap_type type);
const char *f1ap_cause_name(enum f1ap_cause cause);

static inline bool f1ap_cgi_equal(struct f1ap_cgi a, struct f1ap_cgi b)
{
	return plmn_equal(a.plmn, b.plmn) && a.cell_id == b.cell_id;
}
