#include "io/net/address.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>

struct address_text address_text(struct sockaddr_in address)
{
	struct address_text result;
	char host[INET_ADDRSTRLEN];

	inet_ntop(AF_INET, &address.sin_addr, host, sizeof(host));
	snprintf(result.text, sizeof(result.text), "%s:%u", host, ntohs(address.sin_port));
	return result;
}

const char *address_cure(int error)
{
	switch (error) {
	case EADDRINUSE:
		return "; give each cell ports of its own";
	case EADDRNOTAVAIL:
		return "; use an address of this host";
	case EACCES:
		return "; use a port above 1023";
	default:
		return "";
	}
}

struct sockaddr_in address_local(int fd)
{
	struct sockaddr_in address = {0};

	getsockname(fd, (struct sockaddr *)&address, &(socklen_t){sizeof(address)});
	return address;
}

struct sockaddr_in address_remote(int fd)
{
	struct sockaddr_in address = {0};

	getpeername(fd, (struct sockaddr *)&address, &(socklen_t){sizeof(address)});
	return address;
}

struct sockaddr_in address_or_host_of(struct sockaddr_in address, struct sockaddr_in fallback)
{
	if (address.sin_addr.s_addr == htonl(INADDR_ANY))
		address.sin_addr = fallback.sin_addr;
	return address;
}
