#include "io/net/unix_socket.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/log.h"

enum {
	SEND_BUFFER_BYTES = 4 << 20
};

static bool set_address(struct sockaddr_un *address, const char *directory, const char *name)
{
	*address = (struct sockaddr_un){.sun_family = AF_UNIX};
	return snprintf(address->sun_path, sizeof(address->sun_path), "%s/%s", directory, name) <
	       (int)sizeof(address->sun_path);
}

static void remove_stale(const char *path)
{
	struct stat file;

	if (lstat(path, &file) == 0 && S_ISSOCK(file.st_mode))
		unlink(path);
}

static bool bind_with_mode(int fd, const struct sockaddr_un *address, mode_t mode)
{
	mode_t old_mask = umask(~mode & 0777); /* never open to more, even for a moment */
	bool is_bound = bind(fd, (const struct sockaddr *)address, sizeof(*address)) == 0;

	umask(old_mask);
	return is_bound;
}

static int give_up(int fd)
{
	int error = errno;

	if (fd >= 0)
		close(fd);
	errno = error;
	return -1;
}

bool unix_socket_listen(struct unix_listener *listener, const char *directory, const char *name,
			int type, mode_t mode)
{
	struct sockaddr_un *address = &listener->address;
	int fd;

	listener->fd = -1;
	if (!set_address(address, directory, name)) {
		log_error("a socket's path may have %zu bytes; use a shorter --run-dir than %s",
			  sizeof(address->sun_path) - 1, directory);
		return false;
	}
	remove_stale(address->sun_path);
	fd = socket(AF_UNIX, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (fd < 0 || !bind_with_mode(fd, address, mode) || listen(fd, SOMAXCONN) != 0) {
		log_error("%s: %s; choose another directory with --run-dir", address->sun_path,
			  errno == EADDRINUSE ? "a file is in the way" : strerror(errno));
		fd = give_up(fd);
	}
	listener->fd = fd;
	return fd >= 0;
}

void unix_socket_close(struct unix_listener *listener)
{
	if (listener->fd < 0)
		return;
	unlink(listener->address.sun_path);
	close(listener->fd);
	listener->fd = -1;
}

int unix_socket_connect(const char *directory, const char *name, int type)
{
	struct sockaddr_un address;
	int fd;

	if (!set_address(&address, directory, name)) {
		errno = ENAMETOOLONG;
		return -1;
	}
	fd = socket(AF_UNIX, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (fd < 0 || connect(fd, (const struct sockaddr *)&address, sizeof(address)) != 0)
		return give_up(fd);
	return fd;
}

void unix_socket_widen(int fd)
{
	setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &(int){SEND_BUFFER_BYTES}, sizeof(int));
}
