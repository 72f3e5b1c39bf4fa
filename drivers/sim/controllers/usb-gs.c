// SPDX-License-Identifier: GPL-2.0
/*
 * A CAN FD adapter, for gs_usb. It behaves like the candleLight firmware on an
 * STM32G0.
 *
 * A frame is echoed as soon as it goes into one of the three transmit buffers,
 * so an echo does not show that it was sent. The driver cannot restart the
 * adapter after a bus-off: the interface has to go down and up again. The
 * driver cannot suspend either, so the USB core unbinds it for each suspend.
 */
#include <linux/can/dev.h>
#include <linux/can/error.h>
#include <linux/kfifo.h>
#include <linux/workqueue.h>

#include "sim/can.h"
#include "sim/controllers/usb.h"

#define GS_CLOCK_HZ		40000000
#define GS_TX_BUFFERS		3
/* The firmware's memory holds this many frames, for both directions together. */
#define GS_FRAMES		64

/* How long the bench's network manager takes to set up a new interface */
#define GS_BRING_UP_MS		100

enum gs_request {
	GS_HOST_FORMAT		= 0,
	GS_BITTIMING		= 1,
	GS_MODE			= 2,
	GS_BT_CONST		= 4,
	GS_DEVICE_CONFIG	= 5,
	GS_TIMESTAMP		= 6,
	GS_DATA_BITTIMING	= 10,
	GS_BT_CONST_EXT		= 11,
	GS_GET_STATE		= 14,
};

/* What the adapter can do, and in GS_MODE what the host turns on */
#define GS_FEATURE_TIMESTAMP	BIT(4)
#define GS_FEATURE_FD		BIT(8)
#define GS_FEATURE_BT_CONST_EXT	BIT(10)
#define GS_FEATURE_GET_STATE	BIT(13)
#define GS_FEATURES \
	(GS_FEATURE_TIMESTAMP | GS_FEATURE_FD | GS_FEATURE_BT_CONST_EXT | GS_FEATURE_GET_STATE)

#define GS_MODE_START		1

#define GS_FLAG_FD		BIT(1)
#define GS_FLAG_BRS		BIT(2)
#define GS_NOT_AN_ECHO		0xffffffff

/* The words of GS_BITTIMING and GS_DATA_BITTIMING */
enum gs_timing_word {
	GS_PROP_SEG,
	GS_PHASE_SEG1,
	GS_PHASE_SEG2,
	GS_SJW,
	GS_BRP,
	GS_TIMING_WORDS
};

/* The answer to GS_BT_CONST_EXT. GS_BT_CONST asks for its first ten words. */
static const u32 gs_limits[] = {
	GS_FEATURES, GS_CLOCK_HZ,
	/* TSEG1 and TSEG2 from and to, SJW, then the prescaler from, to and its step */
	1, 256, 1, 128, 128, 1, 512, 1,
	1, 32, 1, 16, 16, 1, 32, 1,
};

/* A frame on USB. Its data has 8 bytes, or 64 with GS_FLAG_FD, and a time stamp may follow. */
struct gs_frame {
	__le32 echo_id;
	__le32 can_id;
	u8 dlc;
	u8 channel;
	u8 flags;
	u8 reserved;
	u8 data[CANFD_MAX_DLEN + sizeof(__le32)];
};

/**
 * struct sim_gs - the adapter; all but @bring_up is under the wire's lock
 * @can: the wire and the CAN controller
 * @usb: the bus
 * @bring_up: sets up the interface each time that the driver binds
 * @config: the setup for the next start
 * @started: the host has started the channel
 * @timestamps: frames for the host have time stamps
 * @from_host: frames that wait for a transmit buffer
 * @to_host: echoes, received frames and error frames
 * @out: the frame that is coming from the host
 * @out_len: how much of it has come
 * @in_pos: how much of the first frame of @to_host has gone
 */
struct sim_gs {
	struct sim_can can;
	struct sim_usb usb;
	struct delayed_work bring_up;
	struct sim_can_config config;
	bool started;
	bool timestamps;
	DECLARE_KFIFO(from_host, struct sim_can_message, GS_FRAMES);
	DECLARE_KFIFO(to_host, struct gs_frame, GS_FRAMES);
	struct gs_frame out;
	unsigned int out_len;
	unsigned int in_pos;
};

#define to_sim_gs(u)	container_of(u, struct sim_gs, usb)

static unsigned int gs_data_size(const struct gs_frame *frame)
{
	return frame->flags & GS_FLAG_FD ? CANFD_MAX_DLEN : CAN_MAX_DLEN;
}

