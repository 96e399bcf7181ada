#include "rrc/message.h"

#include "rrc/fields.h"

enum {
	LAST_DRB_ID = 32,
	CAUSE_MT_ACCESS = 2,
	CAUSE_MO_SIGNALLING = 3,
};

static void code_container(struct per *per, struct rrc_message *message)
{
	if (per_reads(per))
		message->container_size = (uint16_t)per_read_octet_string(
			per, message->container, sizeof(message->container));
	else
		per_write_octet_string(per, message->container, message->container_size);
}

/* The identity that a writer takes from the mask, or that a reader adds to it. */
static uint32_t code_identity(struct per *per, uint64_t *rest, uint32_t last)
{
	uint32_t id = (uint32_t)per_integer(per, *rest ? lowest_bit(*rest) : 0, 1, last);

	*rest ^= UINT64_C(1) << id;
	return id;
}

static void code_srb(struct per *per, uint64_t *rest)
{
	rrc_preamble(per, ".000");
	code_identity(per, rest, 3);
}

static void code_drb(struct per *per, uint64_t *rest)
{
	uint32_t id = *rest ? lowest_bit(*rest) : 0;

	rrc_preamble(per, ".1001");
	rrc_fixed_index(per, 1, 2); /* sdap-Config */
	rrc_preamble(per, ".10");
	per_index(per, id, 256);   /* pdu-Session */
	rrc_fixed_bits(per, 7, 3); /* no header either way, and the default DRB */
	rrc_fixed_index(per, 0, 64);
	per_index(per, 1, 64); /* its one QFI */
	code_identity(per, rest, LAST_DRB_ID);
	rrc_preamble(per, ".100"); /* PDCP-Config */
	rrc_preamble(per, "111000");
	rrc_fixed_index(per, 15, 16); /* discardTimer: infinity */
	rrc_fixed_bits(per, 3, 2);    /* SNs of 18 bits */
	rrc_fixed_bits(per, 0, 3);    /* headerCompression: notUsed */
}

static void code_released_drb(struct per *per, uint64_t *rest)
{
	code_identity(per, rest, LAST_DRB_ID);
}

static void code_list(struct per *per, uint64_t *ids, uint32_t most,
		      void (*code_item)(struct per *per, uint64_t *rest))
{
	uint64_t rest = *ids;

	for (int64_t count = per_integer(per, count_bits(*ids), 1, most); count > 0; count--)
		code_item(per, &rest);
	*ids ^= rest;
}

static void code_radio_bearers(struct per *per, struct rrc_radio_bearers *bearers)
{
	bool adds_srbs, adds_drbs, releases_drbs;

	rrc_preamble(per, ".");
	adds_srbs = per_flag(per, bearers->added_srbs);
	rrc_preamble(per, "0");
	adds_drbs = per_flag(per, bearers->added_drbs);
	releases_drbs = per_flag(per, bearers->released_drbs);
	rrc_preamble(per, "0");
	if (adds_srbs)
		code_list(per, &bearers->added_srbs, 2, code_srb);
	if (adds_drbs)
		code_list(per, &bearers->added_drbs, RRC_MAX_DRBS, code_drb);
	if (releases_drbs)
		code_list(per, &bearers->released_drbs, RRC_MAX_DRBS, code_released_drb);
}

/* How most messages start: their transaction, and the first of their critical extensions. */
static void code_head(struct per *per, struct rrc_message *message, const char *preamble)
{
	RRC_NUMBER(per, message->transaction, 0, 3);
	rrc_fixed_index(per, 0, 2);
	rrc_preamble(per, preamble);
}

static void code_setup_request(struct per *per, struct rrc_message *message)
{
	uint32_t cause = message->answers_paging ? CAUSE_MT_ACCESS : CAUSE_MO_SIGNALLING;

	per_index(per, 1, 2); /* randomValue */
	message->ue_identity = per_bit_string(per, message->ue_identity, 39);
	message->answers_paging = per_index(per, cause, 16) == CAUSE_MT_ACCESS;
	per_bits(per, 0, 1);
}

static void code_reject(struct per *per, struct rrc_message *message)
{
	rrc_fixed_index(per, 0, 2);
	rrc_preamble(per, "100");
	RRC_NUMBER(per, message->wait_s, 1, 16);
}

static void code_setup(struct per *per, struct rrc_message *message)
{
	code_head(per, message, "00");
	code_radio_bearers(per, &message->bearers);
	code_container(per, message);
}

static void code_setup_complete(struct per *per, struct rrc_message *message)
{
	code_head(per, message, "000000");
	per_integer(per, 1, 1, 12); /* selectedPLMN-Identity */
	code_container(per, message);
}

static void code_capability_enquiry(struct per *per, struct rrc_message *message)
{
	code_head(per, message, "00");
	rrc_fixed_index(per, 0, 8); /* one request */
	rrc_preamble(per, ".0");
	rrc_fixed_bits(per, 0, 3); /* rat-Type: nr */
}

