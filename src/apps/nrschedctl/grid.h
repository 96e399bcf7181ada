/* The daemon's answers about its band, for people. */
#pragma once

#include "io/control/client.h"
#include "io/picture/picture.h"

enum grid_form {
	GRID_LETTERS,
	GRID_SVG,
	GRID_JSON,
};

/* In letters, as many as fit the terminal. */
uint32_t grid_default_slots(enum grid_form form);

/* On standard output. False, with the cause logged. */
bool grid_show(struct client *client, uint32_t slots, enum grid_form form);

/* The ranges, in the form that `block` takes. */
void grid_print_barred(json_t *answer, FILE *file);
