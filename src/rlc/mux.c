#include "rlc/mux.h"

void mux_fill(struct mux_load *load, struct sender *const senders[], const struct mux_order *order,
	      struct mac_pdu_writer *writer, uint32_t reserve_bytes, int64_t now_ns)
{
	struct mac_pdu_writer part = *writer;

	part.size -= MIN(reserve_bytes, mac_pdu_room(writer));
	load->count = 0;
	for (uint32_t i = 0; i < order->count; i++) {
		struct sender_span span = sender_fill(senders[order->bearer[i]], &part, now_ns);

		if (span.packets > 0) {
			load->span[load->count] = span;
			load->bearer[load->count++] = order->bearer[i];
		}
	}
	writer->used = part.used;
}

void mux_rewrite(const struct mux_load *load, struct sender *const senders[],
		 struct mac_pdu_writer *writer)
{
	for (uint32_t i = 0; i < load->count; i++)
		sender_rewrite(senders[load->bearer[i]], load->span[i], writer);
}

uint32_t mux_delivered(struct mux_load *load, struct sender *const senders[], int64_t decoded_ns)
{
	uint32_t bytes = 0;

	for (uint32_t i = 0; i < load->count; i++)
		bytes += sender_delivered(senders[load->bearer[i]], load->span[i], decoded_ns);
	load->count = 0;
	return bytes;
}

void mux_lost(struct mux_load *load, struct sender *const senders[])
{
	for (uint32_t i = 0; i < load->count; i++)
		sender_lost(senders[load->bearer[i]], load->span[i]);
	load->count = 0;
}
