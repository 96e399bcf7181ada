/* An F1AP message of each type, with every field that it can carry. */
#pragma once

#include "f1/f1ap.h"

/* It lasts until the next call. wireshark.py checks these values in tshark's decoding. */
struct f1ap_message *sample_f1ap(enum f1ap_type type);
