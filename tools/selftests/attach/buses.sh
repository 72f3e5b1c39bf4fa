#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# 'ledbus attach', 'ledbus detach' and configfs, on wires that no devicetree describes.
# boards: empty
# vm: --leaks
# shellcheck source=tools/selftests/attach/lib.sh
. "${BASH_SOURCE[0]%/*}/lib.sh"

# lights TYPE ADDRESS: a level reaches the pin, and detaching frees the port for the next time.
lights() {
	wire desk "$1 $2"
	for level in 100 200; do
		gives 0 attach "$port" "$1" "$2" --label lamp
		gives 0 set "lamp.$2::channel-1" $level
		pins_are "desk/$2" 0 $level 0
		gives 0 detach lamp
	done
	nothing_is_left
	no_breaches
}

test_an_sa33756_lights_on_a_tty() { lights sa33756 3; }
test_an_ind83080_lights_on_a_tty() { lights ind83080 17; }
test_a_max25608b_lights_on_a_tty() { lights max25608b 15; }
test_an_l99ldlh32_lights_on_a_can_interface() { lights l99ldlh32 8; }
test_an_aw9120_lights_on_an_i2c_adapter() { lights aw9120 45; }

test_detaching_parks_the_chips_before_the_port_closes() {
	wire desk 'max25608 0'
	gives 0 attach "$port" max25608 --label lamp
	gives 0 set lamp.0::channel-0 100
	ln -s "/dev/$port" by-id
	gives 0 detach "$PWD/by-id"
	pins_are desk/0 0
	no_breaches
}

test_settings_and_led_properties_reach_the_chips() {
	wire desk 'sa33756 0-1'
	describe in.conf sa33756 'current-speed = 250000' 'pwm-frequency = 977' '[chip 0]' '[chip 1]' \
		'pwm-frequency = 488' '[led 1]' 'label = Fog lamp' 'default-state = on' \
		'max-brightness = 300' '[led 2]' 'linux,default-trigger = default-on'
	gives 0 attach in.conf
	sync "/dev/$(basename "$(folder_of lamp)")"
	pins_are desk/1 0 300 1023
	[[ -d '/sys/class/leds/Fog lamp' ]]
	grep -qx 'baud 250000' "$sim/desk/0/state"
	grep -q '^pwm_hz 97[67]' "$sim/desk/0/state"
	grep -q '^pwm_hz 488' "$sim/desk/1/state"
}

