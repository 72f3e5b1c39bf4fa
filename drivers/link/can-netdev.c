// SPDX-License-Identifier: GPL-2.0
/*
 * Using a CAN interface, and saying what is wrong with it and how to mend that.
 */
#include <linux/can/core.h>
#include <linux/can/dev.h>
#include <linux/can/skb.h>
#include <linux/rtnetlink.h>
#include <net/sch_generic.h>

#include "link/can-internal.h"

#define LEDBUS_CAN_BAD_MODES	(CAN_CTRLMODE_LISTENONLY | CAN_CTRLMODE_LOOPBACK | \
				 CAN_CTRLMODE_ONE_SHOT | CAN_CTRLMODE_FD_NON_ISO)

/* A controller may round its rate by one part in this many. */
#define LEDBUS_CAN_RATE_TOLERANCE	200
/* With an edge every 10 bits, a jump of a tenth of a bit follows a clock that is 1% off. */
#define LEDBUS_CAN_LEAST_JUMP		10
/* The least time from one restart after bus-off to the next */
#define LEDBUS_CAN_RESTART_MS		100

static bool ledbus_can_rate_fits(const struct ledbus_can_interface *interface, u32 bitrate)
{
	return abs((int)(bitrate - interface->bitrate)) <=
	       interface->bitrate / LEDBUS_CAN_RATE_TOLERANCE;
}

/* The nearest rate that the controller can divide from its clock */
static u32 ledbus_can_best_rate(const struct ledbus_can_interface *interface,
				const struct can_priv *priv)
{
	u32 cycles = DIV_ROUND_CLOSEST(priv->clock.freq, interface->bitrate);

	return priv->bittiming_const && cycles ? priv->clock.freq / cycles : interface->bitrate;
}

static enum ledbus_can_problem ledbus_can_find_problem(struct ledbus_can_interface *interface)
{
	struct net_device *netdev = interface->netdev;
	const struct can_priv *priv;

	lockdep_assert_held(&interface->lock);

	if (!netdev)
		return LEDBUS_CAN_MISSING;

	/* A virtual interface has no controller. */
	priv = safe_candev_priv(netdev);
	if (priv && !ledbus_can_rate_fits(interface, ledbus_can_best_rate(interface, priv)))
		return LEDBUS_CAN_WRONG_CLOCK;
	if (!(READ_ONCE(netdev->flags) & IFF_UP))
		return LEDBUS_CAN_DOWN;
	if (READ_ONCE(netdev->mtu) < CANFD_MTU)
		return LEDBUS_CAN_NOT_FD;

	/* Some controllers do not tell their rate. */
	if (priv && priv->bittiming.bitrate &&
	    !ledbus_can_rate_fits(interface, priv->bittiming.bitrate))
		return LEDBUS_CAN_WRONG_RATE;
	if (priv && priv->ctrlmode & LEDBUS_CAN_BAD_MODES)
		return LEDBUS_CAN_WRONG_MODE;

	/* USB adapters keep their carrier while they are bus-off. */
	if (!netif_carrier_ok(netdev) || (priv && READ_ONCE(priv->state) == CAN_STATE_BUS_OFF))
		return LEDBUS_CAN_BUS_OFF;
	return LEDBUS_CAN_OK;
}

/* The command leaves out restart-ms, which some drivers refuse and the link does not need. */
static void ledbus_can_advise(struct ledbus_can_interface *interface, const char *name,
			      const char *what, const char *options)
{
	dev_warn(interface->dev,
		 "%s %s: ip link set %s down; ip link set %s up type can bitrate %u dbitrate %u fd on%s\n",
		 name, what, name, name, interface->bitrate, interface->bitrate, options);
}

static void ledbus_can_explain(struct ledbus_can_interface *interface,
			       enum ledbus_can_problem problem)
{
	struct net_device *netdev = interface->netdev;
	const struct can_priv *priv = netdev ? safe_candev_priv(netdev) : NULL;
	const char *name = netdev ? netdev->name : interface->name;
	struct device *dev = interface->dev;

	switch (problem) {
	case LEDBUS_CAN_OK:
		break;
	case LEDBUS_CAN_MISSING:
		ledbus_can_advise(interface, name,
				  "is missing; plug it in or load its driver, then run", "");
		break;
	case LEDBUS_CAN_DOWN:
		ledbus_can_advise(interface, name, "is down; run", "");
		break;
	case LEDBUS_CAN_NOT_FD:
		ledbus_can_advise(interface, name, "is not in CAN FD mode; run", "");
		break;
	case LEDBUS_CAN_WRONG_CLOCK:
		if (priv)
			dev_warn(dev,
				 "%s cannot make %u bit/s from its clock of %u Hz, only %u; give it a clock such as 40 MHz, or use another controller\n",
				 name, interface->bitrate, priv->clock.freq,
				 ledbus_can_best_rate(interface, priv));
		break;
	case LEDBUS_CAN_WRONG_RATE:
		ledbus_can_advise(interface, name, "has the wrong bit rate; run", "");
		break;
	case LEDBUS_CAN_WRONG_MODE:
		ledbus_can_advise(interface, name,
				  "is listen-only, loopback, one-shot or non-ISO; run",
				  " listen-only off loopback off one-shot off fd-non-iso off");
		break;
	case LEDBUS_CAN_BUS_OFF:
		dev_warn(dev, "%s is bus-off: check the wiring and termination\n", name);
		break;
	case LEDBUS_CAN_NO_ACK:
		dev_warn(dev,
			 "nobody acknowledges on %s: check the lamp's power, wiring and termination\n",
			 name);
		break;
	case LEDBUS_CAN_TOO_SLOW:
		dev_warn(dev,
			 "%s reports its frames over 10 ms late, which is too slow for the chips; use a faster controller\n",
			 name);
		break;
	}
}

