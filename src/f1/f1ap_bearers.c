#include "f1/f1ap_bearers.h"

#include "f1/f1ap_qos.h"

enum {
	MAX_DRB_ITEMS = 64,
	MAX_SRB_ID = 3,
	MAX_DRB_ID = 32,
	MAX_LCID = 32,
	MAX_TUNNELS = 2,
	MAX_ADDRESS_BITS = 160,
	RLC_MODES = 4,
};

/* Transport Layer Address, 9.3.2.3 */
static void address(struct per *per, struct f1ap_tunnel *tunnel)
{
	int64_t bits = per_extensible_integer(per, tunnel->address_bytes * INT64_C(8), 1,
					      MAX_ADDRESS_BITS);

	if (bits != 32 && bits != 128 && bits != MAX_ADDRESS_BITS) {
		per_fail(per, "a tunnel's address is neither IPv4 nor IPv6");
		return;
	}
	tunnel->address_bytes = (uint8_t)(bits / 8);
	per_align(per);
	for (uint32_t i = 0; i < tunnel->address_bytes; i++)
		tunnel->address[i] = (uint8_t)per_bits(per, tunnel->address[i], 8);
}

/* An item with UP Transport Layer Information, 9.3.2.1 */
static void tunnel_item(struct f1ap_codec *codec, struct f1ap_tunnel *tunnel)
{
	struct f1ap_sequence item = f1ap_sequence(codec, 0, 0);

	if (per_flag(&codec->per, false)) {
		f1ap_unknown_choice(codec, true);
	} else {
		struct f1ap_sequence gtp = f1ap_sequence(codec, 0, 0);

		address(&codec->per, tunnel);
		tunnel->teid = (uint32_t)per_bit_string(&codec->per, tunnel->teid, 32);
		f1ap_end_sequence(codec, gtp);
	}
	f1ap_end_sequence(codec, item);
}

/* A second tunnel is for PDCP duplication, which needs a second carrier. */
static void tunnels(struct f1ap_codec *codec, struct f1ap_tunnel *first)
{
	int64_t count = per_integer(&codec->per, 1, 1, MAX_TUNNELS);

	tunnel_item(codec, first);
	while (--count)
		tunnel_item(codec, &(struct f1ap_tunnel){0});
}

static void skip_ul_configuration(struct f1ap_codec *codec)
{
	struct f1ap_sequence sequence = f1ap_sequence(codec, 0, 0);

	per_extensible_index(&codec->per, 0, 3);
	f1ap_end_sequence(codec, sequence);
}

static void end_requested_drb(struct f1ap_codec *codec, struct f1ap_sequence sequence,
			      struct f1ap_drb *drb)
{
	if (sequence.has_extensions) {
		struct f1ap_ies extensions;

		f1ap_begin_extensions(&extensions, codec);
		if (f1ap_optional(&extensions, IE_DL_PDCP_SN_LENGTH, F1AP_IGNORE, true))
			drb->pdcp_sn_bits =
				per_extensible_index(&codec->per, drb->pdcp_sn_bits == 18, 2) ? 18
											      : 12;
		f1ap_end_ies(&extensions);
	}
	f1ap_end_additions(codec, sequence);
}

static void drb_to_set_up(struct f1ap_codec *codec, struct f1ap_drb *drb)
{
	struct f1ap_sequence sequence =
		f1ap_sequence(codec, f1ap_with_extensions(drb->pdcp_sn_bits, 2), 2);

	drb->id = (uint8_t)f1ap_number(codec, drb->id, 1, MAX_DRB_ID);
	f1ap_qos_information(codec, drb);
	tunnels(codec, &drb->tunnel);
	drb->rlc_mode = (enum f1ap_rlc_mode)f1ap_number(codec, drb->rlc_mode, 0, RLC_MODES - 1);
	if (f1ap_has(sequence, 0))
		skip_ul_configuration(codec);
	if (f1ap_has(sequence, 1))
		per_extensible_index(&codec->per, 0, 2); /* duplicationActivation */
	end_requested_drb(codec, sequence, drb);
}

