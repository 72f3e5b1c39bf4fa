#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The ways to choose a model's readings, to swap a chip, and to switch its supplies.
# boards: sa33756-2
# vm: --param ledbus-sim.readings=onoff,blank,mtp-store-ms=20
# shellcheck source=tools/selftests/tool/lib.sh
. "${BASH_SOURCE[0]%/*}/../tool/lib.sh"

chip=$sim/bench/0

# plays READING...
plays() {
	[[ $(xargs <"$chip/readings") == "$*" ]] || die "it plays $(<"$chip/readings")"
}

# refuses FILE TEXT
refuses() {
	! echo "$2" 2>/dev/null >"$chip/$1" || die "$1 took '$2'"
}

# drive LINE LEVEL: the bench's lines keep their level when they are released.
drive() {
	gives 0 pin set "$1" "$2"
}

light() {
	gives 0 set '*' 40
	sleep 0.1
	pins_are bench/0 40
}

test_a_parameter_reaches_each_model_that_has_the_reading() {
	plays onoff mtp-store-ms=20
}

test_a_write_replaces_the_choice_and_a_bad_one_keeps_it() {
	local word

	echo 'dim-led, dim-short' >"$chip/readings"
	for word in blank parallel=2 crc-poly crc-poly=0x10000 'parallel crc-xor=x'; do
		refuses readings "$word"
	done
	plays dim-led dim-short
	dmesg >log
	has log 'sa33756 has no reading "blank"'
	has log 'crc-poly takes 0 to 65535'

	echo >"$chip/readings"
	plays
}

test_a_swap_with_a_bad_word_leaves_the_chip() {
	local words

	light
	for words in 0 '59 0' '0 100' '0 9 x 1'; do
		refuses inject "swap $words"
	done
	pins_are bench/0 40
}

test_the_lines_switch_one_current_source_or_all() {
	light
	drive bench.0.current low
	pins_are bench/0 0
	pins_are bench/1 40
	drive bench.current low
	pins_are bench/1 0
	drive bench.current high
	pins_are bench/0 40
	pins_are bench/1 40
}

test_the_lines_switch_the_transceiver_and_all_supplies() {
	light
	drive bench.transceiver low
	inject bench heal
	sleep 1.2
	grep -qx 'mode limp-home' "$chip/state"
	drive bench.transceiver high
	sleep 2
	pins_are bench/0 40

	drive bench.power low
	grep -qx 'power off' "$sim/bench/1/state"
	drive bench.power high
	sleep 2
	pins_are bench/1 40
}

run_cases test_
