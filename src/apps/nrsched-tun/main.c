/* nrsched-tun(8) */
#include <errno.h>
#include <inttypes.h>
#include <libgen.h>
#include <net/if.h>
#include <string.h>

#include "apps/nrsched-tun/tunnel.h"
#include "config/config.h"
#include "io/control/client.h"
#include "io/data/frame.h"
#include "io/stats/report.h"
#include "util/log.h"
#include "util/options.h"

struct arguments {
	uint64_t rnti, bearer, pdcp;
	const char *device;
	bool is_ue, as_json;
	struct client client;
};

static bool print_json(const struct tunnel_counts *counts)
{
	json_t *refused = json_object(), *report;
	bool is_printed;

	for (enum refusal cause = REFUSAL_NONE + 1; cause < REFUSALS; cause++)
		json_object_set_new(refused, refusal_name(cause),
				    json_integer((json_int_t)counts->refused[cause]));
	report = json_pack("{sI sI sI sI sI so}", "connections", (json_int_t)counts->connections,
			   "sent", (json_int_t)counts->sent, "unsent", (json_int_t)counts->unsent,
			   "received", (json_int_t)counts->received, "unusable",
			   (json_int_t)counts->unusable, "refused", refused);
	is_printed = report && report_print(report, true, stdout);
	json_decref(report);
	return is_printed;
}

static bool print_text(const struct tunnel_counts *counts)
{
	printf("connections %" PRIu64 ", sent %" PRIu64 ", unsent %" PRIu64 ", received %" PRIu64
	       ", unusable %" PRIu64 "\n",
	       counts->connections, counts->sent, counts->unsent, counts->received,
	       counts->unusable);
	for (enum refusal cause = REFUSAL_NONE + 1; cause < REFUSALS; cause++)
		if (counts->refused[cause])
			printf("refused as %s: %" PRIu64 "\n", refusal_name(cause),
			       counts->refused[cause]);
	return fflush(stdout) == 0 && !ferror(stdout);
}

static struct tunnel_settings settings_of(struct arguments *given)
{
	const char *socket_name = given->is_ue ? FRAME_UE_SOCKET : FRAME_CELL_SOCKET;

	if (given->rnti == 0 || given->rnti > UINT16_MAX)
		options_fail(
			"give the UE with --rnti, from 1 to 65535; nrschedctl ue list has them");
	if (given->bearer >= CONFIG_MAX_BEARERS)
		options_fail("--bearer is out of range; use 0 to %d", CONFIG_MAX_BEARERS - 1);
	if (given->pdcp != 0 && given->pdcp != 12 && given->pdcp != 18)
		options_fail("--pdcp takes the bits of the sequence number; use 12 or 18");
	if (!*given->device || strlen(given->device) >= IFNAMSIZ)
		options_fail("a device's name has 1 to %d bytes", IFNAMSIZ - 1);
	if (!client_locate(&given->client, FRAME_CELL_SOCKET))
		options_fail("%s", given->client.error);
	return (struct tunnel_settings){
		.run_dir = dirname(given->client.path),
		.socket_name = socket_name,
		.device = given->device,
		.rnti = (uint16_t)given->rnti,
		.bearer = (uint8_t)given->bearer,
		.pdcp_sn_bits = (uint8_t)given->pdcp,
	};
}

int main(int argc, char **argv)
{
	struct arguments given = {.device = "nrsched%d"};
	const struct option_spec options[] = {
		{"rnti", 0, "RNTI", "the UE", .integer = &given.rnti},
		{"bearer", 0, "N", "its bearer (0)", .integer = &given.bearer},
		{"ue", 0, NULL, "be at the UE's end, on nrsched-phy", .flag = &given.is_ue},
		{"device", 0, "NAME", "the TUN device (nrsched0 and up)", .text = &given.device},
		{"pdcp", 0, "12|18", "use a PDCP header with so long a number",
		 .integer = &given.pdcp},
		{"run-dir", 0, "DIR", "where the daemon's sockets are",
		 .text = &given.client.run_dir},
		{"json", 0, NULL, "print the counts as JSON", .flag = &given.as_json},
	};
	struct tunnel_settings settings;
	struct tunnel_counts counts = {0};
	bool is_well;

	options_parse(
		&(struct command_line){"--rnti RNTI [OPTION]...",
				       "Join a bearer to a TUN device, until SIGINT or SIGTERM.",
				       options, COUNT_OF(options), NULL},
		argc, argv);
	settings = settings_of(&given);
	is_well = tunnel_run(&settings, &counts);
	if ((is_well || counts.connections) &&
	    !(given.as_json ? print_json : print_text)(&counts)) {
		log_error("cannot print the counts: %s", strerror(errno));
		return EXIT_FAILED;
	}
	return is_well ? EXIT_DONE : EXIT_FAILED;
}
