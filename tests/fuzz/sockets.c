/*
 * Requests to a whole daemon, through its sockets. The input is records: a byte that picks the
 * socket and the file that a reload finds, and a line or a frame. Each input gets a daemon of its
 * own, in a directory of its own.
 */
#include <errno.h>
#include <jansson.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "apps/nrschedd/daemon.h"
#include "fuzz/fuzz.h"
#include "io/data/frame.h"
#include "io/net/unix_socket.h"

enum request_kind {
	TO_STATS,
	TO_CONTROL,
	TO_CONTROL_UNENDED, /* the client shuts its side in place of a line end */
	TO_DATA,
	REQUEST_KINDS,
};

enum {
	MAX_REQUESTS = 14,
	MAX_ANSWER_BYTES = 1 << 20,
	RETRY_US = 200,
};

#define CELL \
	"log: {level: error}\nphy: {p5: '127.0.0.1:0', p7: '127.0.0.1:0', transport: tcp}\n" \
	"cell: {prbs: 51, spare_ues: 6}\n" \
	"common: {sib1: '01', system_information: [{message: '02'}]}\n"
#define SERVICES "services: {a: {queue_kib: 2}, b: {mini_slot: 2}}\n"
#define CARS "{name: cars, bearers: [{}, {service: b}, {dl: {kind: poisson}}], count: "
#define GUESTS "{name: '\"<b>', attach: random-access, count: 0}"

/* The daemon starts with the first, and refuses the last. No input can make it read another. */
static const char *const files[] = {
	CELL SERVICES "ues: [" CARS "2}, " GUESTS "]",
	CELL SERVICES "ues: [" GUESTS ", " CARS "4}]\nscheduler: {policy: rr, blocked_prbs: 40}",
	CELL SERVICES "ues: [" CARS "0}, " GUESTS "]",
	CELL SERVICES "ues: [" CARS "1}, " GUESTS ", {name: vans, rnti: 0x5001}]",
	CELL "services: {a: {queue_kib: 3}, b: {mini_slot: 2, priority: 3}, c: {}}\n"
	     "ues: [" CARS "2}, " GUESTS "]",
	CELL "ues: [" CARS "2}]",
};

struct client {
	char directory[PATH_MAX / 2], path[PATH_MAX];
	const char *file; /* what `path` holds */
	pthread_t daemon;
	struct wire input;
	int data_fd;
	json_int_t accepted_packets;
	size_t line_count;
	int line_fds[MAX_REQUESTS + 1]; /* kept open, since some of them watch */
};

