#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Colours, fades and effects from the command line, on the car's pins.
# boards: car
# shellcheck source=tools/selftests/tool/lib.sh
. "${BASH_SOURCE[0]%/*}/lib.sh"

accent=headlamp.14:rgb:accent-0
examples=$(realpath "${BASH_SOURCE[0]%/*}/../../demo/examples")

test_a_multicolor_led_takes_a_colour_and_keeps_its_hue() {
	end_without_violations
	gives 0 set $accent '#ff0033'
	pins_are headlamp/14 1023 0 205
	gives 0 set $accent 50%
	pins_are headlamp/14 512 0 103
	gives 0 fade $accent on --time 100 --wait
	pins_are headlamp/14 1023 0
}

test_a_fade_takes_its_time_and_leaves_fade_ms_alone() {
	local led=headlamp.0:white:beam-0 times

	end_without_violations
	forget_history headlamp/0
	gives 0 fade $led 100% --time 400ms --wait --json
	json '.leds[0].engine == "host"'
	pins_are headlamp/0 1023 0
	mapfile -t times < <(changes headlamp/0 0 | sed -n 's/ [1-9].*//p')
	between 'the number of steps' ${#times[@]} 48 52
	between 'the time' $((times[-1] - times[0])) 360 440
	[[ $(<"/sys/class/leds/$led/fade_ms") == 0 ]]
}

test_a_blink_repeats_as_often_as_asked() {
	end_without_violations
	forget_history headlamp/1
	gives 0 effect '*:beam-16' blink on=100 off=100 level=300 repeat=2 --wait
	between 'the number of flashes' "$(changes headlamp/1 0 | grep -c ' 300$')" 2 2
	gives 0 effect '*:beam-16' none
	pins_are headlamp/1 0
}

test_a_pattern_runs_on_the_chip_that_can_play_it() {
	end_without_violations
	gives 0 effect '*:reading-0' breathe period=1s --json
	json '.leds[0].engine == "chip"'
	forget_history cabin/44
	sleep 0.5
	between 'the number of steps' "$(changes cabin/44 18 | wc -l)" 50 600
	gives 0 effect cabin none
	gives 5 effect '*:beam-0' breathe --engine chip
	has err 'the sa33756 cannot play this'
}

test_a_chips_own_effect_is_listed_started_and_waited_for() {
	local early late

	end_without_violations
	gives 0 effect headlamp.13 --json
	json '.engines[0].effects.flow | has("step_us")'
	gives 2 effect headlamp.13 flow speed=3
	has err 'step_us='
	forget_history headlamp/13
	gives 0 effect headlamp.13 flow step_us=20000 --wait
	early=$(changes headlamp/13 0 | sed -n 's/ 1023$//p')
	late=$(changes headlamp/13 10 | sed -n 's/ 1023$//p')
	between 'the time of ten steps' $((late - early)) 180 220
}

test_waiting_is_refused_for_what_never_ends_and_can_time_out() {
	end_without_violations
	gives 2 effect fog.0 fade brightness=2000 --wait --timeout 1s
	has err 'fade holds fog.0 until it is stopped'
	gives 2 effect headlamp.13 flow repeat=forever --wait --timeout 1s
	gives 2 effect '*:beam-16' blink repeat=forever --wait
	has err 'would wait for ever'
	gives 0 effect fog.0 --json
	json '.engines[0].running == "none" and (.led_effects | has("blink"))'

	gives 6 effect '*:beam-16' blink repeat=9 --wait --timeout 100
	gives 6 effect headlamp.13 flow step_us=50000 --wait --timeout 100
	gives 0 effect headlamp.1 headlamp.13 none --json
	json '[.engines[].running] == ["none", "none"]'
}

test_one_table_moves_several_buses_together() {
	local front rear

	end_without_violations
	forget_history headlamp/13
	forget_history tail/4
	gives 0 play "$examples/turn-signal.csv" --fps 25
	front=$(changes headlamp/13 15 | sed -n 's/ 1023$//p')
	rear=$(changes tail/4 31 | sed -n 's/ 255$//p')
	between 'the skew' $((front - rear)) -10 10
	gives 0 check "$examples/goodbye.csv"
	has out '*:beam-* is 192 LEDs'
}

run_cases test_
