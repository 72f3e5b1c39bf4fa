#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Exact time, what show displays, and colours as shares of light.
# boards: empty
# shellcheck source=tools/selftests/attach/lib.sh
. "${BASH_SOURCE[0]%/*}/../attach/lib.sh"

led=front.0::channel-0

# lamp NAME: one SA33756 on a wire and bus of that name
lamp() {
	wire "$1" 'sa33756 0'
	gives 0 attach "$port" sa33756 0 --label "$1"
}

# times_of MODEL CHANNEL LEVEL: prints when the pin went to that level.
times_of() {
	changes "$1" "$2" | sed -n "s/ $3\$//p"
}

test_leds_and_groups_on_two_buses_blink_exactly_and_in_step() {
	local front rear

	lamp front
	lamp rear
	gives 0 group add turn rear.0::channel-0
	gives 0 effect $led turn blink on=400 off=400
	sleep 4.3
	mapfile -t front < <(times_of front/0 0 1023)
	mapfile -t rear < <(times_of rear/0 0 1023)
	between 'the time of five blinks' $((front[5] - front[0])) 3992 4008
	between 'the skew' $((front[5] - rear[5])) -8 8
	[[ $(<"/sys/class/leds/$led/start_time_ns") == 0 ]]
	gives 0 effect turn none
	pins_are rear/0 0
}

test_two_buses_are_still_in_step_after_ten_minutes() {
	local front rear

	lamp front
	lamp rear
	echo 10000 | tee /sys/class/ledbus/*/poll_ms >/dev/null
	gives 0 effect $led rear.0::channel-0 blink on=9973 off=10007
	sleep 620
	mapfile -t front < <(times_of front/0 0 1023)
	mapfile -t rear < <(times_of rear/0 0 1023)
	between 'the time of 31 blinks' $((front[31] - front[0])) 619376 619384
	between 'the skew' $((front[31] - rear[31])) -4 4
}

test_a_breath_has_its_exact_period() {
	local rises

	lamp front
	gives 0 effect $led breathe period=4s level=1 repeat=2 --wait
	mapfile -t rises < <(times_of front/0 0 1)
	between 'the period' $((rises[1] - rises[0])) 3984 4016
}

test_show_displays_a_fade_a_layer_and_a_chips_effect() {
	lamp front
	gives 0 fade $led on --time 2s
	sleep 1
	gives 0 show $led --json
	json '.leds[0].levels[0] | . > 450 and . < 650'
	gives 0 group add brake "$led=10%"
	gives 0 set brake on
	gives 0 show brake --json
	json '[.leds[].levels] == [[102]]'
	gives 0 set brake front off
	gives 0 effect front.0 flow step_us=20000 repeat=forever
	gives 0 show $led --json
	json '.leds[0].levels == [null]'
}

test_led_full_is_full_light_on_a_group() {
	lamp front
	gives 0 group add flash $led
	echo 255 >/sys/class/leds/flash/brightness
	sleep 0.1
	pins_are front/0 1023
}

test_status_and_watch_take_a_group() {
	lamp front
	gives 0 group add brake $led
	gives 0 status brake --json
	json '.groups[0].name == "brake" and .buses == []'
	ledbus watch brake --count 1 --timeout 5s >events &
	sleep 0.2
	gives 0 detach front
	ends $! 0
	has events 'group brake: faults offline'
}

# Green must give half the light of red, by the bus's curve.
green_is_half() {
	local curve pins

	read -ra curve <"$(folder_of lamp)/curve"
	read -ra pins <"$sim/tail/4/outputs"
	between 'the share of green' $((100 * curve[pins[1]] / curve[pins[0]])) 48 52
}

test_a_colour_keeps_its_hue_on_an_exponential_chip() {
	wire tail 'l99ldlh32 4'
	describe lamp.conf l99ldlh32 '[chip 4]' '[multi-led 0-2]'
	gives 0 attach lamp.conf
	gives 0 set lamp '#ff8000'
	green_is_half
	gives 0 set lamp 60%
	pins_are tail/4 153
	green_is_half
	gives 0 play breathe --color '#ff8000' --period 300 --time 100
	green_is_half
	gives 0 set lamp '#ff8000'
	gives 0 effect lamp breathe period=4s
	sleep 1
	green_is_half
}

test_gamma_leaves_the_hue_alone() {
	wire front 'sa33756 0'
	describe lamp.conf sa33756 '[chip 0]' '[multi-led 0-2]'
	gives 0 attach lamp.conf
	gives 0 play breathe --color '#ff8000' --period 200 --time 100
	pins_are front/0 1023 514 0
}

run_cases test_
