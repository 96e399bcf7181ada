/* nrsched-phy's sockets to the daemon, and the handshake over them. */
#pragma once

#include "fapi/pnf.h"
#include "io/loop/log_limiter.h"
#include "io/net/p5_socket.h"
#include "io/net/p7_socket.h"

struct daemon_link {
	int signals; /* a signalfd for SIGINT and SIGTERM */
	bool in_lockstep, is_interrupted;
	uint64_t bad_messages;
	struct log_limiter limiter;
	struct pnf pnf;
	struct p5_socket connection;
	struct p7_socket udp;
};

/*
 * Tries for a few seconds to reach a daemon that starts the PHY. False, with the cause logged.
 * From here on SIGINT and SIGTERM only end the link. Close it whatever this returns.
 */
bool daemon_link_open(struct daemon_link *link, const struct config *config, bool in_lockstep);

/* Tells the daemon, unless it was the daemon that stopped. */
void daemon_link_close(struct daemon_link *link);

/* Until a datagram waits, the link ends, or `until_ns` by clock_now_ns(). It may return sooner. */
void daemon_link_wait(struct daemon_link *link, int64_t until_ns);

bool daemon_link_is_running(const struct daemon_link *link);

/* Why it has ended, unless that was asked for by a signal or by the daemon; else NULL. */
const char *daemon_link_failure(const struct daemon_link *link);

/* Counts a bad message. Both texts must outlive the link. */
void daemon_link_count_bad(struct daemon_link *link, const char *event, const char *cause);
