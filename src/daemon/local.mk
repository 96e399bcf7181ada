libnrsched_a_SOURCES += \
	src/daemon/alarm.c src/daemon/alarm.h \
	src/daemon/callback.h \
	src/daemon/oai.c src/daemon/oai.h \
	src/daemon/slot_path.c src/daemon/slot_path.h
check_PROGRAMS += tests/daemon/oai

sbin_PROGRAMS += nrschedd
nrschedd_SOURCES = \
	src/daemon/commands.c src/daemon/commands.h \
	src/daemon/control.c src/daemon/control.h \
	src/daemon/daemon.c src/daemon/daemon.h \
	src/daemon/data_socket.c src/daemon/data_socket.h \
	src/daemon/errands.c src/daemon/errands.h \
	src/daemon/explain.c src/daemon/explain.h \
	src/daemon/http.c src/daemon/http.h \
	src/daemon/journal.c src/daemon/journal.h \
	src/daemon/main.c \
	src/daemon/monitor.c src/daemon/monitor.h \
	src/daemon/news.c src/daemon/news.h \
	src/daemon/phy_port.c src/daemon/phy_port.h \
	src/daemon/process.c src/daemon/process.h \
	src/daemon/reloader.c src/daemon/reloader.h \
	src/daemon/roster.c src/daemon/roster.h \
	src/daemon/run_dir.c src/daemon/run_dir.h \
	src/daemon/server.c src/daemon/server.h \
	src/daemon/snapshot.c src/daemon/snapshot.h
nrschedd_LDADD = $(PROGRAM_LIBS)
dist_man_MANS += man/nrschedd.8

EXTRA_DIST += tests/support/programs.py tests/support/scripted_phy.py
dist_check_SCRIPTS += \
	tests/daemon/access.py \
	tests/daemon/amendments.py \
	tests/daemon/band.py \
	tests/daemon/clients.py \
	tests/daemon/journal.py \
	tests/daemon/lifecycle.py \
	tests/daemon/metrics.py \
	tests/daemon/phy_port.py \
	tests/daemon/process.py \
	tests/daemon/recording.py \
	tests/daemon/reload.py \
	tests/daemon/ues.py
