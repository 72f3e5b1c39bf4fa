#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The udev rules give the group "leds" the lamps, and nothing that can harm a chip.
# boards: car
# shellcheck source=tools/selftests/lib/bench.sh
. "${BASH_SOURCE[0]%/*}/lib/bench.sh"

nobody=65534
leds_group=4242
led=/sys/class/leds/headlamp.0:white:beam-0
lamp=$(bus headlamp)

# A udevd that has our rules and no others, on a machine that has the group.
start_udev() {
	{ grep -v ^leds: /etc/group && echo "leds:x:$leds_group:"; } >/run/group
	mount --bind /run/group /etc/group
	mount -t tmpfs tmpfs /lib/udev
	mount -t tmpfs tmpfs /etc/udev
	install -D -t /lib/udev/rules.d -m 644 tools/packaging/60-ledbus.rules
	install -t /lib/udev tools/packaging/ledbus-grant
	/lib/systemd/systemd-udevd --daemon --children-max=1 >/dev/null 2>&1
}

# announce FOLDER...: as at boot, but only for these of the board's many devices.
announce() {
	local folder

	for folder; do
		echo add >"$folder/uevent"
	done
	udevadm settle
}

member() {
	setpriv --reuid $nobody --regid $nobody --groups $leds_group "$@"
}

stranger() {
	setpriv --reuid $nobody --regid $nobody --clear-groups "$@"
}

# writes WHO TEXT FILE
writes() {
	"$1" tee "$3" <<<"$2" >/dev/null
}

# denied WHO FILE
denied() {
	[[ -e $2 ]] || die "there is no $2"
	! "$1" test -w "$2" || die "a $1 may write $2"
}

test_a_member_lights_an_led() {
	announce "$lamp" $led
	writes member 700 $led/brightness
	member sync "/dev/${lamp##*/}"
	[[ $(<$sim/headlamp/0/outputs) == "700 "* ]]
}

test_files_of_a_trigger_are_writable_too() {
	announce $led
	writes member timer $led/trigger
	udevadm settle
	writes member 30 $led/delay_on
	writes member pattern $led/trigger
	udevadm settle
	writes member '0 100 500 100' $led/pattern
	writes member none $led/trigger
}

test_a_member_sets_colours_and_fades() {
	local rgb=/sys/class/leds/headlamp.14:rgb:accent-0

	announce $rgb
	writes member '1 2 3' $rgb/multi_intensity
	writes member 100 $rgb/fade_ms
}

test_a_member_changes_settings_but_not_the_memory() {
	announce "$lamp" "$lamp.0"
	writes member 200 "$lamp/poll_ms"
	writes member all "$lamp.0/faults_latched"
	denied member "$lamp.0/nvm_unlock"
	denied member "$lamp.0/uevent"
	denied member "/sys/bus/nvmem/devices/${lamp##*/}.0/nvmem"
}

test_others_write_nothing() {
	announce "$lamp" $led
	denied stranger $led/brightness
	denied stranger "$lamp/mode"
	denied stranger "/dev/${lamp##*/}"
}

test_a_frame_device_has_a_name_by_its_label() {
	announce "$lamp"
	[[ /dev/ledbus/by-label/headlamp -ef /dev/${lamp##*/} ]]
	member test -w /dev/ledbus/by-label/headlamp
}

start_udev
trap 'udevadm control --exit' EXIT
run_cases test_
