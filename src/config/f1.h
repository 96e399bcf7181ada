/* The section `f1`, which makes the cell a DU, and what it asks of the rest of the file. */
#pragma once

#include "config/key.h"

extern const struct key f1_keys[];

/* Reads services.NAME.5qi: one number, or a list. */
key_reader f1_read_5qis;

/* Before the other rules: it adds the built-in services and the common channels. */
bool f1_settle(struct document *document, struct config *config);

/* A whole number, refused where it looks like hexadecimal without its 0x. */
key_reader f1_read_identity;
