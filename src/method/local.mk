libnrsched_a_SOURCES += \
	src/method/dch.c src/method/dch.h \
	src/method/layout.h
