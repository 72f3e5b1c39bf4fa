# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# KTAP for tests in shell. A case is a function named test_*. It runs in an empty folder,
# and fails with its first command that does.

die() {
	echo "$*"
	exit 1
}

# has FILE TEXT: runs of spaces count as one.
has() {
	local text

	text=$(tr -s ' ' <"$1")
	[[ $text == *"$2"* ]] || die "no '$2' in $1: $text"
}

# run_cases PREFIX...: runs the cases whose names start so, and prints KTAP.
run_cases() {
	local cases name number=0 failed=0 scratch status

	mapfile -t cases < <(for name; do compgen -A function "$name"; done)
	scratch=$(mktemp -d)
	printf 'KTAP version 1\n1..%d\n' ${#cases[@]}
	for name in "${cases[@]}"; do
		mkdir "$scratch/$name"
		(
			set -e
			cd "$scratch/$name"
			"$name"
		) >"$scratch/log" 2>&1 </dev/null
		status=$?
		if ((status)); then
			sed 's/^/# /' "$scratch/log"
			failed=1
			printf 'not '
		fi
		echo "ok $((++number)) ${name#test_}"
	done
	rm -rf "$scratch"
	((number && !failed))
}
