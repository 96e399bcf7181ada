libnrsched_a_SOURCES += \
	src/io/slot_path/oai.c src/io/slot_path/oai.h \
	src/io/slot_path/pace.c src/io/slot_path/pace.h \
	src/io/slot_path/slot_path.c src/io/slot_path/slot_path.h

check_PROGRAMS += tests/io/slot_path/oai tests/io/slot_path/pace
