libnrsched_a_SOURCES += \
	src/bench/audit.c src/bench/audit.h \
	src/bench/bench.c src/bench/bench.h \
	src/bench/decide.c src/bench/decide.h \
	src/bench/echo.c src/bench/echo.h \
	src/bench/ideal_phy.c src/bench/ideal_phy.h \
	src/bench/onlookers.c src/bench/onlookers.h \
	src/bench/result.c src/bench/result.h \
	src/bench/subject.c src/bench/subject.h \
	src/bench/watched.c src/bench/watched.h \
	src/bench/wire.c src/bench/wire.h \
	src/bench/wire_bare.c src/bench/wire_bare.h \
	src/bench/workload.c src/bench/workload.h

check_PROGRAMS += tests/bench/schedule tests/bench/wire
dist_check_SCRIPTS += tests/bench/compare.py tests/bench/program.py
