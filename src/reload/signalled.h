/* What was signalled to the PHY and the UEs, and so cannot change while the cell runs. */
#pragma once

#include "config/phrase.h"

/* Whether that differs for the UE classes of `old`, which `new` has too. `what` then names it. */
bool signalled_differs(const struct config *old, const struct config *new, struct phrase *what);
