/* F1AP's description of a DRB's quality of service. */
#pragma once

#include "f1/f1ap_codec.h"

/* QoSInformation. It sets `has_qos`. */
void f1ap_qos_information(struct f1ap_codec *codec, struct f1ap_drb *drb);
