/*
 * How another thread looks at the live cell. The slots' thread runs its errand in short steps, each
 * time just after a slot's requests have gone, and takes no lock and never waits.
 */
#pragma once

#include "io/slot_path.h"

/* Its owner embeds it beside the question and the room for the answer. */
struct errand {
	/* Runs in the slots' thread, for a few microseconds, until it returns true. */
	bool (*step)(struct errand *errand, struct slot_path *path);
};

struct errands;

/* `loop` runs the slots. NULL with errno set. */
struct errands *errands_create(struct event_base *loop, struct slot_path *path);
void errands_destroy(struct errands *errands);

/* For one other thread, which sleeps until the errand is done. False if it never will be. */
bool errands_run(struct errands *errands, struct errand *errand);

/* For the slots' thread, once it has left its loop: every errands_run() then fails. */
void errands_refuse(struct errands *errands);
