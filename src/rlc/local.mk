libnrsched_a_SOURCES += \
	src/rlc/mux.c src/rlc/mux.h \
	src/rlc/packet_source.h \
	src/rlc/queue.c src/rlc/queue.h \
	src/rlc/receiver.c src/rlc/receiver.h \
	src/rlc/rlc.c src/rlc/rlc.h \
	src/rlc/sdu_buffer.c src/rlc/sdu_buffer.h \
	src/rlc/sender.c src/rlc/sender.h \
	src/stats/refusal.h \
	src/nr/bsr.c src/nr/bsr.h \
	src/nr/mac_pdu.c src/nr/mac_pdu.h

check_PROGRAMS += \
	tests/rlc/receiver tests/rlc/sender \
	tests/nr/bsr tests/nr/mac_pdu
