#include "config/f1.h"

#include <arpa/inet.h>
#include <string.h>

#include "config/declare.h"
#include "config/phrase.h"

enum {
	F1C_PORT = 38472,
	GTPU_PORT = 2152,
	FIRST_OPERATOR_5QI = 128, /* TS 23.501 5.7.4 */
	BUILT_IN_SERVICES = 2,
	SETUP_BYTES = 320, /* the room for an RRCSetup in Msg4 */
};

#define BITS(count) .read = f1_read_identity, .max = (double)((UINT64_C(1) << (count)) - 1)

/* Peers' files write identities in bare hexadecimal: with leading zeros, or an SD's six digits. */
bool f1_read_identity(const struct reading *reading)
{
	const char *text = reading->node->text;
	size_t digits = strspn(text, "0123456789abcdefABCDEF"), zeros = strspn(text, "0");
	bool looks_hex = !text[digits] && (zeros || (reading->key->is_hex && digits == 6));

	if (looks_hex && (digits > zeros + 1 || text[zeros] > '9'))
		return reading_fail(reading,
				    "%.32s looks hexadecimal; if so write 0x%.32s, and if not, "
				    "convert it to that form",
				    text, text);
	return value_integer(reading);
}

/* An address, whose port is the key's `min` unless it is given. */
static bool read_endpoint(const struct reading *reading)
{
	struct phrase text = phrase_of("%.64s:%.0f", reading->node->text, reading->key->min);
	struct node node = *reading->node;
	struct reading with_port = *reading;
	struct sockaddr_in address;

	node.text = strchr(node.text, ':') ? node.text : text.text;
	with_port.node = &node;
	if (!value_address(&with_port))
		return false;
	memcpy(&address, reading->field, sizeof(address));
	return address.sin_addr.s_addr != htonl(INADDR_ANY) ||
	       reading_fail(reading, "F1 names its ends to each other; give one address, as in %s",
			    reading->key->fallback);
}

static uint16_t decimal(const char *digits, size_t count)
{
	uint32_t value = 0;

	for (size_t i = 0; i < count; i++)
		value = 10 * value + (uint32_t)(digits[i] - '0');
	return (uint16_t)value;
}

static bool read_plmn(const struct reading *reading)
{
	const char *text = reading->node->text;
	size_t digits = strspn(text, "0123456789");
	struct plmn *plmn = (struct plmn *)reading->field;

	if (text[digits] || digits < 5 || digits > 6)
		return reading_fail(reading,
				    "\"%.64s\" is not a PLMN; write the MCC's 3 digits and the "
				    "MNC's 2 or 3, as in \"00101\"",
				    text);
	plmn->mcc = decimal(text, 3);
	plmn->mnc = decimal(text + 3, digits - 3);
	plmn->mnc_digits = (uint8_t)(digits - 3);
	return true;
}

static bool read_even_dbm(const struct reading *reading)
{
	return value_integer(reading) &&
	       (*(const int16_t *)reading->field % 2 == 0 ||
		reading_fail(reading, "SIB1 gives this in steps of 2 dB; use an even number"));
}

#define EVEN_DBM(low, high) .read = read_even_dbm, .min = (low), .max = (high)

static const struct key power_keys[] = {
	{"preamble_dbm", "-96", AT(rrc_power, preamble_dbm), EVEN_DBM(-202, -60)},
	{"pusch_dbm", "-90", AT(rrc_power, pusch_dbm), EVEN_DBM(-202, 24)},
	{"pucch_dbm", "-90", AT(rrc_power, pucch_dbm), EVEN_DBM(-202, 24)},
	{"ue_max_dbm", "23", AT(rrc_power, ue_max_dbm), INTEGER(-30, 33)},
	{0},
};

const struct key f1_keys[] = {
	{"cu", "127.0.0.3", AT(config, process.f1.cu), .read = read_endpoint, .min = F1C_PORT},
	{"address", "127.0.0.4", AT(config, process.f1.address), .read = read_endpoint,
	 .min = GTPU_PORT},
	{"transport", "auto", AT(config, process.f1.transport), CHOICE("auto", "sctp", "tcp")},
	{"du_id", "1", AT(config, cell.f1.du_id), BITS(36)},
	{"cell_id", "1", AT(config, cell.f1.identity.cell_id), BITS(36)},
	{"plmn", "00101", AT(config, cell.f1.identity.plmn), .read = read_plmn},
	{"tac", "1", AT(config, cell.f1.identity.tac), BITS(24)},
	{"max_ues", "64", AT(config, cell.f1.max_ues), INTEGER(1, CONFIG_MAX_UES)},
	{"grant_free_ues", "12", AT(config, cell.f1.grant_free_ues), INTEGER(0, CONFIG_MAX_UES)},
	{"ue_features", "all", AT(config, cell.f1.ue_features), .read = value_ue_features},
	{"guaranteed_share", "0.5", AT(config, cell.f1.guaranteed_share), NUMBER(0, 4)},
	{"silence_ms", "2000", AT(config, cell.f1.silence_ms), INTEGER(0, 3600000)},
	{"drx", AT(config, cell.f1.drx), SECTION(drx_keys)},
	{"power", AT(config, cell.f1.power), SECTION(power_keys)},
	{0},
};

