// SPDX-License-Identifier: GPL-2.0
/* The emulated CAN FD controller as a SocketCAN interface. */
#include <linux/can/dev.h>
#include <linux/can/error.h>
#include <linux/netdevice.h>
#include <linux/rtnetlink.h>

#include "compat/sim.h"
#include "sim/can.h"

#define SIM_CAN_CLOCK_HZ	40000000
#define SIM_CAN_RESTART_MS	100

struct sim_can_priv {
	struct can_priv can;
	struct sim_can *bus;
};

static const struct can_bittiming_const sim_can_limits = {
	.name = SIM_DRIVER_NAME,
	.tseg1_min = 2,
	.tseg1_max = 256,
	.tseg2_min = 1,
	.tseg2_max = 128,
	.sjw_max = 128,
	.brp_min = 1,
	.brp_max = 256,
	.brp_inc = 1,
};

/* 40 quanta of 25 ns, sampled after 30 */
static const struct can_bittiming sim_can_default_timing = {
	.bitrate = SIM_CAN_BITRATE,
	.sample_point = 750,
	.tq = 25,
	.prop_seg = 14,
	.phase_seg1 = 15,
	.phase_seg2 = 10,
	.sjw = 5,
	.brp = 1,
};

static struct sim_can *sim_can_of(const struct net_device *netdev)
{
	return ((struct sim_can_priv *)netdev_priv(netdev))->bus;
}

static netdev_tx_t sim_can_xmit(struct sk_buff *skb, struct net_device *netdev)
{
	const struct canfd_frame *cf = (struct canfd_frame *)skb->data;
	struct sim_can *can = sim_can_of(netdev);
	struct sim_can_slot *slot;
	unsigned int index;

	if (can_dev_dropped_skb(netdev, skb))
		return NETDEV_TX_OK;

	sim_wire_lock(&can->wire);
	if (!can->running) {
		netdev->stats.tx_dropped++;
		dev_kfree_skb_any(skb);
		goto unlock;
	}

	index = can->queued++ % SIM_CAN_TX_SLOTS;
	slot = &can->slots[index];
	memset(slot, 0, sizeof(*slot));
	slot->frame.fd = can_is_canfd_skb(skb);
	slot->frame.brs = slot->frame.fd && cf->flags & CANFD_BRS;
	slot->frame.extended = cf->can_id & CAN_EFF_FLAG;
	slot->frame.id = cf->can_id & (slot->frame.extended ? CAN_EFF_MASK : CAN_SFF_MASK);
	slot->frame.len = can_fd_dlc2len(can_fd_len2dlc(cf->len));
	slot->remote = !slot->frame.fd && cf->can_id & CAN_RTR_FLAG;
	memcpy(slot->frame.data, cf->data, cf->len);

	can_put_echo_skb(skb, netdev, index, 0);
	if (can->queued - can->reported == SIM_CAN_TX_SLOTS)
		netif_stop_queue(netdev);
unlock:
	sim_wire_unlock(&can->wire);

	return NETDEV_TX_OK;
}

static void sim_can_report_frame(struct net_device *netdev, const struct sim_can_frame *frame)
{
	struct canfd_frame *cf;
	struct sk_buff *skb;

	if (frame->fd)
		skb = alloc_canfd_skb(netdev, &cf);
	else
		skb = alloc_can_skb(netdev, (struct can_frame **)&cf);
	if (!skb) {
		netdev->stats.rx_dropped++;
		return;
	}

	cf->can_id = frame->id | (frame->extended ? CAN_EFF_FLAG : 0);
	cf->len = frame->len;
	if (frame->brs)
		cf->flags |= CANFD_BRS;
	memcpy(cf->data, frame->data, frame->len);

	netdev->stats.rx_packets++;
	netdev->stats.rx_bytes += frame->len;
	netif_rx(skb);
}

