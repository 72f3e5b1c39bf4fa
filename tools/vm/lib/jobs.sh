# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # jobs is from build.sh
# Runs commands side by side, as many as there are cores.

declare -A running=()

# start_job COMMAND...: once a core is free.
start_job() {
	local pid

	while ((${#running[@]} >= jobs)); do
		wait -n || true
		for pid in "${!running[@]}"; do
			kill -0 "$pid" 2>/dev/null || unset "running[$pid]"
		done
	done
	"$@" </dev/null &
	running[$!]=1
}

finish_jobs() {
	wait
	running=()
}

stop_jobs() {
	local pid children

	for pid in "${!running[@]}"; do
		read -ra children 2>/dev/null <"/proc/$pid/task/$pid/children" || true
		kill "$pid" "${children[@]}" 2>/dev/null || true
	done
	wait
	exit 130
}

trap stop_jobs INT TERM HUP
