/* What a STATUS PDU reports: the construction of TS 38.322 5.3.4. */
#include "rlc/receiver_state.h"
#include "rlc/status.h"

/* The first SN from `sn` on with a partial SDU, or else RX_Highest_Status. */
static uint32_t next_partial(const struct receiver *receiver, uint32_t sn)
{
	uint32_t first = receiver->am.highest_status;

	for (uint32_t i = 0; i < receiver->reassemblies.open; i++) {
		uint32_t partial = receiver->reassemblies.all[i].sn;

		if (!rlc_before(partial, sn) && rlc_before(partial, first))
			first = partial;
	}
	return first;
}

static struct status_nack nack_of(uint32_t sn, struct sdu_buffer_run gap)
{
	return (struct status_nack){sn, 1, gap.start,
				    gap.end == UINT16_MAX ? STATUS_TO_THE_END
							  : (uint16_t)(gap.end - 1)};
}

/*
 * Reports all gaps of a partial SDU, since one that is left out would count as received. Where room
 * is short, one NACK covers the rest. Returns how many SDUs it has reported: 1 or 0.
 */
static uint32_t report_partial(struct status_writer *writer, const struct reassembly *reassembly)
{
	const struct sdu_buffer *buffer = &reassembly->buffer;
	uint32_t nack_bytes = status_nack_bytes(writer->config, (struct status_nack){.range = 1});
	struct sdu_buffer_run gap = {0}, following;

	while (gap.end != UINT16_MAX && sdu_buffer_next_gap(buffer, gap.end, &gap)) {
		if (writer->used + 2 * nack_bytes > writer->size &&
		    sdu_buffer_next_gap(buffer, gap.end, &following))
			gap.end = UINT16_MAX;
		if (!status_add_nack(writer, nack_of(reassembly->sn, gap)))
			return 0;
	}
	return 1;
}

/* Reports the SDUs from `sn` on of which nothing has come, and returns how many. */
static uint32_t report_range(struct status_writer *writer, const struct receiver *receiver,
			     uint32_t sn)
{
	uint32_t most = MIN(next_partial(receiver, sn) - sn, STATUS_MAX_RANGE);
	struct status_nack nack = {sn, 1, 0, STATUS_TO_THE_END};

	while (nack.range < most && !receiver_is_closed(receiver, sn + nack.range))
		nack.range++;
	return status_add_nack(writer, nack) ? nack.range : 0;
}

static uint32_t report(struct status_writer *writer, const struct receiver *receiver, uint32_t sn)
{
	const struct reassembly *reassembly;

	if (receiver_is_closed(receiver, sn))
		return 1;
	reassembly = reassembly_find(&receiver->reassemblies, sn);
	return reassembly ? report_partial(writer, reassembly) : report_range(writer, receiver, sn);
}

uint32_t am_report_write(const struct receiver *receiver, uint8_t *pdu, uint32_t room)
{
	struct status_writer writer = {.config = &receiver->config,
				       .size = MIN(room, STATUS_MAX_BYTES),
				       .used = STATUS_HEAD_BYTES};
	uint32_t sn = receiver->am.next, reported = 1;

	writer.pdu = pdu;
	while (reported > 0 && rlc_before(sn, receiver->am.highest_status)) {
		reported = report(&writer, receiver, sn);
		sn += reported;
	}
	return status_finish(&writer, sn);
}
