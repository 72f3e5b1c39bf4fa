#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Layers and groups from the command line and from descriptions, on the pins of two buses.
# boards: empty
# shellcheck source=tools/selftests/attach/lib.sh
. "${BASH_SOURCE[0]%/*}/../attach/lib.sh"

leds=/sys/class/leds
first=lamp.0:amber:turn-0

# front LINE...: attaches the bus "lamp", with four plain LEDs, an RGB one and a BGR one.
front() {
	wire front 'sa33756 0'
	describe lamp.conf sa33756 '[chip 0]' '[led 0-3]' 'color = amber' 'function = turn' \
		'function-enumerator = 0' '[multi-led 4-6]' 'label = glow-rgb' '[multi-led 7-9]' \
		'colors = blue green red' 'label = glow-bgr' "$@"
	gives 0 attach lamp.conf
}

rear() {
	wire rear 'sa33756 0'
	gives 0 attach "$port" sa33756 0 --label rear
}

settle() {
	sleep 0.1
}

test_set_in_a_layer_covers_until_it_is_killed() {
	local pid

	front
	gives 0 set lamp 100
	ledbus set $first on --priority 200 &
	pid=$!
	settle
	gives 0 set lamp 200
	pins_are front/0 1023 200
	gives 0 layers --json
	json ".layers | length == 1 and (.[0] | .priority == 200 and .pid == $pid and
		.program == \"ledbus\" and .covers == [\"$first\"])"
	gives 0 layers
	has out "lamp 200 set on ledbus[$pid] $first"
	kill -KILL $pid
	settle
	pins_are front/0 200 200
	gives 0 layers
	has out 'no layers'
}

test_a_layer_ends_on_time_and_stops_no_trigger() {
	local times

	front
	echo default-on >$leds/$first/trigger
	settle
	forget_history front/0
	gives 0 set $first 7 --priority 1 --time 300ms
	pins_are front/0 1023
	mapfile -t times < <(changes front/0 0 | tail -2 | cut -d ' ' -f 1)
	between 'the time' $((times[1] - times[0])) 290 330
	has $leds/$first/trigger '[default-on]'
}

test_play_in_a_layer_lies_between_others_and_leaves_no_trace() {
	front
	gives 0 set lamp 5
	gives 0 group add brake $first --priority 200
	gives 0 set brake on
	printf '%s\n' 'time_ms,*:turn-*' 0,50 300,50 >half.csv
	ledbus play half.csv --priority 50 --json >played &
	settle
	pins_are front/0 1023 512
	ends $! 0
	has played uncovered
	pins_are front/0 1023 5
}

test_the_dimmer_spares_what_ignores_it() {
	front
	gives 0 set lamp 1000
	gives 0 group add brake '*:turn-1' --ignore-dimmer
	gives 0 set brake on
	ledbus set $first 800 --priority 9 --ignore-dimmer &
	gives 0 dimmer lamp 25%
	settle
	pins_are front/0 800 1023 250
	kill $!
	ends $! 0
	gives 0 dimmer --json
	json '.buses[0].dimmer == 250'
	gives 3 dimmer 25
	has err 'a percentage such as 30%'
}

test_members_take_shares_and_colours_in_their_own_channel_order() {
	front
	gives 0 group add park '*:TURN-[01]=10%' '*:turn-2=off' 'glow-*=#ff8000'
	gives 0 set lamp 9
	gives 0 set PARK on
	pins_are front/0 102 102 0 9 1023 514 0 0 514 1023
	gives 0 list park --json
	json '.leds | length == 1 and .[0].group and .[0].brightness == 255'
	gives 0 set '*' 3
	gives 3 set 'par*' off
	pins_are front/0 102 102 0 3
	gives 0 fade park 20% --time 100 --wait
	pins_are front/0 20 20
	gives 0 group remove park
	settle
	pins_are front/0 3 3 3 3
}

