/* The VNF's side of one P5 connection, without a socket or a clock. */
#pragma once

#include <netinet/in.h>

#include "fapi/p5_cell.h"

/* Up to VNF_STARTING, each waits for the response to the request of its name. */
enum vnf_state {
	VNF_PNF_PARAM,
	VNF_PNF_CONFIG,
	VNF_PNF_START,
	VNF_PARAM,
	VNF_CONFIG,
	VNF_STARTING, /* P7 is open from here on: slots may begin before the response comes */
	VNF_RUNNING,
	VNF_ENDED,
};

/* A VNF's state machine. Its owner reads it, and changes nothing. */
struct vnf {
	enum vnf_state state;
	struct sockaddr_in pnf_p7; /* from VNF_CONFIG on; the PNF may leave the address 0 */
	bool reports_no_abilities; /* all are zero, as only with OpenAirInterface */
	bool pnf_in_lockstep;
	char cause[P5_CAUSE_SIZE]; /* of VNF_ENDED */
	struct p5_cell cell;
	struct sockaddr_in p7;
	struct p5_sink *sink;
};

/* Sends the first request. `p7` is where the PNF is to send its indications. */
void vnf_begin(struct vnf *vnf, struct p5_cell cell, struct sockaddr_in p7, struct p5_sink *sink);

/* Receives one whole message. Returns NULL, or a constant text: its fault, or the PHY's error. */
const char *vnf_receive(struct vnf *vnf, uint8_t *bytes, size_t size);

/* Tells a PHY that has been started to stop. */
void vnf_stop(struct vnf *vnf);

/* The name of the request that is still unanswered, or NULL. */
const char *vnf_unanswered(const struct vnf *vnf);
