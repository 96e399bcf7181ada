#include "apps/nrschedd/commands.h"

#include <stdlib.h>

#include "apps/nrschedd/explain.h"
#include "io/stats/counters.h"
#include "io/stats/metrics.h"
#include "io/stats/report.h"
#include "util/options.h"

static const char stopping[] = "the daemon is stopping";

static const struct commands *commands_of(struct server_spec *spec)
{
	return CONTAINER_OF(spec, struct commands, stats_socket);
}

static json_t *show_stats(const struct commands *commands, json_t *(*show)(const struct stats *))
{
	const struct stats *stats = snapshot_copy(commands->snapshot, commands->runner);

	return stats ? show(stats) : server_refusal(stopping);
}

static json_t *run_stats(struct server_spec *spec, const char *arguments)
{
	if (*arguments)
		return server_refusal("stats takes no arguments");
	return show_stats(commands_of(spec), report_json);
}

static json_t *run_counters(struct server_spec *spec, const char *arguments)
{
	if (*arguments)
		return server_refusal("counters takes no arguments");
	return show_stats(commands_of(spec), counters_json);
}

char *commands_metrics(const struct commands *commands)
{
	const struct stats *stats = snapshot_copy(commands->snapshot, commands->runner);

	return stats ? metrics_text(stats, snapshot_metrics_ues(commands->snapshot)) : NULL;
}

static json_t *run_metrics(struct server_spec *spec, const char *arguments)
{
	json_t *answer;
	char *text;

	if (*arguments)
		return server_refusal("metrics takes no arguments");
	text = commands_metrics(commands_of(spec));
	answer = text ? json_pack("{ss}", "metrics", text) : NULL;
	free(text);
	return answer;
}

struct drawing {
	struct cell_query query;
	struct recorder *copy;
};

static bool copy_slots(struct cell_query *query, struct slot_path *path)
{
	recorder_copy(CONTAINER_OF(query, struct drawing, query)->copy, slot_path_recorder(path));
	return true;
}

static json_t *draw(const struct recorder *recorder, uint32_t slots)
{
	struct picture *picture = recorder_picture(recorder, slots);
	json_t *answer = picture ? picture_to_json(picture) : NULL;

	free(picture);
	return answer;
}

static json_t *run_grid(struct server_spec *spec, const char *arguments)
{
	struct drawing drawing = {.query = {copy_slots}};
	uint64_t slots;
	json_t *answer;

	_Static_assert(PICTURE_MAX_SLOTS == 40, "the text below names it");
	if (!options_read_integer(arguments, &slots) || slots < 1 || slots > PICTURE_MAX_SLOTS)
		return server_refusal("grid takes a number of slots, 1 to 40");
	drawing.copy = recorder_create_blank();
	if (!drawing.copy)
		return NULL;
	answer = query_runner_run(commands_of(spec)->runner, &drawing.query)
			 ? draw(drawing.copy, (uint32_t)slots)
			 : server_refusal(stopping);
	recorder_destroy(drawing.copy);
	return answer;
}

static json_t *run_explain(struct server_spec *spec, const char *arguments)
{
	return explain_json(commands_of(spec)->runner, arguments);
}

static const struct server_command reading[] = {
	{"stats", run_stats, SERVER_NO_TOPIC},	   {"counters", run_counters, SERVER_NO_TOPIC},
	{"metrics", run_metrics, SERVER_NO_TOPIC}, {"grid", run_grid, SERVER_NO_TOPIC},
	{"explain", run_explain, SERVER_NO_TOPIC},
};

struct commands commands_for(struct query_runner *runner, struct snapshot *snapshot)
{
	return (struct commands){
		{"stats.sock", 0666, reading, COUNT_OF(reading)}, runner, snapshot};
}
