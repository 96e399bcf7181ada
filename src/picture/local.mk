libnrsched_a_SOURCES += \
	src/picture/picture.c src/picture/picture.h \
	src/picture/recorder.c src/picture/recorder.h \
	src/picture/svg.c \
	src/picture/terminal.c

dist_doc_DATA = man/grid.svg

check_PROGRAMS += tests/picture/picture
