#include "sim/ue/caller.h"

#include <stdlib.h>
#include <string.h>

#include "nr/mac_pdu.h"
#include "sim/match.h"

enum {
	SEAT_PATIENCE_MS = 100 /* the shortest T300 of TS 38.331 */
};

struct caller *caller_create(const struct caller_settings *settings)
{
	struct caller *caller = calloc(1, sizeof(*caller));
	uint32_t identity = settings->site.identity;

	if (!caller)
		return NULL;
	caller->settings = *settings;
	caller->common = &settings->truth->config->cell.rrm->carrier.common;
	caller->rng = antenna_stream(settings->seed, identity, ANTENNA_NOISE);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		caller->fading[direction] = fading_create(
			settings->class->profile, direction, 0,
			antenna_stream(settings->seed, identity, ANTENNA_FADING + direction));
	if (!caller->fading[DOWNLINK] || !caller->fading[UPLINK]) {
		caller_destroy(caller);
		return NULL;
	}
	for (size_t i = 0; i < sizeof(caller->request); i++)
		caller->request[i] = (uint8_t)rng_next(&caller->rng);
	caller_retune(caller, 0);
	return caller;
}

void caller_destroy(struct caller *caller)
{
	for (size_t i = 0; i < DIRECTIONS; i++)
		fading_destroy(caller->fading[i]);
	soft_buffer_free(&caller->broadcast);
	soft_buffer_free(&caller->msg4);
	soft_buffer_free(&caller->heard_msg3);
	free(caller);
}

void caller_retune(struct caller *caller, int64_t symbol)
{
	const struct channel_config *channel = &caller->settings.class->channel;

	for (size_t i = 0; i < DIRECTIONS; i++)
		fading_retune(caller->fading[i],
			      site_within(&caller->settings.site, channel->snr_db), symbol);
	transmitter_place(&caller->transmitter, channel, caller->common->mu);
}

static void await(struct caller *caller, enum caller_state state, struct slot from, uint32_t slots)
{
	caller->state = state;
	caller->until = slot_add(from, slots);
}

static void back_off(struct caller *caller, struct slot from)
{
	await(caller, CALLER_READY, from,
	      rng_between(&caller->rng, 0, caller->backoff_ms << caller->common->mu));
}

static void run_timer(struct caller *caller, struct slot now)
{
	if (caller->state > CALLER_READY && caller->state < CALLER_CONNECTED &&
	    slot_before(caller->until, now))
		back_off(caller, caller->until);
}

bool caller_sends_preamble(struct caller *caller, struct slot slot)
{
	run_timer(caller, slot);
	if (caller->state != CALLER_READY || !slot_before(caller->until, slot))
		return false;
	await(caller, CALLER_AWAITS_RESPONSE, slot, caller->common->rar_window_slots);
	caller->preamble = (uint8_t)rng_between(&caller->rng, 0, COMMON_PREAMBLES - 1);
	caller->rnti = common_ra_rnti(slot, caller->common->mu);
	transmitter_set_advance(&caller->transmitter, 0);
	caller->settings.tally->preambles++;
	return true;
}

static bool lacks_si_of(const struct caller *caller, struct slot slot)
{
	uint32_t window = common_si_window(caller->common, slot);

	return window < caller->common->si_count && !(caller->known_si >> window & 1);
}

/* What it takes a DCI for; COMMON_NONE if it does not listen to that RNTI now. */
static enum common_kind kind_of(const struct caller *caller, struct slot slot,
				const struct p7_dci *dci)
{
	const struct common_channels *common = caller->common;

	if (caller->state == CALLER_SEARCHING)
		return dci->rnti == COMMON_SI_RNTI && slot_is_due(slot, common->sib1) ? COMMON_SIB1
										      : COMMON_NONE;
	if (dci->rnti == COMMON_SI_RNTI && lacks_si_of(caller, slot))
		return COMMON_SI;
	if (dci->rnti == COMMON_P_RNTI &&
	    slot_is_due(slot, common_paging_occasion(common, caller->settings.paging_id)))
		return COMMON_PAGING;
	if (caller->state == CALLER_AWAITS_RESPONSE && dci->rnti == caller->rnti)
		return COMMON_RAR;
	if (caller_contends_as(caller, dci->rnti) && dci->payload.count)
		return bits_read(&dci->payload, 0, 1) ? COMMON_MSG4 : COMMON_MSG3;
	return COMMON_NONE;
}

/* The contention timer starts again with each Msg3. */
static void send_msg3(struct caller *caller)
{
	caller->granted |= 1U << COMMON_MSG3;
	await(caller, CALLER_CONTENDS, caller->grants[COMMON_MSG3].grant.footprint.slot,
	      caller->common->contention_slots);
}

void caller_hear_pdcch(struct caller *caller, struct slot slot, const struct air_dci *dci)
{
	const struct ue_grant *grant;
	enum common_kind kind;

	run_timer(caller, slot);
	kind = kind_of(caller, slot, &dci->pdu);
	if (kind == COMMON_NONE ||
	    !antenna_decodes_pdcch(&caller->settings.truth->information, caller->fading[DOWNLINK],
				   &caller->rng, slot, dci))
		return;
	caller->granted &= (uint8_t) ~(1U << kind);
	if (!common_grant_read(caller->common, kind, slot, dci, &caller->grants[kind]))
		return;
	grant = &caller->grants[kind].grant;
	if (kind != COMMON_MSG3)
		caller->granted |= (uint8_t)(1U << kind);
	else if (caller->state == CALLER_CONTENDS && grant->tbs_bits == 8 * caller->msg3_size)
		send_msg3(caller);
	if (kind == COMMON_MSG4)
		caller->ack = (struct pucch){
			common_ack_resource(caller->common, dci->pdu.cce, grant->dci.pri),
			.ack_bits = 1};
}

