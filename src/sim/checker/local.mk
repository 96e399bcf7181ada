libnrsched_a_SOURCES += \
	src/sim/checker/broadcast.c \
	src/sim/checker/cell_search.c \
	src/sim/checker/checker.c src/sim/checker/checker.h \
	src/sim/checker/common_dci.c \
	src/sim/checker/features.c \
	src/sim/checker/grants.c \
	src/sim/checker/harq.c \
	src/sim/checker/internal.h \
	src/sim/checker/layout.c \
	src/sim/checker/occupancy.c src/sim/checker/occupancy.h \
	src/sim/checker/pdcch.c \
	src/sim/checker/pdu_fields.c \
	src/sim/checker/prach.c \
	src/sim/checker/preemption.c \
	src/sim/checker/processing.c \
	src/sim/checker/pucch.c \
	src/sim/checker/random_access.c \
	src/sim/checker/sharing.c \
	src/sim/checker/sps.c \
	src/sim/checker/srs.c \
	src/sim/checker/timing.c \
	src/sim/checker/uci_config.c \
	src/sim/checker/uci_on_pusch.c

check_PROGRAMS += \
	tests/sim/checker/cell_search \
	tests/sim/checker/checker \
	tests/sim/checker/pdcch \
	tests/sim/checker/pdu_fields \
	tests/sim/checker/procedures \
	tests/sim/checker/processing \
	tests/sim/checker/random_access \
	tests/sim/checker/uci_config
