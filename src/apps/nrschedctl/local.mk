bin_PROGRAMS += nrschedctl
nrschedctl_SOURCES = \
	src/apps/nrschedctl/commands.c src/apps/nrschedctl/commands.h \
	src/apps/nrschedctl/explain.c src/apps/nrschedctl/explain.h \
	src/apps/nrschedctl/grid.c src/apps/nrschedctl/grid.h \
	src/apps/nrschedctl/main.c \
	src/apps/nrschedctl/terminal.c src/apps/nrschedctl/terminal.h \
	src/apps/nrschedctl/top.c src/apps/nrschedctl/top.h \
	src/apps/nrschedctl/ue.c src/apps/nrschedctl/ue.h
nrschedctl_LDADD = $(PROGRAM_LIBS)
dist_man_MANS += man/nrschedctl.1

# Tests link these too.
libnrsched_a_SOURCES += \
	src/apps/nrschedctl/calc.c src/apps/nrschedctl/calc.h \
	src/apps/nrschedctl/csv.c src/apps/nrschedctl/csv.h \
	src/apps/nrschedctl/kind.c src/apps/nrschedctl/kind.h \
	src/apps/nrschedctl/kind_methods.c \
	src/apps/nrschedctl/kind_nr.c \
	src/apps/nrschedctl/kind_uci.c \
	src/apps/nrschedctl/kind_word.c \
	src/apps/nrschedctl/top_frame.c src/apps/nrschedctl/top_frame.h \
	src/apps/nrschedctl/value.c src/apps/nrschedctl/value.h

check_PROGRAMS += \
	tests/apps/nrschedctl/calc \
	tests/apps/nrschedctl/top_frame
dist_check_SCRIPTS += tests/apps/nrschedctl/top.py
