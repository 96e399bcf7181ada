# Each layer lists its sources, programs, man pages and tests in its own local.mk.

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/src -I$(srcdir)/tests $(DEPS_CFLAGS)
AM_CFLAGS = -std=c11 -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
	$(if $(filter tests/%,$@),,-Wconversion) $(TUNING) $(WERROR) $(SANITIZERS)

ARFLAGS = cr
noinst_LIBRARIES = libnrsched.a
libnrsched_a_SOURCES =
PROGRAM_LIBS = libnrsched.a $(DEPS_LIBS)

# A test program needs no rule: tests/nr/tbs is built from tests/nr/tbs.c with these libraries.
check_LIBRARIES = libtests.a
libtests_a_SOURCES = \
	tests/support/cell.c tests/support/cell.h \
	tests/support/test.c tests/support/test.h \
	tests/support/vectors.c tests/support/vectors.h
LDADD = libtests.a $(PROGRAM_LIBS) $(CHECK_LIBS)

bin_PROGRAMS =
sbin_PROGRAMS =
check_PROGRAMS =
dist_check_SCRIPTS = tests/scripts/layers.py tests/scripts/tally.py
dist_man_MANS =
EXTRA_DIST = scripts/check scripts/common.sh scripts/compare scripts/debian scripts/demo \
	scripts/figures scripts/layers scripts/lint scripts/package scripts/tally \
	.clang-format .clang-tidy
CLEANFILES =

TESTS = $(check_PROGRAMS) $(dist_check_SCRIPTS)
AM_TESTS_ENVIRONMENT = export NRSCHED_SOURCE='$(abs_srcdir)' NRSCHED_BUILD='$(abs_builddir)'; \
	$(if $(and $(SANITIZERS),$(filter $(@:.log=),$(UNFORKED))),export CK_FORK=no;)

# Under ASan a fork and its search for leaks take longer than most tests. These programs have many
# tests, which share no state, so there each runs as one process, and is searched at its end.
UNFORKED = tests/cell/shapes tests/cell/uplink tests/config/errors tests/config/methods \
	tests/config/qos tests/config/values tests/apps/nrschedctl/calc tests/fapi/p5 \
	tests/fapi/p7_codec tests/fapi/p7_segments tests/field/timing tests/field/ues \
	tests/method/dch tests/method/rv_word tests/method/service tests/method/uci_cw \
	tests/nr/dci tests/nr/uci tests/sim/checker/checker tests/sim/link/link \
	tests/sim/checker/procedures tests/sim/ue/sim_ue tests/sim/link/word_bits tests/util/heap \
	tests/util/text

include src/util/local.mk
include src/nr/local.mk
include src/method/local.mk
include src/rlc/local.mk
include src/rrc/local.mk
include src/rrc/cell_group/local.mk
include src/f1/local.mk
include src/stats/local.mk
include src/config/local.mk
include src/rrm/local.mk
include src/fapi/local.mk
include src/sched/local.mk
include src/mac/local.mk
include src/du/local.mk
include src/io/capture/local.mk
include src/io/control/local.mk
include src/io/data/local.mk
include src/io/f1/local.mk
include src/io/loop/local.mk
include src/io/net/local.mk
include src/io/picture/local.mk
include src/io/slot_path/local.mk
include src/io/stats/local.mk
include src/io/ue_json/local.mk
include src/reload/local.mk
include src/sim/local.mk
include src/sim/air/local.mk
include src/sim/checker/local.mk
include src/sim/cu/local.mk
include src/sim/link/local.mk
include src/sim/phy/local.mk
include src/sim/traffic/local.mk
include src/sim/ue/local.mk
include src/apps/nrsched-phy/local.mk
include src/apps/nrsched-sim/local.mk
include src/apps/nrsched-sim/bench/local.mk
include src/apps/nrsched-sim/report/local.mk
include src/apps/nrsched-tun/local.mk
include src/apps/nrschedctl/local.mk
include src/apps/nrschedd/local.mk
include tests/cell/local.mk
include tests/fuzz/local.mk
include tests/field/local.mk
include conf/local.mk
include tests/package/local.mk
