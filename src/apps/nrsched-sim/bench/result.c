#include "apps/nrsched-sim/bench/result.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "io/stats/report.h"

static double quantile_us(const struct histogram *ns, double share)
{
	return (double)histogram_quantile(ns, share) / 1e3;
}

static json_t *times_json(const struct histogram *ns)
{
	return json_pack("{sfsfsfsf}", "p50", quantile_us(ns, 0.5), "p99", quantile_us(ns, 0.99),
			 "p99_9", quantile_us(ns, 0.999), "max", quantile_us(ns, 1));
}

/* getrusage() would give the peak of the program that started this one, if that is higher. */
static double peak_rss_mib(void)
{
	static const char key[] = "VmHWM:";
	FILE *status = fopen("/proc/self/status", "re");
	char line[128];
	double kib = 0;

	if (!status)
		return 0;
	while (fgets(line, sizeof(line), status))
		if (strncmp(line, key, strlen(key)) == 0)
			kib = strtod(line + strlen(key), NULL);
	fclose(status);
	return kib / 1024;
}

static json_t *result_json(const struct result *result)
{
	return json_pack("{sssIsIsIsosfsfsf}", "workload", result->workload, "ues",
			 (json_int_t)result->ues, "served_ues", (json_int_t)result->served_ues,
			 "slots", (json_int_t)result->slot_ns.count, "slot_us",
			 times_json(&result->slot_ns), "grants_per_dl_slot",
			 (double)result->dl_grants / (double)MAX(result->dl_slots, 1), "mbps",
			 8e3 * (double)result->dl_bytes / (double)result->air_ns, "peak_rss_mib",
			 peak_rss_mib());
}

static bool add_bare_loop(json_t *object, const struct result *result)
{
	double ratio = quantile_us(&result->slot_ns, 0.5) / quantile_us(&result->bare_ns, 0.5);

	return json_object_set_new(object, "bare_us", times_json(&result->bare_ns)) == 0 &&
	       json_object_set_new(object, "ratio", json_real(ratio)) == 0;
}

/* The memory that this process took says nothing of the daemon's. */
static bool add_unwatched(json_t *object, const struct result *result)
{
	double ratio =
		quantile_us(&result->slot_ns, 0.999) / quantile_us(&result->unwatched_ns, 0.999);

	json_object_del(object, "peak_rss_mib");
	return json_object_update_new(object, json_pack("{sosIsf}", "unwatched_us",
							times_json(&result->unwatched_ns), "polls",
							(json_int_t)result->polls, "p99_9_ratio",
							ratio)) == 0;
}

static bool add_violations(json_t *object, const struct result *result)
{
	json_t *count = json_integer((json_int_t)result->violations);

	return json_object_set_new(object, "violations", count) == 0;
}

static void print_value(const json_t *value, FILE *file)
{
	if (json_is_string(value))
		fputs(json_string_value(value), file);
	else
		fprintf(file, "%.*f", json_is_real(value) ? 2 : 0, json_number_value(value));
}

/* A line for each member. */
static void print_lines(json_t *object, FILE *file)
{
	const char *key, *part;
	json_t *value, *figure;

	json_object_foreach(object, key, value) {
		fprintf(file, "%-20s", key);
		if (!json_is_object(value))
			print_value(value, file);
		json_object_foreach(value, part, figure)
			fprintf(file, "%s %.2f  ", part, json_number_value(figure));
		fputc('\n', file);
	}
}

bool result_print(const struct result *result, bool as_json, FILE *file)
{
	json_t *object = result_json(result);
	bool printed = true;

	if (!object || (result->bare_ns.count && !add_bare_loop(object, result)) ||
	    (result->unwatched_ns.count && !add_unwatched(object, result)) ||
	    (result->is_checked && !add_violations(object, result))) {
		json_decref(object);
		errno = ENOMEM;
		return false;
	}
	if (as_json)
		printed = report_print(object, true, file);
	else
		print_lines(object, file);
	json_decref(object);
	return printed && fflush(file) == 0 && !ferror(file);
}
