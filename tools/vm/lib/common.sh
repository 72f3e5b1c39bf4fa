# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the scripts that build and boot kernels share.

# shellcheck disable=SC2034
top=$(cd "${BASH_SOURCE[0]%/*}/../../.." && pwd -P)
cache=${LEDBUS_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/ledbus}
[[ $cache == /* ]] || cache=$PWD/$cache

say() {
	printf '%s\n' "$*" >&2
}

die() {
	say "${me:-${0##*/}}: $*"
	exit 2
}

# lock FILE WHAT: hold FILE on descriptor 9 until the (sub)shell ends.
lock() {
	mkdir -p "${1%/*}"
	exec 9>"$1"
	flock -n 9 && return
	say "Waiting for another process that $2"
	flock 9
}

# A short digest of standard input.
digest() {
	local sum

	sum=$(sha256sum)
	echo "${sum:0:10}"
}

# arch_of FLAVOUR: what kbuild calls the machine of such a kernel.
arch_of() {
	if [[ $1 == smp ]]; then echo x86_64; else echo um; fi
}

# A make that inherits neither the variables nor the job server of a caller's.
clean_make() {
	env -u MAKEFLAGS -u MFLAGS -u MAKELEVEL -u MAKEOVERRIDES -u ARCH \
		-u CROSS_COMPILE -u KDIR -u KERNEL_SRC make "$@"
}
