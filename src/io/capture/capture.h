/* MAC PDUs into a pcap file. A thread of its own writes it, so no disk can delay a slot. */
#pragma once

#include "mac/mac.h"

struct capture;

/* The file never grows past `limit_bytes`. NULL, with the cause logged. */
struct capture *capture_create(const char *path, uint64_t limit_bytes,
			       const struct carrier *carrier);

/*
 * Writes what still waits. False, with the cause logged, if the file blocks for seconds: the
 * process must then leave by _exit(), since exit() would wait for that file too.
 */
bool capture_destroy(struct capture *capture);

/* Only copies. Call it from one thread. */
void capture_add(struct capture *capture, const struct mac_tapped_pdu *tb);

struct capture_stats capture_stats(const struct capture *capture);
