# Builds the libFuzzer program for scripts/fuzz. It does without configure, which would take as
# long as a short search, and compiles only the layers that the targets reach.

CC = clang
PACKAGES = libevent_core yaml-0.1 jansson libdeflate
LAYERS = util nr method bearer config plan fapi sched mac
FILES = $(LAYERS:%=src/%/*.c) src/stats/stats.c src/stats/histogram.c \
	src/ctl/calc.c src/ctl/csv.c src/ctl/kind*.c src/ctl/value.c tests/fuzz/*.c
SOURCES := $(filter-out %/replay.c,$(wildcard $(FILES:%=$(SOURCE)/%)))
OBJECTS := $(SOURCES:$(SOURCE)/%.c=objects/%.o)

CPPFLAGS := -D_GNU_SOURCE -DPACKAGE_VERSION='"0"' -I$(SOURCE)/src -I$(SOURCE)/tests \
	$(foreach name,aligned_alloc calloc free,-D$(name)=recycle_$(name)) \
	$(shell pkg-config --cflags $(PACKAGES))
CFLAGS = -std=c11 -O1 -gline-tables-only -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all

fuzzer: $(OBJECTS)
	$(CC) $(CFLAGS) -o $@ $^ $(shell pkg-config --libs $(PACKAGES)) -lm

objects/%.o: $(SOURCE)/%.c
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

-include $(OBJECTS:.o=.d)