static unsigned int gs_frame_size(const struct gs_frame *frame)
{
	return offsetof(struct gs_frame, data) + gs_data_size(frame);
}

static u32 gs_timestamp(const struct sim_gs *gs)
{
	return div_u64(gs->can.wire.now, NSEC_PER_USEC);
}

static bool gs_has_memory(struct sim_gs *gs)
{
	return kfifo_len(&gs->from_host) + kfifo_len(&gs->to_host) < GS_FRAMES;
}

static void gs_encode(struct gs_frame *out, const struct sim_can_message *message)
{
	const struct sim_can_frame *frame = &message->frame;

	out->can_id = cpu_to_le32(frame->id | (frame->extended ? CAN_EFF_FLAG : 0) |
				  (message->remote ? CAN_RTR_FLAG : 0));
	out->dlc = can_fd_len2dlc(frame->len);
	out->flags = (frame->fd ? GS_FLAG_FD : 0) | (frame->brs ? GS_FLAG_BRS : 0);
	memcpy(out->data, frame->data, frame->len);
}

static void gs_decode(struct sim_can_message *message, const struct gs_frame *in)
{
	struct sim_can_frame *frame = &message->frame;
	canid_t id = le32_to_cpu(in->can_id);

	frame->fd = in->flags & GS_FLAG_FD;
	frame->brs = frame->fd && in->flags & GS_FLAG_BRS;
	frame->extended = id & CAN_EFF_FLAG;
	frame->id = id & (frame->extended ? CAN_EFF_MASK : CAN_SFF_MASK);
	frame->len = frame->fd ? can_fd_dlc2len(in->dlc) : can_cc_dlc2len(in->dlc);
	memcpy(frame->data, in->data, frame->len);
	message->remote = !frame->fd && id & CAN_RTR_FLAG;
	message->tag = le32_to_cpu(in->echo_id);
}

static void gs_encode_state(struct gs_frame *out, const struct sim_can *can)
{
	bool tx = can->tx_errors >= can->rx_errors;

	out->dlc = CAN_ERR_DLC;
	out->can_id = cpu_to_le32(CAN_ERR_FLAG | CAN_ERR_CRTL);

	switch (sim_can_state(can)) {
	case CAN_STATE_BUS_OFF:
		out->can_id = cpu_to_le32(CAN_ERR_FLAG | CAN_ERR_BUSOFF);
		break;
	case CAN_STATE_ERROR_PASSIVE:
		out->data[1] = tx ? CAN_ERR_CRTL_TX_PASSIVE : CAN_ERR_CRTL_RX_PASSIVE;
		break;
	case CAN_STATE_ERROR_WARNING:
		out->data[1] = tx ? CAN_ERR_CRTL_TX_WARNING : CAN_ERR_CRTL_RX_WARNING;
		break;
	default:
		out->data[1] = CAN_ERR_CRTL_ACTIVE;
	}
}

/* Queues an event for the host. With no memory it is lost, and the host is not told. */
static void gs_report(struct sim_gs *gs, const struct sim_can_event *event)
{
	struct gs_frame frame = { .echo_id = cpu_to_le32(GS_NOT_AN_ECHO) };
	__le32 timestamp = cpu_to_le32(gs_timestamp(gs));

	/* An echo reuses the memory of its frame. */
	if (event->kind == SIM_CAN_SENT)
		frame.echo_id = cpu_to_le32(event->message.tag);
	else if (!gs_has_memory(gs))
		return;

	if (event->kind == SIM_CAN_STATE_CHANGED)
		gs_encode_state(&frame, &gs->can);
	else
		gs_encode(&frame, &event->message);

	memcpy(frame.data + gs_data_size(&frame), &timestamp, sizeof(timestamp));
	kfifo_put(&gs->to_host, frame);
}

/* The firmware's main loop, which runs after each event */
static void gs_run(struct sim_gs *gs)
{
	struct sim_can *can = &gs->can;
	struct sim_can_message message;
	struct sim_can_event event;

	while (can->queued - can->finished < GS_TX_BUFFERS &&
	       kfifo_peek(&gs->from_host, &message) && sim_can_send(can, &message))
		kfifo_skip(&gs->from_host);

	while (sim_can_take_event(can, 0, &event))
		gs_report(gs, &event);
}

