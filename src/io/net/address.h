/* IPv4 addresses with their ports. */
#pragma once

#include <netinet/in.h>

#include "util/base.h"

struct address_text {
	char text[INET_ADDRSTRLEN + sizeof(":65535")];
};

/* For printf: address_text(address).text */
struct address_text address_text(struct sockaddr_in address);

/* What to add to the message when an address cannot be bound with this errno. May be empty. */
const char *address_cure(int error);

/* Where a socket is bound, and where it is connected to; all zeros if it is not. */
struct sockaddr_in address_local(int fd);
struct sockaddr_in address_remote(int fd);

/* `address`, with the host of `fallback` if it names none. */
struct sockaddr_in address_or_host_of(struct sockaddr_in address, struct sockaddr_in fallback);

static inline bool address_equal(struct sockaddr_in a, struct sockaddr_in b)
{
	return a.sin_port == b.sin_port && a.sin_addr.s_addr == b.sin_addr.s_addr;
}
