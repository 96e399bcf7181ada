#include "apps/nrschedd/run_dir.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/log.h"

static bool choose_path(struct run_dir *dir, const char *path)
{
	const char *runtime = getenv("RUNTIME_DIRECTORY"); /* a list, joined by colons */
	int size;

	if (!path && runtime && *runtime)
		size = snprintf(dir->path, sizeof(dir->path), "%.*s", (int)strcspn(runtime, ":"),
				runtime);
	else
		size = snprintf(dir->path, sizeof(dir->path), "%s", path ? path : "/run/nrsched");
	errno = ENAMETOOLONG;
	return size < (int)sizeof(dir->path);
}

static bool make_with_parents(char *path)
{
	for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
		*slash = '\0';
		mkdir(path, 0755); /* if this matters, the last one fails too */
		*slash = '/';
	}
	return mkdir(path, 0755) == 0 || errno == EEXIST;
}

/* The lock is on the directory itself, and goes with the process, however that ends. */
bool run_dir_claim(struct run_dir *dir, const char *path)
{
	dir->lock = -1;
	if (choose_path(dir, path) && make_with_parents(dir->path))
		dir->lock = open(dir->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (dir->lock >= 0 && flock(dir->lock, LOCK_EX | LOCK_NB) == 0)
		return true;
	log_error("%s: %s; choose another directory with --run-dir", dir->path,
		  errno == EWOULDBLOCK ? "another nrschedd runs here" : strerror(errno));
	run_dir_release(dir);
	return false;
}

void run_dir_release(struct run_dir *dir)
{
	if (dir->lock >= 0)
		close(dir->lock);
	dir->lock = -1;
}
