/* The words for the methods' choices, in the order of their enums. Each list ends with NULL. */
#pragma once

extern const char *const names_of_size_rules[], *const names_of_table_ways[];
extern const char *const names_of_dch_gaps[], *const names_of_dch_orders[];
extern const char *const names_of_dch_cuts[];
extern const char *const names_of_layouts[], *const names_of_splits[];
extern const char *const names_of_mapping_forms[], *const names_of_resent_forms[];
extern const char *const names_of_uci_methods[], *const names_of_uci_countings[];
