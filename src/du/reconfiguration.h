/*
 * Which configuration a UE has. A CellGroupConfig is *proposed* when it goes to the CU, *told* when
 * it comes back in an RRCReconfiguration for the UE, and *confirmed* by the UE's answer. In between
 * the last two, the UE is served by what holds under both.
 *
 * The DU cannot read those two messages, which are ciphered, and not every CU sends the RRC
 * Reconfiguration Complete Indicator. So it also goes by their sizes.
 */
#pragma once

#include "du/state.h"

/* A new UE starts on PROFILE_OF_SETUP, with SRB1. */
void reconfiguration_init(struct du *du, struct ue_context *ue);
void reconfiguration_end(struct du *du, struct ue_context *ue);

/*
 * Each of these gives a CellGroupConfig that lasts until the next call, or is empty if RRC cannot
 * express it. This one is the whole latest configuration, and changes nothing.
 */
struct f1ap_octets reconfiguration_describe(struct du *du, const struct ue_context *ue);

/*
 * Proposes this profile and the UE's present bearers. A CU may drop a proposal, so each is relative
 * to what the UE was told.
 */
struct f1ap_octets reconfiguration_propose(struct du *du, struct ue_context *ue,
					   uint32_t class_index);

/* Proposes the SR, CSI and SRS resources again, which a UE releases when its SRs go unanswered. */
struct f1ap_octets reconfiguration_restore(struct du *du, struct ue_context *ue);

void reconfiguration_withdraw(struct du *du, struct ue_context *ue);

/* Call them before a PDCP PDU is offered to SRB1, and when one has arrived on it. */
void reconfiguration_see_downlink(struct du *du, struct ue_context *ue, size_t size);
void reconfiguration_see_uplink(struct du *du, struct ue_context *ue, size_t size);

void reconfiguration_indicate(struct du *du, struct ue_context *ue,
			      enum f1ap_reconfiguration outcome);

/* Moves the UE to the configuration that it was told. */
void reconfiguration_commit(struct du *du, struct ue_context *ue);

static inline bool reconfiguration_is_under_way(const struct ue_context *ue)
{
	return ue->reconfiguration.proposal_bytes || ue->reconfiguration.is_interim;
}
