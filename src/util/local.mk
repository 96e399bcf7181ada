libnrsched_a_SOURCES += \
	src/util/base.h \
	src/util/heap.c src/util/heap.h \
	src/util/log.c src/util/log.h \
	src/util/options.c src/util/options.h \
	src/util/per.c src/util/per.h \
	src/util/rng.h \
	src/util/slab.c src/util/slab.h \
	src/util/text.c src/util/text.h

check_PROGRAMS += tests/util/heap tests/util/per tests/util/text