static bool read_5qi(const struct reading *list, const struct node *node)
{
	struct service_config *service =
		(struct service_config *)(list->field - offsetof(struct service_config, five_qis));
	struct reading item = *list;

	if (service->five_qi_count == CONFIG_MAX_5QIS)
		return reading_fail(list, "these are too many; list at most %d", CONFIG_MAX_5QIS);
	item.node = node;
	item.field = &service->five_qis[service->five_qi_count++];
	item.field_size = sizeof(*service->five_qis);
	return value_integer(&item);
}

bool f1_read_5qis(const struct reading *reading)
{
	if (reading->node->kind != NODE_LIST)
		return read_5qi(reading, reading->node);
	FOR_EACH_CHILD(node, reading->node) {
		if (!read_5qi(reading, node))
			return false;
	}
	return true;
}

/* A service that lists no 5QI gets the first free one of those that an operator may define. */
static bool settle_5qis(struct document *document, struct cell_config *config)
{
	struct service_config *end = config->services + config->service_count;
	const struct service_config *owners[UINT8_MAX + 1] = {0};
	uint32_t next = FIRST_OPERATOR_5QI;

	for (const struct service_config *service = config->services; service < end; service++)
		for (size_t i = 0; i < service->five_qi_count; i++) {
			uint8_t five_qi = service->five_qis[i];

			if (owners[five_qi])
				return document_blame(
					document, phrase_of("services.%s.5qi", service->name).text,
					"%u is listed under %s already; give it one service",
					five_qi, owners[five_qi]->name);
			owners[five_qi] = service;
		}
	for (struct service_config *service = config->services; service < end; service++) {
		while (next < UINT8_MAX && owners[next])
			next++;
		if (!service->five_qi_count && next < UINT8_MAX)
			service->five_qis[service->five_qi_count++] = (uint8_t)next++;
	}
	return true;
}

static bool check_snssais(struct document *document, const struct cell_config *config)
{
	for (const struct slice_config *slice = config->slices;
	     slice < config->slices + config->slice_count; slice++) {
		struct phrase path = phrase_of("slices.%s", slice->name);

		if (!slice->snssai.sst && slice->snssai.sd != CONFIG_NO_SD)
			return document_blame(document, path.text, "has an sd alone; add its sst");
		for (const struct slice_config *other = config->slices; other < slice; other++)
			if (slice->snssai.sst && other->snssai.sst == slice->snssai.sst &&
			    other->snssai.sd == slice->snssai.sd)
				return document_blame(document, path.text,
						      "%s has this S-NSSAI too; change sst or sd",
						      other->name);
	}
	return true;
}

/*
 * SRBs come before every service of a file. A lost TB delays an attach, and their TBs are small, so
 * they get a low error rate.
 */
static const struct service_config built_in[BUILT_IN_SERVICES] = {
	{"signalling", &mcs_tables[MCS_QAM64], .bler_target = 0.01, .priority = 0, .queue_kib = 64},
	{"standard", &mcs_tables[MCS_QAM256], .bler_target = 0.1, .priority = 9, .queue_kib = 1024},
};

static bool add_built_in_services(struct document *document, struct cell_config *config)
{
	if (config->service_count + BUILT_IN_SERVICES > CONFIG_MAX_SERVICES)
		return document_blame(document, "services",
				      "a DU adds %d of its own; use at most %d", BUILT_IN_SERVICES,
				      CONFIG_MAX_SERVICES - BUILT_IN_SERVICES);
	config->f1.signalling_service = config->service_count;
	config->f1.standard_service = config->service_count + 1;
	for (size_t i = 0; i < BUILT_IN_SERVICES; i++) {
		struct service_config *service = &config->services[config->service_count++];
		struct phrase path = phrase_of("services.%s", built_in[i].name);

		if (document_find(document, path.text))
			return document_blame(document, path.text,
					      "that name is built into a DU; choose another");
		*service = built_in[i];
		service->sizes = config->services[0].sizes; /* the nr profile has one rule */
		service->mcs = CONFIG_AUTO;
		service->rlc = RLC_AM;
	}
	return true;
}

