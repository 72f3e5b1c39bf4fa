#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A wrong description fails the probe, names its node and its cause, and leaves nothing behind.
#
# boards: tools/selftests/behaviour/wrong.dts
# shellcheck source=tools/selftests/lib/bench.sh
. "${BASH_SOURCE[0]%/*}/../lib/bench.sh"

log=$(dmesg)

# refused WIRE NODE CAUSE: NODE is a path under the bus's own, and may be a pattern.
refused() {
	local node=/$1/lamp$2

	# shellcheck disable=SC2053 # it is a pattern
	[[ $log == *:\ $node:\ "$3"* ]] || die "$1: no '$3' but $(grep "/$1/" <<<"$log")"
	[[ ! $(<"$sim/$1/log") ]] || die "$1: the wire was used"
}

test_a_wrong_bus_is_refused() {
	refused no_chips '' 'no chips; give each a child node'
	refused rate '' 'current-speed 115200 is not a rate of the sa33756; the nearest is 125000'
	refused poll '' 'poll-interval 1 is out of range (10 to 10000)'
	refused two_numbers '' 'poll-interval must be one number'
	refused timeout '' 'reply-timeout-us 0 is out of range'
}

test_a_wrong_chip_is_refused() {
	refused no_address /chip 'reg is missing'
	refused address /chip@10 'address 16 is out of range (0 to 15)'
	refused address_twice '/chip@?' 'address 0 is used twice'
	refused setting /chip@0 'pwm-frequency must be '
	refused two_values /chip@0 'pwm-frequency must be '
	refused two_words /chip@0 'silergy,pwm-start must be '
	refused limp_home_level /chip@0 'limp-home-brightness must be 0..1023'
	refused limp_home_count /chip@0 'limp-home-brightness must be 0..1023, once or for each'
}

test_a_wrong_led_is_refused() {
	refused no_channel /chip@0/led 'reg is missing'
	refused channel /chip@0/led@10 'channel 16 is out of range (0 to 15)'
	refused channel_twice /chip@0/led@2 'channel 2 is used twice'
	refused color /chip@0/led@0 'color 99 is out of range'
	refused state /chip@0/led@0 'default-state "dim" is not on, off or keep'
	refused brightness /chip@0/led@0 'max-brightness 0 is out of range'
}

test_a_wrong_multicolor_led_is_refused() {
	refused childless /chip@0/led@0 'a multicolor LED needs a child node for each channel'
	refused colorless /chip@0/multi-led@0/led@1 'each channel of a multicolor LED needs a plain'
	refused many_colors /chip@0/multi-led@0 '11 channels are too many for one LED'
}

test_a_wrong_name_is_refused() {
	refused name_twice /chip@0/led@1 'the name "name_twice.0::x" is taken'
	refused long_name /chip@0/led@0 'the name "long_name.0::a-function'
	refused slash /chip@0/led@0 'the name "left/right" cannot be that of a file'
}

test_only_the_sound_lamp_is_left() {
	local left=(/sys/class/leds/* /dev/ledbus* /sys/class/hwmon/*)

	[[ ${#left[@]} == 3 && ${left[0]} == */sound.0::channel-0 ]] || die "there are ${left[*]}"
	becomes "$(bus sound).0/state" online 0
}

run_cases test_
