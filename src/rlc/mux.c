#include "rlc/mux.h"

void mux_fill(struct mux_load *load, struct sender *const senders[], const struct mux_order *order,
	      struct mac_pdu_writer *writer, uint32_t reserve_bytes, int64_t now_ns)
{
	struct mac_pdu_writer part = *writer;

	part.size -= MIN(reserve_bytes, mac_pdu_room(writer));
	load->count = 0;
	for (uint32_t i = 0; i < order->count; i++) {
		struct sender *sender = senders[order->bearer[i]];
		struct sender_span span =
			sender ? sender_fill(sender, &part, now_ns) : (struct sender_span){0};

		if (!sender_span_is_empty(span))
			load->parts[load->count++] = (struct mux_part){sender, span};
	}
	writer->used = part.used;
}

void mux_rewrite(const struct mux_load *load, struct mac_pdu_writer *writer)
{
	for (uint32_t i = 0; i < load->count; i++)
		sender_rewrite(load->parts[i].sender, load->parts[i].span, writer);
}

uint32_t mux_delivered(struct mux_load *load, int64_t decoded_ns)
{
	uint32_t bytes = 0;

	for (uint32_t i = 0; i < load->count; i++)
		bytes += sender_delivered(load->parts[i].sender, load->parts[i].span, decoded_ns);
	load->count = 0;
	return bytes;
}

void mux_lost(struct mux_load *load)
{
	for (uint32_t i = 0; i < load->count; i++)
		sender_lost(load->parts[i].sender, load->parts[i].span);
	load->count = 0;
}
