/* P5 connections, over SCTP or TCP. None of these sockets blocks. */
#pragma once

#include "config/config.h"
#include "fapi/p5.h"
#include "io/net/stream_socket.h"

struct p5_socket {
	struct p5_sink sink;
	int fd; /* -1 when closed */
	enum transport transport;
	const char *failure; /* why the connection is of no more use, or NULL */
	bool is_garbled;     /* the failure is in what the peer sent */
	size_t filled;
	uint8_t message[P5_MAX_MESSAGE_BYTES];
};

/* Waits a second at most. False with errno set. */
bool p5_socket_connect(struct p5_socket *connection, struct sockaddr_in address,
		       enum transport transport);

/* Takes over an accepted socket. */
void p5_socket_adopt(struct p5_socket *connection, int fd, enum transport transport);
void p5_socket_close(struct p5_socket *connection);

/* The size of the next message, which is then in `message`; 0 if none is whole yet, or ever. */
size_t p5_socket_receive(struct p5_socket *connection);
