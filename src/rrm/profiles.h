/*
 * A DU's UE classes, made on demand. UEs with the same capabilities and bearers share a profile,
 * which is known by its class index: see rrm_class(). Whoever uses one holds a reference to it.
 *
 * All profiles have the same SR and HARQ-ACK resources, fallback search space and first TDRAs, so
 * that a UE can be reached while it changes from one to another.
 */
#pragma once

#include "nr/rlc_config.h"
#include "rrc/capability.h"
#include "rrm/rrm.h"

enum {
	PROFILE_OF_SETUP = 0, /* SRB1 alone, on fallback DCIs. It always exists. */
	PROFILE_MAX_DRBS = CONFIG_MAX_BEARERS - 2,
};

/* A DRB as a CU asks for it. */
struct drb_request {
	uint8_t id, lcid;
	enum rlc_mode mode;
	uint16_t five_qi; /* 0 if it has only the characteristics below */

	/* A dynamic 5QI's, or what overrides a standardized one's: TS 23.501 5.7.3. 0 if absent. */
	uint8_t priority_level;
	double delay_budget_ms;

	struct snssai snssai;
	uint64_t guaranteed_bps[DIRECTIONS];
};

/* All that a UE is to have. SRB1 goes without saying. */
struct profile_request {
	struct ue_capability capability;
	bool has_srb2;
	struct drb_request drbs[PROFILE_MAX_DRBS]; /* in any order */
	uint8_t drb_count;
};

/* To learn which DRB is at fault, add them to the request one by one. */
enum profile_verdict {
	PROFILE_ADMITTED,
	PROFILE_UNKNOWN_5QI,
	PROFILE_UNKNOWN_SLICE,
	PROFILE_GBR_EXCEEDED,
	PROFILE_UNSCHEDULABLE, /* no dedicated configuration carries these bearers together */
	PROFILE_TOO_MANY,      /* CONFIG_MAX_UE_CLASSES others are in use */
};

const char *profile_verdict_text(enum profile_verdict verdict);

/*
 * Finds or makes the profile, and gives a reference to it. The UE's guaranteed rates become those
 * of the request. If no place for SPS is left, it gets dynamic grants. A refusal changes nothing.
 */
enum profile_verdict profile_admit(const struct cell_config *config, uint32_t ue_index,
				   const struct profile_request *request, uint32_t *class_index);

/* Frees the rates and the place of a UE that has left. Its references are given back apart. */
void profile_dismiss(const struct cell_config *config, uint32_t ue_index);

/*
 * Gives a reference to the profile that holds under both: the bearers that they share, on fallback
 * DCIs, without CSI reports or SPS. Returns PROFILE_OF_SETUP, which holds too, if there is no room.
 */
uint32_t profile_interim(const struct cell_config *config, uint32_t old_class, uint32_t new_class);

void profile_hold(const struct cell_config *config, uint32_t class_index);
void profile_release(const struct cell_config *config, uint32_t class_index);

/* After a reload, gives the profiles the new settings of the file's services. */
void profile_follow_services(const struct cell_config *config);

/* The index of the bearer with this LCID in a class, or its `bearer_count`. They are by LCID. */
uint32_t profile_find_bearer(const struct cell_config *config, uint32_t class_index, uint8_t lcid);

/*
 * RLC-BearerConfig for SRB `id`, and for a DRB that has been admitted. They stay the same whichever
 * other bearers the UE has.
 */
struct rlc_bearer_config profile_srb_config(uint8_t id);
struct rlc_bearer_config profile_drb_config(const struct cell_config *config,
					    const struct ue_capability *capability,
					    const struct drb_request *drb);

/* The index of the service that counts an admitted DRB. SRBs have `f1.signalling_service`. */
uint8_t profile_drb_service(const struct cell_config *config, const struct drb_request *drb);

/* The rate of all the direction's symbols, on one layer at the highest MCS of qam64. */
double profile_raw_kbps(const struct carrier *carrier, enum direction direction);
