/* The macros in which tables of keys are written. */
#pragma once

#include "config/key.h"

#define MEMBER(type, member) (((struct type *)0)->member)
#define AT(type, member) \
	.offset = offsetof(struct type, member), .size = sizeof(MEMBER(type, member))

#define IN_SCENARIO(type, member) AT(type, member), .in_scenario = true
#define WITH_SCENARIO(type, member) \
	.scenario_offset = offsetof(struct type, member), \
	.scenario_item_size = sizeof(MEMBER(type, member)[0])

#define INTEGER(low, high) .read = value_integer, .min = (low), .max = (high)
#define ONE_OF(...) .read = value_integer, .only = ((const int32_t[]){__VA_ARGS__, 0})
#define OR_AUTO .takes_auto = true
#define NUMBER(low, high) .read = value_number, .min = (low), .max = (high)
#define RANGE(low, high) .read = value_range, .min = (low), .max = (high)
#define BOOLEAN .read = value_boolean

/* The allowed words, in the order of the enum's values. */
#define WORDS(...) .choices = ((const char *const[]){__VA_ARGS__, NULL})
#define CHOICE(...) .read = value_choice, WORDS(__VA_ARGS__)
#define NAMED(names) .read = value_choice, .choices = (names)

/* Without AT, a section's fields lie in the struct of the table that holds it. */
#define SECTION(table) .read = section_read, .keys = (table)
#define LIST(type, member, count, reader) \
	AT(type, member), .read = section_read_list, .read_item = (reader), \
			  .item_size = sizeof(MEMBER(type, member)[0]), \
			  .count_distance = (ptrdiff_t)offsetof(struct type, count) - \
					    (ptrdiff_t)offsetof(struct type, member)
#define SECTIONS(type, member, count, table) \
	LIST(type, member, count, section_read), .keys = (table)

#define REPORT_PERIODS 4, 5, 8, 10, 16, 20, 40, 80, 160, 320

/* In keys.c. */
extern const struct key drx_keys[];

/* In dedicated_keys.c. */
extern const struct key dedicated_keys[], pucch_resource_keys[];
