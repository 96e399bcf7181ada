/* nrsched-sim bench */
#pragma once

#include "util/options.h"

/* `argv[0]` is the word "bench". */
enum exit_status bench_main(int argc, char **argv);
