// SPDX-License-Identifier: GPL-2.0
/*
 * The time of a USB bus.
 *
 * Endpoints take turns, one transaction each, and no transaction crosses the
 * end of a frame. A new transfer starts in the next 125 us microframe. The host
 * learns of a finished one at the end of its frame, which lasts 1 ms at full
 * speed and one microframe at high speed.
 *
 * Each transaction is an event of the wire. An endpoint that would answer NAK
 * is not polled: the adapter says when it will be ready. So an idle bus needs
 * no timer.
 */
#include <linux/math64.h>

#include "sim/controllers/usb.h"

#define SIM_USB_MICROFRAME_NS	(125 * NSEC_PER_USEC)

/* A frame's start-of-frame packet, and the silence at its end, are each about this long. */
#define SIM_USB_FULL_SPEED_GAP_NS	3000
#define SIM_USB_HIGH_SPEED_GAP_NS	1000

/* The part of a control transfer's data that is fitted into one frame */
#define SIM_USB_MAX_CONTROL	256U

static u32 sim_usb_frame_ns(const struct sim_usb *usb)
{
	return usb->high_speed ? SIM_USB_MICROFRAME_NS : NSEC_PER_MSEC;
}

/* Returns the last multiple of @period at or before @time. */
static u64 sim_usb_round_down(u64 time, u32 period)
{
	return div_u64(time, period) * period;
}

/* Returns when the host learns of what the controller does at @time. */
static u64 sim_usb_interrupt_time(const struct sim_usb *usb, u64 time)
{
	u32 frame_ns = sim_usb_frame_ns(usb);

	return sim_usb_round_down(time, frame_ns) + frame_ns + sim_wire_latency(usb->wire);
}

void sim_usb_submit(struct sim_usb *usb, struct sim_usb_transfer *transfer)
{
	transfer->due = sim_usb_round_down(usb->wire->now, SIM_USB_MICROFRAME_NS) +
			SIM_USB_MICROFRAME_NS;
	list_add_tail(&transfer->node, &usb->queues[usb_pipeendpoint(transfer->urb->pipe)]);
}

/* Ends a transfer. The host learns of it with the next interrupt. */
void sim_usb_finish(struct sim_usb *usb, struct sim_usb_transfer *transfer, int status)
{
	if (usb->active == transfer)
		usb->active = NULL;

	transfer->finished = true;
	transfer->status = status;
	transfer->due = sim_usb_interrupt_time(usb, usb->wire->now);
	list_move_tail(&transfer->node, &usb->finished);
}

static bool sim_usb_responds(const struct sim_usb *usb, const struct urb *urb)
{
	return usb->port_status & USB_PORT_STAT_ENABLE &&
	       !(usb->port_status & USB_PORT_STAT_SUSPEND) &&
	       usb_pipedevice(urb->pipe) == usb->address &&
	       (usb->configuration || usb_pipecontrol(urb->pipe));
}

/* The most data that the next transaction of @urb can carry. A control transfer counts as one. */
static unsigned int sim_usb_max_len(const struct urb *urb)
{
	unsigned int left = urb->transfer_buffer_length - urb->actual_length;
	unsigned int size = usb_endpoint_maxp(&urb->ep->desc);

	if (usb_pipecontrol(urb->pipe))
		return min(left, SIM_USB_MAX_CONTROL);

	return usb_pipein(urb->pipe) ? size : min(left, size);
}

static u32 sim_usb_transaction_ns(const struct sim_usb *usb, const struct urb *urb,
				  unsigned int len)
{
	int speed = usb->high_speed ? USB_SPEED_HIGH : USB_SPEED_FULL;
	bool in = usb_pipein(urb->pipe);
	u32 ns;

	if (!usb_pipecontrol(urb->pipe))
		return usb_calc_bus_time(speed, in, false, len);

	/* The setup, data and status stages */
	ns = usb_calc_bus_time(speed, false, false, sizeof(struct usb_ctrlrequest));
	if (len)
		ns += usb_calc_bus_time(speed, in, false, len);

	return ns + usb_calc_bus_time(speed, !in, false, 0);
}

/* Returns the first time from @time on at which a transaction fits into its frame. */
static u64 sim_usb_fit(const struct sim_usb *usb, const struct urb *urb, u64 time)
{
	u32 gap_ns = usb->high_speed ? SIM_USB_HIGH_SPEED_GAP_NS : SIM_USB_FULL_SPEED_GAP_NS;
	u32 needed_ns = sim_usb_transaction_ns(usb, urb, sim_usb_max_len(urb));
	u32 frame_ns = sim_usb_frame_ns(usb);
	u64 frame = sim_usb_round_down(time, frame_ns);
	u32 period_ns = frame_ns;
	u64 polled = frame;

	/* An interrupt endpoint is polled in the first frame of each interval. */
	if (usb_pipeint(urb->pipe)) {
		period_ns *= urb->interval;
		polled = sim_usb_round_down(time, period_ns);
	}

	if (polled != frame || time + needed_ns + gap_ns > frame + frame_ns)
		return polled + period_ns + gap_ns;

	return max(time, frame + gap_ns);
}

