/* What the PHY and the UEs have been told of a cell, and so cannot change while it runs. */
#pragma once

#include "config/phrase.h"

/* Whether that differs for the groups of `old`, which `new` has too. `what` then names it. */
bool told_differs(const struct config *old, const struct config *new, struct phrase *what);
