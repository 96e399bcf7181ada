#include "sim/ue/random_access.h"

#include <stdlib.h>
#include <string.h>

#include "sim/air/match.h"

enum {
	T300_MS = 100,		/* the shortest T300 of TS 38.331 */
	LONGEST_T300_MS = 2000, /* RRC, if the UE has one, runs its own */
	C_RNTI_BYTES = 2,
};

struct ra_ue *ra_ue_create(const struct ra_ue_settings *settings)
{
	struct ra_ue *ra_ue = calloc(1, sizeof(*ra_ue));
	uint32_t identity = settings->position.identity;

	if (!ra_ue)
		return NULL;
	ra_ue->settings = *settings;
	ra_ue->common = &settings->context->config->cell.rrm->carrier.common;
	ra_ue->rng = ue_channel_stream(settings->seed, identity, UE_STREAM_NOISE);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		ra_ue->fading[direction] = fading_create(
			settings->class->profile, direction, 0,
			ue_channel_stream(settings->seed, identity, UE_STREAM_FADING + direction));
	if (!ra_ue->fading[DOWNLINK] || !ra_ue->fading[UPLINK]) {
		ra_ue_destroy(ra_ue);
		return NULL;
	}
	for (size_t i = 0; i < sizeof(ra_ue->request); i++)
		ra_ue->request[i] = (uint8_t)rng_next(&ra_ue->rng);
	ra_ue_retune(ra_ue, 0);
	return ra_ue;
}

void ra_ue_destroy(struct ra_ue *ra_ue)
{
	for (size_t i = 0; i < DIRECTIONS; i++)
		fading_destroy(ra_ue->fading[i]);
	soft_buffer_free(&ra_ue->broadcast);
	soft_buffer_free(&ra_ue->msg4);
	soft_buffer_free(&ra_ue->received_msg3);
	free(ra_ue);
}

void ra_ue_retune(struct ra_ue *ra_ue, int64_t symbol)
{
	const struct channel_config *channel = &ra_ue->settings.class->channel;

	for (size_t i = 0; i < DIRECTIONS; i++)
		fading_retune(ra_ue->fading[i],
			      ue_position_within(&ra_ue->settings.position, channel->snr_db),
			      symbol);
	transmitter_place(&ra_ue->transmitter, channel, ra_ue->common->mu);
}

static void await(struct ra_ue *ra_ue, enum ra_ue_state state, struct slot from, uint32_t slots)
{
	ra_ue->state = state;
	ra_ue->until = slot_add(from, slots);
}

static void back_off(struct ra_ue *ra_ue, struct slot from)
{
	await(ra_ue, RA_UE_READY, from,
	      rng_between(&ra_ue->rng, 0, ra_ue->backoff_ms << ra_ue->common->mu));
}

static void run_timer(struct ra_ue *ra_ue, struct slot now)
{
	if (ra_ue->state <= RA_UE_READY || ra_ue->state >= RA_UE_CONNECTED ||
	    !slot_before(ra_ue->until, now))
		return;
	if (ra_ue->listener && ra_ue->state == RA_UE_AWAITS_RRC_SETUP)
		ra_ue_stop(ra_ue);
	else
		back_off(ra_ue, ra_ue->until);
}

void ra_ue_start(struct ra_ue *ra_ue, struct slot now, uint16_t c_rnti)
{
	ra_ue->c_rnti = c_rnti;
	ra_ue->attempts = ra_ue->backoff_ms = 0;
	await(ra_ue, RA_UE_READY, now, 0);
}

void ra_ue_stop(struct ra_ue *ra_ue)
{
	ra_ue->state = RA_UE_IDLE;
}

bool ra_ue_has_failed(struct ra_ue *ra_ue, struct slot now, uint32_t most_attempts)
{
	run_timer(ra_ue, now);
	return ra_ue->state == RA_UE_READY && ra_ue->attempts >= most_attempts;
}

