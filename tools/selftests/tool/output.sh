#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Full disks, closed pipes and labels that are not UTF-8.
# boards: empty
# shellcheck source=tools/selftests/attach/lib.sh
. "${BASH_SOURCE[0]%/*}/../attach/lib.sh"

# lamp ADDRESSES [LABEL]
lamp() {
	wire desk "sa33756 $1"
	gives 0 attach "$port" sa33756 "$1" --label "${2:-lamp}"
}

# Opens descriptor 5 on a pipe whose reader has gone.
close_pipe() {
	mkfifo pipe
	# shellcheck disable=SC2094 # both ends are meant
	exec 4<>pipe 5>pipe 4<&-
}

# ends_at_once ARGUMENT...: with its output on a full disk, while a chip overheats
ends_at_once() {
	local start=$SECONDS

	ledbus "$@" >/dev/full 2>out &
	sleep 0.1
	inject desk/0 temp 150
	ends $! 5
	has out 'No space left on device'
	((SECONDS - start < 3)) || die "ledbus $* ran on"
	inject desk/0 temp 25
	sleep 0.3
}

test_commands_that_follow_end_when_their_output_is_lost() {
	wire desk 'max25608 0'
	gives 0 attach "$port" max25608 0
	ends_at_once pin watch desk.fault --timeout 4s
	ends_at_once watch --timeout 4s
	ends_at_once show --json --time 4s --fps 1
}

test_faults_stay_latched_if_their_report_is_lost() {
	lamp 0
	inject desk/0 brownout 2
	sleep 0.5
	! ledbus status --clear >/dev/full 2>err || die "it did not notice"
	gives 1 status --latched
	has out 'had reset'
}

test_a_full_disk_leaves_the_old_file_as_it_was() {
	local name

	lamp 0
	mkdir disk
	mount -t tmpfs -o size=4k tmpfs disk
	trap 'umount disk; tidy_up' EXIT
	echo old >disk/file
	ln -s disk/file link
	for name in disk/file link; do
		gives 5 play rainbow --time 300 --record $name
		has err 'No space left on device'
		gives 5 nvm dump lamp.0 --output $name
		[[ $(<disk/file) == old && $(ls disk) == file ]] || die "$name: $(ls -l disk)"
	done

	mount -o remount,size=1m disk
	gives 0 show --time 50 --record link
	[[ -L link ]]
	xmllint --noout disk/file
}

test_a_closed_pipe_does_not_lose_a_recording() {
	lamp 0
	close_pipe
	ledbus show --json --time 4s --record out.svg >&5 || true
	xmllint --noout out.svg
}

test_a_closed_pipe_does_not_stop_the_programming_of_a_lamp() {
	lamp 0-1
	close_pipe
	printf '%s\n' 'format = 1' 'chip = sa33756' 'watchdog_timeout = 131 ms' >in.nvm
	ledbus nvm write --yes lamp in.nvm >&5 2>out &
	ends $! 5
	has out 'all is written and verified'
	gives 0 nvm verify lamp in.nvm
}

test_a_signal_stops_the_programming_between_two_chips_and_says_where() {
	lamp 0-3
	printf '%s\n' 'format = 1' 'chip = sa33756' 'watchdog_timeout = 131 ms' >in.nvm
	mkfifo pipe
	ledbus nvm write --yes lamp in.nvm >pipe 2>out &
	exec 4<pipe
	while read -r -u 4 && [[ $REPLY != '[1/4]'* ]]; do :; done
	kill -TERM $!
	ends $! 143
	grep -q 'interrupted with [12] of 4 written' out || die "$(<out)"
}

test_a_label_in_latin_1_gives_valid_json_and_svg() {
	local command

	lamp 0 $'T\xfcr'
	printf '%s\n' 'time_ms,*' 0,0 >in.csv
	for command in list status show attach effect 'check in.csv' 'play in.csv'; do
		# shellcheck disable=SC2086 # several words
		gives 0 $command --json
		iconv -f UTF-8 -t UTF-8 out >/dev/null
		has out $'T\xc3\xbcr'
	done
	gives 0 show --time 50 --record out.svg
	xmllint --noout out.svg

	gives 0 set $'T\xc3\xbcr.0' 5
	pins_are desk/0 5
}

run_cases test_
