/* Sockets in a run directory. */
#pragma once

#include <sys/types.h>
#include <sys/un.h>

#include "util/base.h"

struct unix_listener {
	int fd; /* -1 when it is closed */
	struct sockaddr_un address;
};

/*
 * The socket does not block. The caller must be the only one with a right to that name, since a
 * socket in its place counts as stale. False, with the cause logged.
 */
bool unix_socket_listen(struct unix_listener *listener, const char *directory, const char *name,
			int type, mode_t mode);

/* Removes the socket too. */
void unix_socket_close(struct unix_listener *listener);

/* Returns a socket that does not block, or -1 with errno set. */
int unix_socket_connect(const char *directory, const char *name, int type);

/* As far as net.core.wmem_max allows. */
void unix_socket_widen(int fd);
