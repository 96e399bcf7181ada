/* Files of configuration format 1, exactly as commit a1272ca had them, still load and run. */
#include <glob.h>

#include "support/scenario.h"
#include "support/test.h"

enum {
	FILES = 15
};

TEST_EACH(a_file_of_format_1_runs_and_carries_data, FILES)
{
	struct simulation simulation;
	glob_t files;

	ck_assert_int_eq(glob(test_source_path("tests/config/format-1/*.yaml"), 0, NULL, &files),
			 0);
	ck_assert_uint_eq(files.gl_pathc, FILES);
	simulation = scenario_run(
		test_config_file(files.gl_pathv[run], (struct config_overrides){0}), 0.2);
	ck_assert_msg(simulation.stats->link[DOWNLINK].delivered_bytes +
				      simulation.stats->link[UPLINK].delivered_bytes >
			      0,
		      "%s carried nothing", files.gl_pathv[run]);
	scenario_free(&simulation);
	globfree(&files);
}
