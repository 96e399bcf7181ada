#include "daemon/commands.h"

#include <stdlib.h>

#include "stats/report.h"
#include "util/options.h"

static json_t *run_stats(struct server_spec *spec, const char *arguments)
{
	const struct commands *commands = CONTAINER_OF(spec, struct commands, stats_socket);

	if (*arguments)
		return server_refusal("stats takes no arguments");
	return report_json(slot_path_stats(commands->path));
}

static json_t *run_grid(struct server_spec *spec, const char *arguments)
{
	const struct commands *commands = CONTAINER_OF(spec, struct commands, stats_socket);
	struct picture *picture;
	uint64_t slots;
	json_t *answer;

	_Static_assert(PICTURE_MAX_SLOTS == 40, "the text below names it");
	if (!options_read_integer(arguments, &slots) || slots < 1 || slots > PICTURE_MAX_SLOTS)
		return server_refusal("grid takes a number of slots, 1 to 40");
	picture = slot_path_picture(commands->path, (uint32_t)slots);
	answer = picture ? picture_to_json(picture) : NULL;
	free(picture);
	return answer;
}

static const struct server_command reading[] = {
	{"stats", run_stats, SERVER_NO_TOPIC},
	{"grid", run_grid, SERVER_NO_TOPIC},
};

struct commands commands_for(struct slot_path *path)
{
	return (struct commands){{"stats.sock", 0666, reading, COUNT_OF(reading)}, path};
}
