#include "apps/nrsched-sim/report/output.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/log.h"

static bool fail(const struct output *output)
{
	log_error("%s: %s", output_is_standard(output) ? "standard output" : output->path,
		  strerror(errno));
	return false;
}

static bool is_own_file(const struct output *output, struct stat *status)
{
	return output->file && output->file != stdout && fstat(fileno(output->file), status) == 0 &&
	       S_ISREG(status->st_mode);
}

bool output_is_standard(const struct output *output)
{
	return output->path && strcmp(output->path, "-") == 0;
}

bool output_replaces(const struct output *output, const char *path)
{
	struct stat own, other;

	return path && is_own_file(output, &own) && stat(path, &other) == 0 &&
	       own.st_dev == other.st_dev && own.st_ino == other.st_ino;
}

bool output_open(struct output *output)
{
	if (!output->path)
		return true;
	output->file = output_is_standard(output) ? stdout : fopen(output->path, "ae");
	return output->file || fail(output);
}

bool output_begin(struct output *output)
{
	struct stat status;

	return !is_own_file(output, &status) || ftruncate(fileno(output->file), 0) == 0 ||
	       fail(output);
}

bool output_close(struct output *output)
{
	FILE *file = output->file;
	bool is_written;

	if (!file)
		return true;
	output->file = NULL;
	is_written = fflush(file) == 0 && !ferror(file);
	if (file != stdout)
		is_written &= fclose(file) == 0;
	return is_written || fail(output);
}
