/* The CRC-32 of zlib. */
#pragma once

#include "util/base.h"

/* Goes on from `crc`, which is 0 at the start. */
uint32_t crc_add(uint32_t crc, const uint8_t *bytes, size_t size);
