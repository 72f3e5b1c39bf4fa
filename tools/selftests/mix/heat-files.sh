#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Thermistors and derating in description files, and the mistakes that are refused.
#
# boards: empty
# shellcheck source=tools/selftests/attach/lib.sh
. "${BASH_SOURCE[0]%/*}/../attach/lib.sh"

part=('thermistor-ohms = 10000' 'thermistor-beta = 3434')
divider=('thermistor-pullup-ohms = 33000' 'thermistor-divider-millivolt = 5000')
adc1=('thermistor-inputs = adc1' "${part[@]}" "${divider[@]}")
derating=('derating-range-celsius = 60 100' 'derating-floor = 980')

# refused CAUSE LINE...: on a bus of $chip
refused() {
	describe in.conf "$chip" "${@:2}" '[chip 0]'
	! ledbus attach in.conf >out 2>&1 || die "it was attached: ${*:2}"
	has out "$1"
}

test_a_wrong_thermistor_is_refused() {
	chip=sa33756 && wire w "$chip 0"
	refused 'thermistor-ohms needs thermistor-inputs' "${part[@]}"
	refused 'thermistor-beta is missing' "${adc1[@]:0:2}"
	refused 'thermistor-beta 34 is out of range' "${adc1[@]/3434/34}"
	refused 'thermistor-ohms must be one number, or one for each' "${adc1[@]/10000/1 2 3}"
	refused 'give either thermistor-pullup-ohms or' "${adc1[@]}" 'thermistor-pulldown-ohms = 470'
	refused 'thermistor-divider-millivolt is missing' "${adc1[@]:0:4}"
	refused 'no thermistor input "ntc"; it has adc1 adc2' "${adc1[@]/adc1/ntc}"
	refused 'names adc1 twice' "${adc1[@]/adc1/adc1 adc1}"
	refused 'thermistor-inputs must be 1 to 2 words' "${adc1[@]/adc1/a b c}"
	nothing_is_left
}

test_wrong_derating_is_refused() {
	chip=sa33756 && wire w "$chip 0"
	refused 'must be a start and a higher end' "${derating[@]/60 100/100 60}"
	refused 'must be a start and a higher end' 'derating-sensors = die'
	refused 'derating-floor is missing' "${derating[0]}"
	refused 'derating-floor 1000 is out of range' "${derating[@]/980/1000}"
	refused 'to 20 degrees, or raise' 'derating-range-celsius = 90 109' 'derating-floor = 100'
	refused 'no temperature "adc2"' "${derating[@]}" "${adc1[@]}" 'derating-sensors = adc2'
	refused 'but derating needs 55 to 100' "${derating[@]}" "${adc1[@]/33000/2200}"
	nothing_is_left
}

test_a_chip_without_such_a_sensor_is_refused() {
	chip=max25608 && wire w "$chip 0"
	refused 'derating has no temperature to follow' "${derating[@]}"
	refused 'measures rtemp against its own supply' "${adc1[@]/adc1/rtemp}"
}

test_derating_follows_only_the_named_sensors() {
	local bus

	wire w 'sa33756 0-1'
	echo 'adc 0 500' >"$sim/w/1/inject"
	echo 'adc 1 1163' >"$sim/w/1/inject"
	echo 'temp 120' | tee "$sim"/w/[01]/inject
	describe in.conf sa33756 "${derating[@]}" 'derating-sensors = none' '[chip 0]' '[chip 1]' \
		'thermistor-inputs = ADC1, ADC2' 'thermistor-ohms = 47000 10000' "${part[1]}" \
		"${divider[@]}" 'derating-sensors = adc2'
	gives 0 attach in.conf
	bus=$(folder_of lamp)
	gives 0 status --json
	json '.buses[0].chips[1].sensors[1:3] | map(.value | round) == [110, 25]'

	echo 1023 >/sys/class/leds/lamp.0::channel-0/brightness
	sleep 1.5
	has "$bus/derating" 1000
	echo 'adc 1 100' >"$sim/w/1/inject"
	sleep 1.6
	has "$bus/derating" 980
	has "$sim/w/0/outputs" '1003 0 '
	no_breaches
}

# packets LINE...: prints how many a bus with these lines sends in 3 s of rest.
packets() {
	local counter before

	describe in.conf sa33756 'poll-interval = 10000' 'watchdog-timeout-ms = 0' "$@" '[chip 0]'
	gives 0 attach in.conf
	counter=$(folder_of lamp)/statistics/packets
	sleep 1
	before=$(<"$counter")
	sleep 3
	echo $(($(<"$counter") - before))
	gives 0 detach --all
}

test_only_derating_costs_traffic() {
	local counts

	wire w 'sa33756 0'
	counts="$(packets) $(packets "${adc1[@]}") $(packets "${derating[@]}")"
	[[ $counts == '0 0 3' ]] || die "plain, with a thermistor and with derating: $counts"
}

run_cases test_
