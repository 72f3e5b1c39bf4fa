// SPDX-License-Identifier: GPL-2.0
/* Sets up a CAN interface as a network manager would, so that a board needs none. */
#include <linux/can/dev.h>
#include <linux/netdevice.h>
#include <linux/rtnetlink.h>

#include "compat/sim.h"
#include "sim/can.h"

#define SIM_CAN_RESTART_MS	100

/* Of a controller's interfaces, the wire is on the last. */
static struct net_device *sim_can_find_netdev(struct device *parent)
{
	struct net_device *netdev, *found = NULL;

	ASSERT_RTNL();

	for_each_netdev(&init_net, netdev)
		if (netdev->dev.parent == parent && safe_candev_priv(netdev))
			found = netdev;

	return found;
}

/* The finest timing that the controller has, with the kernel's default sample point and jump */
static void sim_can_calc_timing(struct can_bittiming *timing, u32 clock_hz,
				const struct can_bittiming_const *limits)
{
	u32 brp, quanta, before, after;

	for (brp = limits->brp_min;; brp += limits->brp_inc) {
		quanta = DIV_ROUND_CLOSEST(clock_hz / brp, SIM_CAN_BITRATE);
		after = quanta / 4;
		before = quanta - after - CAN_SYNC_SEG;
		if (before <= limits->tseg1_max && after <= limits->tseg2_max)
			break;
	}

	*timing = (struct can_bittiming){
		.bitrate = clock_hz / (brp * quanta),
		.sample_point = (quanta - after) * 1000 / quanta,
		.tq = div_u64((u64)brp * NSEC_PER_SEC, clock_hz),
		.prop_seg = before / 2,
		.phase_seg1 = before - before / 2,
		.phase_seg2 = after,
		.sjw = clamp(after / 2, 1U, limits->sjw_max),
		.brp = brp,
	};
}

static int sim_can_configure(struct net_device *netdev)
{
	struct can_priv *priv = netdev_priv(netdev);
	u32 supported = priv->ctrlmode_supported;
	int err;

	/* This sets all that goes with FD, but only for a mode that is not optional. */
	priv->ctrlmode_supported = 0;
	err = can_set_static_ctrlmode(netdev, CAN_CTRLMODE_FD);
	priv->ctrlmode_supported = supported;
	if (err)
		return err;

	if (priv->do_set_mode)
		priv->restart_ms = SIM_CAN_RESTART_MS;

	sim_can_calc_timing(&priv->bittiming, priv->clock.freq, priv->bittiming_const);
	sim_can_calc_timing(&sim_can_fd(priv)->data_bittiming, priv->clock.freq,
			    sim_can_fd(priv)->data_bittiming_const);
	if (priv->do_set_bittiming)
		err = priv->do_set_bittiming(netdev);
	if (!err && sim_can_fd(priv)->do_set_data_bittiming)
		err = sim_can_fd(priv)->do_set_data_bittiming(netdev);

	return err;
}

/**
 * sim_can_bring_up() - set a controller's interface to CAN FD at 1 Mbit/s, and open it
 * @wire: its wire. With the option "down", the interface is left as it is.
 * @parent: the controller
 *
 * Return: 0, -ENODEV if the controller has no interface, or another error.
 */
int sim_can_bring_up(struct sim_wire *wire, struct device *parent)
{
	struct net_device *netdev;
	int err = 0;

	rtnl_lock();
	netdev = sim_can_find_netdev(parent);
	if (!netdev) {
		err = -ENODEV;
	} else if (!sim_wire_has(wire, SIM_OPT_DOWN)) {
		err = sim_can_configure(netdev);
		if (!err)
			err = dev_open(netdev, NULL);
	}
	rtnl_unlock();

	return err;
}

/* Prints a line such as "can0", and returns its length or -ENODEV. */
int sim_can_print_name(struct device *parent, char *buf, size_t size)
{
	struct net_device *netdev;
	int len = -ENODEV;

	rtnl_lock();
	netdev = sim_can_find_netdev(parent);
	if (netdev)
		len = scnprintf(buf, size, "%s\n", netdev->name);
	rtnl_unlock();

	return len;
}
