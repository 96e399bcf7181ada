#include "apps/nrschedd/process.h"

#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <sys/mman.h>

#include "util/log.h"

/* The kernel passes over the CPUs that it cannot give, and fails only if that leaves none. */
static bool pin(const cpu_set_t *cpus)
{
	cpu_set_t granted = {0};

	if (sched_setaffinity(0, sizeof(*cpus), cpus) == 0
		    ? sched_getaffinity(0, sizeof(granted), &granted) < 0
		    : errno != EINVAL) {
		log_error("process.cpus: cannot pin the thread: %s; permit sched_setaffinity, or "
			  "leave the key out",
			  strerror(errno));
		return false;
	}
	for (size_t cpu = 0; cpu < CPU_SETSIZE; cpu++) {
		if (CPU_ISSET(cpu, cpus) && !CPU_ISSET(cpu, &granted)) {
			log_error("process.cpus: CPU %zu is absent, offline or outside the cpuset; "
				  "choose another, or widen the unit's AllowedCPUs=",
				  cpu);
			return false;
		}
	}
	return true;
}

static bool lock_memory(void)
{
	if (mlockall(MCL_CURRENT | MCL_FUTURE) == 0)
		return true;
	log_error("process.lock_memory: cannot lock the memory: %s; set LimitMEMLOCK=infinity in "
		  "the unit (ulimit -l unlimited in a shell), or grant CAP_IPC_LOCK",
		  strerror(errno));
	return false;
}

static bool raise_priority(int priority)
{
	int error = pthread_setschedparam(pthread_self(), SCHED_FIFO,
					  &(struct sched_param){.sched_priority = priority});

	if (error)
		log_error(
			"process.realtime_priority: cannot run at priority %d: %s; set "
			"LimitRTPRIO=%d in the unit (ulimit -r in a shell) or grant CAP_SYS_NICE, "
			"and give the cgroup real-time runtime if it has none",
			priority, strerror(error), priority);
	return !error;
}

/* Locking touches every page, which is too long a job for real-time priority. */
bool process_tune(const struct process_config *config)
{
	return (!CPU_COUNT(&config->cpus) || pin(&config->cpus)) &&
	       (!config->lock_memory || lock_memory()) &&
	       (!config->realtime_priority || raise_priority(config->realtime_priority));
}
