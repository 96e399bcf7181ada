/* MAC PDUs and F1 into a pcap file. A thread of its own writes it, so no disk can delay a slot. */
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

/* Ends the capture, and waits until all is written. False if it had stopped before that. */
bool capture_finish(struct capture *capture);

/* For a simulation: PDUs get this time and not the clock's, and wait for the file to take them. */
void capture_set_air_time(struct capture *capture, int64_t air_ns);

/* They only copy, and do nothing with NULL. Call them from one thread. */
void capture_add(struct capture *capture, const struct mac_tapped_pdu *tb);
void capture_add_f1ap(struct capture *capture, const uint8_t *bytes, size_t size);
void capture_add_gtpu(struct capture *capture, const uint8_t *header, size_t header_size,
		      const uint8_t *payload, size_t payload_size);

struct capture_stats capture_stats(const struct capture *capture);
