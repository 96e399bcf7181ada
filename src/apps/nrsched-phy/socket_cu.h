/* The simulated CU on real sockets, as nrsched-phy --cu runs it. */
#pragma once

#include "sim/cu/cu.h"

struct socket_cu;

/* Listens at `f1.cu`. NULL, with the cause logged. */
struct socket_cu *socket_cu_create(const struct config *config, uint64_t seed,
				   struct violations *violations);
void socket_cu_destroy(struct socket_cu *socket_cu);

/* Receives what has come and sends what is due, without waiting. */
void socket_cu_serve(struct socket_cu *socket_cu, int64_t air_ns);

/* As cu_complete_stats(). */
void socket_cu_complete_stats(const struct socket_cu *socket_cu, struct stats *stats);
