/*
 * The DU of one cell: UE contexts, and the F1 procedures that change them, TS 38.473 and TS 38.425.
 * It has no socket or clock: F1AP and GTP-U bytes come in by calls, and leave through the host.
 */
#pragma once

#include "f1/gtpu.h"
#include "rrm/cell_config.h"

enum {
	DU_TICK_MS = 10, /* the longest time between two calls of du_tick() */
};

struct du;
struct mac;

/* A GTP-U message in two pieces, so that a user's packet is copied only into the socket. */
struct du_datagram {
	const struct gtpu_peer *peer;
	const uint8_t *header, *payload;
	size_t header_size, payload_size;
};

/*
 * What the DU needs from the program around it, which embeds this struct in its own. The bytes last
 * only for the call, and no call may enter the DU or the MAC: a CU in the same process queues them.
 */
struct du_host {
	struct gtpu_peer address; /* ours for F1-U, whose port the CU has too */
	struct gtpu_peer cu; /* f1.cu, whose echoes are answered before it has named a tunnel */

	/* If a message is lost, the association must end. */
	void (*send_f1ap)(struct du_host *host, const uint8_t *bytes, size_t size);
	void (*send_gtpu)(struct du_host *host, const struct du_datagram *datagram);

	/* Optional: the CU does not answer. End the association soon, and connect again. */
	void (*hang_up)(struct du_host *host);
};

/*
 * Becomes the MAC's upper layer; `config` must have an `f1` section. The cell admits no UE until
 * the CU has accepted it. NULL if memory is short. Destroy it before the MAC. Its state and
 * counters are in the MAC's stats.
 */
struct du *du_create(const struct cell_config *config, struct mac *mac, struct du_host *host);
void du_destroy(struct du *du);

/* The association is up, and F1 setup starts; or it is gone, and with it every UE. */
void du_connected(struct du *du);
void du_disconnected(struct du *du);

/* Both take any bytes. What they cannot use they count, log, and answer as the standard asks. */
void du_receive_f1ap(struct du *du, const uint8_t *bytes, size_t size);
void du_receive_gtpu(struct du *du, const struct gtpu_peer *peer, const uint8_t *bytes,
		     size_t size);

/*
 * Runs the timers, and does what the MAC's events have left to do. Call it after each slot's
 * requests have been sent, and every DU_TICK_MS without a PHY, with a time that never goes back.
 */
void du_tick(struct du *du, int64_t now_ns);

/* Tells the CU if the configuration or the system information has changed in place. */
void du_follow_config(struct du *du);
