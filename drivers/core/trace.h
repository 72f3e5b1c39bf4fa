/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM ledbus

#if !defined(LEDBUS_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define LEDBUS_TRACE_H

#include <linux/tracepoint.h>

#include "core/led.h"
#include "core/words.h"

TRACE_EVENT(ledbus_packet,
	    TP_PROTO(struct ledbus *bus, bool sent, u32 id, const void *data, size_t len),
	    TP_ARGS(bus, sent, id, data, len),
	    TP_STRUCT__entry(__field(int, bus)
			     __array(char, task, 10)
			     __field(bool, sent)
			     __field(u32, id)
			     __dynamic_array(u8, data, len)),
	    TP_fast_assign(__entry->bus = to_bus_priv(bus)->id;
			   strscpy(__entry->task, ledbus_task_words[to_bus_priv(bus)->worker.task],
				   sizeof(__entry->task));
			   __entry->sent = sent;
			   __entry->id = id;
			   memcpy(__get_dynamic_array(data), data, len);),
	    TP_printk("ledbus%d %s %s id=%#x %s", __entry->bus,
		      __entry->sent ? "host" : "chip", __entry->task, __entry->id,
		      __print_hex(__get_dynamic_array(data), __get_dynamic_array_len(data)))
);

TRACE_EVENT(ledbus_state,
	    TP_PROTO(struct ledbus_chip *chip, const char *state),
	    TP_ARGS(chip, state),
	    TP_STRUCT__entry(__field(int, bus)
			     __field(unsigned int, address)
			     __array(char, state, 12)),
	    TP_fast_assign(__entry->bus = to_bus_priv(chip->bus)->id;
			   __entry->address = chip->address;
			   strscpy(__entry->state, state, sizeof(__entry->state));),
	    TP_printk("ledbus%d.%u %s", __entry->bus, __entry->address, __entry->state)
);

TRACE_EVENT(ledbus_fault,
	    TP_PROTO(struct ledbus_chip *chip, const char *name, const char * const *words,
		     u32 faults, u32 latched),
	    TP_ARGS(chip, name, words, faults, latched),
	    TP_STRUCT__entry(__field(int, bus)
			     __field(unsigned int, address)
			     __array(char, name, LED_MAX_NAME_SIZE)
			     __array(char, faults, 96)
			     __array(char, latched, 96)),
	    TP_fast_assign(__entry->bus = to_bus_priv(chip->bus)->id;
			   __entry->address = chip->address;
			   strscpy(__entry->name, name, sizeof(__entry->name));
			   ledbus_format_words(__entry->faults, sizeof(__entry->faults), words,
					       faults);
			   ledbus_format_words(__entry->latched, sizeof(__entry->latched), words,
					       latched);),
	    TP_printk("ledbus%d.%u %s: %s (latched: %s)", __entry->bus, __entry->address,
		      __entry->name, __entry->faults, __entry->latched)
);

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH core
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