bool ra_ue_sends_preamble(struct ra_ue *ra_ue, struct slot slot)
{
	const struct prach_config *prach = &ra_ue->common->prach;
	uint32_t last = prach_in_slot(prach, slot).occasions - 1U;
	struct prach_occasion occasion;

	run_timer(ra_ue, slot);
	if (ra_ue->state != RA_UE_READY || !slot_before(ra_ue->until, slot))
		return false;
	occasion = prach_occasion(prach, slot, last ? rng_between(&ra_ue->rng, 0, last) : 0);
	ra_ue->start_symbol = occasion.start_symbol;
	ra_ue->window_start = prach_rar_window_start(prach, occasion);
	await(ra_ue, RA_UE_AWAITS_RAR, ra_ue->window_start, ra_ue->common->rar_window_slots - 1U);
	ra_ue->preamble = (uint8_t)rng_between(&ra_ue->rng, 0, PRACH_PREAMBLES - 1);
	ra_ue->rnti = prach_ra_rnti(prach, occasion);
	transmitter_set_advance(&ra_ue->transmitter, 0);
	ra_ue->attempts++;
	ra_ue->settings.counters->preambles++;
	return true;
}

static bool lacks_si_of(const struct ra_ue *ra_ue, struct slot slot)
{
	uint32_t window = common_si_window(ra_ue->common, slot);

	return window < ra_ue->common->si_count && !(ra_ue->known_si >> window & 1);
}

/* The kind of a common DCI; COMMON_NONE if the UE does not monitor that RNTI now. */
static enum common_kind kind_of(const struct ra_ue *ra_ue, struct slot slot,
				const struct p7_dci *dci)
{
	const struct common_channels *common = ra_ue->common;

	if (ra_ue->state == RA_UE_SEARCHING)
		return dci->rnti == COMMON_SI_RNTI && slot_is_due(slot, common->sib1) ? COMMON_SIB1
										      : COMMON_NONE;
	if (dci->rnti == COMMON_SI_RNTI && lacks_si_of(ra_ue, slot))
		return COMMON_SI;
	if (dci->rnti == COMMON_P_RNTI &&
	    slot_is_due(slot, common_paging_occasion(common, ra_ue->settings.paging_id)))
		return COMMON_PAGING;
	if (ra_ue->state == RA_UE_AWAITS_RAR && dci->rnti == ra_ue->rnti &&
	    !slot_before(slot, ra_ue->window_start))
		return COMMON_RAR;
	if (ra_ue_contends_as(ra_ue, dci->rnti) && dci->payload.count)
		return bits_read(&dci->payload, 0, 1) ? COMMON_MSG4 : COMMON_MSG3;
	return COMMON_NONE;
}

/* The contention resolution timer restarts with each Msg3, TS 38.321 5.1.5. */
static void send_msg3(struct ra_ue *ra_ue)
{
	ra_ue->granted |= 1U << COMMON_MSG3;
	await(ra_ue, RA_UE_CONTENDS, ra_ue->grants[COMMON_MSG3].grant.footprint.slot,
	      ra_ue->common->contention_slots);
}

/* RRCSetup may follow the contention resolution, in a TB of its own. */
static void expect_msg4(struct ra_ue *ra_ue, const struct dci *last, uint32_t first_cce)
{
	const struct dci *dci = &ra_ue->grants[COMMON_MSG4].grant.dci;

	if (dci->harq != last->harq || dci->ndi != last->ndi)
		ra_ue->msg4.tbs_bits = 0;
	ra_ue->ack = (struct pucch){common_ack_resource(ra_ue->common, first_cce, dci->pri),
				    .ack_bits = 1};
}

void ra_ue_receive_pdcch(struct ra_ue *ra_ue, struct slot slot, const struct air_dci *dci)
{
	const struct dci last_msg4 = ra_ue->grants[COMMON_MSG4].grant.dci;
	const struct ue_grant *grant;
	enum common_kind kind;

	run_timer(ra_ue, slot);
	kind = kind_of(ra_ue, slot, &dci->pdu);
	if (kind == COMMON_NONE || !air_is_common_candidate(dci, ra_ue->common) ||
	    !ue_channel_decodes_pdcch(&ra_ue->settings.context->information,
				      ra_ue->fading[DOWNLINK], &ra_ue->rng, slot, dci))
		return;
	ra_ue->granted &= (uint8_t) ~(1U << kind);
	if (!common_grant_read(ra_ue->common, kind, slot, dci, &ra_ue->grants[kind]))
		return;
	grant = &ra_ue->grants[kind].grant;
	if (kind != COMMON_MSG3)
		ra_ue->granted |= (uint8_t)(1U << kind);
	else if (ra_ue->state == RA_UE_CONTENDS && grant->tbs_bits == 8 * ra_ue->msg3_size)
		send_msg3(ra_ue);
	if (kind == COMMON_MSG4)
		expect_msg4(ra_ue, &last_msg4, dci->pdu.cce);
}

