/* A UE's SRBs and DRBs: their admission, their RLC entities and their tunnels. */
#pragma once

#include "du/state.h"

/* The profile that holds a UE's bearers, while a request changes them. */
struct admission {
	bool has_class; /* and a reference to it */
	uint32_t class_index;
};

/* False if the identity is not 1 or 2, or memory is short. One that exists stays as it is. */
bool srb_add(struct du *du, struct ue_context *ue, uint8_t id);
void srb2_remove(struct du *du, struct ue_context *ue);

/* NULL if the UE has none. */
struct drb *drb_with_id(struct ue_context *ue, uint8_t id);
struct drb *drb_with_lcid(struct ue_context *ue, uint8_t lcid);

/* Both return F1AP_NO_CAUSE, or why they have changed nothing. */
enum f1ap_cause drb_add(struct du *du, struct ue_context *ue, const struct f1ap_drb *wanted,
			struct admission *admission);
enum f1ap_cause drb_modify(struct du *du, struct ue_context *ue, const struct f1ap_drb *wanted,
			   struct admission *admission);
void drb_remove(struct du *du, struct ue_context *ue, struct drb *drb);

/* Gives the MAC each DRB's GBR and MBR. The UE's uplink AMBR bounds each one without a GBR. */
void drb_apply_rates(struct du *du, const struct ue_context *ue);

/* Admits the bearers that the UE has now, unless the latest change to them has done so. */
enum f1ap_cause admission_finish(struct du *du, const struct ue_context *ue,
				 struct admission *admission);
void admission_end(struct du *du, struct admission *admission);
