check_PROGRAMS += tests/fuzz/replay
UNFORKED += tests/fuzz/replay
tests_fuzz_replay_SOURCES = \
	tests/fuzz/cell_group.c \
	tests/fuzz/config.c \
	tests/fuzz/csv.c \
	tests/fuzz/f1.c \
	tests/fuzz/fuzz.c tests/fuzz/fuzz.h \
	tests/fuzz/live.c tests/fuzz/live.h \
	tests/fuzz/p5.c \
	tests/fuzz/p7.c \
	tests/fuzz/pdu.c \
	tests/fuzz/replay.c \
	tests/fuzz/rlc.c \
	tests/fuzz/sockets.c \
	tests/fuzz/uci.c
tests_fuzz_replay_LDADD = $(filter-out %/main.o,$(nrschedd_OBJECTS)) $(LDADD)
tests_fuzz_replay_DEPENDENCIES = $(nrschedd_OBJECTS) libtests.a libnrsched.a

EXTRA_DIST += scripts/fuzz tests/fuzz/build.mk tests/fuzz/kept tests/fuzz/libfuzzer.c \
	tests/fuzz/recycle.c