/* The C-RNTI MAC CE has the highest priority, TS 38.321 5.4.3.1.3. */
static bool write_c_rnti(struct ra_ue *ra_ue, struct mac_pdu_writer *writer)
{
	uint8_t *element = mac_pdu_add_fixed(writer, LCID_UL_C_RNTI, C_RNTI_BYTES);

	if (!element)
		return false;
	element[0] = (uint8_t)(ra_ue->c_rnti >> 8);
	element[1] = (uint8_t)ra_ue->c_rnti;
	ra_ue->listener->fill_msg3(ra_ue->listener, writer);
	return true;
}

static bool write_request(const struct ra_ue *ra_ue, struct mac_pdu_writer *writer)
{
	uint8_t *request = mac_pdu_add_fixed(writer, LCID_UL_CCCH_48, sizeof(ra_ue->request));

	if (!request)
		return false;
	memcpy(request, ra_ue->request, sizeof(ra_ue->request));
	mac_pdu_pad(writer);
	return true;
}

static bool write_msg3(struct ra_ue *ra_ue, uint32_t size)
{
	struct mac_pdu_writer writer = {ra_ue->msg3, size, 0};

	if (size > sizeof(ra_ue->msg3) ||
	    !(ra_ue->c_rnti ? write_c_rnti(ra_ue, &writer) : write_request(ra_ue, &writer)))
		return false;
	ra_ue->msg3_size = size;
	return true;
}

static void receive_rar(struct ra_ue *ra_ue, struct slot slot, struct p7_bytes tb)
{
	struct common_grant *msg3 = &ra_ue->grants[COMMON_MSG3];
	struct rar_pdu pdu;

	if (ra_ue->state != RA_UE_AWAITS_RAR || !rar_read(tb.data, tb.size, &pdu))
		return;
	ra_ue->backoff_ms = pdu.backoff_index ? rar_backoff_ms(pdu.backoff_index) : 0;
	for (const struct rar *rar = pdu.responses; rar < pdu.responses + pdu.count; rar++) {
		if (rar->preamble != ra_ue->preamble ||
		    !common_grant_read_rar(ra_ue->common, slot, rar, msg3) ||
		    !write_msg3(ra_ue, msg3->grant.tbs_bits / 8))
			continue;
		ra_ue->rnti = rar->rnti;
		ra_ue->msg4.tbs_bits = ra_ue->received_msg3.tbs_bits = 0;
		transmitter_set_advance(&ra_ue->transmitter, rar->timing_advance);
		ra_ue->settings.counters->responses++;
		send_msg3(ra_ue);
		return;
	}
}

static void resolve_contention(struct ra_ue *ra_ue, struct slot slot, struct p7_bytes tb)
{
	struct mac_pdu_reader reader = mac_pdu_read(DOWNLINK, tb.data, tb.size);
	uint32_t wait_ms = ra_ue->listener ? LONGEST_T300_MS : T300_MS;
	struct mac_subpdu element;

	if (ra_ue->state != RA_UE_CONTENDS || ra_ue->c_rnti)
		return;
	if (mac_pdu_next(&reader, &element) && element.lcid == LCID_DL_CONTENTION_RESOLUTION &&
	    memcmp(element.bytes, ra_ue->request, sizeof(ra_ue->request)) == 0) {
		await(ra_ue, RA_UE_AWAITS_RRC_SETUP, slot, wait_ms << ra_ue->common->mu);
		return;
	}
	ra_ue->settings.counters->lost_contentions++;
	back_off(ra_ue, slot);
}

static void receive_msg4(struct ra_ue *ra_ue, struct slot slot, struct p7_bytes tb)
{
	struct mac_pdu_reader reader = mac_pdu_read(DOWNLINK, tb.data, tb.size);
	struct mac_subpdu sdu;

	resolve_contention(ra_ue, slot, tb);
	while (ra_ue->listener && ra_ue->state == RA_UE_AWAITS_RRC_SETUP &&
	       mac_pdu_next(&reader, &sdu))
		if (sdu.lcid == LCID_CCCH)
			ra_ue->listener->receive(ra_ue->listener, COMMON_MSG4,
						 (struct p7_bytes){sdu.bytes, sdu.length});
}

