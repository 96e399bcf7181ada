/* The MAC on its UDP socket: indications in, requests out, and the time that each slot takes. */
#pragma once

#include <event2/event.h>

#include "capture/capture.h"
#include "data/packet_port.h"
#include "mac/mac.h"

struct slot_path;

/* NULL, with the cause logged. */
struct slot_path *slot_path_create(struct event_base *loop, const struct config *config);
void slot_path_destroy(struct slot_path *path);

/* Where uplink packets go, and MAC PDUs unless `capture` is NULL. Call it before a PHY comes. */
void slot_path_set_outlets(struct slot_path *path, struct packet_port *packets,
			   struct capture *capture);

struct mac *slot_path_mac(struct slot_path *path);

/* The time since the latest SLOT.indication. */
int64_t slot_path_slot_age_ns(const struct slot_path *path);

struct sockaddr_in slot_path_address(const struct slot_path *path);

/* Serves the PHY at this address, and no one else, until slot_path_close(). */
void slot_path_open(struct slot_path *path, struct sockaddr_in phy, bool is_oai);
void slot_path_close(struct slot_path *path);

/* When this PHY last sent a message, by clock_now_ns(); 0 if it has not. */
int64_t slot_path_heard_ns(const struct slot_path *path);

/* For P5's bad messages. Both texts must last. */
void slot_path_count_bad(struct slot_path *path, const char *event, const char *cause);

const struct stats *slot_path_stats(struct slot_path *path);
