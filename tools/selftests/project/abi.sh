#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Documentation/ABI has each attribute of ours that the chips show, and no other.
#
# boards: car
# shellcheck source=tools/selftests/lib/cases.sh
. "${BASH_SOURCE[0]%/*}/../lib/cases.sh"

shopt -s nullglob
top=$(realpath "${BASH_SOURCE[0]%/*}/../../..")

# What the driver core and the LED class add, and document themselves
kernels='uevent|dev|brightness|max_brightness|trigger|multi_(index|intensity|max_intensity)'

# Each is a set of "CHIP PATH", with the path as the documents spell it. What all chips may
# have is documented for the chip "any".
declare -A present documented

# add CHIP FOLDER SPELLING
add() {
	local file

	for file in "$2"/* "$2"/statistics/*; do
		[[ ! -f $file || $file =~ /($kernels)$ && $file != "$bus/max_brightness" ]] ||
			present[$1 $3${file#"$2"}]=1
	done
}

# A chip that the car does not have gets a wire of its own.
for folder in "$top"/drivers/chips/*; do
	type=${folder##*/} && wire=/sys/kernel/config/ledbus-sim/$type
	! grep -qx "$type" /sys/class/ledbus/*/chip_type || continue

	read -r _ _ _ _ _ _ _ address _ < <(grep 'Up to' "$top/dt-bindings/boards/bench-$type.dtsi")
	mkdir "$wire"
	trap 'ledbus detach --all; rmdir /sys/kernel/config/ledbus-sim/*/' EXIT
	echo "$type $((address))" >"$wire/chips"
	echo 1 >"$wire/live"
	ledbus attach "$(<"$wire/device")" "$type" >&2
done

# The first chip of a bus and its first LED stand for the others, and so do the last.
for bus in /sys/class/ledbus/*/chip_type; do
	read -r type <"$bus"
	bus=${bus%/*} && chips=("$bus".*)

	add "$type" "$bus" '/sys/class/ledbus/ledbus<N>'
	[[ ! -c /dev/${bus##*/} ]] || present[$type /dev/ledbus<N>]=1
	for chip in "${chips[0]}" "${chips[-1]}"; do
		leds=("$chip"/*:*)
		add "$type" "$chip" '/sys/class/ledbus/ledbus<N>.<A>'
		add "$type" "${leds[0]}" '/sys/class/leds/<led>'
		add "$type" "${leds[-1]}" '/sys/class/leds/<led>'
		[[ ! -f /sys/bus/nvmem/devices/${chip##*/}/nvmem ]] ||
			present[$type /sys/bus/nvmem/devices/ledbus<N>.<A>/nvmem]=1
	done
done

for group in /sys/bus/platform/drivers/leds-group/*/leds/*; do
	add any "$group" '/sys/class/leds/<group>'
done

for file in "$top"/Documentation/ABI/*; do
	type=${file##*-}
	[[ -d $top/drivers/chips/$type ]] || type=any
	while read -r key path; do
		[[ $key != What: || ! $path =~ ^/(sys/class|sys/bus/nvmem|dev)/ ]] ||
			documented[$type $path]=1
	done <"$file"
done

test_each_driver_is_on_the_board() {
	local folder

	for folder in "$top"/drivers/chips/*; do
		[[ ${present[${folder##*/} /dev/ledbus<N>]} ]] || die "there is no ${folder##*/}"
	done
}

test_each_attribute_is_documented() {
	local key missing

	for key in "${!present[@]}"; do
		[[ ${documented[$key]}${documented[any ${key#* }]} ]] || missing+=$'\n'$key
	done
	[[ ! $missing ]] || die "these are not documented:$missing"
}

test_each_documented_attribute_exists() {
	local key missing

	for key in "${!present[@]}"; do
		present[any ${key#* }]=1
	done
	for key in "${!documented[@]}"; do
		[[ ${present[$key]} ]] || missing+=$'\n'$key
	done
	[[ ! $missing ]] || die "these do not exist:$missing"
}

run_cases test_
