/* The MAC on its UDP socket: indications in, requests out, and the time that each slot takes. */
#pragma once

#include <event2/event.h>

#include "config/config.h"
#include "io/capture/capture.h"
#include "io/data/packet_port.h"
#include "io/loop/log_limiter.h"
#include "io/picture/recorder.h"
#include "mac/mac.h"

struct slot_path;

/* Makes the MAC's built-in traffic from a file's scenario. NULL if memory is short. */
typedef struct mac_traffic *traffic_factory(const struct config *config, uint64_t seed);

/* NULL, with the cause logged. */
struct slot_path *slot_path_create(struct event_base *loop, const struct config *config,
				   traffic_factory *create_traffic);
void slot_path_destroy(struct slot_path *path);

/* Where uplink packets go, and MAC PDUs unless `capture` is NULL. Call it before a PHY comes. */
void slot_path_set_outlets(struct slot_path *path, struct packet_port *packets,
			   struct capture *capture);

/* Is told of the UEs that arrive or are lost. Its owner embeds it. */
struct event_sink {
	void (*announce)(struct event_sink *sink, const struct mac_event *event);
};

void slot_path_set_event_sink(struct slot_path *path, struct event_sink *sink);

/* Is told that a slot's requests have gone: the best time for other work. Its owner embeds it. */
struct slot_gap {
	void (*begin)(struct slot_gap *gap, int64_t now_ns);
};

/* NULL for none. A DU's gap comes before the other. */
void slot_path_set_gap(struct slot_path *path, struct slot_gap *gap);
void slot_path_set_upper(struct slot_path *path, struct slot_gap *upper);

struct mac *slot_path_mac(struct slot_path *path);
const struct config *slot_path_config(const struct slot_path *path);

/* As mac_offer(). An urgent packet may be on its way when this returns. */
enum mac_verdict slot_path_offer(struct slot_path *path, uint16_t rnti, uint32_t bearer,
				 const uint8_t *packet, size_t size);

/* Sends what is urgent among the packets that reached the MAC in another way. */
void slot_path_amend(struct slot_path *path);

/* As mac_bar_prbs(). */
const char *slot_path_bar_prbs(struct slot_path *path, const struct prb_set *prbs);
const struct prb_set *slot_path_barred_prbs(const struct slot_path *path);

struct slot_number {
	uint16_t frame, slot;
};

/* The latest slot that was scheduled for the present PHY; NULL if there is none. */
const struct slot_number *slot_path_latest(const struct slot_path *path);

/* Whether a PHY has asked for a slot that lately. One that has stopped stays connected a while. */
bool slot_path_has_slot_within(const struct slot_path *path, int64_t span_ns);

const struct recorder *slot_path_recorder(const struct slot_path *path);

struct sockaddr_in slot_path_address(const struct slot_path *path);

struct phy_traits {
	bool is_oai, in_lockstep;
};

/* Serves the PHY at this address, and no one else, until slot_path_close(). */
void slot_path_open(struct slot_path *path, struct sockaddr_in phy, struct phy_traits traits);
void slot_path_close(struct slot_path *path);

/* Takes the datagrams that wait, and answers them. The loop calls it whenever there are any. */
void slot_path_serve(struct slot_path *path);

/* Counts a bad P5 message. Both texts must outlive the slot path. */
void slot_path_count_bad(struct slot_path *path, const char *event, const char *cause);
struct log_limiter *slot_path_log_limiter(struct slot_path *path);

/* The first is quick, since it leaves `ues` stale. */
const struct stats *slot_path_counters(struct slot_path *path);
const struct stats *slot_path_stats(struct slot_path *path);
