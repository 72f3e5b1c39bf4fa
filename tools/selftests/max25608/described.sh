#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The MAX25608's properties, and the ports and descriptions that it refuses.
# boards: tools/selftests/max25608/wires.dts
# vm: --no-wait
# shellcheck source=tools/selftests/lib/bench.sh
. "${BASH_SOURCE[0]%/*}/../lib/bench.sh"

leds=/sys/class/leds

# refused LABEL TEXT
refused() {
	klog_has "$2"
	! grep -qx "$1" /sys/class/ledbus/*/label || die "the bus $1 exists"
	[[ ! $(<"$sim/$1/log") ]] || die "there was traffic on $1"
}

# holds MODEL ADDRESS=VALUE...
holds() {
	local pair

	for pair in "${@:2}"; do
		grep -qE "^${pair%=*} 0*${pair#*=}\$" "$sim/$1/registers" ||
			die "$1 lacks $pair: $(grep "^${pair%=*} " "$sim/$1/registers")"
	done
}

test_a_uart_without_parity_is_refused_with_the_port_to_use() {
	refused mini "the UART has no parity, which the max25608 needs; use a PL011 port"
}

test_a_uart_with_one_stop_bit_is_refused_with_the_port_to_use() {
	refused onestop "the UART has no second stop bit, which the max25608 needs; use a PL011 port"
}

test_wrong_descriptions_are_refused_with_node_and_cause() {
	refused fast "/uart-fast/lamp: current-speed"
	refused clock "/uart-clock/lamp/chip@0: a clock input below 819200 Hz"
	refused threshold "/uart-threshold/lamp: maxim,short-threshold-millivolt must be 1400|3600|"
	refused address "/uart-address/lamp/chip@10: "
}

test_a_wire_that_echoes_is_told_to_use_the_b_variant() {
	sleep 1
	becomes "$(bus echoing).0/state" offline 0
	[[ $(dmesg | grep -c "the wire echoes.*maxim,max25608b") == 1 ]] || die "$(dmesg)"
	! dmesg | grep "check its power" || die "the log also blames the chip"
}

test_the_lowest_rate_works() {
	local bus

	bus=$(bus slowest)
	becomes "$bus.0/state" online 3000
	echo 99 >"$leds/slowest.0::channel-1/brightness"
	sync "/dev/${bus##*/}"
	has "$sim/slowest/0/outputs" "0 99 0 "
	[[ ! $(<"$sim/slowest/violations") ]] || die "$(<"$sim/slowest/violations")"
}

test_every_property_reaches_its_register() {
	becomes "$(bus full).15/state" online 1000
	holds full/0 02=a9 04=249 05=249 06=249 07=2c2 08=7fe 09=6 0c=105f 0d=8 16=64 21=7 2c=7
	holds full/15 02=2a 07=2d1 22=15 2c=ea
	has "$(bus full)/ignore_reply_crc" 1
	has "$sim/full/log" 8E2:500000
	[[ ! $(<"$sim/full/violations") ]] || die "$(<"$sim/full/violations")"
}

test_channels_without_an_led_or_with_a_limit_stay_dark_in_limp_home() {
	becomes "$(bus full).15/limp_home_brightness" "4095 0 4095 0 0 0 0 0 0 0 0 0" 1000
	holds full/15 08=ffa 0d=ff8

	# The chip would round that LED's limit up to full.
	echo 4095 >"$(bus full).15/limp_home_brightness"
	holds full/15 08=ffa
}

test_the_fault_pin_brings_an_open_at_once_and_a_masked_short_not() {
	local led=$leds/full.15::channel-0

	echo 2000 >"$led/brightness"
	echo "short 0" >"$sim/full/15/inject"
	sleep 0.1
	! grep -q short "$led/faults" || die "the masked short was polled"
	echo "open 0" >"$sim/full/15/inject"
	becomes "$led/faults" open 20
}

test_each_color_of_an_led_fades_on_the_chip_to_its_own_level() {
	becomes "$(bus colors).0/state" online 1000
	echo "4095 0 3000" >"$leds/rgb/multi_intensity"
	echo 588 >"$leds/rgb/fade_ms"
	echo 4095 >"$leds/rgb/brightness"
	sleep 0.1
	holds colors/0 42=1fff 46=1bb8
	[[ $(model_state colors/0 fading) == 2 ]] || die "$(<"$sim/colors/0/state")"
	becomes "$sim/colors/0/outputs" "4095 0 0 0 3000 0 0 0 0 0 0 0" 600
}

test_limp_home_that_no_poll_has_seen_does_not_outlast_the_driver() {
	local bus device flag

	device=$(realpath "$(bus held)/device")
	for flag in 0x80 0x100; do
		bus=$(bus held)
		becomes "$bus.0/state" online 1000
		echo 99 >"$leds/held.0::channel-0/brightness"
		sync "/dev/${bus##*/}"
		echo "uart-error $flag" >"$sim/held/0/inject"
		echo "${device##*/}" >"$device/driver/unbind"
		has "$sim/held/0/outputs" "99 0 0 "
		echo "${device##*/}" >"$device/subsystem/drivers/leds-max25608/bind"
	done
}

run_cases test_
