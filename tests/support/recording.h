/* The recorded session of a real VNF and PNF, from the reference data. */
#pragma once

#include "util/base.h"

struct recording;

struct recorded {
	bool is_p7, from_vnf;
	uint8_t *bytes; /* until the next packet is read */
	size_t size;
};

/* Skips the test if the reference data is absent. */
struct recording *recording_open(void);
void recording_close(struct recording *recording);

/* False at the end. */
bool recording_next(struct recording *recording, struct recorded *packet);
