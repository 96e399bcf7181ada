#include "daemon/commands.h"

#include "stats/report.h"

static json_t *run_stats(struct server_spec *spec, const char *arguments)
{
	const struct commands *commands = CONTAINER_OF(spec, struct commands, stats_socket);

	if (*arguments)
		return server_refusal("stats takes no arguments");
	return report_json(slot_path_stats(commands->path));
}

static const struct server_command reading[] = {
	{"stats", run_stats, false},
};

struct commands commands_for(struct slot_path *path)
{
	return (struct commands){{"stats.sock", 0666, reading, COUNT_OF(reading)}, path};
}
