sbin_PROGRAMS += nrschedd
nrschedd_SOURCES = \
	src/apps/nrschedd/commands.c src/apps/nrschedd/commands.h \
	src/apps/nrschedd/control.c src/apps/nrschedd/control.h \
	src/apps/nrschedd/cu_port.c src/apps/nrschedd/cu_port.h \
	src/apps/nrschedd/daemon.c src/apps/nrschedd/daemon.h \
	src/apps/nrschedd/data_socket.c src/apps/nrschedd/data_socket.h \
	src/apps/nrschedd/explain.c src/apps/nrschedd/explain.h \
	src/apps/nrschedd/http.c src/apps/nrschedd/http.h \
	src/apps/nrschedd/logger.c src/apps/nrschedd/logger.h \
	src/apps/nrschedd/main.c \
	src/apps/nrschedd/monitor.c src/apps/nrschedd/monitor.h \
	src/apps/nrschedd/notifier.c src/apps/nrschedd/notifier.h \
	src/apps/nrschedd/phy_port.c src/apps/nrschedd/phy_port.h \
	src/apps/nrschedd/process.c src/apps/nrschedd/process.h \
	src/apps/nrschedd/query_runner.c src/apps/nrschedd/query_runner.h \
	src/apps/nrschedd/reloader.c src/apps/nrschedd/reloader.h \
	src/apps/nrschedd/run_dir.c src/apps/nrschedd/run_dir.h \
	src/apps/nrschedd/server.c src/apps/nrschedd/server.h \
	src/apps/nrschedd/snapshot.c src/apps/nrschedd/snapshot.h \
	src/apps/nrschedd/ue_list.c src/apps/nrschedd/ue_list.h
nrschedd_LDADD = $(PROGRAM_LIBS)
dist_man_MANS += man/nrschedd.8

EXTRA_DIST += tests/support/programs.py tests/support/scripted_cu.py tests/support/scripted_phy.py

dist_check_SCRIPTS += \
	tests/apps/nrschedd/access.py \
	tests/apps/nrschedd/amendments.py \
	tests/apps/nrschedd/band.py \
	tests/apps/nrschedd/clients.py \
	tests/apps/nrschedd/f1.py \
	tests/apps/nrschedd/journal.py \
	tests/apps/nrschedd/lifecycle.py \
	tests/apps/nrschedd/metrics.py \
	tests/apps/nrschedd/phy_port.py \
	tests/apps/nrschedd/process.py \
	tests/apps/nrschedd/recording.py \
	tests/apps/nrschedd/reload.py \
	tests/apps/nrschedd/sctp.py \
	tests/apps/nrschedd/simulated_phy.py \
	tests/apps/nrschedd/ues.py
