libnrsched_a_SOURCES += \
	src/sim/link/area.h \
	src/sim/link/beam_gains.c src/sim/link/beam_gains.h \
	src/sim/link/decoder.c src/sim/link/decoder.h \
	src/sim/link/fading.c src/sim/link/fading.h \
	src/sim/link/footprint.c src/sim/link/footprint.h \
	src/sim/link/information.c src/sim/link/information.h \
	src/sim/link/soft_buffer.c src/sim/link/soft_buffer.h \
	src/sim/link/tdl.c src/sim/link/tdl.h \
	src/sim/link/word_model.c src/sim/link/word_model.h \
	src/sim/link/word_strength.c src/sim/link/word_strength.h \
	src/sim/link/word_sweep.c src/sim/link/word_sweep.h

check_PROGRAMS += \
	tests/sim/link/link \
	tests/sim/link/word_bits
