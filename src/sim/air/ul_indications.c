#include "sim/air/ul_indications.h"

#include <math.h>
#include <string.h>

/* The estimate of a receiver that gets only noise. */
#define NOISE_SINR 0.01
#define NOISE_DB (-20)

#define DB_PER_DOUBLING 3.0103F

void ul_indications_open(struct ul_indications *indications, uint16_t sfn, uint16_t slot)
{
	p7_begin(&indications->rx_data, P7_RX_DATA, sfn, slot);
	p7_begin(&indications->crc, P7_CRC, sfn, slot);
	p7_begin(&indications->uci, P7_UCI, sfn, slot);
	p7_begin(&indications->srs, P7_SRS_INDICATION, sfn, slot);
	p7_begin(&indications->rach, P7_RACH, sfn, slot);
	indications->byte_count = 0;
}

struct p7_rx_pdu *ul_indications_add_data(struct ul_indications *indications,
					  struct p7_bytes payload)
{
	uint8_t *copy = &indications->bytes[indications->byte_count];
	struct p7_rx_pdu *pdu;

	if (payload.size > sizeof(indications->bytes) - indications->byte_count)
		return NULL;
	pdu = p7_add_rx_pdu(&indications->rx_data.rx_data);
	if (!pdu)
		return NULL;
	memcpy(copy, payload.data, payload.size);
	indications->byte_count += payload.size;
	pdu->payload = (struct p7_bytes){copy, payload.size};
	return pdu;
}

uint8_t ul_indications_snr(double sinr)
{
	return p7_ul_cqi(sinr > NOISE_SINR ? DB_PER_DOUBLING * log2f((float)sinr) : NOISE_DB);
}

struct p7_quality ul_indications_quality(double sinr, uint16_t timing_advance)
{
	return (struct p7_quality){ul_indications_snr(sinr),
				   sinr > 0 ? timing_advance : P7_TIMING_ALIGNED, P7_UNKNOWN};
}
