libnrsched_a_SOURCES += \
	src/plan/acks.c \
	src/plan/band.c \
	src/plan/carrier.c \
	src/plan/common.c \
	src/plan/fallbacks.c \
	src/plan/k1.c \
	src/plan/pdcch.c \
	src/plan/plan.c src/plan/plan.h \
	src/plan/radio.c \
	src/plan/reports.c \
	src/plan/rhythm.c \
	src/plan/rows.c \
	src/plan/sharing.c \
	src/plan/stated.c \
	src/plan/steps.h \
	src/plan/tables.c \
	src/plan/uci.c

check_PROGRAMS += \
	tests/plan/settings \
	tests/plan/stated
