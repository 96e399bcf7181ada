/* The configuration's `faults`: what happens to the PHY's datagrams on their way to the MAC. */
#pragma once

#include "config/config.h"

struct faults;

/* Receives the datagrams that pass. The program embeds this struct in its own. */
struct faults_sink {
	void (*deliver)(struct faults_sink *sink, const uint8_t *datagram, size_t size);
};

/*
 * The faults have a random stream of their own. `config` must outlive them. NULL if memory is
 * short.
 */
struct faults *faults_create(const struct faults_config *config, uint64_t seed,
			     struct faults_sink *sink);
void faults_destroy(struct faults *faults);

/*
 * Delivers an encoded indication once, twice, damaged, after the next one, or never.
 * Returns whether it has arrived intact: only then will a SLOT.indication be answered.
 */
bool faults_pass(struct faults *faults, const uint8_t *datagram, size_t size);
