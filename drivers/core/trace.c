// SPDX-License-Identifier: GPL-2.0
/*
 * Tracepoints, and the counters in statistics/.
 */
#define CREATE_TRACE_POINTS
#include "core/trace.h"

/**
 * ledbus_count() - add one to a counter in statistics/
 * @bus: the bus
 * @counter: which
 */
void ledbus_count(struct ledbus *bus, enum ledbus_counter counter)
{
	atomic64_inc(&to_bus_priv(bus)->counters[counter]);
}
EXPORT_SYMBOL_GPL(ledbus_count);

/**
 * ledbus_trace_packet() - trace a packet, and count it if it was sent
 * @bus: the bus
 * @sent: true if it goes to the chips, false if it comes from one
 * @id: its CAN identifier or I2C address, or 0
 * @data: its bytes
 * @len: how many
 */
void ledbus_trace_packet(struct ledbus *bus, bool sent, u32 id, const void *data, size_t len)
{
	if (sent)
		ledbus_count(bus, LEDBUS_PACKETS);
	trace_ledbus_packet(bus, sent, id, data, len);
}
EXPORT_SYMBOL_GPL(ledbus_trace_packet);