static bool write_msg3(struct caller *caller, uint32_t size)
{
	struct mac_pdu_writer writer = {caller->msg3, size, 0};
	uint8_t *request =
		size <= sizeof(caller->msg3)
			? mac_pdu_add_fixed(&writer, LCID_UL_CCCH_48, sizeof(caller->request))
			: NULL;

	if (!request)
		return false;
	memcpy(request, caller->request, sizeof(caller->request));
	mac_pdu_pad(&writer);
	caller->msg3_size = size;
	return true;
}

static void take_response(struct caller *caller, struct slot slot, struct p7_bytes block)
{
	struct common_grant *msg3 = &caller->grants[COMMON_MSG3];
	struct rar_pdu pdu;

	if (caller->state != CALLER_AWAITS_RESPONSE || !rar_read(block.data, block.size, &pdu))
		return;
	caller->backoff_ms = pdu.backoff_index ? rar_backoff_ms(pdu.backoff_index) : 0;
	for (const struct rar *response = pdu.responses; response < pdu.responses + pdu.count;
	     response++) {
		if (response->preamble != caller->preamble ||
		    !common_grant_read_response(caller->common, slot, response, msg3) ||
		    !write_msg3(caller, msg3->grant.tbs_bits / 8))
			continue;
		caller->rnti = response->rnti;
		caller->msg4.tbs_bits = caller->heard_msg3.tbs_bits = 0;
		transmitter_set_advance(&caller->transmitter, response->timing_advance);
		caller->settings.tally->responses++;
		send_msg3(caller);
		return;
	}
}

static void resolve_contention(struct caller *caller, struct slot slot, struct p7_bytes block)
{
	struct mac_pdu_reader reader = mac_pdu_read(DOWNLINK, block.data, block.size);
	struct mac_subpdu element;

	if (caller->state != CALLER_CONTENDS)
		return;
	if (mac_pdu_next(&reader, &element) && element.lcid == LCID_DL_CONTENTION_RESOLUTION &&
	    memcmp(element.bytes, caller->request, sizeof(caller->request)) == 0) {
		await(caller, CALLER_AWAITS_SEAT, slot,
		      (uint32_t)SEAT_PATIENCE_MS << caller->common->mu);
		return;
	}
	caller->settings.tally->lost_contentions++;
	back_off(caller, slot);
}

static void take_message(struct caller *caller, enum common_kind kind, struct slot slot,
			 struct p7_bytes block)
{
	caller->settings.tally->decoded[kind]++;
	if (kind == COMMON_SIB1)
		await(caller, CALLER_READY, slot, 0);
	else if (kind == COMMON_SI)
		caller->known_si |= (uint8_t)(1U << common_si_window(caller->common, slot));
	else if (kind == COMMON_RAR)
		take_response(caller, slot, block);
	else if (kind == COMMON_MSG4)
		resolve_contention(caller, slot, block);
}

bool caller_decode(struct caller *caller, struct soft_buffer *soft, const struct ue_grant *grant,
		   const struct exposure *exposure)
{
	struct soft_input input = {&grant->footprint, exposure, grant->rvs, .max_groups = 1,
				   .groups = 1};

	if (soft->tbs_bits != grant->tbs_bits)
		soft_buffer_start(soft, grant->tbs_bits, ue_grant_code_blocks(grant), 0);
	if (soft->tbs_bits && !soft_buffer_is_decoded(soft))
		soft_buffer_receive(soft, &input, &caller->settings.truth->information,
				    caller->fading[grant->direction], &caller->rng);
	return soft_buffer_is_decoded(soft);
}

/* Only Msg4 is combined with its retransmissions. */
void caller_hear_pdsch(struct caller *caller, const struct air_slot *air,
		       const struct air_pdsch *pdsch)
{
	FOR_EACH_BIT(kind, caller->granted & ~(1U << COMMON_MSG3)) {
		const struct ue_grant *grant = &caller->grants[kind].grant;
		struct exposure exposure = {.gain = 1};
		const struct air_block *block;

		if (!slot_equal(grant->footprint.slot, air->slot) || match_pdsch(grant, 1, pdsch))
			continue;
		block = air_block_of(air, &pdsch->pdu);
		if (overlay_meets(&air->overlay, &pdsch->area))
			exposure.punctures = &air->overlay;
		caller->broadcast.tbs_bits = 0;
		if (block && 8 * block->bytes.size == grant->tbs_bits &&
		    caller_decode(caller, kind == COMMON_MSG4 ? &caller->msg4 : &caller->broadcast,
				  grant, &exposure))
			take_message(caller, (enum common_kind)kind, air->slot, block->bytes);
	}
}

const struct ue_grant *caller_sent_msg3(const struct caller *caller, struct slot slot,
					const struct air_pusch *pusch)
{
	const struct ue_grant *grant = &caller->grants[COMMON_MSG3].grant;

	if (!caller_contends_as(caller, pusch->pdu.rnti) || !(caller->granted >> COMMON_MSG3 & 1) ||
	    !slot_equal(grant->footprint.slot, slot) || match_pusch(grant, 1, pusch))
		return NULL;
	return grant;
}

/* A UE that has not won sends nothing, not even a NACK. */
bool caller_sent_ack(const struct caller *caller, struct slot slot, const struct pucch *pucch)
{
	return caller->state == CALLER_AWAITS_SEAT && caller->granted >> COMMON_MSG4 & 1 &&
	       slot_equal(caller->grants[COMMON_MSG4].grant.feedback_slot, slot) &&
	       air_same_pucch(&caller->ack, pucch);
}
