#include "io/control/client.h"

#include <ftw.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/test.h"

enum {
	PATIENT_MS = 200000
};

static char run_dir[32];

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
	(void)status;
	(void)kind;
	(void)walk;
	return remove(path);
}

static void remove_run_dir(void)
{
	nftw(run_dir, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

/* It becomes the default too, so that no test can reach a real daemon. */
static void make_run_dir(void)
{
	snprintf(run_dir, sizeof(run_dir), "/tmp/nrsched-test-XXXXXX");
	ck_assert_ptr_nonnull(mkdtemp(run_dir));
	setenv("RUNTIME_DIRECTORY", run_dir, 1);
	atexit(remove_run_dir);
}

static int listen_as(const char *instance)
{
	struct sockaddr_un address = {.sun_family = AF_UNIX};
	int fd = socket(AF_UNIX, SOCK_STREAM, 0);

	snprintf(address.sun_path, sizeof(address.sun_path), "%s/%s", run_dir, instance);
	mkdir(address.sun_path, 0700);
	snprintf(address.sun_path, sizeof(address.sun_path), "%s/%s/stats.sock", run_dir, instance);
	if (fd < 0 || bind(fd, (struct sockaddr *)&address, sizeof(address)) || listen(fd, 1))
		abort();
	return fd;
}

/* A child answers one request, and then sends `spaces` blanks. */
static void serve(const char *instance, const char *answer, size_t spaces)
{
	int listener = listen_as(instance), fd;
	char bytes[65536] = "";

	if (fork() != 0) {
		close(listener);
		return;
	}
	fd = accept(listener, NULL, NULL);
	if (fd < 0 || recv(fd, bytes, 6, MSG_WAITALL) != 6 || strcmp(bytes, "stats\n") != 0)
		_exit(1);
	send(fd, answer, strlen(answer), MSG_NOSIGNAL);
	memset(bytes, ' ', sizeof(bytes));
	for (size_t sent = 0; sent < spaces; sent += sizeof(bytes))
		send(fd, bytes, sizeof(bytes), MSG_NOSIGNAL);
	_exit(0);
}

static void expect_error(const char *directory, int timeout_ms, const char *cause)
{
	struct client client = {.run_dir = directory, .timeout_ms = timeout_ms};

	ck_assert_ptr_null(client_ask(&client, "stats.sock", "stats"));
	ck_assert_msg(strstr(client.error, cause), "%s", client.error);
}

TEST_EACH(the_default_is_the_directorys_socket_or_its_only_instance, 2)
{
	struct client client = {.timeout_ms = PATIENT_MS};
	json_t *answer;

	make_run_dir();
	serve(run ? "north" : ".", "{\"slots\": 7}\n", 0);
	answer = client_ask(&client, "stats.sock", "stats");
	ck_assert_int_eq(json_integer_value(json_object_get(answer, "slots")), 7);
	json_decref(answer);
	wait(NULL);
}

TEST(several_instances_are_named)
{
	make_run_dir();
	close(listen_as("south"));
	close(listen_as("north"));
	expect_error(NULL, PATIENT_MS, "/NAME: north, south");
}

TEST(a_missing_or_stale_socket_says_that_no_daemon_listens)
{
	make_run_dir();
	expect_error(NULL, PATIENT_MS, "no daemon listens at /tmp/");
	close(listen_as("."));
	expect_error(run_dir, PATIENT_MS, "no daemon listens at /tmp/");
}

TEST(a_path_too_long_for_a_socket_is_not_cut_short)
{
	char directory[200];

	make_run_dir();
	snprintf(directory, sizeof(directory), "%s/%0120d", run_dir, 0);
	expect_error(directory, PATIENT_MS, "use a shorter --run-dir");
}

TEST(a_silent_daemon_is_given_up)
{
	int listener;

	make_run_dir();
	listener = listen_as(".");
	expect_error(run_dir, 10, "no answer within 0.01 s");
	close(listener);
}

static const struct {
	const char *answer;
	size_t spaces;
	const char *cause;
} bad_answers[] = {
	{"{\"error\": \"busy\\u001b\"}", 0, "the daemon refused: busy?"},
	{"", 0, "without an answer"},
	{"{\"slots\": ", 0, "not a JSON object"},
	{"[]", 0, "not a JSON object"},
	{"{}", CLIENT_MAX_ANSWER_BYTES, "longer than 16 MiB"},
};

TEST_EACH(a_refusal_or_a_bad_answer_has_its_cause_named, COUNT_OF(bad_answers))
{
	make_run_dir();
	serve(".", bad_answers[run].answer, bad_answers[run].spaces);
	expect_error(run_dir, PATIENT_MS, bad_answers[run].cause);
	wait(NULL);
}

/* Runs the program in a shell, and returns its exit status if its output has `expected`. */
static int run_program(const char *arguments, const char *expected)
{
	char command[256], output[4096];
	FILE *pipe;

	setenv("PROGRAM", test_build_path("nrschedctl"), 1);
	snprintf(command, sizeof(command), "\"$PROGRAM\" 2>&1 </dev/null %s", arguments);
	pipe = popen(command, "r");
	output[fread(output, 1, sizeof(output) - 1, pipe)] = '\0';
	ck_assert_msg(strstr(output, expected), "%s", output);
	return WEXITSTATUS(pclose(pipe));
}

static const struct {
	const char *arguments, *answer, *expected;
	int status;
} commands[] = {
	{"stats", "{\"schema\": 1, \"slots\": 7}", "Slots: 7", 0},
	{"stats --json", "{\"schema\": 1, \"slots\": 7}", "{\"schema\":1,\"slots\":7}\n", 0},
	{"stats", "{\"schema\": 2}", "not of schema 1", 1},
	{"stats", NULL, "no daemon listens", 1},
	{"stat", NULL, "did you mean stats?", 2},
	{"", NULL, "no command given", 2},
	{"calc", NULL, "calc KIND [FILE]", 2},
	{"calc tbz", NULL, "it has tbs, cce", 2},
	{"calc tbs", NULL, "standard input: the input is empty", 2},
	{"calc tbs \"$RUNTIME_DIRECTORY/no.csv\"", NULL, "no.csv: No such file", 2},
	{"calc cce <<E\nrnti,coreset_id,cces,slot,level,candidates\n1,0,8,0,8,1\nE", NULL,
	 "first_cces\n1,0,8,0,8,1,0\n", 0},
	{"--help", NULL, "Kinds: tbs", 0},
};

TEST_EACH(the_program_prints_and_exits_as_documented, COUNT_OF(commands))
{
	make_run_dir();
	if (commands[run].answer)
		serve(".", commands[run].answer, 0);
	ck_assert_int_eq(run_program(commands[run].arguments, commands[run].expected),
			 commands[run].status);
	wait(NULL);
}
