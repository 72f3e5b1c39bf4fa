// SPDX-License-Identifier: GPL-2.0
/* The bench's own CAN FD controller, which is a SocketCAN interface with no hardware. */
#include <linux/can/dev.h>
#include <linux/can/error.h>
#include <linux/netdevice.h>

#include "compat/sim.h"
#include "sim/can.h"

#define SIM_CAN_CLOCK_HZ		40000000
#define SIM_CAN_ROUNDED_CLOCK_HZ	133333333
#define SIM_CAN_WRONG_CLOCK_HZ		24576000
#define SIM_CAN_ECHO_SLOTS		4

/**
 * struct sim_can_adapter - the bench's own CAN controller
 * @can: its wire
 * @unwired: a first interface that leads nowhere, or NULL; under the plug lock
 * @plugged: the wire's interface, while it is plugged in; under the plug lock
 * @netdev: the same, while it is up; under the wire's lock, like the rest
 * @accepted: counts the frames that the kernel has handed over
 * @echoed: counts those whose fate it has been told
 */
struct sim_can_adapter {
	struct sim_can can;
	struct net_device *unwired;
	struct net_device *plugged;
	struct net_device *netdev;
	unsigned int accepted;
	unsigned int echoed;
};

#define to_sim_can_adapter(w)	container_of(w, struct sim_can_adapter, can.wire)