test_a_glob_takes_a_bus_that_comes_later() {
	front
	gives 0 group add all lamp.0 'rear.*' --sweep 10ms --release 1s --fade 20 -P 60
	has err "no LED matches 'rear.*' yet"
	gives 1 set all on
	rear
	settle
	pins_are rear/0 1023 1023
	gives 0 group list --json
	json '.groups[0] | .priority == 60 and .sweep_ms == 10 and .release_ms == 1000 and
		.fade_ms == 20 and (.members | length) == 22'
	gives 0 attach --json
	json '[.buses[].label] == ["lamp", "rear"]'
	gives 0 detach --all
	nothing_is_left
}

test_a_mistake_changes_nothing() {
	front
	gives 0 group add brake $first
	gives 5 group add Brake lamp
	has err 'there is a group called'
	gives 5 group add lamp lamp
	gives 5 group add glow-rgb lamp
	gives 2 group add a/b lamp
	gives 2 group add x lamp --sweep 2h
	gives 2 group add x "$first=red"
	gives 2 group add x "$first=50"
	gives 2 group add x brake
	gives 3 group add x lamp lmap
	gives 3 group remove brake x
	gives_as_nobody 4 group add x lamp
	gives 2 set brake on --priority 5
	gives 2 set brake red
	gives 2 set lamp on --time 1s
	gives 2 set lamp on --priority 1001
	gives 2 play sweep --ignore-dimmer
	gives 2 play sweep --priority 5 --at-end hold
	gives 2 play sweep brake
	[[ $(echo "$attached"/*) == "$attached/brake $attached/lamp" ]]
	pins_are front/0 0 0 0 0
}

test_a_description_brings_its_groups_and_takes_them_away() {
	front 'gain = 500 1000 1000' '[group Turn]' 'members = *:turn-0, "*:turn-1"' \
		'priority = 60' '[members]' 'members = glow-*' 'shares = 1000 250 0'
	gives 0 set turn on
	pins_are front/0 1023 1023 0 0 1023 256 0 512 256 0
	gives_as_nobody 0 attach --dry-run - <lamp.conf
	has out 'Turn: group'
	gives 0 detach lamp
	nothing_is_left

	echo 'linux,default-trigger = default-on' | sed -i '/^priority/r /dev/stdin' lamp.conf
	gives 2 attach lamp.conf --set current-speed=1
	nothing_is_left
	gives 0 attach lamp.conf
	settle
	pins_are front/0 1023 1023 0
}

test_a_file_of_groups_alone_stays_in_the_foreground() {
	front
	printf '%s\n' 'format = 1' '[group brake]' 'members = *:turn-*' >car.conf
	ledbus attach --foreground car.conf &
	settle
	gives 0 set brake on
	gives 5 attach car.conf
	pins_are front/0 1023
	kill $!
	ends $! 0
	[[ ! -e $leds/brake ]]
	gives 0 attach car.conf
	gives 0 detach car
	[[ ! -e $leds/brake ]]
}

# refused TEXT LINE...
refused() {
	printf '%s\n' 'format = 1' "${@:2}" >wrong.conf
	gives 2 attach wrong.conf
	has err "$1"
	nothing_is_left
}

test_a_wrong_group_is_refused_with_its_line() {
	refused ":2: 'members =' is missing" '[group a]' 'priority = 5'
	refused ':4: priority takes a number from 1 to 1000' '[group a]' \
		'members = x' 'priority = 0'
	refused ':3: sweep is not a property' '[group a]' 'sweep = 5'
	refused ':4: group A is described twice' '[group a]' 'members = x' '[group A]'
	refused 'only * and ?' '[group a]' 'members = x-[0-3]'
	refused ':5: priority belongs under' '[group a]' 'members = x' '[members]' 'priority = 5'
	refused ":4: [chip] needs 'chip ='" '[group a]' 'members = x' '[chip 0]'
	refused 'needs a name' '[group]'
}

run_cases test_
