libnrsched_a_SOURCES += \
	src/ctl/calc.c src/ctl/calc.h \
	src/ctl/client.c src/ctl/client.h \
	src/ctl/csv.c src/ctl/csv.h \
	src/ctl/explain.c src/ctl/explain.h \
	src/ctl/grid.c src/ctl/grid.h \
	src/ctl/kind.c src/ctl/kind.h \
	src/ctl/kind_methods.c src/ctl/kind_nr.c src/ctl/kind_uci.c src/ctl/kind_word.c \
	src/ctl/terminal.c src/ctl/terminal.h \
	src/ctl/top.c src/ctl/top.h \
	src/ctl/top_frame.c src/ctl/top_frame.h \
	src/ctl/ue.c src/ctl/ue.h \
	src/ctl/value.c src/ctl/value.h

bin_PROGRAMS += nrschedctl
nrschedctl_SOURCES = src/ctl/commands.c src/ctl/commands.h src/ctl/main.c
nrschedctl_LDADD = $(PROGRAM_LIBS)
dist_man_MANS += man/nrschedctl.1

check_PROGRAMS += tests/ctl/calc tests/ctl/client tests/ctl/top_frame
dist_check_SCRIPTS += tests/ctl/top.py
