/* The datagrams of data.sock and ue.sock, which nrschedd(8) describes. */
#pragma once

#include "rlc/rlc.h"

#define FRAME_CELL_SOCKET "data.sock"
#define FRAME_UE_SOCKET "ue.sock"

enum {
	FRAME_HEADER_BYTES = 8,
	FRAME_MAX_BYTES = FRAME_HEADER_BYTES + PACKET_MAX_BYTES,
	FRAME_ALL_UES = 0,
	FRAME_ALL_BEARERS = 255,
};

enum frame_type {
	FRAME_PACKET = 1,
	FRAME_SUBSCRIBE,
	FRAME_UNSUBSCRIBE,
	FRAME_DONE,
	FRAME_REFUSED, /* the body is an enum refusal in one byte, and then its name */
};

struct frame_header {
	uint8_t type, bearer;
	uint16_t rnti;
	uint32_t tag; /* the sender's own; a reply repeats it */
};

enum frame_outcome {
	FRAME_MOVED,
	FRAME_WOULD_WAIT,
	FRAME_FAILED,
};

struct frame {
	struct frame_header header; /* what a short datagram lacks of it is 0 */
	size_t size;		    /* of the datagram as it was sent, with the header */
	uint8_t body[PACKET_MAX_BYTES];
};

/* Neither waits. The end of a connection reads as a datagram of size 0. */
enum frame_outcome frame_send(int fd, struct frame_header header, const uint8_t *body, size_t size);
enum frame_outcome frame_receive(int fd, struct frame *frame);
