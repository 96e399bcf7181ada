#include "apps/nrschedd/data_socket.h"

#include "io/data/frame.h"
#include "io/loop/callback.h"
#include "util/log.h"

static enum refusal offer(struct packet_sink *sink, uint16_t rnti, uint32_t bearer,
			  const uint8_t *packet, size_t size)
{
	const struct data_socket *data = CONTAINER_OF(sink, struct data_socket, sink);
	struct mac *mac = slot_path_mac(data->path);
	const struct ue_class_config *ue_class;
	struct mac_ue_id ue;

	if (!mac_find_ue(mac, rnti, &ue))
		return REFUSAL_UNKNOWN_UE;
	ue_class = &data->config->cell.ue_classes[ue.ue_class];
	if (bearer >= ue_class->bearer_count)
		return REFUSAL_UNKNOWN_BEARER;
	if (config_traffic(data->config, ue.ue_class, bearer, DOWNLINK)->kind != TRAFFIC_NONE)
		return REFUSAL_HAS_SOURCE;
	switch (slot_path_offer(data->path, rnti, bearer, packet, size)) {
	case MAC_DONE:
		return REFUSAL_NONE;
	case MAC_QUEUE_FULL:
		return REFUSAL_QUEUE_FULL;
	default: /* the other causes are ruled out above and by the port */
		return REFUSAL_NO_MEMORY;
	}
}

static void on_readable(evutil_socket_t fd UNUSED, short what UNUSED, void *port)
{
	packet_port_serve(port);
}

bool data_socket_open(struct data_socket *data, struct event_base *loop, const struct run_dir *dir,
		      const struct config *config, struct slot_path *path)
{
	*data = (struct data_socket){{offer}, .config = config, .path = path};
	data->port = packet_port_create(dir->path, FRAME_CELL_SOCKET, &data->sink,
					&mac_stats(slot_path_mac(path))->data);
	if (!data->port)
		return false;
	data->readable = event_new(loop, packet_port_fd(data->port), EV_READ | EV_PERSIST,
				   on_readable, data->port);
	if (!data->readable || event_priority_set(data->readable, DATA_SOCKET_PRIORITIES - 1) < 0 ||
	    event_add(data->readable, NULL) < 0) {
		log_error("out of memory");
		return false;
	}
	return true;
}

void data_socket_close(struct data_socket *data)
{
	if (data->readable)
		event_free(data->readable);
	packet_port_destroy(data->port);
}
