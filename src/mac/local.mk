libnrsched_a_SOURCES += \
	src/mac/admission.c src/mac/admission.h \
	src/mac/advance.c src/mac/advance.h \
	src/mac/bearers.c src/mac/bearers.h \
	src/mac/indications.c src/mac/indications.h \
	src/mac/mac.c src/mac/mac.h \
	src/mac/members.c src/mac/members.h \
	src/mac/pdcchs.c src/mac/pdcchs.h \
	src/mac/p5_cell.h src/mac/pdu.h \
	src/mac/requests.c src/mac/requests.h \
	src/mac/requests_downlink.c \
	src/mac/requests_uplink.c \
	src/mac/state.h
