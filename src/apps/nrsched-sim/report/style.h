/* The look of the page. */
#pragma once

#include <stdio.h>

void style_write(FILE *file);
