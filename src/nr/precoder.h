/*
 * The precoders of the Type I single-panel codebook (TS 38.214 5.2.2.2.1, mode 1), for one row of
 * dual-polarized antennas: 2, 4 or 8 CSI-RS ports. Fewer ports have none. 8 ports have one or two
 * layers, to which their reports are restricted.
 *
 * Each has an index, by which a PDSCH names it to the PHY. Index 0 is no precoding. Then come those
 * of one layer, of two and so on, each in the order of their PMIs' bits.
 */
#pragma once

#include "util/base.h"

enum {
	PRECODER_NONE = 0,
	PRECODER_OVERSAMPLING = 4, /* O1 */
};

struct pmi {
	uint8_t beam;	     /* i1,1 */
	uint8_t beam_offset; /* i1,3: every second layer's beam lies this many times O1 further */
	uint8_t co_phase;    /* i2: quarter turns between the polarizations */
};

struct precoder {
	uint8_t layers; /* 0 for an index that names none */
	struct pmi pmi;
};

/* A weight in 15 fractional bits. */
struct precoder_weight {
	int16_t real, imaginary;
};

/* The number of values of i1,1. */
static inline uint32_t precoder_beams(uint32_t ports)
{
	return ports > 2 ? ports / 2 * PRECODER_OVERSAMPLING : 1;
}

uint32_t precoder_max_layers(uint32_t ports);

/* The PMI as it is reported, TS 38.212 table 6.3.1.1.2-1: i1,1, i1,3, then i2. */
uint32_t precoder_pmi_bits(uint32_t ports, uint32_t rank);
uint32_t precoder_pack_pmi(uint32_t ports, uint32_t rank, struct pmi pmi);
struct pmi precoder_unpack_pmi(uint32_t ports, uint32_t rank, uint32_t field);

/* The highest index. */
uint32_t precoder_count(uint32_t ports);
/* `layers` may differ from the reported rank: the precoders then have a column in common. */
uint8_t precoder_index(uint32_t ports, uint32_t layers, struct pmi pmi);
struct precoder precoder_at(uint32_t ports, uint32_t index);

/* The beam of a precoder's layer. */
uint32_t precoder_beam(uint32_t ports, struct precoder precoder, uint32_t layer);
/* An element of W, tables 5.2.2.2.1-1 and -5 to -8. */
struct precoder_weight precoder_weight(uint32_t ports, struct precoder precoder, uint32_t layer,
				       uint32_t port);
