#include "apps/nrschedd/daemon.h"

#include <signal.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "apps/nrschedd/control.h"
#include "apps/nrschedd/cu_port.h"
#include "apps/nrschedd/data_socket.h"
#include "apps/nrschedd/logger.h"
#include "apps/nrschedd/monitor.h"
#include "apps/nrschedd/phy_port.h"
#include "apps/nrschedd/process.h"
#include "io/loop/callback.h"
#include "rrm/rrm.h"
#include "sim/traffic/cell_traffic.h"
#include "util/log.h"
#include "util/options.h"

enum {
	US_PER_SECOND = 1000000
};

struct daemon {
	struct event_base *loop;
	struct event *terminate, *interrupt, *hangup, *watchdog;
	struct run_dir run_dir;
	struct slot_path *path;
	struct logger logger;
	struct monitor *monitor;
	struct control control;
	struct data_socket data;
	struct capture *capture;
	struct cu_port *cu;
	struct phy_port *port;
};

static void on_stop_signal(evutil_socket_t number, short what UNUSED, void *loop)
{
	log_info("stopping on %s", number == SIGTERM ? "SIGTERM" : "SIGINT");
	event_base_loopbreak(loop);
}

static void on_hangup(evutil_socket_t number UNUSED, short what UNUSED, void *context)
{
	const struct control *control = context;

	reloader_start(control->reloader);
}

static void on_watchdog(evutil_socket_t fd UNUSED, short what UNUSED, void *context UNUSED)
{
	sd_notify(false, "WATCHDOG=1");
}

static bool watch_signals(struct daemon *daemon)
{
	signal(SIGPIPE, SIG_IGN);
	daemon->terminate = evsignal_new(daemon->loop, SIGTERM, on_stop_signal, daemon->loop);
	daemon->interrupt = evsignal_new(daemon->loop, SIGINT, on_stop_signal, daemon->loop);
	daemon->hangup = evsignal_new(daemon->loop, SIGHUP, on_hangup, &daemon->control);
	return daemon->hangup && event_add(daemon->hangup, NULL) == 0 && daemon->terminate &&
	       event_add(daemon->terminate, NULL) == 0 && daemon->interrupt &&
	       event_add(daemon->interrupt, NULL) == 0;
}

/* Notifies systemd's watchdog from the loop that runs the slots, so that a hang is detected. */
static bool feed_watchdog(struct daemon *daemon)
{
	uint64_t limit_us;
	struct timeval period;

	if (sd_watchdog_enabled(false, &limit_us) <= 0)
		return true;
	period = (struct timeval){(time_t)(limit_us / 2 / US_PER_SECOND),
				  (suseconds_t)(limit_us / 2 % US_PER_SECOND)};
	daemon->watchdog = event_new(daemon->loop, -1, EV_PERSIST, on_watchdog, NULL);
	return daemon->watchdog && event_add(daemon->watchdog, &period) == 0;
}

static bool open_loop(struct daemon *daemon)
{
	daemon->loop = event_base_new();
	if (daemon->loop && event_base_priority_init(daemon->loop, DATA_SOCKET_PRIORITIES) == 0 &&
	    watch_signals(daemon) && feed_watchdog(daemon))
		return true;
	log_error("cannot set up the event loop");
	return false;
}

/* The capture opens before the signals are caught, since a FIFO opens only once it has a reader. */
static bool open_capture(struct daemon *daemon, const struct config *config,
			 const struct daemon_options *options)
{
	if (!options->pcap_path)
		return true;
	daemon->capture = capture_create(options->pcap_path, options->pcap_limit_bytes,
					 &config->cell.rrm->carrier);
	return daemon->capture;
}

static bool open_sockets(struct daemon *daemon, struct config *config, struct config_source source)
{
	const struct run_dir *dir = &daemon->run_dir;

	daemon->monitor = monitor_create(daemon->loop, dir, daemon->path);
	return daemon->monitor &&
	       control_open(&daemon->control, daemon->loop, dir, config, source, daemon->path) &&
	       data_socket_open(&daemon->data, daemon->loop, dir, config, daemon->path);
}

static bool open_f1(struct daemon *daemon, const struct config *config)
{
	if (!config->cell.f1.enabled)
		return true;
	daemon->cu = cu_port_create(daemon->loop, config, daemon->path, daemon->capture);
	daemon->control.notifier.cu = daemon->cu;
	return daemon->cu;
}

/* The PHY's port comes last: once it is announced, everything is there. */
static bool start(struct daemon *daemon, struct config *config,
		  const struct daemon_options *options)
{
	logger_set_level(config);
	if (!run_dir_claim(&daemon->run_dir, options->run_dir) ||
	    !open_capture(daemon, config, options) || !open_loop(daemon))
		return false;
	daemon->path = slot_path_create(daemon->loop, config, cell_traffic_create);
	if (!daemon->path || !logger_open(&daemon->logger, daemon->loop, daemon->path) ||
	    !open_sockets(daemon, config, options->source) || !open_f1(daemon, config) ||
	    !process_tune(&config->process))
		return false;
	slot_path_set_outlets(daemon->path, daemon->data.port, daemon->capture);
	daemon->port = phy_port_create(daemon->loop, config, daemon->path);
	return daemon->port;
}

static void stop(struct daemon *daemon)
{
	struct event *events[] = {daemon->watchdog, daemon->hangup, daemon->interrupt,
				  daemon->terminate};

	phy_port_destroy(daemon->port);
	cu_port_destroy(daemon->cu);
	data_socket_close(&daemon->data);
	control_close(&daemon->control);
	monitor_destroy(daemon->monitor);
	logger_close(&daemon->logger);
	slot_path_destroy(daemon->path);
	for (size_t i = 0; i < COUNT_OF(events); i++)
		if (events[i])
			event_free(events[i]);
	if (daemon->loop)
		event_base_free(daemon->loop);
	run_dir_release(&daemon->run_dir);
	if (!capture_destroy(daemon->capture))
		_exit(EXIT_FAILED);
}

bool daemon_run(struct config *config, const struct daemon_options *options)
{
	struct daemon daemon = {0};
	bool is_well = start(&daemon, config, options);

	if (is_well) {
		sd_notify(false, "READY=1");
		is_well = event_base_dispatch(daemon.loop) == 0;
		sd_notify(false, "STOPPING=1");
	}
	stop(&daemon);
	return is_well;
}
