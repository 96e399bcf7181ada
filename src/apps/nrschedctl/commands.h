/* What nrschedctl can be asked to do. */
#pragma once

#include "io/control/client.h"
#include "util/options.h"

#define NO_SLOTS UINT64_MAX
#define NO_COUNT UINT64_MAX

struct invocation {
	const char *const *operands; /* those after the command's name */
	size_t operand_count;
	bool json, svg;
	uint64_t slots, count;
	double interval_s; /* 0 if it is not given */
	const char *ue_class;
	struct client client;
};

enum command_option {
	HAS_JSON = 1 << 0,
	HAS_GROUP = 1 << 1,
	HAS_PICTURE = 1 << 2,
	HAS_FRAMES = 1 << 3,
};

struct command {
	const char *name, *verb; /* the second is empty for a command of one word */
	const char *synopsis, *help;
	size_t least_operands, most_operands;
	uint32_t options; /* enum command_option */
	enum exit_status (*run)(struct invocation *call);
};

extern const struct command commands[]; /* up to one without a name */

/* The calculators' names, with commas. */
void commands_list_kinds(char *text, size_t size);