/* Logs a problem once, however long it lasts. LEDBUS_CAN_OK ends it. */
void ledbus_can_log(struct ledbus_can_interface *interface, enum ledbus_can_problem problem)
{
	if (problem == LEDBUS_CAN_OK)
		interface->logged = problem;
	if (problem == interface->logged || !__ratelimit(&interface->log))
		return;

	interface->logged = problem;
	mutex_lock(&interface->lock);
	ledbus_can_explain(interface, problem);
	mutex_unlock(&interface->lock);
}

/* Older kernels make the jump width one quantum unless it is given. */
static void ledbus_can_check_jump(struct ledbus_can_interface *interface,
				  const struct can_priv *priv)
{
	const struct can_bittiming *timing = &priv->bittiming;
	char option[20];
	u32 widest;

	if (!priv->bittiming_const || interface->jump_logged)
		return;

	widest = min3(timing->phase_seg1, timing->phase_seg2, priv->bittiming_const->sjw_max);
	if (timing->sjw >= widest || timing->sjw * LEDBUS_CAN_LEAST_JUMP >= can_bit_time(timing))
		return;

	interface->jump_logged = true;
	snprintf(option, sizeof(option), " sjw %u", widest);
	ledbus_can_advise(interface, interface->netdev->name,
			  "has too narrow a jump width for chips without a crystal, and may lose replies; run",
			  option);
}

/*
 * Returns the interface's bit rate if it is usable, or else -ENETDOWN with the cause
 * logged. Ends a bus-off where the kernel will not, for want of restart-ms.
 */
int ledbus_can_examine(struct ledbus_can_interface *interface)
{
	enum ledbus_can_problem problem;
	u32 bitrate = interface->bitrate;
	const struct can_priv *priv;
	bool restart;

	mutex_lock(&interface->lock);
	problem = ledbus_can_find_problem(interface);
	priv = interface->netdev ? safe_candev_priv(interface->netdev) : NULL;
	restart = problem == LEDBUS_CAN_BUS_OFF && priv && !priv->restart_ms;
	if (problem == LEDBUS_CAN_OK && priv && priv->bittiming.bitrate) {
		bitrate = priv->bittiming.bitrate;
		ledbus_can_check_jump(interface, priv);
	}
	mutex_unlock(&interface->lock);

	if (problem == LEDBUS_CAN_OK)
		return bitrate;

	ledbus_can_log(interface, problem);
	if (restart &&
	    ktime_ms_delta(ktime_get(), interface->reopened_at) >= LEDBUS_CAN_RESTART_MS) {
		rtnl_lock();
		ledbus_can_reopen(interface);
		rtnl_unlock();
	}
	return -ENETDOWN;
}

int ledbus_can_transmit(struct ledbus_can_interface *interface, const struct canfd_frame *frame)
{
	struct canfd_frame *payload;
	struct sk_buff *skb;
	int error = -ENETDOWN;

	/*
	 * An interface that comes up or restarts looks usable before it has its
	 * queue back, and drops frames without an error until then. The notifier
	 * is called after that.
	 */
	mutex_lock(&interface->lock);
	if (ledbus_can_find_problem(interface) || qdisc_tx_is_noop(interface->netdev))
		goto unlock;

	error = -ENOMEM;
	skb = alloc_canfd_skb(interface->netdev, &payload);
	if (!skb)
		goto unlock;

	*payload = *frame;
	error = can_send(skb, true);
unlock:
	mutex_unlock(&interface->lock);
	return error;
}

static bool ledbus_can_is_open(struct net_device *netdev)
{
	return netdev && netif_running(netdev) && netif_device_present(netdev);
}

/* Closing the interface is SocketCAN's only way to drop frames and to reset the error counters. */
void ledbus_can_reopen(struct ledbus_can_interface *interface)
{
	ASSERT_RTNL();

	if (ledbus_can_is_open(interface->netdev)) {
		dev_close(interface->netdev);
		/* After a failure it is down, which the next check reports. */
		dev_open(interface->netdev, NULL);
	}
	interface->reopened_at = ktime_get();
}

/* Returns the controller's receive error counter, or an error. */
int ledbus_can_read_rx_errors(struct ledbus_can_interface *interface)
{
	struct can_berr_counter counter = {};
	const struct can_priv *priv = NULL;
	int error = -EOPNOTSUPP;

	/* Watchdogs must not wait for whoever has the RTNL. */
	if (!rtnl_trylock())
		return -EBUSY;

	if (ledbus_can_is_open(interface->netdev))
		priv = safe_candev_priv(interface->netdev);
	if (priv && priv->do_get_berr_counter)
		error = priv->do_get_berr_counter(interface->netdev, &counter);
	rtnl_unlock();

	return error ? error : counter.rxerr;
}
