libnrsched_a_SOURCES += \
	src/rrm/acks.c \
	src/rrm/band.c \
	src/rrm/carrier.c \
	src/rrm/cell_config.h \
	src/rrm/common.c \
	src/rrm/fallbacks.c \
	src/rrm/k1.c \
	src/rrm/pdcch.c \
	src/rrm/rrm.c src/rrm/rrm.h \
	src/rrm/radio.c \
	src/rrm/reports.c \
	src/rrm/rhythm.c \
	src/rrm/rows.c \
	src/rrm/sharing.c \
	src/rrm/stated.c \
	src/rrm/steps.h \
	src/rrm/tables.c \
	src/rrm/uci.c

check_PROGRAMS += \
	tests/rrm/settings \
	tests/rrm/stated