test_two_chips_on_i2c_share_a_label_and_inherit_properties() {
	wire desk 'aw9120 44-45'
	describe in.conf aw9120 'awinic,dimming-curve = linear' '[chip 0x2c]' '[chip 0x2d]' \
		'awinic,dimming-curve = log-10'
	gives 0 attach --json in.conf
	json '.buses[0].online == [44, 45]'
	[[ $(cat /sys/class/ledbus/*.44/dimming_curve /sys/class/ledbus/*.45/dimming_curve) == \
		$'linear\nlog-10' ]]
}

test_gpio_lines_are_taken_by_name() {
	wire desk 'sa33756 2'
	describe in.conf sa33756 'fault-gpios = desk.fault' '[chip 2]' \
		'fault-gpios = desk.2.fault active-low'
	gives 0 attach in.conf
	(($(grep -c ' ledbus[0-9.]*$' /proc/interrupts) == 2)) || die "$(</proc/interrupts)"
	gives 0 detach lamp

	wire cabin 'aw9120 44'
	describe in.conf aw9120 'enable-gpios = cabin.44.pdn' '[chip 0x2c]'
	gives 0 attach in.conf
	gives 0 detach lamp
	grep -qx 'mode off' "$sim/cabin/44/state" || die "$(<"$sim/cabin/44/state")"
	gives 5 attach in.conf --set enable-gpios=absent
	nothing_is_left
}

# refused MESSAGE TYPE LINE...
refused() {
	describe in.conf "${@:2}"
	gives 2 attach in.conf
	has err "in.conf:$1"
	nothing_is_left
}

test_what_a_driver_refuses_is_traced_to_its_line() {
	wire desk 'sa33756 0'
	refused '5: current-speed 9600 is not a rate' sa33756 'current-speed = 9600' '[chip 0]'
	refused '6: address 16 is out of range' sa33756 '[chip 0]' '[chip 16]'
	refused '8: channel 16 is out of range' sa33756 '[chip 0]' '[chip 1]' '[led 0]' '[led 16]'
	refused '6: silergy,pwm-start must be' sa33756 '[chip 0]' 'silergy,pwm-start = later'
	wire cabin 'aw9120 44-45'
	refused '7: channel 20 is out of range' aw9120 '[chip 0x2c]' '[chip 0x2d]' '[led 20]'
}

test_a_misspelt_misplaced_or_mistyped_property_is_refused() {
	wire desk 'sa33756 0'
	refused '6: pwm-frequncy is not a property' sa33756 '[chip 0]' 'pwm-frequncy = 400'
	refused '6: pwm-start is not a property; write silergy,pwm-start' sa33756 '[chip 0]' \
		'pwm_start = off'
	refused '6: color does not belong here, but to an LED' sa33756 '[chip 0]' 'color = red'
	refused '6: silergy,pwm-start takes a word' sa33756 '[chip 0]' 'silergy,pwm-start = 1 2'
	refused '6: silergy,phase takes numbers' sa33756 '[chip 0]' 'silergy,phase = early'
}

test_a_port_that_lacks_the_format_is_named() {
	wire desk 'max25608 0' no-parity
	gives 5 attach "$port" max25608
	has err 'has no parity'
	nothing_is_left
}

test_an_absent_chip_gives_status_1_and_joins_later() {
	wire desk 'sa33756 0-1'
	inject desk/1 power off
	gives 1 attach "$port" sa33756 0-1 --label lamp --timeout 300 --json
	json '.buses[0] | .online == [0] and .offline == [1]'
	inject desk/1 power on
	sleep 2
	gives 0 attach
}

test_a_taken_port_label_or_address_leaves_the_first_bus_alone() {
	wire other 'aw9120 44'
	gives 0 attach "$port" aw9120 --label cabin
	gives 5 attach "$port" aw9120 --label second
	has err 'in use'
	wire desk 'sa33756 0'
	gives 0 attach "$port" sa33756 --label lamp
	gives 5 attach "$port" sa33756 --label second
	has err 'in use'
	gives 5 attach "$port" sa33756 --label lamp
	has err 'there is a bus called lamp'
	! echo noise 2>/dev/null >"/dev/$port" || die "another program can write to the port"
	gives 0 set lamp.0::channel-0 7
	pins_are desk/0 7
}

test_what_is_missing_is_named() {
	wire desk 'sa33756 0'
	gives 3 attach ttyUSB9 sa33756
	gives 3 attach can9 l99ldlh32
	gives 3 attach i2c-9 aw9120
	gives 2 attach /dev/null sa33756
	has err 'not a serial port'
	gives 3 detach lamp
	gives_as_nobody 4 attach "$port" sa33756
	has err sudo
	nothing_is_left
}

# pulled TYPE ADDRESS: the port goes while frames stream, and the bus is attached anew.
pulled() {
	local frames holder

	wire desk "$1 $2"
	ledbus attach --foreground "$port" "$1" "$2" --label lamp >out 2>&1 &
	holder=$!
	sleep 0.5
	ledbus play --loop rainbow 'lamp.*' >/dev/null 2>&1 &
	frames=$!
	sleep 0.2
	kill -0 $frames
	inject desk unplug
	ends $holder 5
	has out 'is gone'
	wait $frames || true
	nothing_is_left

	inject desk plug
	gives 0 attach "$(<"$wires/desk/device")" "$1" "$2" --label lamp
	gives 0 set "lamp.$2::channel-0" 9
	pins_are "desk/$2" 9
}

test_pulling_a_serial_adapter_ends_its_bus() { pulled sa33756 0; }
test_pulling_an_i2c_adapter_ends_its_bus() { pulled aw9120 44; }

test_a_bus_in_the_foreground_ends_well_by_signal_or_by_detach() {
	local end

	wire desk 'sa33756 0'
	for end in 'kill $!' 'ledbus detach lamp'; do
		ledbus attach --foreground "$port" sa33756 --label lamp >out 2>&1 &
		sleep 0.5
		eval "$end"
		ends $! 0
		nothing_is_left
	done
}

test_an_open_frame_device_outlives_its_bus_and_blocks_no_other() {
	wire desk 'sa33756 0'
	gives 0 attach "$port" sa33756 --label lamp
	exec 5<"/dev/$(basename "$(folder_of lamp)")"
	gives 0 detach lamp
	gives 0 attach "$port" sa33756 --label lamp
	gives 0 detach lamp
	exec 5<&-
	nothing_is_left
}

# through_usb TYPE: replies come 16 ms late, and no chip is lost.
through_usb() {
	wire desk "$1 0-1"
	inject desk usb 16
	gives 0 attach "$port" "$1" 0-1 --label lamp --timeout 20s
	gives 0 set lamp.1::channel-0 77
	sleep 2
	pins_are desk/1 77
	[[ $(<"$(folder_of lamp)/statistics/recoveries") == 0 ]]
	no_breaches
}

test_an_sa33756_works_with_an_adapters_latency() { through_usb sa33756; }
test_an_ind83080_works_with_an_adapters_latency() { through_usb ind83080; }
test_a_max25608_works_with_an_adapters_latency() { through_usb max25608; }

test_configfs_alone_makes_a_bus_and_guards_it() {
	local bus=$attached/lamp text

	wire desk 'l99ldlh32 4'
	mkdir -p $bus/chip/led/color
	! mkdir $bus/chip/led/color/deeper 2>/dev/null || die "folders nest without end"
	rmdir $bus/chip/led/color
	for text in 'reg 1 x' 'reg -1' 'reg 4294967296' 'label "open' 'label "a" 1' $'reg 1\nreg 2' \
		'a=b'; do
		! cat <<<"$text" 2>/dev/null >$bus/chip/properties || die "'$text' was taken"
	done
	! echo 1 2>/dev/null >$bus/live || die "a bus without a port went live"

	echo st,l99ldlh32 >$bus/compatible
	echo can >$bus/link
	echo "$port" >$bus/port
	echo 'reg 4' >$bus/chip/properties
	cat <<<$'reg 0x2\nlabel 1 2' >$bus/chip/led/properties
	! echo 1 2>/dev/null >$bus/live || die "numbers were taken for a string"
	cat <<<$'reg 0x2\nlabel "by hand"\nretain-state-shutdown' >$bus/chip/led/properties
	echo 1 >$bus/live
	! echo 'reg 8' 2>/dev/null >$bus/chip/properties || die "a live bus was changed"
	sleep 0.2
	gives 0 set 'by hand' 50
	pins_are desk/4 0 0 50
	echo 0 >$bus/live
	[[ $(<$bus/live) == 0 && ! -e '/sys/class/leds/by hand' ]]
}

# not_live CAUSE [FILE TEXT]...: the bus "lamp" is refused, once those of its files are written.
not_live() {
	local cause=$1

	shift
	while (($#)); do
		cat <<<"$2" >"$attached/lamp/$1"
		shift 2
	done
	dmesg -C
	! echo 1 2>/dev/null >$attached/lamp/live || die "it went live in spite of: $cause"
	[[ $(dmesg) == *"$cause"* ]] || die "no '$cause' in: $(dmesg)"
}

test_configfs_names_what_is_wrong() {
	local bus=$attached/lamp

	wire desk 'aw9120 44'
	mkdir $bus
	not_live 'link must be tty, can or i2c' compatible awinic,aw9120 link spi port spi0
	not_live 'no driver knows awinic,aw9120 on a tty' link tty
	not_live 'port must be an adapter' link i2c
	not_live 'no chips' port i2c-99
	mkdir $bus/chip
	not_live 'there is no i2c-99'
	not_live 'reg must be an I2C address' port "$port" chip/properties 'reg 3'
	not_live 'leave out the property label' chip/properties $'reg 44\nlabel "x"'
	not_live 'takes the name of a line' chip/properties $'reg 44\nenable-gpios 1'
	has $bus/chip/properties 'enable-gpios 1'
	not_live 'is not a tty with the line discipline' compatible silergy,sa33756 link tty \
		port /dev/null chip/properties 'reg 0'
}

run_cases test_