/* Leaves the wire and forgets all frames, as at a reset or a suspend. */
static void gs_stop(struct sim_usb *usb)
{
	struct sim_gs *gs = to_sim_gs(usb);

	if (gs->started)
		sim_can_stop(&gs->can);
	gs->started = false;
	gs->out_len = 0;
	gs->in_pos = 0;
	kfifo_reset(&gs->from_host);
	kfifo_reset(&gs->to_host);
}

static u64 gs_ready(struct sim_usb *usb, enum sim_usb_endpoint endpoint)
{
	struct sim_gs *gs = to_sim_gs(usb);

	if (endpoint == SIM_USB_BULK_OUT)
		return gs_has_memory(gs) ? 0 : SIM_NEVER;

	return kfifo_is_empty(&gs->to_host) ? SIM_NEVER : 0;
}

/* At full speed an FD frame takes two packets in either direction. */
static unsigned int gs_in(struct sim_usb *usb, enum sim_usb_endpoint endpoint, u8 *packet)
{
	struct sim_gs *gs = to_sim_gs(usb);
	struct gs_frame frame;
	unsigned int size, len;

	if (!kfifo_peek(&gs->to_host, &frame))
		return 0;

	size = gs_frame_size(&frame) + (gs->timestamps ? sizeof(__le32) : 0);
	len = min(size - gs->in_pos, sim_usb_bulk_size(usb));
	memcpy(packet, (u8 *)&frame + gs->in_pos, len);

	gs->in_pos += len;
	if (gs->in_pos == size) {
		gs->in_pos = 0;
		kfifo_skip(&gs->to_host);
	}

	return len;
}

static void gs_out(struct sim_usb *usb, const u8 *packet, unsigned int len)
{
	struct sim_gs *gs = to_sim_gs(usb);
	unsigned int kept = min_t(unsigned int, len, sizeof(gs->out) - gs->out_len);
	struct sim_can_message message = {};

	memcpy((u8 *)&gs->out + gs->out_len, packet, kept);
	gs->out_len += kept;
	if (len == sim_usb_bulk_size(usb))
		return;

	if (gs->started && gs->out_len >= gs_frame_size(&gs->out)) {
		gs_decode(&message, &gs->out);
		kfifo_put(&gs->from_host, message);
	}
	gs->out_len = 0;
}

static int gs_answer(const struct sim_usb_request *request, const u32 *words, size_t count)
{
	__le32 answer[ARRAY_SIZE(gs_limits)];
	size_t i;

	for (i = 0; i < count; i++)
		answer[i] = cpu_to_le32(words[i]);

	return sim_usb_answer(request, answer, count * sizeof(*answer));
}

static int gs_set_timing(struct sim_gs *gs, const struct sim_usb_request *request)
{
	const __le32 *words = request->data;
	u32 quanta, clocks;

	if (request->length != GS_TIMING_WORDS * sizeof(*words))
		return -EPIPE;

	quanta = CAN_SYNC_SEG + le32_to_cpu(words[GS_PROP_SEG]) +
		 le32_to_cpu(words[GS_PHASE_SEG1]) + le32_to_cpu(words[GS_PHASE_SEG2]);
	clocks = quanta * le32_to_cpu(words[GS_BRP]);
	if (!clocks || clocks > GS_CLOCK_HZ)
		return -EPIPE;

	gs->config.data_bitrate = GS_CLOCK_HZ / clocks;
	if (request->request == GS_BITTIMING) {
		gs->config.bitrate = GS_CLOCK_HZ / clocks;
		gs->config.jump_permille = le32_to_cpu(words[GS_SJW]) * 1000 / quanta;
	}

	return 0;
}

static int gs_set_mode(struct sim_gs *gs, const struct sim_usb_request *request)
{
	const __le32 *words = request->data;
	u32 features;

	if (request->length != 2 * sizeof(*words))
		return -EPIPE;

	gs_stop(&gs->usb);
	if (le32_to_cpu(words[0]) != GS_MODE_START)
		return 0;

	features = le32_to_cpu(words[1]);
	gs->timestamps = features & GS_FEATURE_TIMESTAMP;
	gs->config.fd = features & GS_FEATURE_FD;
	gs->started = true;
	sim_can_start(&gs->can, &gs->config);

	return 0;
}

