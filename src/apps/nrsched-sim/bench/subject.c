#include "apps/nrsched-sim/bench/subject.h"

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

static _Noreturn void become_daemon(const struct subject *subject, const char *cell,
				    const struct words *settings, int log)
{
	const char *arguments[2 * OPTIONS_MAX_WORDS + 8] = {"nrschedd", "-c", "/dev/stdin",
							    "--run-dir", subject->run_dir};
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

static bool await_listening(struct subject *subject)
{
	static const char lead[] = "listening for a PHY on 127.0.0.1:";
	char line[1024] = "";

	while (fgets(line, sizeof(line), subject->log)) {
		const char *found = strstr(line, lead);

		if (found) {
			subject->p5 = (struct sockaddr_in){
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

bool subject_start(struct subject *subject, const char *cell, const struct words *settings)
{
	const char *temporary = getenv("TMPDIR");
	int log[2];

	*subject = (struct subject){0};
	snprintf(subject->run_dir, sizeof(subject->run_dir), "%s/nrsched-XXXXXX",
		 temporary && *temporary ? temporary : "/tmp");
	if (mkdtemp(subject->run_dir) && pipe2(log, O_CLOEXEC) == 0) {
		subject->pid = fork();
		if (subject->pid == 0)
			become_daemon(subject, cell, settings, log[1]);
		close(log[1]);
		subject->log = fdopen(log[0], "r");
	}
	if (subject->pid > 0 && subject->log)
		return await_listening(subject);
	log_error("cannot start a daemon in %s: %s", subject->run_dir, strerror(errno));
	return false;
}

void subject_stop(struct subject *subject)
{
	if (subject->pid > 0 && kill(subject->pid, SIGTERM) == 0)
		waitpid(subject->pid, NULL, 0);
	if (subject->log)
		fclose(subject->log);
	rmdir(subject->run_dir);
}
