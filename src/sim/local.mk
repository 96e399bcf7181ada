libnrsched_a_SOURCES += \
	src/sim/faults.c src/sim/faults.h \
	src/sim/local_cell.c src/sim/local_cell.h \
	src/sim/local_f1.c src/sim/local_f1.h \
	src/sim/run.c src/sim/run.h \
	src/sim/timeline.c src/sim/timeline.h

libtests_a_SOURCES += \
	tests/sim/script/script.c tests/sim/script/script.h \
	tests/sim/script/script_tx.c tests/sim/script/script_tx.h

check_PROGRAMS += \
	tests/sim/faults \
	tests/sim/run