static int gs_control(struct sim_usb *usb, const struct sim_usb_request *request)
{
	/* One channel, software version 2, hardware version 1 */
	static const u32 device_config[] = { 0, 2, 1 };
	struct sim_gs *gs = to_sim_gs(usb);
	u32 words[3];

	switch (request->request) {
	case GS_HOST_FORMAT:
		/* The driver sends this only when it binds. */
		queue_delayed_work(system_freezable_wq, &gs->bring_up,
				   msecs_to_jiffies(GS_BRING_UP_MS));
		return 0;
	case GS_DEVICE_CONFIG:
		return gs_answer(request, device_config, ARRAY_SIZE(device_config));
	case GS_BT_CONST:
	case GS_BT_CONST_EXT:
		return gs_answer(request, gs_limits, ARRAY_SIZE(gs_limits));
	case GS_BITTIMING:
	case GS_DATA_BITTIMING:
		return gs_set_timing(gs, request);
	case GS_MODE:
		return gs_set_mode(gs, request);
	case GS_TIMESTAMP:
		words[0] = gs_timestamp(gs);
		return gs_answer(request, words, 1);
	case GS_GET_STATE:
		words[0] = gs->started ? sim_can_state(&gs->can) : CAN_STATE_STOPPED;
		words[1] = gs->can.rx_errors;
		words[2] = min_t(u32, gs->can.tx_errors, U8_MAX);
		return gs_answer(request, words, 3);
	default:
		return -EPIPE;
	}
}

static const u8 gs_interfaces[] = {
	SIM_USB_INTERFACE(0, 2, USB_CLASS_VENDOR_SPEC, USB_SUBCLASS_VENDOR_SPEC, 0xff),
	SIM_USB_BULK_ENDPOINTS,
};

static const struct sim_usb_ops gs_ops = {
	.name = "Emulated CAN FD adapter",
	.driver = "gs_usb",
	.vendor = 0x1d50,
	.product = 0x606f,
	.interfaces = gs_interfaces,
	.interfaces_size = sizeof(gs_interfaces),
	.reset = gs_stop,
	.suspend = gs_stop,
	.control = gs_control,
	.ready = gs_ready,
	.in = gs_in,
	.out = gs_out,
};

static u64 gs_next_event(struct sim_wire *wire)
{
	return min(sim_can_deadline(to_sim_can(wire), 0), sim_usb_next_event(wire->usb));
}

static void gs_play(struct sim_wire *wire)
{
	if (sim_can_next_event(wire) <= wire->now)
		sim_can_play(wire);
	else if (sim_usb_next_event(wire->usb) <= wire->now)
		sim_usb_play(wire->usb);

	gs_run(to_sim_gs(wire->usb));
}

static void gs_bring_up(struct work_struct *work)
{
	struct sim_wire *wire = &container_of(work, struct sim_gs, bring_up.work)->can.wire;
	struct device *dev = sim_usb_get_class_device(wire);
	int err;

	if (!dev)
		return;

	err = sim_can_bring_up(wire, dev->parent);
	if (err)
		dev_err(wire->dev, "cannot bring %s up: %pe\n", dev_name(dev), ERR_PTR(err));
	put_device(dev);
}

static int gs_plug(struct sim_wire *wire)
{
	int err = sim_usb_plug(wire);

	flush_delayed_work(&to_sim_gs(wire->usb)->bring_up);

	return err;
}

static void gs_unplug(struct sim_wire *wire)
{
	sim_usb_unplug(wire);
	cancel_delayed_work_sync(&to_sim_gs(wire->usb)->bring_up);
}

static void gs_init(struct sim_wire *wire, const struct sim_board *board)
{
	struct sim_gs *gs = container_of(wire, struct sim_gs, can.wire);

	INIT_KFIFO(gs->from_host);
	INIT_KFIFO(gs->to_host);
	INIT_DELAYED_WORK(&gs->bring_up, gs_bring_up);
	gs->config.bitrate = SIM_CAN_BITRATE;
	gs->config.data_bitrate = SIM_CAN_BITRATE;
	gs->config.early_echo = true;
	sim_can_init(&gs->can);
	sim_usb_init(&gs->usb, wire, &gs_ops);
}

const struct sim_controller sim_gs_usb_controller = {
	.name = "gs-usb",
	.bus = SIM_BUS_CAN,
	.size = sizeof(struct sim_gs),
	.init = gs_init,
	.plug = gs_plug,
	.unplug = gs_unplug,
	.print_name = sim_usb_print_name,
	.next_event = gs_next_event,
	.play = gs_play,
	.deadline = sim_usb_deadline,
	.interrupt = sim_usb_interrupt,
	.changed = sim_can_changed,
	.cancel_replies = sim_can_cancel_replies,
	.show_log = sim_can_show_log,
};
