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
