/* Readers for what users write as lists of their own: MCS tables, layouts and ranges. */
#pragma once

#include "config/key.h"

key_reader tables_read_mcs, tables_read_layout, tables_read_layout_name, tables_read_prbs,
	tables_read_cpus, tables_read_opaque, tables_read_slice;