static bool check_service(struct document *document, const struct service_config *service)
{
	struct phrase path = phrase_of("services.%s", service->name);

	if (!service->grant_free)
		return true;
	if (service->grant_type == 1)
		return document_blame(document, phrase_of("%s.grant_type", path.text).text,
				      "type 1 is planned for a file's own UEs; use 2 with f1");
	return (service->expected.bytes && service->expected.per_second > 0) ||
	       document_blame(document, phrase_of("%s.grant_free", path.text).text,
			      "a DU sizes the grants before it knows a UE; add packet_bytes and "
			      "packets_per_second");
}

static bool is_absent(struct document *document, const char *path, const char *cause)
{
	const struct node *node = document_find(document, path);

	return !node || node->kind == NODE_NULL ||
	       document_blame(document, path, "with f1, %s", cause);
}

/* No capability tells the cell that a UE lacks one of these. */
static bool lacks_unreported(const struct cell_config *config, struct feature_set features)
{
	struct feature_set used = feature_common(config->f1.ue_features, config->phy.features);

	for (enum feature feature = FEATURE_FIRST_MANDATORY; feature < FEATURE_COUNT; feature++)
		if (!feature_capability(feature) && feature_in(used, feature) &&
		    !feature_in(features, feature))
			return true;
	return false;
}

static bool settle_group(struct document *document, struct cell_config *config, size_t index)
{
	static const char *const planned[][2] = {
		{"radio", "the DU plans each UE's radio configuration; leave this out"},
		{"drx", "DRX is the cell's choice; move this to f1.drx"},
		{"silence_ms", "this is the cell's choice; move it to f1.silence_ms"},
		{"standing_grant_bytes", "UEs ask for their grants; leave this out"},
	};
	struct ue_class_config *group = &config->ue_classes[index];

	for (size_t i = 0; i < COUNT_OF(planned); i++)
		if (!is_absent(document, phrase_of("ues.%zu.%s", index, planned[i][0]).text,
			       planned[i][1]))
			return false;
	if (group->attach == ATTACH_STATIC &&
	    !is_absent(document, phrase_of("ues.%zu.attach", index).text,
		       "every UE arrives by random access; leave this out"))
		return false;
	group->attach = ATTACH_RANDOM_ACCESS;
	return !lacks_unreported(config, group->features) ||
	       document_blame(document, phrase_of("ues.%zu.features", index).text,
			      "an oai UE lacks more than its capabilities can say; set "
			      "f1.ue_features to oai");
}

static bool check_cell(struct document *document, const struct cell_config *config)
{
	const struct drx_config *drx = &config->f1.drx;

	if (config->profile != PROFILE_NR)
		return document_blame(document, "profile",
				      "RRC cannot signal the extended profile; use nr with f1");
	if (config->scheduler.table_way != TABLE_WAY_AUTO)
		return document_blame(document, "scheduler.table_signal",
				      "with f1, each UE's capabilities decide this; use auto");
	if (drx->cycle_ms && drx->on_ms >= drx->cycle_ms)
		return document_blame(document, "f1.drx.on_ms",
				      "%u ms leave no sleep in a cycle of %u; shorten it",
				      drx->on_ms, drx->cycle_ms);
	return is_absent(document, "common.sib1", "the DU writes SIB1; leave this out") &&
	       is_absent(document, "common.setup", "the CU writes RRCSetup; leave this out");
}

bool f1_settle(struct document *document, struct config *config)
{
	struct cell_config *cell = &config->cell;
	const struct node *section = document_find(document, "f1");

	cell->f1.enabled = section && section->kind != NODE_NULL;
	if (!cell->f1.enabled)
		return true;
	for (size_t i = 0; i < cell->service_count; i++)
		if (!check_service(document, &cell->services[i]))
			return false;
	for (size_t i = 0; i < cell->ue_class_count; i++)
		if (!settle_group(document, cell, i))
			return false;
	cell->common.sib1.size = RRC_SIB1_MAX_BYTES;
	cell->common.setup.size = SETUP_BYTES;
	return check_cell(document, cell) && settle_5qis(document, cell) &&
	       check_snssais(document, cell) && add_built_in_services(document, cell);
}