static void drb_to_modify(struct f1ap_codec *codec, struct f1ap_drb *drb)
{
	struct f1ap_sequence sequence =
		f1ap_sequence(codec, drb->has_qos | f1ap_with_extensions(drb->pdcp_sn_bits, 2), 2);

	drb->id = (uint8_t)f1ap_number(codec, drb->id, 1, MAX_DRB_ID);
	if (f1ap_has(sequence, 0))
		f1ap_qos_information(codec, drb);
	tunnels(codec, &drb->tunnel);
	if (f1ap_has(sequence, 1))
		skip_ul_configuration(codec);
	end_requested_drb(codec, sequence, drb);
}

static void admitted_drb(struct f1ap_codec *codec, struct f1ap_drb *drb)
{
	struct f1ap_sequence sequence = f1ap_sequence(codec, drb->lcid != 0, 1);

	drb->id = (uint8_t)f1ap_number(codec, drb->id, 1, MAX_DRB_ID);
	if (f1ap_has(sequence, 0))
		drb->lcid = (uint8_t)f1ap_number(codec, drb->lcid, 1, MAX_LCID);
	tunnels(codec, &drb->tunnel);
	f1ap_end_sequence(codec, sequence);
}

static void full_drb_list(struct f1ap_ies *ies, struct f1ap_list_type type, struct f1ap_drbs *drbs,
			  void (*item)(struct f1ap_codec *codec, struct f1ap_drb *drb))
{
	struct f1ap_bounds bounds = {MAX_DRB_ITEMS, F1AP_MAX_DRBS};
	struct f1ap_list list = f1ap_optional_list(ies, type, bounds, drbs->count);

	while (f1ap_next_item(&list))
		item(ies->codec, &drbs->items[list.count - 1]);
	drbs->count = list.count;
}

void f1ap_drbs_to_set_up(struct f1ap_ies *ies, struct f1ap_list_type type, struct f1ap_drbs *drbs)
{
	full_drb_list(ies, type, drbs, drb_to_set_up);
}

void f1ap_drbs_to_modify(struct f1ap_ies *ies, struct f1ap_list_type type, struct f1ap_drbs *drbs)
{
	full_drb_list(ies, type, drbs, drb_to_modify);
}

void f1ap_admitted_drbs(struct f1ap_ies *ies, struct f1ap_list_type type, struct f1ap_drbs *drbs)
{
	full_drb_list(ies, type, drbs, admitted_drb);
}

static void bearer_item(struct f1ap_codec *codec, enum f1ap_item item, bool is_srb,
			struct f1ap_bearer *bearer)
{
	bool has_optional = item == F1AP_WITH_DUPLICATION || item == F1AP_WITH_CAUSE;
	struct f1ap_sequence sequence =
		f1ap_sequence(codec, item == F1AP_WITH_CAUSE && bearer->cause, has_optional);

	bearer->id = (uint8_t)(is_srb ? f1ap_number(codec, bearer->id, 0, MAX_SRB_ID)
				      : f1ap_number(codec, bearer->id, 1, MAX_DRB_ID));
	if (item == F1AP_WITH_LCID)
		bearer->lcid = (uint8_t)f1ap_number(codec, bearer->lcid, 1, MAX_LCID);
	else if (item == F1AP_WITH_CAUSE && f1ap_has(sequence, 0))
		f1ap_cause(codec, &bearer->cause);
	else if (item == F1AP_WITH_DUPLICATION && f1ap_has(sequence, 0))
		per_extensible_index(&codec->per, 0, 1);
	f1ap_end_sequence(codec, sequence);
}

static void bearer_items(struct f1ap_list list, enum f1ap_item item, bool is_srb,
			 struct f1ap_bearers *bearers)
{
	while (f1ap_next_item(&list))
		bearer_item(list.codec, item, is_srb, &bearers->items[list.count - 1]);
	bearers->count = list.count;
}

void f1ap_srb_list(struct f1ap_ies *ies, struct f1ap_list_type type, enum f1ap_item item,
		   struct f1ap_bearers *srbs)
{
	struct f1ap_bounds bounds = {F1AP_MAX_SRBS, F1AP_MAX_SRBS};

	bearer_items(f1ap_optional_list(ies, type, bounds, srbs->count), item, true, srbs);
}

void f1ap_drb_list(struct f1ap_ies *ies, struct f1ap_list_type type, enum f1ap_item item,
		   struct f1ap_bearers *drbs)
{
	struct f1ap_bounds bounds = {MAX_DRB_ITEMS, F1AP_MAX_DRBS};

	bearer_items(f1ap_optional_list(ies, type, bounds, drbs->count), item, false, drbs);
}
