libnrsched_a_SOURCES += \
	src/fapi/p7.c src/fapi/p7.h \
	src/fapi/p7_endpoint.h
