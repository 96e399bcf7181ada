libnrsched_a_SOURCES += \
	src/bearer/mux.c src/bearer/mux.h \
	src/bearer/partial.c src/bearer/partial.h \
	src/bearer/queue.c src/bearer/queue.h \
	src/bearer/receiver.c src/bearer/receiver.h \
	src/bearer/refusal.h \
	src/bearer/rlc.c src/bearer/rlc.h \
	src/bearer/sender.c src/bearer/sender.h \
	src/bearer/synthetic.c src/bearer/synthetic.h \
	src/bearer/traffic.c src/bearer/traffic.h \
	src/nr/bsr.c src/nr/bsr.h \
	src/nr/mac_pdu.c src/nr/mac_pdu.h

check_PROGRAMS += \
	tests/bearer/receiver tests/bearer/sender tests/bearer/traffic \
	tests/nr/bsr tests/nr/mac_pdu
