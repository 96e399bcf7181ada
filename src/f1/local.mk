libnrsched_a_SOURCES += \
	src/f1/f1ap.h \
	src/f1/gtpu.h \
	src/f1/nr_u.h
