/* UCI on a PUSCH of two codewords: how many REs it needs. */
#pragma once

#include "nr/uci.h"

enum {
	UCI_CW_ONE = 1000 /* each correction is in thousandths */
};

enum uci_method {
	UCI_METHOD_FIRST_CW,
	UCI_METHOD_LOWEST_RATE,
	UCI_METHOD_MEAN_INVERSE,
	UCI_METHOD_COMBINED,
	UCI_METHOD_LAYER_WEIGHTED,
};

/* What stands for a codeword's layers when it is retransmitted. */
enum uci_counting {
	UCI_COUNTING_LAYERS, /* those that it has now */
	UCI_COUNTING_PORTS,  /* the antenna ports that it can use */
	UCI_COUNTING_FIXED,  /* the scheduler keeps them as they were */
};

struct uci_codeword {
	uint64_t bits;	    /* in its code blocks, CRCs included */
	uint64_t res;	    /* on each layer, at its first transmission */
	uint8_t layers;	    /* at its first transmission */
	uint8_t layers_now; /* 0 if it is not sent */
	bool is_retransmitted;
};

/*
 * The REs of one kind of UCI on each layer. `bits` includes the CRC, and `factor` is in millionths.
 * With one codeword, its rate counts.
 */
uint32_t uci_cw_res_per_layer(enum uci_method method, const struct uci_codeword codewords[2],
			      uint32_t bits, uint32_t beta, uint64_t factor);

/* The gamma for `first-cw` whose codewords' rates have this ratio, r0 / r1. */
uint32_t uci_cw_gamma(double rate_ratio);
uint32_t uci_cw_alpha(uint32_t data_layers, uint32_t control_layers);

struct uci_cw_settings {
	enum uci_method method;
	enum uci_counting counting;
	uint8_t ports; /* of each codeword */
	uint16_t gamma;
	uint16_t margin;	      /* if either codeword is retransmitted */
	uint16_t codeword_margins[2]; /* on a retransmitted codeword's rate */
};

/*
 * HARQ-ACK lies on every layer, in the symbols next to the first DMRS, and punctures the data.
 * CSI lies on the layers of one codeword, whose data is matched around it.
 */
struct uci_cw_res {
	struct uci_res per_layer;
	uint8_t csi_codeword; /* that with the higher rate */
};

/* The REs of each kind of UCI. They share `room_res` on each layer, in the order of their enum. */
struct uci_cw_res uci_cw_size(const struct uci_cw_settings *settings,
			      const struct uci_codeword codewords[2], const struct uci_load *load,
			      bool with_alpha, uint32_t room_res);
