#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# 'ledbus nvm' and the nvmem device, against what the models' memories hold.
# boards: sa33756-2 ind83080-1 l99ldlh32-1
# shellcheck source=tools/selftests/nvm/lib.sh
. "${BASH_SOURCE[0]%/*}/lib.sh"

sim=/sys/kernel/debug/ledbus-sim/bench
chip=/sys/class/ledbus/ledbus0.0
nvmem=/sys/bus/nvmem/devices/ledbus0.0/nvmem
type=$(</sys/class/ledbus/ledbus0/chip_type)

# cycles ADDRESS: how often that model's memory has been written
cycles() {
	local key value

	while read -r key value; do
		[[ $key != nvm_writes ]] || echo "$value"
	done <"$sim/$1/state"
}

# Remembers the first chip's memory, and puts it back when the case ends.
keep_memory() {
	cat $sim/0/nvm >first.bin
	first_cycles=$(cycles 0)
	trap 'cat first.bin >$sim/0/nvm' EXIT
}

cycles_spent() {
	(($(cycles 0) == first_cycles + $1)) || die "$(cycles 0) cycles, not $first_cycles + $1"
}

# edited LINE...: makes in.nvm, and image.bin from it and the first chip's memory
edited() {
	fields in.nvm "$type" "$@"
	exits 0 build in.nvm --base first.bin -o image.bin
}

# write_fails CAUSE [DD-OPTION]...
write_fails() {
	! dd if=image.bin of=$nvmem bs=512 conv=notrunc "${@:2}" 2>err || die "it was written"
	has err "$1"
}

test_all_a_dump_tells_only_what_the_memory_holds() {
	cat $sim/0/nvm >model.bin
	exits 0 dump bench.0 -o dump.nvm
	exits 0 verify --strict --image model.bin dump.nvm
	exits 0 verify --raw bench.0 model.bin
	has out 'bench.0: OK'
}

test_all_debugfs_decodes_as_the_tool_does() {
	exits 0 dump bench.0
	grep ' = .* # ' out >tool
	grep ' = .* # ' /sys/kernel/debug/ledbus/ledbus0.0/nvm >kernel
	cmp tool kernel
}

test_all_only_root_reaches_the_memory() {
	[[ $(stat -c %a $nvmem $chip/nvm_* | grep -cv '00$') == 0 ]]
}

test_all_a_file_for_another_chip_is_refused() {
	fields in.nvm aw9120
	exits 2 verify bench in.nvm
	has err 'in.nvm:2: the file is for another chip'
}

test_sa33756_write_changes_only_the_given_fields_of_every_chip() {
	keep_memory
	edited 'watchdog_timeout = 524 ms' 'limp_home_brightness.2 = 700'
	exits 0 write --yes bench in.nvm
	has out 'watchdog_timeout 1048 ms -> 524 ms'
	has out '[2/2] bench.1: written and verified'
	cmp image.bin $sim/0/nvm
	cmp image.bin $sim/1/nvm

	exits 0 write --yes bench in.nvm
	has out 'Nothing to write'
	cycles_spent 1

	exits 0 write --yes -b again bench bench.0-*.nvm
	cmp first.bin $sim/0/nvm
	cmp first.bin $sim/1/nvm
}

test_sa33756_nothing_is_written_without_a_yes_and_a_backup() {
	keep_memory
	edited 'watchdog_timeout = 524 ms'
	exits 0 write --dry-run --yes bench.0 in.nvm
	exits 1 write bench.0 in.nvm
	exits 1 write bench.0 in.nvm <<<no
	exits 5 write --yes --backup-dir in.nvm bench.0 in.nvm
	cycles_spent 0
	exits 0 write bench.0 in.nvm <<<y
	cycles_spent 1
}

