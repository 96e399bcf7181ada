/*
 * The cell's configuration: all that RRM, the scheduler and the MAC see of a file. config/keys.c
 * has each key's range and default.
 */
#pragma once

#include "method/extension.h"
#include "nr/carrier.h"
#include "nr/dedicated.h"
#include "nr/feature.h"
#include "nr/rlc_config.h"
#include "rrc/system_information.h"
#include "util/base.h"

enum {
	CONFIG_MAX_UES = 4096,
	CONFIG_MAX_UE_CLASSES = 64,
	CONFIG_MAX_SERVICES = 34,      /* 32, and the two that a DU adds */
	CONFIG_MAX_BEARERS = 10,       /* of a UE: two SRBs and eight DRBs */
	CONFIG_MAX_STATIC_BEARERS = 7, /* without a CU: each has an LCG, and LCG 0 is RRC's */
	CONFIG_FIRST_LCID = 4,	       /* there, bearer i has LCID 4 + i and LCG 1 + i */
	CONFIG_MAX_5QIS = 16,	       /* of a service */
	CONFIG_NO_SD = 0xffffff,       /* TS 23.003 28.4.2 */
	CONFIG_MAX_SLICES = 16,
	CONFIG_NAME_SIZE = 64,
	CONFIG_AUTO = -1, /* a number that the daemon chooses */
};

enum profile {
	PROFILE_NR,
	PROFILE_EXTENDED,
};

enum duplex {
	DUPLEX_TDD,
	DUPLEX_FDD,
};

enum csi_mode {
	CSI_MODE_AUTO, /* subbands, unless the band is too narrow or the UEs too many */
	CSI_MODE_WIDEBAND,
	CSI_MODE_OFF,
};

/* A message of the RRC layer. */
struct opaque {
	uint8_t bytes[COMMON_MAX_BYTES];
	uint16_t size;
};

struct common_config {
	struct opaque sib1, setup; /* the second goes in Msg4 */
	uint16_t sib1_period_ms;
	struct si_config {
		struct opaque message;
		uint16_t period_frames;
	} si[COMMON_MAX_SI];
	uint8_t si_count;
	uint16_t si_window_slots;
	uint16_t paging_frames;
	int32_t prach_index; /* or auto: by the period and the subframe */
	uint16_t prach_root;
	uint8_t prach_zone;
	uint16_t prach_period_ms;
	int32_t prach_subframe;
};

struct carrier_config {
	/* As stated. config/channel.c derives the frequencies, the duplex mode and the PRBs from
	 * them. */
	uint16_t band;				  /* 0 is auto */
	int32_t bandwidth_mhz, arfcn[DIRECTIONS]; /* or auto */

	struct prb_set
		first_barred_prbs;    /* at the start; a reload keeps them, so CORESET 0 stays */
	double first_dcis_per_second; /* of bearers with deadlines; a reload keeps it too */
	bool started_auto;     /* as scheduler.frequency; a reload keeps that, so SRS stays */
	int32_t ssb_arfcn;     /* or auto */
	double carrier_mhz;    /* the downlink's centre; 0 leaves the place in the band to RRM */
	double ul_carrier_mhz; /* FDD; 0 is at the band's duplex spacing */
	uint16_t scs_khz;
	uint16_t prbs;
	uint16_t bwp_first_prb;
	int32_t bwp_prbs; /* auto is the rest of the carrier */
	uint8_t rbg_configuration;
	int32_t antenna_ports; /* 4 or 8 for PMI reports, or auto */
	uint16_t pci;
	enum duplex duplex;
	char tdd_pattern[TDD_MAX_SLOTS + 1]; /* capital D, S and U */
	uint8_t special_symbols[DIRECTIONS];
	uint8_t layers[DIRECTIONS];
	int32_t pdcch_symbols; /* 1, 2 or auto */
	uint16_t ssb_period_ms;
	enum csi_mode csi;
	int32_t csi_period_slots; /* or auto */
	int32_t sr_period_slots;  /* or auto */
	uint8_t min_k1, min_k2;	  /* in slots */
	uint16_t radius_m;	  /* to the farthest UE */
	uint16_t spare_ues;	  /* room for UEs that the file does not list */
	uint32_t queues_mib;	  /* the memory of all downlink queues together */
};

struct phy_config {
	uint16_t lead_symbols; /* from a SLOT.indication to its slot on air */
	struct feature_set features;
	int32_t feedback_timeout_slots; /* from the feedback slot's indication; or auto */
	bool reversed_acks;		/* the UEs are OpenAirInterface's, if the PHY is */
};