/* The container list is a field here, not a string, so its length comes from walking it. */
static void copy_container_list(struct per *from, struct per *to)
{
	for (uint32_t count = per_index(to, per_index(from, 0, 9), 9); count > 0; count--) {
		per_extensible_index(to, per_extensible_index(from, 0, 4), 4);
		for (size_t size = per_length(to, per_length(from, 0)); size > 0; size--)
			per_bits(to, per_bits(from, 0, 8), 8);
	}
}

static void code_capability_information(struct per *per, struct rrc_message *message)
{
	struct per list;

	code_head(per, message, "100");
	if (per_reads(per)) {
		list = per_writer(PER_UNALIGNED, message->container, sizeof(message->container));
		copy_container_list(per, &list);
		message->container_size = (uint16_t)per_finish(&list);
	} else {
		list = per_reader(PER_UNALIGNED, message->container, message->container_size);
		copy_container_list(&list, per);
	}
	per_fail(per, list.fault);
}

static void code_reconfiguration(struct per *per, struct rrc_message *message)
{
	code_head(per, message, "10001");
	code_radio_bearers(per, &message->bearers);
	rrc_preamble(per, "10000000");
	code_container(per, message);
}

static void code_bare(struct per *per, struct rrc_message *message)
{
	code_head(per, message, message->type == RRC_RELEASE ? "000000" : "00");
}

static const struct {
	enum rrc_channel channel;
	uint8_t choice; /* in c1 */
	void (*code)(struct per *per, struct rrc_message *message);
} types[] = {
	[RRC_SETUP_REQUEST] = {RRC_UL_CCCH, 0, code_setup_request},
	[RRC_REJECT] = {RRC_DL_CCCH, 0, code_reject},
	[RRC_SETUP] = {RRC_DL_CCCH, 1, code_setup},
	[RRC_SETUP_COMPLETE] = {RRC_UL_DCCH, 2, code_setup_complete},
	[RRC_CAPABILITY_ENQUIRY] = {RRC_DL_DCCH, 6, code_capability_enquiry},
	[RRC_CAPABILITY_INFORMATION] = {RRC_UL_DCCH, 9, code_capability_information},
	[RRC_RECONFIGURATION] = {RRC_DL_DCCH, 0, code_reconfiguration},
	[RRC_RECONFIGURATION_COMPLETE] = {RRC_UL_DCCH, 1, code_bare},
	[RRC_RELEASE] = {RRC_DL_DCCH, 2, code_bare},
};

static uint32_t code_choice(struct per *per, enum rrc_channel channel, uint32_t choice)
{
	rrc_fixed_index(per, 0, 2); /* c1 */
	return per_index(per, choice, channel == RRC_UL_CCCH || channel == RRC_DL_CCCH ? 4 : 16);
}

size_t rrc_write_message(const struct rrc_message *message, uint8_t *bytes, size_t capacity)
{
	struct per per = per_writer(PER_UNALIGNED, bytes, capacity);
	struct rrc_message fields = *message;

	code_choice(&per, types[message->type].channel, types[message->type].choice);
	types[message->type].code(&per, &fields);
	return per_finish(&per);
}

const char *rrc_read_message(enum rrc_channel channel, const uint8_t *bytes, size_t size,
			     struct rrc_message *message)
{
	struct per per = per_reader(PER_UNALIGNED, bytes, size);
	uint32_t choice = code_choice(&per, channel, 0);

	for (size_t type = 0; type < COUNT_OF(types); type++) {
		if (types[type].channel == channel && types[type].choice == choice) {
			*message = (struct rrc_message){.type = (enum rrc_message_type)type};
			types[type].code(&per, message);
			return per.fault;
		}
	}
	return "it is a message that we do not read";
}

static void code_paging(struct per *per, struct rrc_paging *paging)
{
	rrc_fixed_bits(per, 0, 2); /* c1, paging */
	rrc_preamble(per, "100");
	RRC_NUMBER(per, paging->count, 1, RRC_MAX_PAGING_RECORDS);
	for (struct rrc_paging_record *record = paging->records;
	     record < paging->records + paging->count; record++) {
		rrc_preamble(per, ".");
		record->is_non_3gpp = per_flag(per, record->is_non_3gpp);
		rrc_preamble(per, ".");
		record->is_i_rnti = per_flag(per, record->is_i_rnti);
		record->identity =
			per_bit_string(per, record->identity, record->is_i_rnti ? 40 : 48);
	}
}

size_t rrc_write_paging(const struct rrc_paging *paging, uint8_t *bytes, size_t capacity)
{
	struct per per = per_writer(PER_UNALIGNED, bytes, capacity);
	struct rrc_paging fields = *paging;

	code_paging(&per, &fields);
	return per_finish(&per);
}

const char *rrc_read_paging(const uint8_t *bytes, size_t size, struct rrc_paging *paging)
{
	struct per per = per_reader(PER_UNALIGNED, bytes, size);

	*paging = (struct rrc_paging){0};
	code_paging(&per, paging);
	return per.fault;
}
