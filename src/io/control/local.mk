libnrsched_a_SOURCES += src/io/control/client.c src/io/control/client.h

check_PROGRAMS += tests/io/control/client