enum policy_id {
	POLICY_QOS,
	POLICY_PF,
	POLICY_RR,
	POLICY_MAX_RATE,
};

enum frequency_mode {
	FREQUENCY_AUTO,
	FREQUENCY_LCH,
	FREQUENCY_DCH,
	FREQUENCY_WIDEBAND,
};

enum retransmission_mode {
	RETRANSMISSION_PARTIAL,
	RETRANSMISSION_WHOLE,
};

enum free_symbols {
	FREE_SYMBOLS_AUTO,
	FREE_SYMBOLS_HOLD,  /* for urgent traffic */
	FREE_SYMBOLS_REUSE, /* for other UEs */
};

struct named_layout {
	char name[CONFIG_NAME_SIZE];
	struct layout_table table;
};

struct own_mcs_table {
	char name[CONFIG_NAME_SIZE];
	struct mcs_table table;
};

enum rv_word_mode {
	RV_WORD_JOINT,
	RV_WORD_VERSIONS_ONLY,
};

struct uci_config {
	double beta_ack, beta_csi; /* beta offsets; 0 leaves them to RRM */
	bool beta_in_dci;
	double alpha_cap;
	uint16_t stale_csi_ms; /* the age at which aperiodic CSI is requested; 0 for never */
	enum uci_method method;
	enum uci_counting counting;
	double rate_ratio; /* from which gamma follows; 0 for none */
	bool layer_alpha;
	double margin, codeword_margins[2];
};

struct scheduler_config {
	enum policy_id policy;
	enum frequency_mode frequency;
	struct dch_settings dch;
	enum retransmission_mode retransmission;
	enum layout layout;
	enum split split;
	enum mapping_form mapping;
	enum resent_form resent;
	bool per_cbg;		   /* an RV and a flush bit for each CBG */
	int32_t code_block_groups; /* 2 to 8, or auto */
	bool preemption;
	enum free_symbols free_symbols;
	uint8_t wait_units;
	enum table_way table_way;
	struct prb_set barred_prbs;
	uint8_t ul_codewords;
	struct uci_config uci;
	enum rv_word_mode rv_word;
	uint8_t self_words;
	uint32_t soft_buffer_bits;
	uint8_t max_grants;	  /* PDSCHs or PUSCHs in a slot */
	uint8_t max_shares;	  /* UEs of equal rank among which a busy slot is divided */
	uint8_t harq_rounds;	  /* transmissions of a TB before it is dropped */
	int32_t ul_snr_target_db; /* of power control; auto is what the highest MCS needs */
};

/* S-NSSAI, TS 23.003 28.4.2. */
struct snssai {
	uint8_t sst;
	uint32_t sd; /* or CONFIG_NO_SD */
};

struct slice_config {
	char name[CONFIG_NAME_SIZE];
	double min_share, max_share;
	struct snssai snssai; /* an SST of 0 if no CU can name the slice */
};

enum arrivals {
	ARRIVALS_UNKNOWN,
	ARRIVALS_PERIODIC,
	ARRIVALS_APERIODIC,
};

/* The packets that a bearer is expected to carry in one direction. They size SPS and configured
 * grants. */
struct expected_traffic {
	enum arrivals arrivals;
	uint16_t bytes;
	double per_second;
	double phase_ms; /* from frame 0; negative if it is unknown */
};

struct service_config {
	char name[CONFIG_NAME_SIZE];
	const struct mcs_table *mcs_table;
	struct size_settings sizes;
	uint8_t mini_slot; /* 2, 4 or 7 symbols; 0 for whole slots */
	int32_t mcs;	   /* a fixed index, or auto */
	double bler_target;
	uint8_t priority;   /* lower is served first */
	double deadline_ms; /* 0 for none */
	uint8_t slice;	    /* an index plus one, or 0 */
	double guaranteed_mbps,
		maximum_mbps; /* GBR and MBR, of each bearer and direction; 0 for none */
	bool grant_free;
	uint8_t grant_type;		  /* of its configured uplink grants */
	struct expected_traffic expected; /* for grant-free bearers without a source */
	uint32_t queue_kib;		  /* of each bearer, in each direction */
	enum rlc_mode rlc;		  /* of bearers that no real CU sets up */
	uint8_t five_qis[CONFIG_MAX_5QIS];
	uint8_t five_qi_count;
};

