/*
 * The transmitting side of an RLC entity (TS 38.322 5.2.2.1 and 5.2.3.1): a bounded queue, and
 * segmentation into MAC subPDUs. A packet is stored until every TB that carries a segment of it is
 * resolved, so HARQ keeps spans in place of buffers. UM learns a packet's fate from HARQ, and AM
 * from status reports. Packets are numbered from 0 as they are offered. Times are air time.
 */
#pragma once

#include "nr/mac_pdu.h"
#include "rlc/packet_source.h"
#include "rlc/rlc.h"

enum {
	SENDER_MIN_ROOM_BYTES = 7, /* in this much of a TB, any packet in UM makes progress */
	SENDER_MAX_WAITING_PACKETS = 65536, /* whatever their size */
	SENDER_FULL_BUFFER_BYTES = 1 << 24, /* the backlog that a full-buffer source adds */
};

struct flow_stats;
struct packet_stats;
struct queue_budget;
struct receiver;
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
	struct packet_stats *ue_stats;	  /* the same, for its UE; counted only with `stats` */
	struct queue_budget *budget;	  /* the same */
	struct sender_listener *listener; /* optional; hears once of every packet offered */
	payload_writer *write_payload;	  /* needed for generated packets */
	struct rlc_config rlc;
	struct receiver *receiver;  /* needed in AM: the same entity's, whose reports it sends */
	bool numbers_only_accepted; /* else a refused packet has a number too, and is released */
};

/* Which bytes of which packets a TB carries. */
struct sender_span {
	uint32_t first; /* a position in the queue */
	uint16_t packets;
	uint16_t start, end; /* in the first packet and in the last */
	bool polls;	     /* its last segment does */
	uint8_t copy;	     /* of the STATUS PDU and the retransmissions before them; 0 for none */
};

static inline bool sender_span_is_empty(struct sender_span span)
{
	return span.packets == 0 && span.copy == 0;
}

enum sender_verdict {
	SENDER_QUEUED,
	SENDER_FULL,
	SENDER_BAD_SIZE, /* empty, or above PACKET_MAX_BYTES */
	SENDER_NO_MEMORY,
};

/* NULL if memory is short. Destroying a sender drops, counts and releases all that it holds. */
struct sender *sender_create(const struct sender_settings *settings);
void sender_destroy(struct sender *sender);

/*
 * Drops all that it holds, and puts it on a list, where it lasts until its spans are resolved.
 * sender_destroy() on the list's head ends them all.
 */
void sender_retire(struct sender **retired, struct sender *sender);

/*
 * Re-establishment, TS 38.322 5.1.2: drops its packets, or only those of which something was sent,
 * and starts again at SN 0. Its spans stay good.
 */
void sender_reestablish(struct sender *sender, bool keeps_unsent);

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

/* The room that all that may be sent now would need in one TB, with MAC and RLC headers. */
uint32_t sender_backlog_bytes(const struct sender *sender);

/* The arrival of the oldest packet with unsent bytes, or PACKET_NEVER. */
int64_t sender_oldest_ns(const struct sender *sender);

/* The same, except that AM cannot drop a packet that it has begun, nor any until that has gone. */
int64_t sender_droppable_ns(const struct sender *sender);

/* Drops the packets from `first` to before `end` of which nothing was sent, TS 38.322 5.4. */
void sender_discard(struct sender *sender, uint64_t first, uint64_t end);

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
 * Each span is resolved once, in any order. In UM, a delivery returns the payload of the packets
 * that it completes, and a loss discards the unsent rest of a packet that it has a segment of.
 */
uint32_t sender_delivered(struct sender *sender, struct sender_span span, int64_t decoded_ns);
void sender_lost(struct sender *sender, struct sender_span span);

/* In AM: returns NULL or the report's fault, and sets the payload that it acknowledges. */
const char *sender_receive_status(struct sender *sender, const uint8_t *pdu, size_t length,
				  int64_t now_ns, uint32_t *delivered_bytes);

/*
 * The timers of both sides of an AM entity, which may add to the backlog. Any call to either side
 * may move the next one. PACKET_NEVER if none runs, as in UM.
 */
int64_t sender_next_timer_ns(const struct sender *sender);
void sender_run_timers(struct sender *sender, int64_t now_ns);

/* Whether a packet has reached maxRetxThreshold since that was cleared. The sender keeps trying. */
bool sender_has_failed(const struct sender *sender);
void sender_clear_failure(struct sender *sender);

/* How far a sender has come, for flow control (TS 38.425 5.4.2). */
struct sender_progress {
	uint32_t waiting_bytes, free_bytes; /* of its queue */
	uint64_t accepted;		    /* the number that the next packet gets */
	uint64_t transmitted; /* all packets before this number were sent once, or dropped */
	uint64_t delivered;   /* all before this one were acknowledged, or dropped */
};

struct sender_progress sender_progress(const struct sender *sender);

/* The packets whose fate is open. */
uint32_t sender_held(const struct sender *sender);

/* Their numbers, in rising order. Start with `*cursor` at 0; false after the last. */
bool sender_next_held(const struct sender *sender, uint32_t *cursor, uint64_t *packet);
