/* The PNF's side of one P5 connection, without a socket or a clock. */
#pragma once

#include <netinet/in.h>

#include "fapi/p5_cell.h"

/* SCF 225 2.1.1 for the PNF as a whole, and then SCF 222.10.02 2.1.1 for its one PHY. */
enum pnf_state {
	PNF_NEW,
	PNF_SET_UP,
	PNF_PHY_IDLE,
	PNF_PHY_CONFIGURED,
	PNF_PHY_RUNNING,
	PNF_STOPPED, /* for good */
	PNF_REFUSED,
};

/* A PNF's state machine. Its owner reads it, and changes nothing. */
struct pnf {
	enum pnf_state state;
	struct sockaddr_in vnf_p7; /* from PNF_PHY_CONFIGURED on */
	char cause[P5_CAUSE_SIZE]; /* of PNF_REFUSED */
	bool in_lockstep;
	struct p5_cell cell;
	struct sockaddr_in p7;
	struct p5_sink *sink;
};

/* `p7` is where the VNF is to send its requests. */
void pnf_begin(struct pnf *pnf, struct p5_cell cell, struct sockaddr_in p7, struct p5_sink *sink);

/* Makes PARAM.response declare lockstep: the PHY waits for the VNF, and they share no clock. */
void pnf_declare_lockstep(struct pnf *pnf);

/* Receives one whole message, and answers it. Returns NULL, or a constant text: what is wrong. */
const char *pnf_receive(struct pnf *pnf, uint8_t *bytes, size_t size);

/* Tells the VNF, if the PHY is running. */
void pnf_stop(struct pnf *pnf);
