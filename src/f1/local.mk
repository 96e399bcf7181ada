libnrsched_a_SOURCES += \
	src/f1/f1ap.c src/f1/f1ap.h \
	src/f1/f1ap_bearers.c src/f1/f1ap_bearers.h \
	src/f1/f1ap_causes.c \
	src/f1/f1ap_cells.c src/f1/f1ap_cells.h \
	src/f1/f1ap_codec.c src/f1/f1ap_codec.h \
	src/f1/f1ap_ids.h \
	src/f1/f1ap_interface.c \
	src/f1/f1ap_messages.h \
	src/f1/f1ap_qos.c src/f1/f1ap_qos.h \
	src/f1/f1ap_ue.c \
	src/f1/gtpu.c src/f1/gtpu.h \
	src/f1/nr_u.c src/f1/nr_u.h \
	src/f1/octets.h

libtests_a_SOURCES += tests/f1/samples.c tests/f1/samples.h
check_PROGRAMS += tests/f1/f1ap tests/f1/gtpu
dist_check_SCRIPTS += tests/f1/wireshark.py

EXTRA_PROGRAMS = tests/f1/print_samples
check_DATA = $(EXTRA_PROGRAMS)
CLEANFILES += $(EXTRA_PROGRAMS)