static void receive_message(struct ra_ue *ra_ue, enum common_kind kind, struct slot slot,
			    struct p7_bytes tb)
{
	ra_ue->settings.counters->decoded[kind]++;
	if (ra_ue->listener && (kind == COMMON_SIB1 || kind == COMMON_PAGING))
		ra_ue->listener->receive(ra_ue->listener, kind, tb);
	else if (kind == COMMON_SIB1)
		await(ra_ue, RA_UE_READY, slot, 0);
	else if (kind == COMMON_SI)
		ra_ue->known_si |= (uint8_t)(1U << common_si_window(ra_ue->common, slot));
	else if (kind == COMMON_RAR)
		receive_rar(ra_ue, slot, tb);
	else if (kind == COMMON_MSG4)
		receive_msg4(ra_ue, slot, tb);
}

bool ra_ue_decode(struct ra_ue *ra_ue, struct soft_buffer *soft, const struct ue_grant *grant,
		  const struct exposure *exposure)
{
	struct soft_input input = {&grant->footprint, exposure, grant->rvs, .max_cbgs = 1,
				   .cbg_mask = 1};

	if (soft->tbs_bits != grant->tbs_bits)
		soft_buffer_start(soft, grant->tbs_bits, ue_grant_code_blocks(grant), 0);
	if (soft->tbs_bits && !soft_buffer_is_decoded(soft))
		soft_buffer_receive(soft, &input, &ra_ue->settings.context->information,
				    ra_ue->fading[grant->direction], &ra_ue->rng);
	return soft_buffer_is_decoded(soft);
}

/* Only Msg4 is soft-combined with its retransmissions. */
void ra_ue_receive_pdsch(struct ra_ue *ra_ue, const struct air_slot *air,
			 const struct air_pdsch *pdsch)
{
	FOR_EACH_BIT(kind, ra_ue->granted & ~(1U << COMMON_MSG3)) {
		const struct ue_grant *grant = &ra_ue->grants[kind].grant;
		struct exposure exposure = {.gain = 1};
		const struct air_tb *tb;

		if (!slot_equal(grant->footprint.slot, air->slot) || match_pdsch(grant, 1, pdsch))
			continue;
		tb = air_tb_of(air, &pdsch->pdu);
		if (overlay_meets(&air->overlay, &pdsch->area))
			exposure.punctures = &air->overlay;
		ra_ue->broadcast.tbs_bits = 0;
		if (tb && 8 * tb->bytes.size == grant->tbs_bits &&
		    ra_ue_decode(ra_ue, kind == COMMON_MSG4 ? &ra_ue->msg4 : &ra_ue->broadcast,
				 grant, &exposure))
			receive_message(ra_ue, (enum common_kind)kind, air->slot, tb->bytes);
	}
}

const struct ue_grant *ra_ue_sent_msg3(const struct ra_ue *ra_ue, struct slot slot,
				       const struct air_pusch *pusch)
{
	const struct ue_grant *grant = &ra_ue->grants[COMMON_MSG3].grant;

	if (!ra_ue_contends_as(ra_ue, pusch->pdu.rnti) || !(ra_ue->granted >> COMMON_MSG3 & 1) ||
	    !slot_equal(grant->footprint.slot, slot) || match_pusch(grant, 1, pusch))
		return NULL;
	return grant;
}

/* HARQ-ACK for Msg4 is sent only after successful contention resolution, TS 38.213 8.4. */
bool ra_ue_sent_ack(const struct ra_ue *ra_ue, struct slot slot, const struct pucch *pucch)
{
	return ra_ue->state == RA_UE_AWAITS_RRC_SETUP && ra_ue->granted >> COMMON_MSG4 & 1 &&
	       soft_buffer_is_decoded(&ra_ue->msg4) &&
	       slot_equal(ra_ue->grants[COMMON_MSG4].grant.feedback_slot, slot) &&
	       air_same_pucch(&ra_ue->ack, pucch);
}
