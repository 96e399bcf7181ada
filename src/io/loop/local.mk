libnrsched_a_SOURCES += \
	src/io/loop/alarm.c src/io/loop/alarm.h \
	src/io/loop/callback.h \
	src/io/loop/clock.h \
	src/io/loop/log_limiter.c src/io/loop/log_limiter.h
