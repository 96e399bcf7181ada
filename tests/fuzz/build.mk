# Builds the libFuzzer program for scripts/fuzz, which sets SOURCE and OPTIMIZE. It does without
# configure, which would take as long as a brief search, and leaves out what no target reaches.

CC = clang
PACKAGES = libevent_core libevent_extra yaml-0.1 libsctp jansson libsystemd libdeflate libpcap

files = $(wildcard $(addprefix $(SOURCE)/,$1))
CALCULATOR = $(addprefix src/apps/nrschedctl/,calc.c csv.c kind*.c value.c)
UNREACHED := $(call files,src/sim/*.c src/apps/nrschedd/main.c tests/fuzz/replay.c)
SOURCES := $(filter-out $(UNREACHED),$(call files,src/*/*.c src/io/*/*.c src/sched/*/*.c \
	src/rrc/*/*.c src/sim/traffic/*.c src/apps/nrschedd/*.c $(CALCULATOR) \
	tests/f1/samples.c tests/fuzz/*.c))
OBJECTS := $(SOURCES:$(SOURCE)/%.c=objects/%.o)

CPPFLAGS := -D_GNU_SOURCE -DPACKAGE_VERSION='"0"' -I$(SOURCE)/src -I$(SOURCE)/tests \
	$(foreach name,aligned_alloc calloc free,-D$(name)=recycle_$(name)) \
	$(shell pkg-config --cflags $(PACKAGES))
CFLAGS = -std=c11 $(OPTIMIZE) -gline-tables-only -fsanitize=fuzzer,address,undefined \
	-fno-sanitize-recover=all

# Tracing comparisons helps a search through a parser. Elsewhere it only costs time.
$(foreach layer,src/method src/rrm src/sched src/stats tests,objects/$(layer)/%.o): \
	CFLAGS += -fno-sanitize-coverage=trace-cmp

fuzzer: $(OBJECTS)
	$(CC) $(CFLAGS) -o $@ $^ $(shell pkg-config --libs $(PACKAGES)) -lm

objects/%.o: $(SOURCE)/%.c
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

-include $(OBJECTS:.o=.d)
