/* libevent passes its callbacks more than most of them need. */
#pragma once

#define UNUSED __attribute__((unused))
