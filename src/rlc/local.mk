libnrsched_a_SOURCES += \
	src/rlc/am_receiver.c src/rlc/am_report.c \
	src/rlc/arq.c src/rlc/arq_status.c \
	src/rlc/mux.c src/rlc/mux.h \
	src/rlc/packet_source.h \
	src/rlc/queue.c src/rlc/queue.h \
	src/rlc/reassembly.c src/rlc/reassembly.h \
	src/rlc/receiver.c src/rlc/receiver.h src/rlc/receiver_state.h \
	src/rlc/rlc.c src/rlc/rlc.h \
	src/rlc/sdu_buffer.c src/rlc/sdu_buffer.h \
	src/rlc/segmentation.c \
	src/rlc/sender.c src/rlc/sender.h src/rlc/sender_state.h \
	src/rlc/status.c src/rlc/status.h \
	src/rlc/um_receiver.c \
	src/stats/refusal.h \
	src/nr/bsr.c src/nr/bsr.h \
	src/nr/mac_pdu.c src/nr/mac_pdu.h

check_PROGRAMS += \
	tests/rlc/am tests/rlc/cell tests/rlc/receiver tests/rlc/sender tests/rlc/status \
	tests/nr/bsr tests/nr/mac_pdu
