/* The DU's one cell, as the CU and the UEs are told of it. */
#pragma once

#include "du/state.h"

/* Encodes it from the configuration, and has the MAC send its SIB1. True if it has changed. */
bool served_cell_update(struct du *du);

/* Served Cell Information and gNB-DU System Information. */
void served_cell_describe(const struct du *du, struct f1ap_message *message);

struct f1ap_cgi served_cell_cgi(const struct du *du);

/* The list's entry for the cell, or NULL. */
const struct f1ap_cell *served_cell_find(const struct du *du, const struct f1ap_cells *cells);
