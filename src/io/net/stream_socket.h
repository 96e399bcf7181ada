/* Sockets for SCTP or TCP, as P5 and F1-C use them. */
#pragma once

#include "config/process.h"

/* "SCTP" or "TCP". No function here takes TRANSPORT_AUTO. */
const char *stream_socket_transport_name(enum transport transport);

/* Whether an errno says that the kernel has no SCTP. */
bool stream_socket_is_unsupported(int error);

/* Returns the listening socket, or -1 with errno set. */
int stream_socket_listen(struct sockaddr_in address, enum transport transport);

/* `flags` are socket(2)'s. -1 with errno set. */
int stream_socket_open(enum transport transport, int flags);

/* Closes it, and keeps errno. */
void stream_socket_abandon(int fd);

/* Makes it send at once, never block, and notice within seconds that its peer's host is gone. */
void stream_socket_tune(int fd, enum transport transport);
