libnrsched_a_SOURCES += \
	src/sim/access_receiver.c src/sim/access_receiver.h \
	src/sim/air.c src/sim/air.h \
	src/sim/crowd.c src/sim/crowd.h \
	src/sim/faults.c src/sim/faults.h \
	src/sim/inbox.c src/sim/inbox.h \
	src/sim/ledger.c src/sim/ledger.h \
	src/sim/lobby.c src/sim/lobby.h \
	src/sim/local_cell.c src/sim/local_cell.h \
	src/sim/match.c src/sim/match.h \
	src/sim/outbox.c src/sim/outbox.h \
	src/sim/phy.c src/sim/phy.h \
	src/sim/pucch_receiver.c src/sim/pucch_receiver.h \
	src/sim/pusch_receiver.c src/sim/pusch_receiver.h \
	src/sim/receivers.c src/sim/receivers.h \
	src/sim/roster.c src/sim/roster.h \
	src/sim/run.c src/sim/run.h \
	src/sim/timeline.c src/sim/timeline.h \
	src/sim/srs_receiver.c src/sim/srs_receiver.h \
	src/sim/truth.h \
	src/sim/uci_receiver.c src/sim/uci_receiver.h \
	src/sim/ue_grant.c src/sim/ue_grant.h \
	src/sim/ue_uci.c src/sim/ue_uci.h \
	src/sim/word_model.c src/sim/word_model.h \
	src/sim/word_strength.c src/sim/word_strength.h \
	src/sim/word_sweep.c src/sim/word_sweep.h \
	src/sim/checker/access.c \
	src/sim/checker/blocks.c \
	src/sim/checker/breach.c src/sim/checker/breach.h \
	src/sim/checker/broadcast.c \
	src/sim/checker/canvas.c src/sim/checker/canvas.h \
	src/sim/checker/checker.c src/sim/checker/checker.h \
	src/sim/checker/common.c \
	src/sim/checker/feedback.c \
	src/sim/checker/grants.c \
	src/sim/checker/layout.c \
	src/sim/checker/multiplex.c \
	src/sim/checker/order.c \
	src/sim/checker/punctures.c \
	src/sim/checker/sharing.c \
	src/sim/checker/sounding.c \
	src/sim/checker/standing.c \
	src/sim/checker/steps.h \
	src/sim/link/area.h \
	src/sim/link/bearing.c src/sim/link/bearing.h \
	src/sim/link/decoder.c src/sim/link/decoder.h \
	src/sim/link/fading.c src/sim/link/fading.h \
	src/sim/link/footprint.c src/sim/link/footprint.h \
	src/sim/link/information.c src/sim/link/information.h \
	src/sim/link/soft_buffer.c src/sim/link/soft_buffer.h \
	src/sim/link/tdl.c src/sim/link/tdl.h \
	src/sim/ue/antenna.c src/sim/ue/antenna.h \
	src/sim/ue/caller.c src/sim/ue/caller.h \
	src/sim/ue/codebook.c src/sim/ue/codebook.h \
	src/sim/ue/common_grant.c src/sim/ue/common_grant.h \
	src/sim/ue/downlink.c \
	src/sim/ue/meter.c src/sim/ue/meter.h \
	src/sim/ue/outflow.c src/sim/ue/outflow.h \
	src/sim/ue/standing.c \
	src/sim/ue/terminal.c src/sim/ue/terminal.h \
	src/sim/ue/transmitter.c src/sim/ue/transmitter.h \
	src/sim/ue/uplink.c

bin_PROGRAMS += nrsched-sim
nrsched_sim_SOURCES = src/apps/nrsched-sim/main.c
nrsched_sim_LDADD = $(PROGRAM_LIBS)
dist_man_MANS += man/nrsched-sim.1

libtests_a_SOURCES += tests/sim/script.c tests/sim/script.h tests/sim/shape.c tests/sim/shape.h
check_PROGRAMS += \
	tests/sim/access tests/sim/standing \
	tests/sim/checker tests/sim/extended tests/sim/faults tests/sim/ledger tests/sim/link \
	tests/sim/procedures tests/sim/run tests/sim/ue tests/sim/urgent tests/sim/word_bits
dist_check_SCRIPTS += tests/apps/nrsched-sim/program.sh
