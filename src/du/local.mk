libnrsched_a_SOURCES += \
	src/du/contexts.c src/du/contexts.h \
	src/du/delivery.c src/du/delivery.h \
	src/du/du.c src/du/du.h \
	src/du/signalling.c src/du/signalling.h \
	src/du/tunnels.c src/du/tunnels.h \
	src/du/interface.c src/du/interface.h \
	src/du/modification.c src/du/modification.h \
	src/du/pdcp_sns.c src/du/pdcp_sns.h \
	src/du/radio_bearers.c src/du/radio_bearers.h \
	src/du/reconfiguration.c src/du/reconfiguration.h \
	src/du/release.c src/du/release.h \
	src/du/rrc_transfer.c src/du/rrc_transfer.h \
	src/du/served_cell.c src/du/served_cell.h \
	src/du/state.h \
	src/rrc/measurement_timing.c src/rrc/measurement_timing.h

check_PROGRAMS += tests/du/f1u tests/du/interface tests/du/pdcp_sns tests/du/ue_context
UNFORKED += tests/du/f1u tests/du/interface tests/du/pdcp_sns tests/du/ue_context
DU_BENCH = tests/du/bench.c tests/du/bench.h tests/du/scripted_mac.c
tests_du_f1u_SOURCES = tests/du/f1u.c $(DU_BENCH)
tests_du_interface_SOURCES = tests/du/interface.c $(DU_BENCH)
tests_du_ue_context_SOURCES = tests/du/ue_context.c $(DU_BENCH)
