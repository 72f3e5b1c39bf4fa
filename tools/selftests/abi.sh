#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Documentation/ABI has each attribute of ours that the five chips show, and no other.
#
# boards: car
# shellcheck source=tools/selftests/lib/bench.sh
. "${BASH_SOURCE[0]%/*}/lib/bench.sh"

export LC_ALL=C
abi=$(realpath "${BASH_SOURCE[0]%/*}/../../Documentation/ABI")

# What the driver core and the LED class add, and document themselves
kernels='uevent|dev|brightness|max_brightness|trigger|multi_(index|intensity|max_intensity)'

# documented FILE...
documented() {
	sed -nE 's,^What:\s+(/sys/class/|/sys/bus/nvmem/|/dev/),\1,p' "$@" | sort -u
}

# present BUS: what the bus, its chips and their LEDs have, as the documents spell it
present() {
	local name=${1##*/}

	{
		echo /dev/"$name" /sys/bus/nvmem/devices/"$name".*/nvmem | tr ' ' '\n' | grep -v '\*'
		find "$1/" -regextype egrep -regex '.*/(power|hwmon[0-9]+)' -prune -o \
			-type f -printf '/sys/class/ledbus/'"$name"'/%P\n'
	} | sed -E "s,$name/$name\.[0-9]+,$name.<A>,; s,$name\.[0-9]+,$name.<A>,g; s,$name,ledbus<N>,g" |
		grep -vE '<A>/ledbus<N>\.<A>/|/(uevent|dev)$' |
		sed -E 's,^/sys/class/ledbus/[^/]*<A>/[^/]*:[^/]*/,/sys/class/leds/<led>/,' |
		grep -vE "<led>/($kernels)$" | sort -u
}

declare -A found
for label in /sys/class/ledbus/*/chip_type; do
	found[$(<"$label")]=$(present "${label%/*}")
done

common=()
for file in "$abi"/*; do
	[[ -d ${abi%/*/*}/drivers/chips/${file##*-} ]] || common+=("$file")
done

test_each_driver_is_on_the_board() {
	local folder

	for folder in "${abi%/*/*}"/drivers/chips/*/Kbuild; do
		folder=${folder%/*}
		[[ ${found[${folder##*/}]} ]] || die "there is no ${folder##*/}"
	done
}

test_each_attribute_is_documented() {
	local chip

	shopt -s nullglob
	for chip in "${!found[@]}"; do
		documented "${common[@]}" "$abi"/*-"$chip" | comm -13 - <(echo "${found[$chip]}") |
			sed "s/^/$chip has the undocumented /"
	done >missing
	[[ ! -s missing ]] || die "$(<missing)"
}

test_each_documented_attribute_exists() {
	local chip

	shopt -s nullglob
	{
		documented "${common[@]}" | comm -23 - <(printf '%s\n' "${found[@]}" | sort -u) |
			sed 's/^/no chip has /'
		for chip in "${!found[@]}"; do
			documented /dev/null "$abi"/*-"$chip" | comm -23 - <(echo "${found[$chip]}") |
				sed "s/^/$chip lacks /"
		done
	} >missing
	[[ ! -s missing ]] || die "$(<missing)"
}

run_cases test_
