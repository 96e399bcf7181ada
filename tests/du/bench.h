/* A DU between a scripted CU and a scripted MAC, which takes the place of the library's. */
#pragma once

#include "du/du.h"
#include "f1/f1ap.h"
#include "f1/nr_u.h"
#include "mac/upper.h"
#include "rrc/cell_group/cell_group.h"
#include "support/cell.h"
#include "support/test.h"

enum {
	BENCH_UES = 4,
	BENCH_QUEUE_BYTES = 10000,
	BENCH_OUTBOX = 64,
	CU_TEID = 0x7000, /* plus the DRB's identity */
};

struct scripted_bearer {
	bool exists;
	struct rlc_bearer_config config;
	uint32_t service;
	struct upper_rates rates;
	struct upper_queue queue;
	uint64_t discard_first, discard_end; /* the latest */
};

struct scripted_ue {
	bool exists, is_interim;
	uint32_t class_index;
	struct scripted_bearer bearers[LCID_LAST_DRB + 1];
};

struct mac {
	struct upper_listener *upper;
	struct stats stats;
	int64_t now_ns;
	bool is_active;
	struct opaque sib1, page, ccch;
	uint32_t paged_ue_id;
	uint16_t ccch_rnti;
	struct scripted_ue ues[BENCH_UES];
};

struct sent_bytes {
	uint8_t bytes[2048];
	size_t size;
	struct gtpu_peer peer;
};

struct outbox {
	struct sent_bytes items[BENCH_OUTBOX];
	size_t written, read;
};

struct bench {
	struct config *config;
	struct mac mac;
	struct du *du;
	struct du_host host;
	struct outbox f1ap, gtpu;
	int64_t host_ns;
	uint32_t hang_ups;
	uint16_t ue_count;
};

/* A UE as the CU and the UE itself know it. */
struct bench_ue {
	uint32_t index, cu_id, du_id;
	uint32_t teids[F1AP_MAX_DRBS + 1]; /* by DRB */
	struct carrier carrier;
	struct rrc_cell_group group;
};

extern struct bench bench;
extern const struct gtpu_peer bench_cu;
extern const struct f1ap_cgi bench_cgi;

#define F1 (bench.mac.stats.f1)

/* The first makes a DU without an association, and the second one whose cell is active. */
void bench_create(void);
void bench_start(void);

/* Also checks that every reference to a profile has been given back. */
void bench_end(void);

/* Time passes for the host and on air; or, without a PHY, for the host alone. */
void pass_ms(uint32_t ms);
void pass_host_ms(uint32_t ms);

#define CU_SENDS(...) cu_sends(&(struct f1ap_message){.type = __VA_ARGS__})
#define IDS(ue) \
	.has_cu_ue_id = true, .has_du_ue_id = true, .cu_ue_id = (ue)->cu_id, .du_ue_id = (ue)->du_id

void cu_sends(const struct f1ap_message *message);

/* The DU's next message, which lasts until the next call; the first asserts its type. */
const struct f1ap_message *expect(enum f1ap_type type);
const struct f1ap_message *next_message(void);
void expect_silence(void);

/* So many zeros. */
struct f1ap_octets pdu_of(size_t size);

void ue_sends(const struct bench_ue *ue, uint8_t lcid, size_t size);

/* The UE acknowledges all that the bearer holds. */
void ue_acknowledges(const struct bench_ue *ue, uint8_t lcid);

/* Up to InitialULRRCMessageTransfer, and up to RRCSetupComplete. */
struct bench_ue access_cell(void);
struct bench_ue attach(void);

struct f1ap_drb drb_of(uint8_t id, uint16_t five_qi, enum f1ap_rlc_mode mode);

/* The UE reads the message's CellGroupConfig, and the CU notes its tunnels. */
void learn(struct bench_ue *ue, const struct f1ap_message *message);

/* Carries an RRCReconfiguration to the UE, and its answer back. */
void reconfigure(struct bench_ue *ue);

/* Attached and reconfigured, with SRB2 and DRB 1 on LCID 4 in AM. Nothing waits in an outbox. */
struct bench_ue attach_with_drb(void);

struct ue_context_stats context_of(const struct bench_ue *ue);

static inline struct scripted_bearer *bearer_of(const struct bench_ue *ue, uint8_t lcid)
{
	return &bench.mac.ues[ue->index].bearers[lcid];
}
