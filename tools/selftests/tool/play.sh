#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# set, show, play and recording, against the models' pins.
# boards: sa33756-2
# shellcheck source=tools/selftests/tool/lib.sh
. "${BASH_SOURCE[0]%/*}/lib.sh"

first=bench.0::channel-0

# Each case starts in the dark.
begin() {
	end_without_violations
	gives 0 set bench off
	forget_history bench/0
}

# table ROW...: for the first two LEDs
table() {
	printf '%s\n' "time_ms,$first,bench.0::channel-1" "$@" >in.csv
}

test_set_reaches_the_pins_that_the_glob_names() {
	begin
	gives 0 set 'BENCH.0::channel-[02]' 50%
	gives 0 set bench.1 7
	pins_are bench/0 512 0 512 0 0 0 0 0 0 0 0 0 0 0 0 0
	pins_are bench/1 7 7 7 7 7 7 7 7 7 7 7 7 7 7 7 7
	gives 0 show --json
	json '[.leds[0, 1, 31].levels[0]] == [512, 0, 7]'
	gives 0 list --json 'bench.1::channel-1?'
	json '[.leds[].frame_index[0]] == [26, 27, 28, 29, 30, 31]'
}

test_set_with_one_mistake_changes_nothing() {
	begin
	gives 3 set $first no-such-led on
	gives 2 set $first 1024
	gives 2 set $first '#ff0000'
	pins_are bench/0 0
}

test_set_takes_an_led_from_its_trigger() {
	begin
	echo heartbeat >"/sys/class/leds/$first/trigger"
	gives 0 set $first 9
	sleep 0.3
	pins_are bench/0 9
}

test_a_missing_permission_says_what_to_do() {
	gives_as_nobody 0 status --quiet bench.0
	gives_as_nobody 4 set $first on
	has err 'leds group'
}

test_levels_are_interpolated_across_empty_cells() {
	local levels

	begin
	table 0,0, 200,,100 400,100,
	gives 0 play in.csv --fps 10
	levels=$(changes bench/0 0 | cut -d' ' -f2 | xargs)
	[[ ${levels#0 } == '256 512 767 1023' ]] || die "the pin showed $levels"
	pins_are bench/0 1023 1023 0
}

test_perceptual_correction_bends_a_linear_chip() {
	begin
	table 0,50,100
	gives 0 play in.csv --gamma 2.2
	pins_are bench/0 223 1023
}

test_an_unknown_led_is_named_before_any_changes() {
	begin
	printf '%s\n' Title "time_ms,$first,typo" 0,100,100 >in.csv
	gives 2 play in.csv
	has err "row 2, column 3 (C): no LED matches 'typo'"
	pins_are bench/0 0
}

test_rounds_keep_to_the_clock_at_any_speed() {
	local rises

	begin
	table 0,100, 250,100, 250,0, 1000,0,
	gives 0 play in.csv --speed 2 --repeat 9 --fps 16
	mapfile -t rises < <(changes bench/0 0 | sed -n 's/ 1023$//p')
	between 'the number of rounds' ${#rises[@]} 9 9
	between 'the time of eight' $((rises[8] - rises[0])) 3990 4010
}

test_frames_that_are_late_are_skipped_and_counted() {
	local times

	begin
	table 0,0, 1000,100,
	ledbus play in.csv --fps 20 --json >out &
	sleep 0.225
	kill -STOP $!
	sleep 0.5
	kill -CONT $!
	ends $! 0
	json '.frames == 21 and .late >= 8 and .late <= 10'
	mapfile -t times < <(changes bench/0 0 | sed -n 's/ \(51\|1023\)$//p')
	between 'the time from 5% to 100%' $((times[1] - times[0])) 940 960
}

test_an_interrupt_leaves_the_stated_condition() {
	begin
	table 0,100, 1000,100,
	ledbus play in.csv --loop >out &
	sleep 0.2
	pins_are bench/0 1023
	kill -INT $!
	ends $! 0
	has out 'the LEDs are off'
	pins_are bench/0 0

	gives 0 set $first 33
	ledbus play in.csv --at-interrupt restore >out &
	sleep 0.2
	kill -TERM $!
	ends $! 143
	pins_are bench/0 33
}

test_a_sweep_lights_its_leds_in_order() {
	local early late

	begin
	gives 0 play sweep bench.0 --reverse --level 50% --gamma 1
	early=$(changes bench/0 15 | sed -n 's/ 512$//p')
	late=$(changes bench/0 0 | sed -n 's/ 512$//p')
	between 'the time from last to first' $((late - early)) 240 285
	pins_are bench/0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0
}

test_a_recording_is_svg_that_moves() {
	begin
	table 0,0, 200,100,
	gives 0 play in.csv --record out.svg
	xmllint --noout out.svg
	has out.svg 'dur="200ms"'
	has out.svg 'values="#303030;'
	has out.svg ';#ffffff" keyTimes="0;'
}

run_cases test_