static void sim_can_report_slot(struct sim_can *can, bool sent)
{
	unsigned int index = can->reported++ % SIM_CAN_TX_SLOTS;
	struct net_device *netdev = can->netdev;

	if (sent) {
		netdev->stats.tx_bytes += can_get_echo_skb(netdev, index, NULL);
		netdev->stats.tx_packets++;
	} else {
		can_free_echo_skb(netdev, index, NULL);
		netdev->stats.tx_errors++;
	}
	netif_wake_queue(netdev);
}

static void sim_can_report_state(struct sim_can *can)
{
	struct can_priv *priv = netdev_priv(can->netdev);
	enum can_state state = CAN_STATE_ERROR_ACTIVE;
	struct can_frame *cf;
	struct sk_buff *skb;

	if (can->errors >= SIM_CAN_BUS_OFF_ERRORS)
		state = CAN_STATE_BUS_OFF;
	else if (can->errors >= SIM_CAN_PASSIVE_ERRORS)
		state = CAN_STATE_ERROR_PASSIVE;
	else if (can->errors >= SIM_CAN_WARNING_ERRORS)
		state = CAN_STATE_ERROR_WARNING;
	if (state == priv->state)
		return;

	skb = alloc_can_err_skb(can->netdev, &cf);
	can_change_state(can->netdev, cf, state, CAN_STATE_ERROR_ACTIVE);
	if (state == CAN_STATE_BUS_OFF) {
		netif_stop_queue(can->netdev);
		can_bus_off(can->netdev);
	}
	if (skb)
		netif_rx(skb);
}

static void sim_can_interrupt(struct sim_wire *wire)
{
	struct sim_can *can = to_sim_can(wire);
	struct sim_can_news *news;

	sim_wire_lock(wire);
	while (can->news_tail != can->news_head) {
		news = &can->news[can->news_tail % SIM_CAN_NEWS];
		if (news->due > wire->now)
			break;

		can->news_tail++;
		if (news->kind == SIM_CAN_RECEIVED)
			sim_can_report_frame(can->netdev, &news->frame);
		else
			sim_can_report_slot(can, news->kind == SIM_CAN_SENT);

		can->netdev->stats.rx_over_errors += can->overruns;
		can->overruns = 0;
	}

	if (can->errors_due <= wire->now) {
		can->errors_due = SIM_NEVER;
		sim_can_report_state(can);
	}
	sim_wire_unlock(wire);
}

static void sim_can_start(struct net_device *netdev)
{
	struct can_priv *priv = netdev_priv(netdev);
	struct sim_can *can = sim_can_of(netdev);

	sim_wire_lock(&can->wire);
	can->netdev = netdev;
	can->bitrate = priv->bittiming.bitrate;
	can->fd = priv->ctrlmode & CAN_CTRLMODE_FD;
	can->data_bitrate = can->fd ? sim_can_fd(priv)->data_bittiming.bitrate : can->bitrate;
	can->one_shot = priv->ctrlmode & CAN_CTRLMODE_ONE_SHOT;
	can->errors = 0;
	can->running = true;
	priv->state = CAN_STATE_ERROR_ACTIVE;
	sim_wire_unlock(&can->wire);

	netif_wake_queue(netdev);
}

static int sim_can_open(struct net_device *netdev)
{
	int err = open_candev(netdev);

	if (!err)
		sim_can_start(netdev);

	return err;
}

static void sim_can_switch_off(struct sim_can *can)
{
	sim_wire_lock(&can->wire);
	sim_can_halt(can);
	can->errors_due = SIM_NEVER;
	can->netdev = NULL;
	sim_wire_disturb(&can->wire);
	sim_wire_unlock(&can->wire);
}

static int sim_can_stop(struct net_device *netdev)
{
	struct can_priv *priv = netdev_priv(netdev);

	/* Before, to leave the echo skbs alone; after, in case a restart slipped in. */
	sim_can_switch_off(sim_can_of(netdev));
	close_candev(netdev);
	sim_can_switch_off(sim_can_of(netdev));

	netif_stop_queue(netdev);
	priv->state = CAN_STATE_STOPPED;

	return 0;
}

static int sim_can_set_mode(struct net_device *netdev, enum can_mode mode)
{
	if (mode != CAN_MODE_START)
		return -EOPNOTSUPP;

	sim_can_start(netdev);

	return 0;
}

