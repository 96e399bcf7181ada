/*
 * The transmitting RLC UM entity (TS 38.322 5.2.2.1): a bounded queue, and segmentation into MAC
 * subPDUs. A packet is held until every TB that carries a segment of it is resolved, so HARQ keeps
 * spans in place of buffers. Packets are numbered from 0 as they are offered, refused ones too.
 * Times are air time.
 */
#pragma once

#include "nr/mac_pdu.h"
#include "rlc/packet_source.h"
#include "rlc/rlc.h"

enum {
	SENDER_MIN_ROOM_BYTES = 7,	    /* any packet makes progress in this much of a TB */
	SENDER_MAX_WAITING_PACKETS = 65536, /* whatever their size */
	SENDER_FULL_BUFFER_BYTES = 1 << 24, /* the backlog that a full-buffer source adds */
};

struct flow_stats;
struct queue_budget;
struct sender;

/* The owner embeds this in its own struct. The callback must not call back into the sender. */
struct sender_listener {
	void (*released)(struct sender_listener *listener, uint64_t packet, bool delivered);
};

struct sender_settings {
	uint8_t lcid;
	uint32_t queue_bytes; /* the most payload that may wait; what is on air does not count */
	int64_t deadline_ns;  /* the longest latency that is on time; 0 for any */
	struct flow_stats *stats;	  /* optional; senders may share one */
	struct queue_budget *budget;	  /* the same */
	struct sender_listener *listener; /* optional; hears once of every packet offered */
	payload_writer *write_payload;	  /* needed for generated packets */
};

/* Which bytes of which packets a TB carries. It is empty if `packets` is 0. */
struct sender_span {
	uint32_t first; /* a position in the queue */
	uint16_t packets;
	uint16_t start, end; /* in the first packet and in the last */
};

enum sender_verdict {
	SENDER_QUEUED,
	SENDER_FULL,
	SENDER_BAD_SIZE, /* empty, or above PACKET_MAX_BYTES */
	SENDER_NO_MEMORY,
};

/* NULL if memory is short. Destroying a sender drops, counts and releases all that it holds. */
struct sender *sender_create(const struct sender_settings *settings);
void sender_destroy(struct sender *sender);

/* A queue that is now over its limit keeps what it has. */
void sender_set_limits(struct sender *sender, uint32_t queue_bytes, int64_t deadline_ns);

/* Copies `bytes`; with NULL, the packet is a generated one. A refused packet counts as dropped. */
enum sender_verdict sender_offer(struct sender *sender, const uint8_t *bytes, size_t length,
				 int64_t arrival_ns);

/* Gives the sender a source in place of any that it had. The caller keeps it alive. */
void sender_set_source(struct sender *sender, struct packet_source *source);

/* When the source's next packet arrives, or PACKET_NEVER. */
int64_t sender_next_arrival_ns(const struct sender *sender);

/* Offers the source's packets that arrive up to and at `now_ns`. */
void sender_queue_arrivals(struct sender *sender, int64_t now_ns);

/* The room that all unsent bytes would need in one TB, with their MAC and RLC headers. */
uint32_t sender_backlog_bytes(const struct sender *sender);

/* The arrival of the oldest packet with unsent bytes, or PACKET_NEVER. */
int64_t sender_oldest_ns(const struct sender *sender);

/* Drops the packets with unsent bytes that arrived before `time_ns`, and says how many. */
uint32_t sender_drop_before(struct sender *sender, int64_t time_ns);

/* Prefetches what filling a TB of this size will touch. */
void sender_prefetch(const struct sender *sender, uint32_t tb_bytes);

/* Writes subPDUs while there is room. A full buffer makes its packets here, at `now_ns`. */
struct sender_span sender_fill(struct sender *sender, struct mac_pdu_writer *writer,
			       int64_t now_ns);

/* Writes the same bytes again. The span is not resolved yet, and the writer has room for it. */
void sender_rewrite(const struct sender *sender, struct sender_span span,
		    struct mac_pdu_writer *writer);

/*
 * Each span is resolved once, in any order. A delivery returns the payload of the packets that it
 * completes. A loss also discards the unsent rest of a packet that it has a segment of.
 */
uint32_t sender_delivered(struct sender *sender, struct sender_span span, int64_t decoded_ns);
void sender_lost(struct sender *sender, struct sender_span span);

/* How far a sender has come, for flow control (TS 38.425 5.4.2). */
struct sender_progress {
	bool has_transmitted, has_delivered;
	uint64_t transmitted; /* the number of the latest packet that went to the MAC in full */
	uint64_t delivered;   /* in AM, of the latest acknowledged with all before it */
	uint32_t waiting_bytes, room_bytes; /* of its queue */
};

struct sender_progress sender_progress(const struct sender *sender);

/* The packets that wait or are on air. */
uint32_t sender_held(const struct sender *sender);

/* Their numbers, in rising order. Start with `*cursor` at 0; false after the last. */
bool sender_next_held(const struct sender *sender, uint32_t *cursor, uint64_t *packet);
