/* Recorded sessions of real peers, from the reference data. */
#pragma once

#include "util/base.h"

struct recording;

struct recorded {
	bool is_p7, from_vnf;
	uint32_t ppid;	/* over SCTP, which has one DATA chunk in a packet */
	uint8_t *bytes; /* until the next packet is read */
	size_t size;
};

/* Both skip the test if the reference data is absent. The first is of a VNF and a PNF. */
struct recording *recording_open(void);
struct recording *recording_open_file(const char *name);
void recording_close(struct recording *recording);

/* False at the end. */
bool recording_next(struct recording *recording, struct recorded *packet);
