#include "apps/nrschedd/control.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "apps/nrschedd/ue_list.h"
#include "config/ranges.h"
#include "io/loop/callback.h"
#include "io/ue_json/ue_json.h"
#include "rrm/rrm.h"
#include "util/log.h"
#include "util/options.h"
#include "util/text.h"

static const char bad_rnti[] = "an RNTI is a number up to 65535, as in 17921 or 0x4601";

static struct control *control_of(struct server_spec *spec)
{
	return CONTAINER_OF(spec, struct control, spec);
}

static bool read_number(const char *text, size_t length, uint64_t most, uint64_t *value)
{
	char word[32];

	snprintf(word, sizeof(word), "%.*s", (int)length, text);
	return length < sizeof(word) && options_read_integer(word, value) && *value <= most;
}

static bool read_rnti(const char *text, size_t length, uint16_t *rnti)
{
	uint64_t value;

	if (!read_number(text, length, UINT16_MAX, &value))
		return false;
	*rnti = (uint16_t)value;
	return true;
}

/* Returns NULL, or why there is no such UE. */
static const char *find_ue(const struct control *control, const char *text, struct mac_ue_id *ue)
{
	uint16_t rnti;

	if (!read_rnti(text, strlen(text), &rnti))
		return bad_rnti;
	return mac_find_ue(control->mac, rnti, ue) ? NULL : mac_verdict_text(MAC_UNKNOWN_UE);
}

/* A UE class by its name or its index in the file; the first if `name` is empty. */
static bool find_ue_class(const struct config *config, const char *name, uint32_t *class_index)
{
	uint64_t place = 0;

	for (*class_index = 0; *name && *class_index < config->cell.ue_class_count; ++*class_index)
		if (strcasecmp(config->cell.ue_classes[*class_index].name, name) == 0)
			return true;
	if ((*name && !options_read_integer(name, &place)) || place >= config->cell.ue_class_count)
		return false;
	*class_index = (uint32_t)place;
	return true;
}

static json_t *refuse_ue_class(const struct config *config, const char *name)
{
	struct text_suggestion suggestion = {.typed = name};
	char cause[CONFIG_NAME_SIZE + 64];

	if (config->cell.ue_class_count == 0)
		return server_refusal("the file has no group of UEs; give it one, with count: 0");
	for (size_t i = 0; i < config->cell.ue_class_count; i++)
		text_suggest(&suggestion, config->cell.ue_classes[i].name);
	if (!suggestion.best)
		return server_refusal(
			"no such group; give a name or a place, from 0, in the file's ues");
	snprintf(cause, sizeof(cause), "no such group (did you mean %s?)", suggestion.best);
	return server_refusal(cause);
}

static json_t *run_add(struct server_spec *spec, const char *arguments)
{
	const struct control *control = control_of(spec);
	size_t length = strcspn(arguments, " ");
	const char *name = arguments + length + (arguments[length] == ' ');
	struct mac_ue_id ue = {0};
	enum mac_verdict verdict;
	uint32_t class_index;

	if (length && !read_rnti(arguments, length, &ue.rnti))
		return server_refusal(bad_rnti);
	if (!find_ue_class(control->config, name, &class_index))
		return refuse_ue_class(control->config, name);
	verdict = mac_add_ue(control->mac, class_index, &ue.rnti);
	if (verdict != MAC_DONE)
		return server_refusal(mac_verdict_text(verdict));
	mac_find_ue(control->mac, ue.rnti, &ue);
	return notifier_announce_ue(&control->notifier, "added", ue);
}

static json_t *run_remove(struct server_spec *spec, const char *arguments)
{
	const struct control *control = control_of(spec);
	struct mac_ue_id ue;
	const char *fault = find_ue(control, arguments, &ue);

	if (fault)
		return server_refusal(fault);
	mac_remove_ue(control->mac, ue.rnti);
	return notifier_announce_ue(&control->notifier, "removed", ue);
}

static json_t *run_show(struct server_spec *spec, const char *arguments)
{
	const struct control *control = control_of(spec);
	struct mac_ue_id ue;
	const char *fault = find_ue(control, arguments, &ue);

	return fault ? server_refusal(fault) : ue_json_settings(control->config, ue);
}

