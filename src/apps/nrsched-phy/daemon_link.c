#include "apps/nrsched-phy/daemon_link.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "io/loop/clock.h"
#include "mac/p5_cell.h"
#include "util/log.h"

enum {
	CONNECT_SECONDS = 5, /* longer than the daemon waits for a silent PHY */
	RETRY_MS = 100,
	HANDSHAKE_SECONDS = 10,
};

void daemon_link_count_bad(struct daemon_link *link, const char *event, const char *cause)
{
	link->bad_messages++;
	log_limiter_warn(&link->limiter, event, cause);
}

static void receive_p5(struct daemon_link *link)
{
	size_t size = p5_socket_receive(&link->connection);
	const char *fault = size ? pnf_receive(&link->pnf, link->connection.message, size) : NULL;

	if (fault)
		daemon_link_count_bad(link, "dropped a P5 message", fault);
}

void daemon_link_wait(struct daemon_link *link, int64_t until_ns)
{
	struct timespec span = clock_span(until_ns - clock_now_ns());
	struct pollfd watched[] = {
		{link->signals, POLLIN, 0},
		{link->connection.fd, POLLIN, 0},
		{link->pnf.state == PNF_PHY_RUNNING ? link->udp.fd : -1, POLLIN, 0},
	};

	if (ppoll(watched, COUNT_OF(watched), &span, NULL) <= 0)
		return;
	if (watched[0].revents)
		link->is_interrupted = true;
	if (watched[1].revents)
		receive_p5(link);
}

static bool watch_signals(struct daemon_link *link)
{
	sigset_t stopping;

	sigemptyset(&stopping);
	sigaddset(&stopping, SIGINT);
	sigaddset(&stopping, SIGTERM);
	link->signals = signalfd(-1, &stopping, SFD_CLOEXEC);
	return link->signals >= 0 && sigprocmask(SIG_BLOCK, &stopping, NULL) == 0;
}

static bool connect_p5(struct daemon_link *link, const struct nfapi_config *phy)
{
	if (phy->transport != TRANSPORT_TCP &&
	    p5_socket_connect(&link->connection, phy->p5, TRANSPORT_SCTP))
		return true;
	return phy->transport != TRANSPORT_SCTP &&
	       p5_socket_connect(&link->connection, phy->p5, TRANSPORT_TCP);
}

/* Returns NULL, or why the PHY was not started. */
static const char *shake_hands(struct daemon_link *link, const struct config *config)
{
	int64_t deadline_ns = clock_now_ns() + HANDSHAKE_SECONDS * NS_PER_SECOND;
	struct sockaddr_in p7 = address_local(link->connection.fd);

	p7.sin_port = 0;
	if (!p7_socket_open(&link->udp, p7))
		return strerror(errno);
	pnf_begin(&link->pnf, mac_p5_cell(&config->cell), address_local(link->udp.fd),
		  &link->connection.sink);
	if (link->in_lockstep)
		pnf_declare_lockstep(&link->pnf);
	while (link->pnf.state < PNF_PHY_RUNNING && !link->is_interrupted) {
		if (link->connection.failure && link->pnf.state == PNF_NEW)
			return "it turned us away, as it does while it has a PHY";
		if (link->connection.failure)
			return link->connection.failure;
		if (clock_now_ns() > deadline_ns)
			return "it does not go on with the handshake";
		daemon_link_wait(link, deadline_ns);
	}
	link->udp.peer = address_or_host_of(link->pnf.vnf_p7, config->process.nfapi.p5);
	return link->pnf.state == PNF_PHY_RUNNING ? NULL : "the handshake was broken off";
}

static const char *try_once(struct daemon_link *link, const struct config *config)
{
	const char *fault;

	if (!connect_p5(link, &config->process.nfapi))
		return stream_socket_is_unsupported(errno) ? "this kernel has no SCTP"
							   : strerror(errno);
	fault = shake_hands(link, config);
	if (fault) {
		p5_socket_close(&link->connection);
		p7_socket_close(&link->udp);
	}
	return fault;
}

bool daemon_link_open(struct daemon_link *link, const struct config *config, bool in_lockstep)
{
	int64_t deadline_ns = clock_now_ns() + CONNECT_SECONDS * NS_PER_SECOND;
	const char *fault;

	*link = (struct daemon_link){.in_lockstep = in_lockstep, .connection.fd = -1, .udp.fd = -1};
	if (!watch_signals(link)) {
		log_error("cannot watch for signals: %s", strerror(errno));
		return false;
	}
	while ((fault = try_once(link, config))) {
		if (link->pnf.state == PNF_REFUSED) {
			log_error("%s; give both programs the same file and --set",
				  link->pnf.cause);
			return false;
		}
		if (link->is_interrupted || clock_now_ns() > deadline_ns) {
			log_error("no service from a daemon at %s: %s",
				  address_text(config->process.nfapi.p5).text, fault);
			return false;
		}
		daemon_link_wait(link, clock_now_ns() + RETRY_MS * NS_PER_MS);
	}
	log_info("started by the daemon at %s over %s", address_text(config->process.nfapi.p5).text,
		 stream_socket_transport_name(link->connection.transport));
	return true;
}

void daemon_link_close(struct daemon_link *link)
{
	pnf_stop(&link->pnf);
	p5_socket_close(&link->connection);
	p7_socket_close(&link->udp);
	if (link->signals >= 0)
		close(link->signals);
	log_limiter_flush(&link->limiter, 0);
}

bool daemon_link_is_running(const struct daemon_link *link)
{
	return link->pnf.state == PNF_PHY_RUNNING && !link->is_interrupted &&
	       !link->connection.failure;
}

const char *daemon_link_failure(const struct daemon_link *link)
{
	return link->pnf.state == PNF_STOPPED ? NULL : link->connection.failure;
}
