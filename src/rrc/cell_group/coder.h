/*
 * The parts of a CellGroupConfig, for the files of this folder. Each function both writes and
 * reads: see util/per.h.
 *
 * The bearers are sent one by one as they change. The radio settings are sent whole or not at all,
 * with a release of whatever the UE had and is to lose.
 */
#pragma once

#include "rrc/cell_group/cell_group.h"
#include "rrc/fields.h"

/* The identities that we give to what several parts refer to. */
enum {
	PUCCH_ID_SR = 2 * PUCCH_RESOURCES_PER_SET, /* those of HARQ-ACK come first */
	PUCCH_ID_CSI,
	PUCCH_ID_SPS,
	TCI_ID_SSB = 0,
	TCI_ID_TRS = 1,
	NZP_ID_CSI_RS = 0,
	NZP_ID_FIRST_TRS = 1,
	CSI_SETTING_ID_CHANNEL = 0, /* CSI-ResourceConfigId */
	CSI_SETTING_ID_INTERFERENCE,
	CSI_SETTING_ID_SSB,
	CSI_SETTING_ID_TRS,
};

/* How many values each kind of identity has, TS 38.331 6.4. */
enum {
	BWP_IDS = 5,
	SERVING_CELL_IDS = 32,
	SSB_IDS = 64,
	SR_IDS = 8,
	TAG_IDS = 4,
	TCI_IDS = 128,
	PUCCH_IDS = 128,
	P0_ALPHA_IDS = 30,
	PATHLOSS_IDS = 4,
	NZP_IDS = 192,
	CSI_SETTING_IDS = 112,
	SCRAMBLING_IDS = 1024,
};

struct coder {
	struct per per;
	struct carrier carrier;
	struct rrc_cell_group old, now;
	bool is_first; /* the UE has had only SIB1, and `old` is zeroed */
	bool has_trs;
};

/* A ToReleaseList: its greatest size, and the range of its identities. */
struct id_list {
	uint32_t most, low, high;
};

/* Bit i of `ids` stands for identity i. A reader fails unless the list has just those. */
void rrc_code_releases(struct per *per, bool is_present, uint64_t ids, struct id_list list);

/* An optional SetupRelease. Returns whether its `setup` follows. */
bool rrc_code_setup_release(struct per *per, bool is_present, bool had, bool has);

/* The size of a list of 1 to `most`, of which we hold `room`. 0 after a fault. */
uint8_t rrc_code_size(struct per *per, uint32_t size, uint32_t most, uint32_t room);

/* A CHOICE of periods, each with its offset. A period of 0 stands for one that we never use. */
void rrc_code_periodic(struct per *per, struct periodic *when, const uint32_t *periods,
		       uint32_t count);

/* The first group of a SEQUENCE's additions, and no other. per_close() ends it. */
struct per_open rrc_open_first_addition(struct per *per);

/* A list of one identity, in a list of up to `most`. */
static inline void rrc_code_one_id(struct per *per, uint32_t most, uint32_t id, uint32_t ids)
{
	rrc_fixed_index(per, 0, most);
	rrc_fixed_index(per, id, ids);
}

/* A reference signal for the path loss: the one SSB. */
static inline void rrc_code_pathloss_reference(struct per *per)
{
	rrc_code_one_id(per, PATHLOSS_IDS, 0, PATHLOSS_IDS);
	rrc_fixed_index(per, 0, 2); /* ssb-Index */
	rrc_fixed_index(per, 0, SSB_IDS);
}

static inline bool rrc_has_grant_free(const struct rrc_cell_group *group, enum direction direction)
{
	return group->dedicated.grant_free.period_slots[direction];
}

/* The LCIDs of rlc-BearerToAddModList and rlc-BearerToReleaseList. */
uint64_t rrc_stated_lcids(const struct coder *coder);
uint64_t rrc_released_lcids(const struct coder *coder);
void rrc_write_bearers(struct coder *coder);
void rrc_read_bearers(struct coder *coder, bool has_stated, bool has_released,
		      struct rrc_bearer_changes *changes);

void rrc_code_mac(struct coder *coder);
void rrc_code_physical(struct coder *coder);

void rrc_code_pdcch(struct coder *coder);
void rrc_code_pdsch(struct coder *coder);
void rrc_code_pdsch_serving_cell(struct coder *coder);
void rrc_code_sps(struct coder *coder);

void rrc_code_pucch(struct coder *coder);
void rrc_code_pusch(struct coder *coder);
void rrc_code_pusch_serving_cell(struct coder *coder);
void rrc_code_configured_grant(struct coder *coder);
void rrc_code_srs(struct coder *coder);

/* What PUSCH-Config and ConfiguredGrantConfig share. */
void rrc_code_uplink_dmrs(struct per *per, uint8_t *additional);
void rrc_code_betas(struct per *per, struct uci_betas *betas);
const struct mcs_table *rrc_code_mcs_table(struct per *per, bool is_present,
					   const struct mcs_table *table);

static inline bool rrc_names_table(const struct mcs_table *table)
{
	return table && table->id != MCS_QAM64;
}

void rrc_code_csi(struct coder *coder);

/* The reports of CSI-MeasConfig: the identities that a UE has, the list, and their trigger. */
uint64_t rrc_csi_report_ids(const struct dedicated_config *dedicated);
void rrc_code_csi_reports(struct coder *coder, enum csi_quantity quantity);
void rrc_code_csi_trigger(struct per *per);
