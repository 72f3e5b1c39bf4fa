#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The udev rules give the group "leds" the lamps, and nothing that can harm a chip.
#
# boards: tools/selftests/behaviour/described.dts
# shellcheck source=tools/selftests/lib/bench.sh
. "${BASH_SOURCE[0]%/*}/../lib/bench.sh"

nobody=65534
leds_group=4242
led=/sys/class/leds/sa33756.3:amber:indicator
lamp=$(bus sa33756)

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

# writable WHO: all that the drivers show and WHO may write.
writable() {
	"$1" find /sys/class/ledbus/*/ /sys/bus/nvmem/devices/*/ /sys/kernel/{debug,config} \
		/sys/module/led* /dev/ledbus* ! -type l -writable 2>/dev/null || true
}

test_a_member_lights_an_led() {
	announce "$lamp" $led
	writes member 700 $led/brightness
	member sync "/dev/${lamp##*/}"
	[[ $(<$sim/sa33756/3/outputs) == "700 "* ]]
}

test_files_of_a_trigger_are_writable_too() {
	announce $led
	writes member timer $led/trigger
	udevadm settle
	writes member 30 $led/delay_on
	writes member pattern $led/trigger
	udevadm settle
	writes member -1 $led/repeat
	writes member '77 1000 77 1000' $led/pattern
	sleep 0.2
	[[ $(<$sim/sa33756/3/outputs) == "77 "* ]]
	writes member none $led/trigger
}

test_a_member_sets_colours_and_fades() {
	local rgb=/sys/class/leds/sa33756.3:rgb:accent

	announce $rgb
	writes member '1 2 3' $rgb/multi_intensity
	writes member 100 $rgb/fade_ms
}

test_a_member_changes_settings_but_reaches_no_memory_and_no_wire() {
	announce /sys/class/ledbus/*
	writes member 200 "$lamp/poll_ms"
	writes member all "$lamp.3/faults_latched"

	writable member >files
	has files "$lamp.3/pwm_frequency"
	! grep -E '/(nvm[^/]*|uevent)$|^/sys/(kernel|module)/' files || die "a member may write those"
	! member cat "/sys/bus/nvmem/devices/${lamp##*/}.3/nvmem" || die "a member reads the memory"
}

test_a_member_cannot_pass_the_current_limit() {
	local model row peaks

	for model in l99ldlh32/12 aw9120/45; do
		row=/sys/class/leds/${model/\//.}::row-12
		announce "$row"
		echo >"$sim/$model/currents_peak"
		writes member 255 "$row/brightness"
		writes member 7500 "$row/current_microamp"
		! writes member 15000 "$row/current_microamp" || die "$row took twice its limit"
		sleep 0.2
		read -ra peaks <"$sim/$model/currents_peak"
		((peaks[9] > 5000 && peaks[9] <= 7500)) || die "$model drove ${peaks[9]} uA"
	done
}

test_a_member_drives_a_group() {
	local group=/sys/class/leds/turn

	ledbus group add turn "${led##*/}"
	udevadm settle
	writes member 255 $group/brightness
	sleep 0.2
	[[ $(<$sim/sa33756/3/outputs) == "1023 "* ]]
	writes member 200 $group/sweep_ms
	writes member timer $group/trigger
	udevadm settle
	writes member 30 $group/delay_on
	! writes stranger 0 $group/brightness || die "anybody may drive a group"
	ledbus group remove turn
}

test_others_write_nothing() {
	announce /sys/class/ledbus/* $led
	writable stranger >files
	! grep . files || die "anybody may write those"
	! writes stranger 1 $led/brightness || die "anybody may light an LED"
}

test_a_frame_device_has_a_name_by_its_label() {
	announce "$lamp"
	[[ /dev/ledbus/by-label/sa33756 -ef /dev/${lamp##*/} ]]
	member test -w /dev/ledbus/by-label/sa33756
}

start_udev
trap 'udevadm control --exit' EXIT
run_cases test_
