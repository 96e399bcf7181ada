#include "method/names.h"

#include <stddef.h>

const char *const names_of_size_rules[] = {
	"none", "down", "up", "nearest-low", "nearest-high", "within-bits", "within-share", NULL,
};
const char *const names_of_table_ways[] = {"auto", "configuration", "dci-field", "dci-format",
					   NULL};
const char *const names_of_dch_gaps[] = {"even", "widest", NULL};
const char *const names_of_dch_orders[] = {"plain", "by-rb", "by-group", "spread", NULL};
const char *const names_of_dch_cuts[] = {"time", "frequency", NULL};
const char *const names_of_layouts[] = {"auto", "front", "end", "same", "scatter", NULL};
const char *const names_of_splits[] = {"time", "frequency", "both", NULL};
const char *const names_of_mapping_forms[] = {"auto", "none", "index", "bitmap", "row", NULL};
const char *const names_of_resent_forms[] = {"bitmap", "nacks", NULL};
const char *const names_of_uci_methods[] = {
	"first-cw", "lowest-rate", "mean-inverse", "combined", "layer-weighted", NULL,
};
const char *const names_of_uci_countings[] = {"layers", "ports", "fixed", NULL};
