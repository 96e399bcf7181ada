#include "apps/nrsched-sim/bench/child_daemon.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "util/log.h"

static void execute(const char *const *arguments)
{
	static const char *const places[] = {"", "/../sbin"};
	char own[PATH_MAX] = "", path[PATH_MAX + 32];
	char *slash =
		readlink("/proc/self/exe", own, sizeof(own) - 1) > 0 ? strrchr(own, '/') : NULL;

	for (size_t i = 0; slash && i < COUNT_OF(places); i++) {
		snprintf(path, sizeof(path), "%.*s%s/%s", (int)(slash - own), own, places[i],
			 arguments[0]);
		execv(path, (char *const *)arguments);
	}
	execvp(arguments[0], (char *const *)arguments);
}

static _Noreturn void become_daemon(const struct child_daemon *child, const char *cell,
				    const struct words *settings, int log)
{
	const char *arguments[2 * OPTIONS_MAX_WORDS + 8] = {"nrschedd", "-c", "/dev/stdin",
							    "--run-dir", child->run_dir};
	const char **next = arguments + 5;
	int file = memfd_create("cell.yaml", MFD_CLOEXEC);

	for (size_t i = 0; i <= settings->count; i++) {
		*next++ = "--set";
		*next++ = i < settings->count ? settings->word[i] : "log.level=info";
	}
	if (dup2(log, STDERR_FILENO) >= 0 && file >= 0 && dprintf(file, "%s", cell) > 0 &&
	    dup2(file, STDIN_FILENO) >= 0 && prctl(PR_SET_PDEATHSIG, SIGTERM) == 0)
		execute(arguments);
	log_error("cannot run nrschedd: %s", strerror(errno));
	_exit(EXIT_FAILED);
}

static bool await_listening(struct child_daemon *child)
{
	static const char lead[] = "listening for a PHY on 127.0.0.1:";
	char line[1024] = "";

	while (fgets(line, sizeof(line), child->log)) {
		const char *found = strstr(line, lead);

		if (found) {
			child->p5 = (struct sockaddr_in){
				AF_INET, htons((uint16_t)strtoul(found + strlen(lead), NULL, 10)),
				.sin_addr = {htonl(INADDR_LOOPBACK)}};
			return true;
		}
		if (strstr(line, "listening for a PHY"))
			break;
	}
	log_error("the daemon does not listen on loopback: %.*s", (int)strcspn(line, "\n"), line);
	return false;
}

bool child_daemon_start(struct child_daemon *child, const char *cell, const struct words *settings)
{
	const char *temporary = getenv("TMPDIR");
	int log[2];

	*child = (struct child_daemon){0};
	snprintf(child->run_dir, sizeof(child->run_dir), "%s/nrsched-XXXXXX",
		 temporary && *temporary ? temporary : "/tmp");
	if (mkdtemp(child->run_dir) && pipe2(log, O_CLOEXEC) == 0) {
		child->pid = fork();
		if (child->pid == 0)
			become_daemon(child, cell, settings, log[1]);
		close(log[1]);
		child->log = fdopen(log[0], "r");
	}
	if (child->pid > 0 && child->log)
		return await_listening(child);
	log_error("cannot start a daemon in %s: %s", child->run_dir, strerror(errno));
	return false;
}

void child_daemon_stop(struct child_daemon *child)
{
	if (child->pid > 0 && kill(child->pid, SIGTERM) == 0)
		waitpid(child->pid, NULL, 0);
	if (child->log)
		fclose(child->log);
	rmdir(child->run_dir);
}
