#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Supplies in description files, and the drivers that configfs may bind.
#
# boards: empty
# shellcheck source=tools/selftests/attach/lib.sh
. "${BASH_SOURCE[0]%/*}/../attach/lib.sh"

mode_is() {
	grep -qx "mode $1" "$sim/desk/0/state" || die "the chip is not $1: $(<"$sim/desk/0/state")"
}

# standby_leaves MODE CHIP LINE...: the chip is in MODE in standby, and its first pin never flashes.
standby_leaves() {
	local bus

	wire desk "$2 0${separate-}"
	describe lamp.conf "${@:2}" '[chip 0]'
	ledbus attach lamp.conf
	bus=$(folder_of lamp)
	echo >"$sim/desk/0/history"
	ledbus set lamp.0::channel-0 100

	echo standby >"$bus/mode"
	mode_is "$1"
	echo run >"$bus/mode"
	sleep 0.1
	[[ $(cut -d ' ' -f 1 "$sim/desk/0/outputs") == 100 ]] || die "it did not light again"
	! cut -d ' ' -f 2 "$sim/desk/0/history" | grep -vxE '0|100' || die "it flashed"
}

test_lines_switch_a_bypass_chip_and_its_current() {
	separate=' separate-current' standby_leaves off max25608 \
		'vdd-gpios = desk.power' 'led-gpios = desk.current' 'transceiver-gpios = desk.transceiver'
}

test_a_bypass_chip_keeps_its_power_if_its_current_cannot_be_switched() {
	separate=' separate-current' standby_leaves run sa33756 'vdd-gpios = desk.power'
}

test_a_line_switches_a_can_chip() {
	standby_leaves off l99ldlh32 'vdd-gpios = desk.power'
}

test_an_unknown_regulator_is_refused() {
	wire desk 'sa33756 0'
	describe lamp.conf sa33756 'led-supply = nowhere' '[chip 0]'
	! ledbus attach lamp.conf 2>error || die "it was attached"
	has error led-supply
}

test_configfs_binds_no_foreign_driver() {
	local bus=$attached/foreign

	wire desk 'aw9120 44'
	mkdir "$bus" "$bus/chip"
	echo i2c >"$bus/link"
	echo "$port" >"$bus/port"
	echo nxp,pcf8574 >"$bus/compatible"
	echo 'reg 44' >"$bus/chip/properties"
	! echo 1 >"$bus/live" || die "it went live"
	rmdir "$bus/chip" "$bus"
	dmesg | grep -q 'no ledbus driver knows nxp,pcf8574' || die "the log does not say why"
}

run_cases test_
