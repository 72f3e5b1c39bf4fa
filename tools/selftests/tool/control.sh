#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# When something keeps a level from showing, the tool stops it or names it.
# boards: empty
# shellcheck source=tools/selftests/attach/lib.sh
. "${BASH_SOURCE[0]%/*}/../attach/lib.sh"

first=lamp.0::channel-0

# lamp TYPE ADDRESSES
lamp() {
	wire desk "$1 $2"
	gives 0 attach "$port" "$1" "$2" --label lamp
}

test_setting_an_led_stops_the_effect_that_drives_it_and_no_other() {
	lamp max25608 0
	gives 0 effect lamp.0 fade channels=0-1,3 brightness=2000 step_periods=1
	sleep 0.2
	gives 0 set lamp.0::channel-2 7
	pins_are desk/0 2000 2000 7 2000
	gives 0 set '*' off
	pins_are desk/0 0 0 0 0

	gives 0 effect lamp.0 fade channels=0 brightness=2000 step_periods=1
	gives 0 fade $first 9 --time 50 --wait
	pins_are desk/0 9
	gives 0 effect lamp.0 fade channels=0 brightness=2000 step_periods=1
	gives 0 effect $first none
	pins_are desk/0 9
}

test_playing_stops_an_effect_of_the_whole_bus() {
	lamp sa33756 0-1
	gives 0 effect lamp flow step_us=20000 repeat=forever
	printf '%s\n' time_ms,lamp.1 0,50 >in.csv
	gives 0 play in.csv
	sleep 0.02
	pins_are desk/1 512 512
}

test_a_bus_that_is_not_running_gets_a_warning() {
	local command

	lamp sa33756 0
	gives 0 set $first on
	[[ ! -s err ]] || die "$(<err)"
	echo standby >"$(folder_of lamp)/mode"
	for command in "set $first on" "fade $first on" "effect $first blink" \
		'effect lamp.0 flow' 'play breathe --time 50'; do
		# shellcheck disable=SC2086 # several words
		gives 0 $command
		has err 'warning: lamp is in standby'
	done

	echo run >"$(folder_of lamp)/mode"
	echo 500 >"$(folder_of lamp)/deadman_ms"
	gives 0 set $first on
	has err 'limps home 500 ms after the last frame'
}

test_a_dead_chip_fails_only_the_commands_that_need_it() {
	local command start

	lamp sa33756 0-1
	inject desk/1 power off
	sleep 0.5
	for command in "set $first 7" "fade $first 9 --time 10" 'effect lamp.0 flow' \
		"play breathe $first --time 20"; do
		start=${EPOCHREALTIME/./}
		# shellcheck disable=SC2086 # several words
		gives 0 $command
		between "the time of $command" $(((${EPOCHREALTIME/./} - start) / 1000)) 0 300
		has err 'warning: on the same bus, lamp.1 does not answer'
	done
	gives 1 set lamp on
	has err 'ledbus: lamp.1 does not answer'
}

test_play_ends_while_another_program_writes_all_the_time() {
	lamp sa33756 0-1
	dd if=/dev/zero of="/dev/$(basename "$(folder_of lamp)")" bs=64 &
	trap 'kill $!; wait; tidy_up' EXIT
	timeout -s KILL 1 ledbus play breathe --time 100ms >out || die "it did not end: $(<out)"
}

test_play_blames_chips_that_are_offline_and_not_the_rate() {
	lamp sa33756 0-1
	inject desk/0 power off
	inject desk/1 power off
	gives 1 play breathe --time 1500 --fps 200
	has out 'chips did not answer'
}

test_a_trigger_that_udev_puts_back_is_named() {
	lamp sa33756 0
	mount -t tmpfs tmpfs /lib/udev
	mount -t tmpfs tmpfs /etc/udev
	mkdir /lib/udev/rules.d
	echo 'KERNEL=="*channel-0", ENV{TRIGGER}=="none", ATTR{trigger}="heartbeat"' \
		>/lib/udev/rules.d/70-greedy.rules
	/lib/systemd/systemd-udevd --daemon --children-max=1 >/dev/null 2>&1
	trap 'udevadm control --exit; tidy_up' EXIT
	udevadm control --ping

	echo heartbeat >"/sys/class/leds/$first/trigger"
	gives 5 play breathe $first --time 100
	has err "has given it the trigger 'heartbeat'"
	gives 5 set $first on
	has err "has given it the trigger 'heartbeat'"
}

test_a_refusal_comes_with_the_drivers_reason() {
	lamp sa33756 0
	gives 2 effect lamp.0 flow step_us=3000
	has err 'step_us must be near'
}

test_status_counts_the_leds_that_were_not_tested() {
	lamp max25608 0
	inject desk/0 short 0
	gives 0 set lamp 50%
	gives 0 set $first on
	sleep 0.3
	ledbus status --clear --quiet || true
	gives 0 status
	has out '1 of 12 LEDs were not tested'
	! grep 'All is well' out || die "that is more than it knows"
}

run_cases test_
