#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# 'ledbus pin' on the bench's GPIO chip, which is wired to the models.
# boards: sa33756-2
# shellcheck source=tools/selftests/tool/lib.sh
. "${BASH_SOURCE[0]%/*}/lib.sh"

# Both chips start lit, and with their memory as it came.
begin() {
	end_without_violations
	[[ -f /run/factory.bin ]] || cat $sim/bench/0/nvm >/run/factory.bin
	cat /run/factory.bin >$sim/bench/0/nvm
	inject bench/0 heal 3
	gives 0 pin set bench.0.fs low
	gives 0 pin pulse 'bench.?.power' --low
	sleep 1.1
	gives 0 set bench 50%
}

# Programs chip 0 to sweep by itself, a step every 1.7 ms, when its FS pin rises.
make_stand_alone() {
	{
		printf '%s\n' 'format = 1' 'chip = sa33756' 'stand_alone = on' \
			'stand_alone_fs_pin = flow-on-edge' 'flow = on' 'flow_type = flow' \
			'flow_prescaler = 500' 'flow_divider = 68' 'flow_delay_after = 100' \
			'flow_lit_after = on'
		printf 'brightness.%d = 1023\n' {0..15}
	} >sweep.nvm
	gives 0 nvm write --yes --force bench.0 sweep.nvm
	gives 0 pin pulse bench.0.power --low
}

test_lines_are_listed_and_read_by_name() {
	begin
	gives 0 pin list --json 'bench.0.*'
	json '[.lines[] | .name + " " + .direction] ==
	      ["bench.0.power output", "bench.0.fs output", "bench.0.fault input",
	       "bench.0.current output"]'
	gives 0 pin get --json bench.0.fs bench.fault
	json '[.lines[].value] == [0, 1]'
	gives 3 pin get no-such-line
	gives 5 pin set bench.0.fault low
	has err 'cannot drive bench.0.fault'
}

test_a_line_that_is_held_names_its_holder() {
	begin
	ledbus pin set bench.0.fs high --hold 200ms &
	sleep 0.1
	gives 5 pin set bench.0.fs low
	has err 'bench.0.fs is held by ledbus'
	ends $! 0
}

test_a_missing_permission_says_what_to_do() {
	gives_as_nobody 4 pin get bench.fault
	has err 'join the group'
}

test_a_pin_cuts_a_chips_power() {
	begin
	gives 0 pin set bench.1.power off
	gives 0 pin get 'bench.?.power'
	has out $'bench.0.power high\nbench.1.power low'
	sleep 0.6
	gives 1 status
	has out 'bench.1: offline'
	gives 1 set bench 50%
	gives 0 pin set bench.1.power on
	sleep 1.1
	pins_are bench/1 512
}

test_pulses_are_as_many_and_as_long_as_asked() {
	local times

	begin
	printf '%s\n' 'format = 1' 'chip = sa33756' 'stand_alone = on' \
		'stand_alone_fs_pin = pwm' >direct.nvm
	gives 0 nvm build direct.nvm -o direct.bin
	cat direct.bin >$sim/bench/0/nvm
	gives 0 pin pulse bench.0.power --low

	forget_history bench/0
	gives 0 pin pulse bench.0.fs --count 3 --width 30ms --gap 70ms
	mapfile -t times < <(changes bench/0 0 | cut -d' ' -f1)
	between 'the number of edges' ${#times[@]} 6 6
	between 'the width' $((times[1] - times[0])) 30 31
	between 'the time of two pulses' $((times[4] - times[0])) 199 201
}

test_a_pin_starts_a_stand_alone_sweep_and_a_fault_line_falls() {
	local first last

	begin
	make_stand_alone
	sleep 0.1
	pins_are bench/0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0

	forget_history bench/0
	gives 0 pin pulse bench.0.fs
	gives 6 pin wait bench.0.fault low --timeout 300ms
	first=$(changes bench/0 0 | sed -n 's/ 1023$//p')
	last=$(changes bench/0 15 | sed -n 's/ 1023$//p')
	between 'the time of 15 steps' $((last - first)) 25 26

	# The chip tests an LED only while it is lit, so the line waits for the next sweep.
	inject bench/0 open 3
	gives 0 pin wait bench.0.fault high --timeout 50ms
	ledbus pin watch bench.0.fault --count 1 --timeout 1s --json >edges &
	ledbus pin wait bench.fault falling --timeout 1s >joined &
	sleep 0.1
	gives 0 pin pulse bench.0.fs
	wait
	has joined 'bench.fault falling'
	mv edges out
	json '.name == "bench.0.fault" and .event == "falling"'
}

run_cases test_
