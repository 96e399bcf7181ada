#include "sim/outbox.h"

#include <math.h>
#include <string.h>

/* The estimate of a receiver that hears only noise. */
#define NOISE_SINR 0.01
#define NOISE_DB (-20)

#define DB_PER_DOUBLING 3.0103F

void outbox_open(struct outbox *outbox, uint16_t sfn, uint16_t slot)
{
	p7_begin(&outbox->rx_data, P7_RX_DATA, sfn, slot);
	p7_begin(&outbox->crc, P7_CRC, sfn, slot);
	p7_begin(&outbox->uci, P7_UCI, sfn, slot);
	p7_begin(&outbox->srs, P7_SRS_INDICATION, sfn, slot);
	p7_begin(&outbox->rach, P7_RACH, sfn, slot);
	outbox->byte_count = 0;
}

struct p7_rx_pdu *outbox_add_data(struct outbox *outbox, struct p7_bytes payload)
{
	uint8_t *copy = &outbox->bytes[outbox->byte_count];
	struct p7_rx_pdu *pdu;

	if (payload.size > sizeof(outbox->bytes) - outbox->byte_count)
		return NULL;
	pdu = p7_add_rx_pdu(&outbox->rx_data.rx_data);
	if (!pdu)
		return NULL;
	memcpy(copy, payload.data, payload.size);
	outbox->byte_count += payload.size;
	pdu->payload = (struct p7_bytes){copy, payload.size};
	return pdu;
}

uint8_t outbox_snr(double sinr)
{
	return p7_ul_cqi(sinr > NOISE_SINR ? DB_PER_DOUBLING * log2f((float)sinr) : NOISE_DB);
}

struct p7_quality outbox_quality(double sinr, uint16_t timing_advance)
{
	return (struct p7_quality){outbox_snr(sinr), sinr > 0 ? timing_advance : P7_TIMING_ALIGNED,
				   P7_UNKNOWN};
}
