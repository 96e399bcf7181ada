libnrsched_a_SOURCES += \
	src/io/alarm.c src/io/alarm.h \
	src/io/callback.h \
	src/io/oai.c src/io/oai.h \
	src/io/slot_path.c src/io/slot_path.h
check_PROGRAMS += tests/io/oai

sbin_PROGRAMS += nrschedd
nrschedd_SOURCES = \
	src/apps/nrschedd/commands.c src/apps/nrschedd/commands.h \
	src/apps/nrschedd/control.c src/apps/nrschedd/control.h \
	src/apps/nrschedd/daemon.c src/apps/nrschedd/daemon.h \
	src/apps/nrschedd/data_socket.c src/apps/nrschedd/data_socket.h \
	src/apps/nrschedd/errands.c src/apps/nrschedd/errands.h \
	src/apps/nrschedd/explain.c src/apps/nrschedd/explain.h \
	src/apps/nrschedd/http.c src/apps/nrschedd/http.h \
	src/apps/nrschedd/journal.c src/apps/nrschedd/journal.h \
	src/apps/nrschedd/main.c \
	src/apps/nrschedd/monitor.c src/apps/nrschedd/monitor.h \
	src/apps/nrschedd/news.c src/apps/nrschedd/news.h \
	src/apps/nrschedd/phy_port.c src/apps/nrschedd/phy_port.h \
	src/apps/nrschedd/process.c src/apps/nrschedd/process.h \
	src/apps/nrschedd/reloader.c src/apps/nrschedd/reloader.h \
	src/apps/nrschedd/roster.c src/apps/nrschedd/roster.h \
	src/apps/nrschedd/run_dir.c src/apps/nrschedd/run_dir.h \
	src/apps/nrschedd/server.c src/apps/nrschedd/server.h \
	src/apps/nrschedd/snapshot.c src/apps/nrschedd/snapshot.h
nrschedd_LDADD = $(PROGRAM_LIBS)
dist_man_MANS += man/nrschedd.8

EXTRA_DIST += tests/support/programs.py tests/support/scripted_phy.py
dist_check_SCRIPTS += \
	tests/apps/nrschedd/access.py \
	tests/apps/nrschedd/amendments.py \
	tests/apps/nrschedd/band.py \
	tests/apps/nrschedd/clients.py \
	tests/apps/nrschedd/journal.py \
	tests/apps/nrschedd/lifecycle.py \
	tests/apps/nrschedd/metrics.py \
	tests/apps/nrschedd/phy_port.py \
	tests/apps/nrschedd/process.py \
	tests/apps/nrschedd/recording.py \
	tests/apps/nrschedd/reload.py \
	tests/apps/nrschedd/ues.py
