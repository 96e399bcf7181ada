#include "field/packet_probe.h"

#include <string.h>

#include "rlc/rlc.h"
#include "support/test.h"

/* All its bytes follow from its number, its length and where it is going. */
static void write_packet(uint8_t packet[PACKET_MAX_BYTES], uint32_t number,
			 enum direction direction, uint16_t rnti, uint32_t bytes)
{
	const uint16_t label[] = {rnti, (uint16_t)(bytes << 1 | direction)};

	for (uint32_t i = 0; i < bytes; i++)
		packet[i] = (uint8_t)(number + i + (i >> 8));
	memcpy(packet, &number, sizeof(number));
	memcpy(packet + sizeof(number), label, sizeof(label));
}

static uint64_t *word_of(struct packet_probe *probe, uint32_t number)
{
	return &probe->under_way[number % PACKET_PROBE_WINDOW / 64];
}

static bool is_taken(struct run *run, enum direction direction, uint16_t rnti,
		     const uint8_t *packet, uint32_t bytes)
{
	enum mac_verdict verdict;
	enum refusal refusal;

	if (direction == DOWNLINK) {
		verdict = mac_offer(run_mac(run), rnti, 0, packet, bytes, 0);
		return verdict == MAC_DONE || verdict == MAC_QUEUE_FULL;
	}
	refusal = phy_offer(run_phy(run), rnti, 0, packet, bytes);
	return refusal == REFUSAL_NONE || refusal == REFUSAL_QUEUE_FULL;
}

void packet_probe_send(struct packet_probe *probe, struct run *run, enum direction direction,
		       uint16_t rnti, uint32_t bytes)
{
	uint8_t packet[PACKET_MAX_BYTES];
	uint32_t number = probe->next++;

	write_packet(packet, number, direction, rnti, bytes);
	*word_of(probe, number) |= UINT64_C(1) << number % 64;
	probe->offered[direction] += is_taken(run, direction, rnti, packet, bytes);
}

/* An assertion that holds writes to a file, which is too slow for each packet. */
void packet_probe_receive(struct packet_probe *probe, enum direction direction, uint16_t rnti,
			  struct p7_bytes packet)
{
	uint8_t expected[PACKET_MAX_BYTES];
	uint32_t number = 0;

	memcpy(&number, packet.data, MIN(sizeof(number), packet.size));
	write_packet(expected, number, direction, rnti, packet.size);
	if (packet.size < PACKET_PROBE_LEAST_BYTES ||
	    memcmp(packet.data, expected, packet.size) != 0)
		ck_abort_msg("a packet of UE 0x%04x is damaged, or another's", rnti);
	if (!(*word_of(probe, number) >> number % 64 & 1))
		ck_abort_msg("packet %u of UE 0x%04x has come twice", number, rnti);
	*word_of(probe, number) &= ~(UINT64_C(1) << number % 64);
	probe->delivered[direction]++;
}
