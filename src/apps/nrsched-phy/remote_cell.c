#include "apps/nrsched-phy/remote_cell.h"

#include <stdarg.h>
#include <stdio.h>

#include "config/ranges.h"

enum {
	PATIENCE_MS = 5000
};

static const char control_socket[] = "control.sock";

/* Returns NULL, or why the daemon did not do it. */
PRINTF_LIKE(2) static const char *ask_daemon(struct remote_cell *cell, const char *format, ...)
{
	char request[sizeof(struct ranges_text) + 16];
	va_list arguments;
	json_t *answer;

	va_start(arguments, format);
	vsnprintf(request, sizeof(request), format, arguments);
	va_end(arguments);
	answer = client_ask(&cell->client, control_socket, request);
	if (!answer)
		return cell->client.error;
	json_decref(answer);
	return NULL;
}

static const char *resize(struct timeline_cell *changes, uint32_t class_index, uint32_t count)
{
	struct remote_cell *cell = CONTAINER_OF(changes, struct remote_cell, changes);
	json_t *list = client_ask(&cell->client, control_socket, "ue list");
	const json_t *ues = json_object_get(list, "ues");
	const char *fault = list ? NULL : cell->client.error;
	uint32_t present = 0;

	for (size_t i = 0; i < json_array_size(ues) && !fault; i++) {
		const json_t *ue = json_array_get(ues, i);

		if (json_integer_value(json_object_get(ue, "group_index")) == class_index &&
		    ++present > count)
			fault = ask_daemon(cell, "ue remove %lld",
					   json_integer_value(json_object_get(ue, "rnti")));
	}
	json_decref(list);
	for (; present < count && !fault; present++)
		fault = ask_daemon(cell, "ue add 0 %s",
				   cell->config->cell.ue_classes[class_index].name);
	return fault;
}

static const char *bar_prbs(struct timeline_cell *changes, const struct prb_set *prbs)
{
	return ask_daemon(CONTAINER_OF(changes, struct remote_cell, changes), "block %s",
			  ranges_write(prbs).text);
}

void remote_cell_init(struct remote_cell *cell, const struct config *config, const char *run_dir)
{
	*cell = (struct remote_cell){
		{resize, bar_prbs}, config, {.run_dir = run_dir, .timeout_ms = PATIENCE_MS}};
}