struct sim_can_priv {
	struct can_priv can;
	struct sim_can_adapter *adapter;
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

static struct sim_can_adapter *sim_can_adapter_of(const struct net_device *netdev)
{
	return ((struct sim_can_priv *)netdev_priv(netdev))->adapter;
}

static bool sim_can_adapter_is_full(const struct sim_can_adapter *adapter)
{
	return adapter->accepted - adapter->echoed == SIM_CAN_ECHO_SLOTS ||
	       !sim_can_has_room(&adapter->can);
}

static netdev_tx_t sim_can_xmit(struct sk_buff *skb, struct net_device *netdev)
{
	const struct canfd_frame *cf = (struct canfd_frame *)skb->data;
	struct sim_can_adapter *adapter = sim_can_adapter_of(netdev);
	struct sim_can_message message = {};
	struct sim_can_frame *frame = &message.frame;

	if (can_dev_dropped_skb(netdev, skb))
		return NETDEV_TX_OK;

	frame->fd = can_is_canfd_skb(skb);
	frame->brs = frame->fd && cf->flags & CANFD_BRS;
	frame->extended = cf->can_id & CAN_EFF_FLAG;
	frame->id = cf->can_id & (frame->extended ? CAN_EFF_MASK : CAN_SFF_MASK);
	frame->len = can_fd_dlc2len(can_fd_len2dlc(cf->len));
	message.remote = !frame->fd && cf->can_id & CAN_RTR_FLAG;
	memcpy(frame->data, cf->data, cf->len);

	sim_wire_lock(&adapter->can.wire);
	if (sim_can_send(&adapter->can, &message)) {
		can_put_echo_skb(skb, netdev, adapter->accepted++ % SIM_CAN_ECHO_SLOTS, 0);
		if (sim_can_adapter_is_full(adapter))
			netif_stop_queue(netdev);
	} else {
		netdev->stats.tx_dropped++;
		dev_kfree_skb_any(skb);
	}
	sim_wire_unlock(&adapter->can.wire);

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

static void sim_can_report_echo(struct sim_can_adapter *adapter, bool sent)
{
	unsigned int index = adapter->echoed++ % SIM_CAN_ECHO_SLOTS;
	struct net_device *netdev = adapter->netdev;

	if (sent) {
		netdev->stats.tx_bytes += can_get_echo_skb(netdev, index, NULL);
		netdev->stats.tx_packets++;
	} else {
		can_free_echo_skb(netdev, index, NULL);
		netdev->stats.tx_errors++;
	}
}

static void sim_can_report_state(struct net_device *netdev, enum can_state state)
{
	struct can_priv *priv = netdev_priv(netdev);
	struct can_frame *cf;
	struct sk_buff *skb;

	if (state == priv->state)
		return;

	skb = alloc_can_err_skb(netdev, &cf);
	can_change_state(netdev, cf, state, CAN_STATE_ERROR_ACTIVE);
	if (state == CAN_STATE_BUS_OFF) {
		netif_stop_queue(netdev);
		can_bus_off(netdev);
	}
	if (skb)
		netif_rx(skb);
}

static void sim_can_interrupt(struct sim_wire *wire)
{
	struct sim_can_adapter *adapter = to_sim_can_adapter(wire);
	struct sim_can *can = &adapter->can;
	struct sim_can_event event;

	sim_wire_lock(wire);
	while (sim_can_take_event(can, sim_wire_latency(wire), &event)) {
		if (event.kind == SIM_CAN_RECEIVED)
			sim_can_report_frame(adapter->netdev, &event.message.frame);
		else if (event.kind == SIM_CAN_STATE_CHANGED)
			sim_can_report_state(adapter->netdev, sim_can_state(can));
		else
			sim_can_report_echo(adapter, event.kind == SIM_CAN_SENT);
	}

	if (can->running) {
		adapter->netdev->stats.rx_over_errors += can->overruns;
		can->overruns = 0;
		if (!sim_can_adapter_is_full(adapter))
			netif_wake_queue(adapter->netdev);
	}
	sim_wire_unlock(wire);
}

static u64 sim_can_adapter_deadline(struct sim_wire *wire)
{
	return sim_can_deadline(to_sim_can(wire), sim_wire_latency(wire));
}

static void sim_can_switch_on(struct net_device *netdev)
{
	struct sim_can_adapter *adapter = sim_can_adapter_of(netdev);
	struct can_priv *priv = netdev_priv(netdev);
	const struct can_bittiming *timing = &priv->bittiming;
	struct sim_wire *wire = &adapter->can.wire;
	struct sim_can_config config = {
		.bitrate = timing->bitrate,
		.data_bitrate = timing->bitrate,
		.jump_permille = timing->sjw * 1000 / can_bit_time(timing),
		.fd = priv->ctrlmode & CAN_CTRLMODE_FD,
		.one_shot = priv->ctrlmode & CAN_CTRLMODE_ONE_SHOT,
		.early_echo = sim_wire_has(wire, SIM_OPT_EARLY_ECHO),
	};

	if (config.fd)
		config.data_bitrate = sim_can_fd(priv)->data_bittiming.bitrate;

	sim_wire_lock(wire);
	adapter->netdev = netdev;
	adapter->echoed = adapter->accepted;
	sim_can_start(&adapter->can, &config);
	priv->state = CAN_STATE_ERROR_ACTIVE;
	sim_wire_unlock(wire);

	netif_wake_queue(netdev);
}

static void sim_can_switch_off(struct sim_can_adapter *adapter)
{
	sim_wire_lock(&adapter->can.wire);
	sim_can_stop(&adapter->can);
	adapter->netdev = NULL;
	sim_wire_unlock(&adapter->can.wire);
}

static int sim_can_open(struct net_device *netdev)
{
	int err = open_candev(netdev);

	if (!err)
		sim_can_switch_on(netdev);

	return err;
}

static int sim_can_close(struct net_device *netdev)
{
	struct can_priv *priv = netdev_priv(netdev);

	/* close_candev() frees the echo skbs, so stop first. A restart may slip in: stop again. */
	sim_can_switch_off(sim_can_adapter_of(netdev));
	close_candev(netdev);
	sim_can_switch_off(sim_can_adapter_of(netdev));

	netif_stop_queue(netdev);
	priv->state = CAN_STATE_STOPPED;

	return 0;
}

static int sim_can_set_mode(struct net_device *netdev, enum can_mode mode)
{
	if (mode != CAN_MODE_START)
		return -EOPNOTSUPP;

	sim_can_switch_on(netdev);

	return 0;
}

static int sim_can_get_errors(const struct net_device *netdev, struct can_berr_counter *counter)
{
	struct sim_can *can = &sim_can_adapter_of(netdev)->can;

	sim_wire_lock(&can->wire);
	counter->txerr = can->tx_errors;
	counter->rxerr = can->rx_errors;
	sim_wire_unlock(&can->wire);

	return 0;
}

static const struct net_device_ops sim_can_netdev_ops = {
	.ndo_open = sim_can_open,
	.ndo_stop = sim_can_close,
	.ndo_start_xmit = sim_can_xmit,
	SIM_CAN_MTU_OPS
};

static int sim_can_refuse_open(struct net_device *netdev)
{
	return -ENOLINK;
}

static const struct net_device_ops sim_can_unwired_ops = {
	.ndo_open = sim_can_refuse_open,
};

static u32 sim_can_clock_hz(const struct sim_wire *wire)
{
	if (sim_wire_has(wire, SIM_OPT_WRONG_CLOCK))
		return SIM_CAN_WRONG_CLOCK_HZ;
	if (sim_wire_has(wire, SIM_OPT_ROUNDED_RATE))
		return SIM_CAN_ROUNDED_CLOCK_HZ;

	return SIM_CAN_CLOCK_HZ;
}

static int sim_can_add_netdev(struct sim_can_adapter *adapter, const struct net_device_ops *ops,
			      struct net_device **added)
{
	struct sim_wire *wire = &adapter->can.wire;
	struct net_device *netdev;
	struct sim_can_priv *priv;
	int err;

	netdev = alloc_candev(sizeof(*priv), SIM_CAN_ECHO_SLOTS);
	if (!netdev)
		return -ENOMEM;

	SET_NETDEV_DEV(netdev, wire->dev);
	netdev->netdev_ops = ops;
	netdev->flags |= IFF_ECHO;

	priv = netdev_priv(netdev);
	priv->adapter = adapter;
	priv->can.clock.freq = sim_can_clock_hz(wire);
	priv->can.bittiming_const = &sim_can_limits;
	sim_can_fd(&priv->can)->data_bittiming_const = &sim_can_limits;
	priv->can.ctrlmode_supported = CAN_CTRLMODE_FD | CAN_CTRLMODE_ONE_SHOT;
	priv->can.do_get_berr_counter = sim_can_get_errors;
	if (!sim_wire_has(wire, SIM_OPT_NO_RESTART))
		priv->can.do_set_mode = sim_can_set_mode;

	err = register_candev(netdev);
	if (err)
		free_candev(netdev);
	else
		*added = netdev;

	return err;
}

static void sim_can_remove_netdev(struct net_device **netdev)
{
	if (!*netdev)
		return;

	unregister_candev(*netdev);
	free_candev(*netdev);
	*netdev = NULL;
}

static void sim_can_unplug(struct sim_wire *wire)
{
	sim_can_remove_netdev(&to_sim_can_adapter(wire)->plugged);
	sim_can_remove_netdev(&to_sim_can_adapter(wire)->unwired);
}

static int sim_can_plug(struct sim_wire *wire)
{
	struct sim_can_adapter *adapter = to_sim_can_adapter(wire);
	int err = 0;

	if (sim_wire_has(wire, SIM_OPT_TWO_CHANNELS))
		err = sim_can_add_netdev(adapter, &sim_can_unwired_ops, &adapter->unwired);
	if (!err)
		err = sim_can_add_netdev(adapter, &sim_can_netdev_ops, &adapter->plugged);
	if (!err)
		err = sim_can_bring_up(wire, wire->dev);
	if (err)
		sim_can_unplug(wire);

	return err;
}

static int sim_can_adapter_print_name(struct sim_wire *wire, char *buf, size_t size)
{
	return sim_can_print_name(wire->dev, buf, size);
}

static void sim_can_adapter_init(struct sim_wire *wire, const struct sim_board *board)
{
	sim_can_init(to_sim_can(wire));
}

const struct sim_controller sim_can_controller = {
	.size = sizeof(struct sim_can_adapter),
	.init = sim_can_adapter_init,
	.plug = sim_can_plug,
	.unplug = sim_can_unplug,
	.print_name = sim_can_adapter_print_name,
	.deadline = sim_can_adapter_deadline,
	.interrupt = sim_can_interrupt,
	SIM_CAN_WIRE_OPS,
};
