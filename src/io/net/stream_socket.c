#include "io/net/stream_socket.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/sctp.h>
#include <netinet/tcp.h>
#include <unistd.h>

enum {
	BACKLOG = 8,
	PROBE_SECONDS = 1,
	PROBES = 3, /* that may go unanswered */
};

const char *stream_socket_transport_name(enum transport transport)
{
	return transport == TRANSPORT_SCTP ? "SCTP" : "TCP";
}

bool stream_socket_is_unsupported(int error)
{
	return error == EPROTONOSUPPORT || error == ESOCKTNOSUPPORT;
}

int stream_socket_open(enum transport transport, int flags)
{
	return socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | flags,
		      transport == TRANSPORT_SCTP ? IPPROTO_SCTP : IPPROTO_TCP);
}

void stream_socket_abandon(int fd)
{
	int error = errno;

	close(fd);
	errno = error;
}

int stream_socket_listen(struct sockaddr_in address, enum transport transport)
{
	int fd = stream_socket_open(transport, SOCK_NONBLOCK);

	if (fd < 0)
		return -1;
	setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
	if (bind(fd, (struct sockaddr *)&address, sizeof(address)) < 0 || listen(fd, BACKLOG) < 0) {
		stream_socket_abandon(fd);
		return -1;
	}
	return fd;
}

/*
 * P5 and F1-C may be idle for long, and a host that crashes closes nothing. So the kernel probes
 * the peer's kernel, which answers even for a process that stalls.
 */
static void tune_tcp(int fd)
{
	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
	setsockopt(fd, IPPROTO_TCP, TCP_KEEPIDLE, &(int){PROBE_SECONDS}, sizeof(int));
	setsockopt(fd, IPPROTO_TCP, TCP_KEEPINTVL, &(int){PROBE_SECONDS}, sizeof(int));
	setsockopt(fd, IPPROTO_TCP, TCP_KEEPCNT, &(int){PROBES}, sizeof(int));
	setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
}

static void tune_sctp(int fd)
{
	const struct sctp_paddrparams heartbeat = {.spp_hbinterval = PROBE_SECONDS * 1000,
						   .spp_flags = SPP_HB_ENABLE};
	const struct sctp_rtoinfo timeout = {.srto_initial = PROBE_SECONDS * 1000,
					     .srto_max = PROBE_SECONDS * 1000,
					     .srto_min = PROBE_SECONDS * 1000};
	const struct sctp_assocparams patience = {.sasoc_asocmaxrxt = PROBES};

	setsockopt(fd, IPPROTO_SCTP, SCTP_NODELAY, &(int){1}, sizeof(int));
	setsockopt(fd, IPPROTO_SCTP, SCTP_RTOINFO, &timeout, sizeof(timeout));
	setsockopt(fd, IPPROTO_SCTP, SCTP_ASSOCINFO, &patience, sizeof(patience));
	setsockopt(fd, IPPROTO_SCTP, SCTP_PEER_ADDR_PARAMS, &heartbeat, sizeof(heartbeat));
}

void stream_socket_tune(int fd, enum transport transport)
{
	fcntl(fd, F_SETFL, O_NONBLOCK);
	if (transport == TRANSPORT_SCTP)
		tune_sctp(fd);
	else
		tune_tcp(fd);
}