static json_t *run_list(struct server_spec *spec, const char *arguments)
{
	const struct control *control = control_of(spec);
	struct server_rows *ues;

	if (*arguments)
		return server_refusal("this command takes no arguments");
	ues = ue_list_copy(control->config, control->mac);
	server_append_rows(control->server, ues);
	return ues ? json_pack("{si}", "seats", control->config->cell.rrm->ue_capacity) : NULL;
}

static json_t *run_watch(struct server_spec *spec, const char *arguments)
{
	json_t *list = run_list(spec, arguments);

	return *arguments ? list
			  : ue_json_merge(list, notifier_barred_json(&control_of(spec)->notifier));
}

static json_t *run_block(struct server_spec *spec, const char *arguments)
{
	const struct control *control = control_of(spec);
	struct prb_set prbs = {0};
	const char *fault;
	char cause[128];

	if (!*arguments)
		return notifier_barred_json(&control->notifier);
	fault = ranges_read(arguments, &prbs);
	if (fault) {
		snprintf(cause, sizeof(cause), "an argument %s", fault);
		return server_refusal(cause);
	}
	fault = notifier_bar_prbs(&control->notifier, &prbs);
	return fault ? server_refusal(fault) : notifier_barred_json(&control->notifier);
}

static json_t *run_events(struct server_spec *spec UNUSED, const char *arguments)
{
	if (*arguments)
		return server_refusal("this command takes no arguments");
	return json_pack("{sb}", "subscribed", true);
}

/* A number, and a message of the RRC layer that `send` takes. */
static json_t *run_message(const struct control *control, const char *arguments, uint64_t most,
			   const char *bad_number,
			   const char *(*send)(struct mac *, uint32_t, const struct opaque *))
{
	size_t length = strcspn(arguments, " ");
	struct opaque message;
	const char *fault = config_read_opaque(arguments + length, &message);
	uint64_t number;
	char cause[128];

	if (!read_number(arguments, length, most, &number))
		return server_refusal(bad_number);
	if (fault) {
		snprintf(cause, sizeof(cause), "the message %s", fault);
		return server_refusal(cause);
	}
	fault = send(control->mac, (uint32_t)number, &message);
	return fault ? server_refusal(fault) : json_pack("{si}", "bytes", message.size);
}

static json_t *run_page(struct server_spec *spec, const char *arguments)
{
	return run_message(control_of(spec), arguments, 1023,
			   "a UE_ID is 0 to 1023: the UE's 5G-S-TMSI modulo 1024", mac_page);
}

static json_t *run_si(struct server_spec *spec, const char *arguments)
{
	return run_message(control_of(spec), arguments, UINT32_MAX,
			   "an index is 0 for SIB1, and counts from 1 in common.system_information",
			   mac_set_system_information);
}

static json_t *run_reload(struct server_spec *spec, const char *arguments)
{
	if (*arguments)
		return server_refusal("this command takes no arguments");
	reloader_start(control_of(spec)->reloader);
	return server_later();
}

static const struct server_command commands[] = {
	{"ue add", run_add, SERVER_NO_TOPIC},	 {"ue remove", run_remove, SERVER_NO_TOPIC},
	{"ue show", run_show, SERVER_NO_TOPIC},	 {"ue list", run_list, SERVER_NO_TOPIC},
	{"ue watch", run_watch, SERVER_CHANGES}, {"block", run_block, SERVER_NO_TOPIC},
	{"events", run_events, SERVER_EVENTS},	 {"page", run_page, SERVER_NO_TOPIC},
	{"si", run_si, SERVER_NO_TOPIC},	 {"reload", run_reload, SERVER_NO_TOPIC},
};

bool control_open(struct control *control, struct event_base *loop, const struct run_dir *dir,
		  struct config *config, struct config_source source, struct slot_path *path)
{
	*control = (struct control){{"control.sock", 0660, commands, COUNT_OF(commands)},
				    .config = config,
				    .mac = slot_path_mac(path)};
	control->server = server_create(loop, dir, &control->spec);
	if (!control->server)
		return false;
	control->notifier = notifier_for(control->server, config, path);
	slot_path_set_event_sink(path, &control->notifier.events);
	control->reloader =
		reloader_create(loop, config, source, control->mac, &control->notifier.reloads);
	if (!control->reloader)
		log_error("cannot start a thread: %s", strerror(errno));
	return control->reloader;
}

void control_close(struct control *control)
{
	reloader_destroy(control->reloader);
	server_destroy(control->server);
}
