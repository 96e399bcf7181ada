libnrsched_a_SOURCES += \
	src/fapi/crc.c src/fapi/crc.h \
	src/fapi/dialect.h \
	src/fapi/p5.c src/fapi/p5.h \
	src/fapi/p5_cell.c src/fapi/p5_cell.h \
	src/fapi/p5_precoders.c src/fapi/p5_precoders.h \
	src/fapi/p7.c src/fapi/p7.h \
	src/fapi/p7_codec.c src/fapi/p7_codec.h \
	src/fapi/p7_endpoint.c src/fapi/p7_endpoint.h \
	src/fapi/p7_indications.c \
	src/fapi/p7_tti.c \
	src/fapi/p7_tx_data.c \
	src/fapi/p7_vendor.c \
	src/fapi/pnf.c src/fapi/pnf.h \
	src/fapi/reassembly.c src/fapi/reassembly.h \
	src/fapi/vnf.c src/fapi/vnf.h \
	src/fapi/wire.h \
	src/fapi/words.c src/fapi/words.h

libtests_a_SOURCES += tests/support/recording.c tests/support/recording.h

check_PROGRAMS += \
	tests/fapi/p5 tests/fapi/p7_codec tests/fapi/p7_recording tests/fapi/p7_segments \
	tests/fapi/vectors