static int sim_can_get_errors(const struct net_device *netdev, struct can_berr_counter *counter)
{
	struct sim_can *can = sim_can_of(netdev);

	sim_wire_lock(&can->wire);
	counter->txerr = can->errors;
	counter->rxerr = 0;
	sim_wire_unlock(&can->wire);

	return 0;
}

static const struct net_device_ops sim_can_netdev_ops = {
	.ndo_open = sim_can_open,
	.ndo_stop = sim_can_stop,
	.ndo_start_xmit = sim_can_xmit,
	SIM_CAN_MTU_OPS
};

/* Does what a network manager would, so that a board needs none. */
static void sim_can_preconfigure(struct net_device *netdev)
{
	struct can_priv *priv = netdev_priv(netdev);

	/* This sets all that goes with FD. The mode stops being static once it is supported. */
	WARN_ON(can_set_static_ctrlmode(netdev, CAN_CTRLMODE_FD));
	priv->bittiming = sim_can_default_timing;
	sim_can_fd(priv)->data_bittiming = sim_can_default_timing;
	priv->restart_ms = SIM_CAN_RESTART_MS;
}

static int sim_can_plug(struct sim_wire *wire)
{
	bool up = !sim_wire_has(wire, SIM_OPT_DOWN);
	struct sim_can *can = to_sim_can(wire);
	struct net_device *netdev;
	struct sim_can_priv *priv;
	int err;

	netdev = alloc_candev(sizeof(*priv), SIM_CAN_TX_SLOTS);
	if (!netdev)
		return -ENOMEM;

	SET_NETDEV_DEV(netdev, wire->dev);
	netdev->netdev_ops = &sim_can_netdev_ops;
	netdev->flags |= IFF_ECHO;
	if (up)
		sim_can_preconfigure(netdev);

	priv = netdev_priv(netdev);
	priv->bus = can;
	priv->can.clock.freq = SIM_CAN_CLOCK_HZ;
	priv->can.bittiming_const = &sim_can_limits;
	sim_can_fd(&priv->can)->data_bittiming_const = &sim_can_limits;
	priv->can.ctrlmode_supported = CAN_CTRLMODE_FD | CAN_CTRLMODE_ONE_SHOT;
	priv->can.do_set_mode = sim_can_set_mode;
	priv->can.do_get_berr_counter = sim_can_get_errors;

	err = register_candev(netdev);
	if (err)
		goto free;

	if (up) {
		rtnl_lock();
		err = dev_open(netdev, NULL);
		rtnl_unlock();
		if (err)
			goto unregister;
	}
	can->plugged = netdev;

	return 0;

unregister:
	unregister_candev(netdev);
free:
	free_candev(netdev);
	return err;
}

static void sim_can_unplug(struct sim_wire *wire)
{
	struct sim_can *can = to_sim_can(wire);

	unregister_candev(can->plugged);
	free_candev(can->plugged);
	can->plugged = NULL;
}

static int sim_can_print_name(struct sim_wire *wire, char *buf, size_t size)
{
	int len;

	rtnl_lock();
	len = scnprintf(buf, size, "%s\n", to_sim_can(wire)->plugged->name);
	rtnl_unlock();

	return len;
}

static void sim_can_init(struct sim_wire *wire, const struct sim_board *board)
{
	struct sim_can *can = to_sim_can(wire);

	can->bitrate = SIM_CAN_BITRATE;
	can->errors_due = SIM_NEVER;
}

const struct sim_controller sim_can_controller = {
	.size = sizeof(struct sim_can),
	.init = sim_can_init,
	.plug = sim_can_plug,
	.unplug = sim_can_unplug,
	.print_name = sim_can_print_name,
	.next_event = sim_can_next_event,
	.play = sim_can_play,
	.deadline = sim_can_deadline,
	.interrupt = sim_can_interrupt,
	.changed = sim_can_changed,
	.cancel_replies = sim_can_cancel_replies,
	.show_log = sim_can_show_log,
};
