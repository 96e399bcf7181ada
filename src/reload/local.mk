libnrsched_a_SOURCES += \
	src/reload/reload.c src/reload/reload.h \
	src/reload/revision.c src/reload/revision.h \
	src/reload/signalled.c src/reload/signalled.h

check_PROGRAMS += \
	tests/reload/cell
