/* UDP sockets with large buffers, as P7 and F1-U use them. None of them blocks. */
#pragma once

#include <netinet/in.h>

#include "util/base.h"

/* -1 with errno set. */
int udp_socket_open(struct sockaddr_in address);

/* errno after a failed send, as a constant text. */
const char *udp_socket_why_unsent(void);

/* One that fails holds up no other. Returns NULL, or why one did not go. */
const char *udp_socket_send_all(int fd, struct mmsghdr *messages, size_t count);

static inline struct mmsghdr udp_socket_message(struct sockaddr_in *address, struct iovec *parts,
						size_t count)
{
	return (struct mmsghdr){.msg_hdr = {.msg_name = address,
					    .msg_namelen = sizeof(*address),
					    .msg_iov = parts,
					    .msg_iovlen = count}};
}