test_sa33756_a_risky_image_needs_force() {
	local line

	keep_memory
	for line in 'stand_alone = on' 'limp_home_tx_is_fault_pin = on' 'baud_rate = 500000' \
		'pwm_invert = on' 'limp_home = on' 'reserved.0x07 = 01' 'brightness.15 = 1'; do
		edited "$line"
		exits 2 write --yes bench.0 in.nvm
		has err 'give --force'
		echo safe >$chip/nvm_unlock
		write_fails 'not permitted'
	done
	cycles_spent 0
	exits 0 write --yes --force bench.0 in.nvm
	cmp image.bin $sim/0/nvm
}

test_sa33756_an_unlock_allows_one_whole_write_for_ten_seconds() {
	keep_memory
	edited 'watchdog_timeout = 524 ms'
	write_fails 'not permitted'
	echo safe >$chip/nvm_unlock
	sleep 10.1
	write_fails 'not permitted'

	echo safe >$chip/nvm_unlock
	write_fails 'Invalid argument' bs=88 count=1
	write_fails 'Invalid argument' oflag=seek_bytes seek=1
	cycles_spent 0
	cat image.bin >$nvmem
	cmp image.bin $sim/0/nvm
	write_fails 'not permitted'
}

test_sa33756_an_equal_image_costs_no_write_cycle() {
	keep_memory
	echo safe >$chip/nvm_unlock
	cat first.bin >$nvmem
	cycles_spent 0
}

test_sa33756_the_writer_sees_a_bad_store_and_a_power_cut() {
	local mishap

	keep_memory
	for mishap in fail cut; do
		edited 'watchdog_timeout = 524 ms' 'limp_home_brightness.15 = 700'
		echo "mtp $mishap" >$sim/0/inject
		exits 5 write --yes bench.0 in.nvm
		has out FAILED
		sleep 1
		exits 0 write --yes --raw bench.0 first.bin
		cmp first.bin $sim/0/nvm
	done
}

read_only() {
	fields in.nvm "$type" 'pwm_frequency = code 1'
	exits 2 write --yes bench.0 in.nvm
	has err 'is read-only: '
	[[ $(stat -c %a $nvmem) == 400 && ! -e $chip/nvm_unlock ]]
}

test_ind83080_is_read_only() {
	read_only
}

test_ind83080_every_byte_is_read() {
	keep_memory
	edited 'reserved.0xfe = 5a a5' 'curve.6.k0 = 1234' 'curve.6.k1 = -0.0625'
	exits 1 diff bench.0 in.nvm
	cat image.bin >$sim/0/nvm
	exits 0 dump --raw bench.0
	cmp image.bin out
	exits 0 curves bench.0
	has out ' 6 1234 -0.0625000'
}

test_ind83080_a_lost_byte_is_unknown_and_fails_verify() {
	cat $sim/0/nvm >model.bin
	trap 'echo ecc 0x50 0 >$sim/0/inject' EXIT
	echo ecc 0x50 2 >$sim/0/inject
	exits 0 dump bench.0
	has out 'calibration.0 = unknown'
	has err ecc-failed
	exits 1 verify --raw bench.0 model.bin
}

test_l99ldlh32_is_read_only() {
	read_only
}

test_l99ldlh32_what_no_register_mirrors_is_unknown() {
	exits 0 dump bench.0
	has out 'lock_row.12 = unknown'
	has out 'can_sample_point = unknown'
	! grep -E '^(current|din|fail_safe_on|watchdog|pwm).* unknown' out || die 'not mirrored'

	fields in.nvm l99ldlh32 'lock_row.12 = off' "$(grep ^pwm_frequency out)"
	exits 0 verify bench.0 in.nvm
	has err 'does not tell 1 of the values'
	exits 1 verify --strict bench.0 in.nvm
}

test_l99ldlh32_a_parity_error_fails_verify() {
	exits 0 dump bench.0 -o dump.nvm
	trap 'echo parity 12 good >$sim/0/inject' EXIT
	echo parity 12 bad >$sim/0/inject
	exits 1 verify bench.0 dump.nvm
	has err 'parity-failed=12'
}

run_cases test_all_ "test_${type}_"
