libnrsched_a_SOURCES += \
	src/bench/bench.c src/bench/bench.h \
	src/bench/decide.c src/bench/decide.h \
	src/bench/echo.c src/bench/echo.h \
	src/bench/result.c src/bench/result.h \
	src/bench/workload.c src/bench/workload.h