/* Returns when an endpoint's next transaction can start on an idle bus, or SIM_NEVER. */
static u64 sim_usb_start_time(struct sim_usb *usb, enum sim_usb_endpoint endpoint)
{
	struct sim_usb_transfer *transfer;
	u64 ready = 0;

	transfer = list_first_entry_or_null(&usb->queues[endpoint], struct sim_usb_transfer, node);
	if (!transfer)
		return SIM_NEVER;

	if (endpoint != SIM_USB_CONTROL && sim_usb_responds(usb, transfer->urb))
		ready = usb->ops->ready(usb, endpoint);
	if (ready == SIM_NEVER)
		return SIM_NEVER;

	return sim_usb_fit(usb, transfer->urb, max3(usb->wire->now, ready, transfer->due));
}

static void sim_usb_begin_transaction(struct sim_usb *usb, enum sim_usb_endpoint endpoint)
{
	struct sim_usb_transfer *transfer;
	struct urb *urb;

	transfer = list_first_entry(&usb->queues[endpoint], struct sim_usb_transfer, node);
	urb = transfer->urb;

	if (endpoint != SIM_USB_CONTROL && usb_pipein(urb->pipe) && sim_usb_responds(usb, urb))
		usb->packet_len = usb->ops->in(usb, endpoint, usb->packet);
	else
		usb->packet_len = sim_usb_max_len(urb);

	usb->endpoint = endpoint;
	usb->active = transfer;
	usb->busy_until = usb->wire->now + sim_usb_transaction_ns(usb, urb, usb->packet_len);
}

/* These three return the transfer's status, which is -EINPROGRESS if it has more packets. */
static int sim_usb_end_control(struct sim_usb *usb, struct urb *urb)
{
	int len = sim_usb_control(usb, urb);

	if (len < 0)
		return len;

	urb->actual_length = usb_pipein(urb->pipe) ? len : urb->transfer_buffer_length;

	return 0;
}

static int sim_usb_end_in(struct sim_usb *usb, struct urb *urb)
{
	unsigned int left = urb->transfer_buffer_length - urb->actual_length;
	unsigned int len = usb->packet_len;

	if (len > left)
		return -EOVERFLOW;

	memcpy(urb->transfer_buffer + urb->actual_length, usb->packet, len);
	urb->actual_length += len;

	return len == left || len < usb_endpoint_maxp(&urb->ep->desc) ? 0 : -EINPROGRESS;
}

static int sim_usb_end_out(struct sim_usb *usb, struct urb *urb)
{
	unsigned int len = usb->packet_len;

	usb->ops->out(usb, urb->transfer_buffer + urb->actual_length, len);
	urb->actual_length += len;

	if (urb->transfer_flags & URB_ZERO_PACKET && len == usb_endpoint_maxp(&urb->ep->desc))
		return -EINPROGRESS;

	return urb->actual_length < urb->transfer_buffer_length ? -EINPROGRESS : 0;
}

static void sim_usb_end_transaction(struct sim_usb *usb)
{
	struct sim_usb_transfer *transfer = usb->active;
	struct urb *urb;
	int status;

	usb->active = NULL;
	usb->busy_until = 0;
	if (!transfer)
		return;

	urb = transfer->urb;
	if (!sim_usb_responds(usb, urb))
		status = -EPROTO;
	else if (usb_pipecontrol(urb->pipe))
		status = sim_usb_end_control(usb, urb);
	else if (usb_pipein(urb->pipe))
		status = sim_usb_end_in(usb, urb);
	else
		status = sim_usb_end_out(usb, urb);

	if (status != -EINPROGRESS)
		sim_usb_finish(usb, transfer, status);
}

/* Returns when the next transaction starts or ends, or SIM_NEVER. */
u64 sim_usb_next_event(struct sim_usb *usb)
{
	enum sim_usb_endpoint endpoint;
	u64 next = SIM_NEVER;

	if (usb->busy_until)
		return usb->busy_until;

	for (endpoint = 0; endpoint < SIM_USB_ENDPOINTS; endpoint++)
		next = min(next, sim_usb_start_time(usb, endpoint));

	return next;
}

/* Plays the event of sim_usb_next_event(), which must be due. */
void sim_usb_play(struct sim_usb *usb)
{
	enum sim_usb_endpoint endpoint;
	unsigned int i;

	if (usb->busy_until) {
		sim_usb_end_transaction(usb);
		return;
	}

	for (i = 1; i <= SIM_USB_ENDPOINTS; i++) {
		endpoint = (usb->endpoint + i) % SIM_USB_ENDPOINTS;
		if (sim_usb_start_time(usb, endpoint) <= usb->wire->now) {
			sim_usb_begin_transaction(usb, endpoint);
			return;
		}
	}
}

/* Any event of the wire may finish a transfer, but the host hears nothing until its frame ends. */
u64 sim_usb_deadline(struct sim_wire *wire)
{
	struct sim_usb *usb = wire->usb;
	u64 event = wire->controller->next_event(wire);
	u64 deadline = event == SIM_NEVER ? SIM_NEVER : sim_usb_interrupt_time(usb, event);
	struct sim_usb_transfer *first;

	first = list_first_entry_or_null(&usb->finished, struct sim_usb_transfer, node);

	return first ? min(deadline, first->due) : deadline;
}