struct bearer_config {
	uint8_t service; /* an index; rrm_service() has its settings for this bearer */
	uint8_t lcid, lcg;
	struct expected_traffic expected[DIRECTIONS];
};

/*
 * The part of the dedicated configuration that a file states under ues.N.radio. An empty list or a
 * period of 0 leaves that setting to RRM.
 */
struct stated_config {
	uint8_t bwp_id;
	struct coreset coresets[MAX_CORESETS];
	uint8_t coreset_count;
	struct search_space search_spaces[MAX_SEARCH_SPACES]; /* `coreset` is an id here */
	uint8_t search_space_count;
	struct stated_pxsch {
		struct tdra tdras[MAX_TDRAS];
		uint8_t tdra_count;
		int32_t dmrs_additional;
	} pxsch[DIRECTIONS];
	int32_t max_layers; /* the downlink's, which sizes the UE's soft buffer */
	uint8_t k1[MAX_K1_VALUES];
	uint8_t k1_count;
	struct ack_config {
		struct pucch_resource set[2];
	} acks[PUCCH_RESOURCES_PER_SET];
	uint8_t ack_count;
	uint8_t pucch_rate_x100;
	int32_t pucch_hopping_id;
	struct periodic_pucch sr, csi;
	enum csi_quantity csi_quantity;
};

enum attach {
	ATTACH_STATIC,
	ATTACH_RANDOM_ACCESS,
};

struct drx_config {
	uint16_t cycle_ms; /* 0 for none */
	uint16_t on_ms, inactivity_ms;
};

struct ue_class_config {
	char name[CONFIG_NAME_SIZE];
	uint16_t count;
	uint16_t rnti; /* of the first UE; by default the first free from 0x4601 */
	bool states_rnti;
	bool is_late;	    /* a reload added it, so it must fit the resources that exist */
	uint8_t processing; /* the UE's processing capability, 1 or 2 */
	struct feature_set features;
	struct bearer_config bearers[CONFIG_MAX_BEARERS];
	uint8_t bearer_count;		       /* at least 1 */
	const struct service_config *services; /* a profile's, by bearer; NULL in a file's group */
	enum attach attach;
	struct drx_config drx;
	int32_t silence_ms;		/* after which a UE is lost; 0 for never */
	uint32_t proactive_grant_bytes; /* granted in each uplink slot, unasked */
	uint8_t max_ul_layers;		/* the UE's capability: the most layers of its PUSCH */
	struct stated_config stated;
};

/* What makes the cell a DU. The addresses are the process's. */
struct f1_config {
	bool enabled;
	uint64_t du_id;
	struct cell_identity identity;
	struct rrc_power power;
	uint16_t max_ues;
	uint16_t grant_free_ues;
	struct feature_set ue_features; /* the most that is used of any UE's */
	double guaranteed_share;	/* of the cell's rate on one layer, that GBRs may take */
	struct drx_config drx;
	int32_t silence_ms;

	/* The built-in services, after the file's: of SRBs, and of the 5QIs that none lists. */
	uint8_t signalling_service, standard_service;
};

struct rrm_config;

struct cell_config {
	enum profile profile;
	struct carrier_config carrier; /* the section `cell` */
	struct phy_config phy;

	struct f1_config f1;
	struct common_config common; /* a DU's `sib1` and `setup` have only their greatest size */
	struct slice_config slices[CONFIG_MAX_SLICES];
	uint8_t slice_count;
	struct own_mcs_table mcs_tables[MCS_MAX_OWN_TABLES];
	uint8_t mcs_table_count;
	struct named_layout layouts[LAYOUT_MAX_TABLES];
	uint8_t layout_count;
	struct scheduler_config scheduler;
	struct service_config services[CONFIG_MAX_SERVICES];
	uint8_t service_count; /* at least 1 */

	/* The file's groups. In a DU they are only the simulator's: see rrm_class(). */
	struct ue_class_config ue_classes[CONFIG_MAX_UE_CLASSES];
	uint8_t ue_class_count;

	struct rrm_config *rrm; /* what RRM derives from all this */
};

/* By enum mcs_table_id: a built-in table, or one of the file's. */
static inline const struct mcs_table *config_mcs_table(const struct cell_config *config, size_t id)
{
	return id < MCS_TABLES ? &mcs_tables[id] : &config->mcs_tables[id - MCS_TABLES].table;
}

static inline struct service_table config_service_table(const struct service_config *service)
{
	return (struct service_table){service->mcs_table, service->sizes};
}
