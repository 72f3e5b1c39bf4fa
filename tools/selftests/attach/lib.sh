# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the tests of buses without a devicetree share.
# shellcheck source=tools/selftests/tool/lib.sh
. "${BASH_SOURCE[0]%/*}/../tool/lib.sh"

wires=/sys/kernel/config/ledbus-sim
attached=/sys/kernel/config/ledbus
# shellcheck disable=SC2034
samples=$(realpath "${BASH_SOURCE[0]%/*}")

tidy_up() {
	ledbus detach --all
	rmdir "$wires"/*/
}

# wire NAME CHIPS [OPTIONS]: makes a wire until the case ends, and sets port to its name.
wire() {
	mkdir "$wires/$1"
	trap tidy_up EXIT
	echo "$2" >"$wires/$1/chips"
	echo "${3-}" >"$wires/$1/options"
	echo 1 >"$wires/$1/live"
	port=$(<"$wires/$1/device")
}

# describe FILE CHIP LINE...: a description of the bus "lamp", whose first LINE is line 5
describe() {
	printf '%s\n' 'format = 1' "chip = $2" "port = ${port-ttyUSB0}" 'label = lamp' "${@:3}" >"$1"
}

# folder_of LABEL: prints the folder of that bus.
folder_of() {
	local label

	label=$(grep -lx "$1" /sys/class/ledbus/*/label)
	echo "${label%/*}"
}

no_breaches() {
	! grep -m 5 . "$sim"/*/violations || die "the bench has recorded violations"
}

nothing_is_left() {
	local left

	left=$(find "$attached" /sys/class/ledbus/ /sys/class/leds/ /sys/kernel/software_nodes \
		-mindepth 1 -maxdepth 1)
	[[ -z $left ]] || die "these are left: $left"
}
