libnrsched_a_SOURCES += \
	src/nr/allocation.c src/nr/allocation.h \
	src/nr/band.c src/nr/band.h \
	src/nr/bits.h \
	src/nr/carrier.c src/nr/carrier.h \
	src/nr/common.c src/nr/common.h \
	src/nr/coreset_zero.c src/nr/coreset_zero.h \
	src/nr/csi.c src/nr/csi.h \
	src/nr/dci.c src/nr/dci.h \
	src/nr/dedicated.c src/nr/dedicated.h \
	src/nr/dmrs.c src/nr/dmrs.h \
	src/nr/feature.c src/nr/feature.h \
	src/nr/five_qi.c src/nr/five_qi.h \
	src/nr/identity.h \
	src/nr/mcs.c src/nr/mcs.h \
	src/nr/pdcch.c src/nr/pdcch.h \
	src/nr/prach.c src/nr/prach.h \
	src/nr/prach_tables.c \
	src/nr/prb.c src/nr/prb.h \
	src/nr/precoder.c src/nr/precoder.h \
	src/nr/processing.c src/nr/processing.h \
	src/nr/pucch.c src/nr/pucch.h \
	src/nr/rar.c src/nr/rar.h \
	src/nr/riv_grid.c src/nr/riv_grid.h \
	src/nr/rlc_config.h \
	src/nr/slot.h \
	src/nr/tbs.c src/nr/tbs.h \
	src/nr/uci.c src/nr/uci.h

check_PROGRAMS += \
	tests/nr/allocation \
	tests/nr/band \
	tests/nr/carrier \
	tests/nr/common \
	tests/nr/csi \
	tests/nr/dci \
	tests/nr/dedicated \
	tests/nr/dmrs \
	tests/nr/mcs \
	tests/nr/pdcch \
	tests/nr/precoder \
	tests/nr/prach \
	tests/nr/processing \
	tests/nr/rar \
	tests/nr/slot \
	tests/nr/tbs \
	tests/nr/uci

UNFORKED += tests/nr/allocation tests/nr/common tests/nr/csi tests/nr/dedicated tests/nr/pdcch \
	tests/nr/prach tests/nr/processing tests/nr/tbs