static void write_file(struct client *client, const char *text)
{
	FILE *file;

	if (client->file == text)
		return;
	client->file = text;
	file = fopen(client->path, "we");
	FUZZ_REQUIRE(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

/* The daemon may still be starting. */
static int connect_to(const struct client *client, const char *name, int type)
{
	int fd;

	while ((fd = unix_socket_connect(client->directory, name, type)) < 0) {
		FUZZ_REQUIRE(errno == ENOENT || errno == ECONNREFUSED);
		usleep(RETRY_US);
	}
	return fd;
}

static void await(int fd)
{
	while (poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, -1) < 0)
		FUZZ_REQUIRE(errno == EINTR);
}

/* Whatever was asked, the answer is a JSON object on one line. */
static json_t *read_answer(int fd)
{
	static char text[MAX_ANSWER_BYTES];
	const char *end = NULL;
	json_t *answer;

	for (size_t size = 0; !end;) {
		ssize_t more;

		await(fd);
		more = read(fd, text + size, sizeof(text) - size);
		FUZZ_REQUIRE(more > 0);
		end = memchr(text + size, '\n', (size_t)more);
		size += (size_t)more;
	}
	answer = json_loadb(text, (size_t)(end - text), JSON_REJECT_DUPLICATES, NULL);
	FUZZ_REQUIRE(json_is_object(answer));
	return answer;
}

static json_t *ask(struct client *client, enum request_kind kind, const void *line, size_t size)
{
	int fd = connect_to(client, kind == TO_STATS ? "stats.sock" : "control.sock", SOCK_STREAM);

	client->line_fds[client->line_count++] = fd;
	FUZZ_REQUIRE(send(fd, line, size, MSG_NOSIGNAL) == (ssize_t)size);
	if (kind == TO_CONTROL_UNENDED)
		shutdown(fd, SHUT_WR);
	else
		send(fd, "\n", 1, MSG_NOSIGNAL); /* a long line may have been refused already */
	return read_answer(fd);
}

/* An accepted packet has no reply, so a request that always has one follows each frame. */
static void send_frame(struct client *client, const uint8_t *bytes, size_t size)
{
	struct wire header = wire_reader((uint8_t *)bytes, size);
	uint32_t type = wire_read(&header, 4) >> 24, tag = wire_read(&header, 4), replies = 0;
	struct frame_header marker = {FRAME_UNSUBSCRIBE, 0, UINT16_MAX, ~tag};
	struct frame reply;

	FUZZ_REQUIRE(send(client->data_fd, bytes, size, MSG_NOSIGNAL) == (ssize_t)size);
	FUZZ_REQUIRE(frame_send(client->data_fd, marker, NULL, 0) == FRAME_MOVED);
	for (;; replies++) {
		await(client->data_fd);
		FUZZ_REQUIRE(frame_receive(client->data_fd, &reply) == FRAME_MOVED);
		if (reply.header.type == FRAME_DONE && reply.header.tag == marker.tag)
			break;
		FUZZ_REQUIRE(replies == 0 && (header.fault || reply.header.tag == tag));
		FUZZ_REQUIRE(reply.header.type == FRAME_DONE || reply.header.type == FRAME_REFUSED);
	}
	FUZZ_REQUIRE(replies || (type == FRAME_PACKET && size > FRAME_HEADER_BYTES));
	client->accepted_packets += !replies;
}

static void make_request(struct client *client, struct fuzz_record record)
{
	enum request_kind kind = record.bytes[0] % REQUEST_KINDS;

	write_file(client, files[record.bytes[0] / REQUEST_KINDS % COUNT_OF(files)]);
	if (kind == TO_DATA)
		send_frame(client, record.bytes + 1, record.size - 1);
	else
		json_decref(ask(client, kind, record.bytes + 1, record.size - 1));
}

static void require_packets_counted(struct client *client)
{
	json_t *stats = ask(client, TO_STATS, "stats", strlen("stats"));
	json_int_t accepted;

	FUZZ_REQUIRE(json_unpack(stats, "{s{sI}}", "data", "accepted", &accepted) == 0);
	FUZZ_REQUIRE(accepted == client->accepted_packets);
	json_decref(stats);
}

static void *run_client(void *context)
{
	struct client *client = context;
	struct fuzz_record record = {0};

	client->data_fd = connect_to(client, FRAME_CELL_SOCKET, SOCK_SEQPACKET);
	for (size_t count = 0; fuzz_next_record(&client->input, &record); count++)
		if (record.size && count < MAX_REQUESTS)
			make_request(client, record);
	require_packets_counted(client);
	close(client->data_fd);
	while (client->line_count)
		close(client->line_fds[--client->line_count]);
	/* NOLINTNEXTLINE(bugprone-bad-signal-to-kill-thread): the daemon catches it */
	pthread_kill(client->daemon, SIGTERM);
	return NULL;
}

static void run(struct wire input)
{
	struct client client = {.daemon = pthread_self(), .input = input};
	struct config *config = fuzz_load(files[0]);
	const struct daemon_options options = {.source.path = client.path,
					       .run_dir = client.directory};
	pthread_t thread;

	snprintf(client.directory, sizeof(client.directory), "%s/nrsched-fuzz-XXXXXX", P_tmpdir);
	FUZZ_REQUIRE(mkdtemp(client.directory));
	snprintf(client.path, sizeof(client.path), "%s/cell.yaml", client.directory);
	write_file(&client, files[0]);
	FUZZ_REQUIRE(pthread_create(&thread, NULL, run_client, &client) == 0);
	FUZZ_REQUIRE(daemon_run(config, &options));
	pthread_join(thread, NULL);
	FUZZ_REQUIRE(unlink(client.path) == 0 && rmdir(client.directory) == 0);
	config_free(config);
}

static void add_request(struct fuzz_draft *seed, uint32_t pick, const void *bytes, size_t size)
{
	wire_number(&seed->wire, 2, (uint32_t)(1 + size));
	wire_number(&seed->wire, 1, pick);
	fuzz_draft_bytes(seed, bytes, size);
}

static const struct {
	enum request_kind kind;
	const char *lines[6];
} talks[] = {
	{TO_STATS, {"stats", "counters", "metrics", "grid 20", "explain 0x4601"}},
	{TO_CONTROL, {"ue watch", "ue add 0x5001 cars", "ue show 0x5001", "ue remove 17921"}},
	{TO_CONTROL, {"events", "ue add 0 1", "ue list", "ue add 7 carts"}},
	{TO_CONTROL, {"block 30-33, 40", "block", "page 7 0102", "si 1 7c 00"}},
	{TO_CONTROL_UNENDED, {"ue list\r\n", "block none"}},
};

static void make_seeds(struct fuzz_seeds *seeds)
{
	static const size_t sizes[] = {FRAME_HEADER_BYTES, 40, FRAME_MAX_BYTES + 1};
	uint8_t frame[FRAME_MAX_BYTES + 1] = {0, 0, 0x46, 0x01};
	struct fuzz_draft seed;

	for (size_t i = 0; i < COUNT_OF(talks); i++) {
		fuzz_draft_begin(&seed);
		for (const char *const *line = talks[i].lines; *line; line++)
			add_request(&seed, talks[i].kind, *line, strlen(*line));
		fuzz_draft_finish(&seed, seeds);
	}
	fuzz_draft_begin(&seed);
	for (uint32_t i = 0; i < COUNT_OF(files); i++)
		add_request(&seed, i * REQUEST_KINDS + TO_CONTROL, "reload", strlen("reload"));
	fuzz_draft_finish(&seed, seeds);
	for (size_t i = 0; i < COUNT_OF(sizes); i++) {
		fuzz_draft_begin(&seed);
		frame[0] = i ? FRAME_PACKET : FRAME_SUBSCRIBE;
		add_request(&seed, TO_DATA, frame, sizes[i]);
		fuzz_draft_finish(&seed, seeds);
	}
}

const struct fuzz_target fuzz_sockets = {"sockets", run, make_seeds};
