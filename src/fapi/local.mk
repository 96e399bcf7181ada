libnrsched_a_SOURCES += \
	src/fapi/dialect.h \
	src/fapi/p7.c src/fapi/p7.h \
	src/fapi/p7_codec.c src/fapi/p7_codec.h \
	src/fapi/p7_endpoint.c src/fapi/p7_endpoint.h \
	src/fapi/p7_indications.c \
	src/fapi/p7_tti.c \
	src/fapi/p7_tx_data.c \
	src/fapi/reassembly.c src/fapi/reassembly.h \
	src/fapi/wire.h

libtests_a_SOURCES += tests/support/recording.c tests/support/recording.h

check_PROGRAMS += tests/fapi/p7_recording
