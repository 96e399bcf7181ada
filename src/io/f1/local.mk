libnrsched_a_SOURCES += \
	src/io/f1/association.c src/io/f1/association.h \
	src/io/f1/f1c.c src/io/f1/f1c.h \
	src/io/f1/f1u.c src/io/f1/f1u.h
