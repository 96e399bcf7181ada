#include "f1/samples.h"

#define PLMN \
	{ \
		310, 410, 3 \
	}
#define CGI \
	{ \
		PLMN, 0x123456789 \
	}
#define ZEROS(size) \
	{ \
		zeros, size \
	}

/* Zeros are the simplest value of each RRC type that F1AP contains. */
static const uint8_t zeros[9];

static const struct f1ap_drb voice = {
	.id = 2,
	.lcid = 5,
	.tunnel = {4, {127, 0, 0, 3}, 0xdeadbeef},
	.has_qos = true,
	.qos = {1, 20, 9, .is_gbr = true, 4000000000000, 128000, 64000, 32000},
	.snssai = {1, 0xabcdef},
	.qfi = 7,
	.rlc_mode = F1AP_RLC_UM,
	.pdcp_sn_bits = 12,
};

static const struct f1ap_drb control = {
	.id = 32,
	.tunnel = {16, {[15] = 1}, 1},
	.has_qos = true,
	.qos = {82, 19, 15, true, true, 20, 1, 4, true, 4, 3, 2, 1},
	.snssai = {2, F1AP_NO_SD},
	.qfi = 63,
	.rlc_mode = F1AP_RLC_AM,
	.pdcp_sn_bits = 18,
};

static const struct f1ap_message everything = {
	.transaction = 200,
	.cause = F1AP_CAUSE_RL_FAILURE_OTHERS,
	.diagnostics = {true, 5, F1AP_INITIATING, F1AP_REJECT, 1, {{999, F1AP_NOTIFY, true}}},
	.du_id = 0xfffffffff,
	.name = "north-1",
	.time_to_wait_s = 20,
	.has_served_cell = true,
	.served_cell = {{PLMN, 0x10203, 0x123456789},
			1007,
			2,
			{{1, F1AP_NO_SD}, {2, 5}},
			true,
			{422000, 1, 106, 0},
			{384000, 1, 52, 0},
			ZEROS(1),
			ZEROS(3),
			ZEROS(9)},
	.activate = {1, {{CGI, .has_pci = true, .pci = 7}}},
	.deactivate = {1, {{.cgi = {{1, 1, 2}, 9}}}},
	.cell_status = {2, {{CGI, .is_in_service = true}, {.cgi = CGI}}},
	.failed_cells = {1, {{CGI, .cause = F1AP_CAUSE_OM_INTERVENTION}}},
	.paging_cells = {1, {{.cgi = CGI}}},
	.reset_ues = {2, {{true, true, 1, 2}, {false, true, 0, 70000}}},
	.paging = {1023, false, 0xfedcba987654, 128},
	.has_cu_ue_id = true,
	.has_du_ue_id = true,
	.has_old_du_ue_id = true,
	.has_cgi = true,
	.cu_ue_id = 0xffffffff,
	.du_ue_id = 256,
	.old_du_ue_id = 3,
	.cgi = CGI,
	.c_rnti = 0x4601,
	.srb_id = 2,
	.rrc = ZEROS(6),
	.cell_group = ZEROS(2),
	.capabilities = ZEROS(1),
	.ul_ambr_bps = 1000000000,
	.wants_delivery_report = true,
	.wants_cell_group = true,
	.is_full_configuration = true,
	.delivery = {4095, 17},
	.transmission = F1AP_TRANSMISSION_RESTART,
	.reconfiguration = F1AP_RECONFIGURATION_COMPLETE,
	.srbs = {1, {{.id = 2, .lcid = 2}}},
	.released_srbs = {1, {{.id = 3}}},
	.released_drbs = {2, {{.id = 8}, {.id = 9}}},
	.failed_srbs = {1, {{.id = 3, .cause = F1AP_CAUSE_SEMANTIC_ERROR}}},
	.failed_drbs = {2, {{.id = 4, .cause = F1AP_CAUSE_NO_RADIO_RESOURCES}, {.id = 5}}},
	.unmodified_drbs = {1, {{.id = 6, .cause = F1AP_CAUSE_TRANSPORT_UNAVAILABLE}}},
};

struct f1ap_message *sample_f1ap(enum f1ap_type type)
{
	static struct f1ap_message message;

	message = everything;
	message.type = type;
	message.drbs = (struct f1ap_drbs){2, {voice, control}};
	message.modified_drbs = (struct f1ap_drbs){2, {voice, {.id = 1, .tunnel = voice.tunnel}}};
	return &message;
}
