#include "apps/nrsched-phy/rrc.h"

#include <errno.h>
#include <event2/buffer.h>
#include <jansson.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "config/ranges.h"
#include "io/net/unix_socket.h"
#include "rrm/rrm.h"
#include "util/log.h"

enum {
	PATIENCE_MS = 5000
};

struct rrc {
	struct phy *phy;
	uint32_t mu;
	struct config *config;
	struct config_source source;
	int fd; /* -1 once the daemon has closed it */
	struct evbuffer *input;
};

struct entry {
	int rnti, ue_index, class_index;
};

static bool read_entry(json_t *object, struct entry *entry)
{
	return json_unpack(object, "{si si si}", "rnti", &entry->rnti, "seat", &entry->ue_index,
			   "group_index", &entry->class_index) == 0;
}

static bool attach(struct rrc *rrc, struct entry ue, bool by_random_access)
{
	if ((by_random_access ? phy_admit : phy_attach)(rrc->phy, (uint32_t)ue.class_index,
							(uint32_t)ue.ue_index, (uint16_t)ue.rnti))
		return true;
	log_error("no place for the daemon's UE 0x%04x; give both programs the same file and --set",
		  (unsigned)ue.rnti);
	return false;
}

/*
 * The barred PRBs, if the object has them. They hold from the start, or after the slot that it
 * names.
 */
static void apply_barred_prbs(struct rrc *rrc, json_t *object)
{
	const char *ranges = json_string_value(json_object_get(object, "blocked_prbs"));
	struct prb_set prbs = {0};
	struct slot from = {0};
	int frame, slot;

	if (!ranges || ranges_read(ranges, &prbs))
		return;
	if (json_unpack(object, "{s{si si}}", "after", "frame", &frame, "slot", &slot) == 0)
		from = slot_add(slot_nearest_numbered(phy_indicated(rrc->phy), rrc->mu,
						      (uint32_t)frame, (uint32_t)slot),
				1);
	phy_bar_prbs(rrc->phy, &prbs, from);
}

/* The daemon has reloaded its file, which this PHY shares. New UE classes come from there. */
static void revise(struct rrc *rrc)
{
	struct revision revision;
	struct config_error error;

	if (revision_load(&revision, rrc->config, rrc->source, &error)) {
		revision_commit(&revision, rrc->config);
		if (!phy_follow_config(rrc->phy))
			log_error("out of memory");
	} else {
		log_warning("cannot follow the daemon's reload: %s", error.text);
	}
	revision_free(&revision);
}

/* Returns the next whole line, or NULL if there is none yet. One that is no JSON reads as null. */
static json_t *read_line(struct rrc *rrc)
{
	json_t *object;
	char *line;

	while (!(line = evbuffer_readln(rrc->input, NULL, EVBUFFER_EOL_LF))) {
		int got = rrc->fd < 0 ? 0 : evbuffer_read(rrc->input, rrc->fd, -1);

		if (rrc->fd >= 0 && (got == 0 || (got < 0 && errno != EAGAIN))) {
			close(rrc->fd);
			rrc->fd = -1;
		}
		if (got <= 0)
			return NULL;
	}
	object = json_loads(line, 0, NULL);
	free(line);
	return object ? object : json_null();
}

static void apply_ue_change(struct rrc *rrc, json_t *notification)
{
	struct entry ue;

	if (read_entry(json_object_get(notification, "added"), &ue))
		attach(rrc, ue, false);
	else if (read_entry(json_object_get(notification, "arrived"), &ue))
		attach(rrc, ue, true);
	else if (read_entry(json_object_get(notification, "removed"), &ue) ||
		 read_entry(json_object_get(notification, "lost"), &ue))
		phy_detach(rrc->phy, (uint16_t)ue.rnti);
}

/* A DU's UEs come and go by real RRC. */
void rrc_follow(struct rrc *rrc)
{
	json_t *notification;

	while ((notification = read_line(rrc))) {
		if (!rrc->config->cell.f1.enabled)
			apply_ue_change(rrc, notification);
		if (json_object_get(notification, "reloaded"))
			revise(rrc);
		else
			apply_barred_prbs(rrc, notification);
		json_decref(notification);
	}
}

static json_t *ask_for_list(struct rrc *rrc)
{
	static const char request[] = "ue watch\n";
	json_t *list;

	send(rrc->fd, request, strlen(request), MSG_NOSIGNAL); /* a failure shows as no answer */
	while (!(list = read_line(rrc)) && rrc->fd >= 0 &&
	       poll(&(struct pollfd){.fd = rrc->fd, .events = POLLIN}, 1, PATIENCE_MS) > 0)
		continue;
	return list;
}

static void detach_file_ues(struct rrc *rrc, const struct config *config)
{
	for (size_t class_index = 0; class_index < config->cell.ue_class_count; class_index++)
		for (uint16_t i = 0; i < config->cell.ue_classes[class_index].count; i++)
			phy_detach(rrc->phy, config->cell.ue_classes[class_index].rnti + i);
}

static bool has_random_access(const struct config *config, int class_index)
{
	return (size_t)class_index < config->cell.ue_class_count &&
	       config->cell.ue_classes[class_index].attach == ATTACH_RANDOM_ACCESS;
}

/* The daemon's UEs. Those that came by random access through an earlier PHY stay silent. */
static bool apply_ue_list(struct rrc *rrc, const struct config *config, json_t *list)
{
	const char *refusal = json_string_value(json_object_get(list, "error"));
	json_t *ues = json_object_get(list, "ues");
	struct entry ue;

	if (!json_is_array(ues)) {
		log_error("the daemon does not list its UEs: %s", refusal ? refusal : "no answer");
		return false;
	}
	apply_barred_prbs(rrc, list);
	if (config->cell.f1.enabled)
		return true;
	detach_file_ues(rrc, config);
	for (size_t i = 0; i < json_array_size(ues); i++)
		if (read_entry(json_array_get(ues, i), &ue) &&
		    !attach(rrc, ue, has_random_access(config, ue.class_index)))
			return false;
	return true;
}

static bool start(struct rrc *rrc, const char *run_dir, const struct config *config)
{
	json_t *list;
	bool is_applied;

	rrc->input = evbuffer_new();
	rrc->fd = unix_socket_connect(run_dir, "control.sock", SOCK_STREAM);
	if (rrc->fd < 0 || !rrc->input) {
		log_error("%s/control.sock: %s; give the daemon's --run-dir", run_dir,
			  strerror(errno));
		return false;
	}
	list = ask_for_list(rrc);
	is_applied = apply_ue_list(rrc, config, list);
	json_decref(list);
	return is_applied;
}

struct rrc *rrc_create(const char *run_dir, struct config *config, struct config_source source,
		       struct phy *phy)
{
	struct rrc *rrc = calloc(1, sizeof(*rrc));

	if (!rrc) {
		log_error("out of memory");
		return NULL;
	}
	rrc->phy = phy;
	rrc->config = config;
	rrc->source = source;
	rrc->mu = config->cell.rrm->carrier.mu;
	if (!start(rrc, run_dir, config)) {
		rrc_destroy(rrc);
		return NULL;
	}
	return rrc;
}

void rrc_destroy(struct rrc *rrc)
{
	if (!rrc)
		return;
	if (rrc->fd >= 0)
		close(rrc->fd);
	if (rrc->input)
		evbuffer_free(rrc->input);
	free(rrc);
}
