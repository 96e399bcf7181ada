libnrsched_a_SOURCES += \
	src/io/picture/picture.c src/io/picture/picture.h \
	src/io/picture/recorder.c src/io/picture/recorder.h \
	src/io/picture/svg.c \
	src/io/picture/terminal.c

dist_doc_DATA = man/grid.svg

check_PROGRAMS += tests/io/picture/picture
