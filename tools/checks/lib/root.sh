# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # top and cache are from common.sh
# A fresh Debian 12 root for amd64, with Debian's kernel and nothing of ours.

# shellcheck source=tools/vm/lib/debian.sh
. "$top/tools/vm/lib/debian.sh"

root_packages=systemd-sysv,udev,kmod,initramfs-tools,linux-image-amd64,linux-headers-amd64
root_packages+=,dkms,brightnessctl,lm-sensors,iproute2

# Prints the cached root. Treat it as read-only.
debian_root() (
	local root

	root=$cache/debian/root-$(digest <<<"$root_packages")
	lock "$root.lock" "makes the Debian root"
	if [[ ! -d $root ]]; then
		say "Making a Debian root in $root"
		rm -rf --one-file-system "$root.partial"
		sources bookworm amd64 | unshare --mount mmdebstrap --quiet --variant=apt \
			--architectures=amd64 --include="$root_packages" --skip=cleanup/apt/lists \
			--dpkgopt=force-unsafe-io bookworm "$root.partial" - >&2 || exit
		mv "$root.partial" "$root"
	fi
	echo "$root"
)
