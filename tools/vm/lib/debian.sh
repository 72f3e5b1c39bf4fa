# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Finds Debian's archive through this machine's own apt configuration.

keyring=/usr/share/keyrings/debian-archive-keyring.gpg

# mirror SUFFIX: the address that serves a Debian suite with that ending.
mirror() {
	# shellcheck disable=SC2016 # apt's own variables
	apt-get indextargets --no-release-info --format '$(RELEASE) $(REPO_URI)' 2>/dev/null |
		awk -v suite="^(bookworm|trixie|forky|sid|(old|un)?stable|testing)$1\$" \
			'$1 ~ suite && !found++ { print $2 }'
}

# sources SUITE ARCHITECTURE: the lines of a sources.list.
sources() {
	local options="[arch=$2 signed-by=$keyring]" main security

	main=$(mirror '') || true
	[[ $main ]] || die "apt knows no Debian mirror here, so Debian's kernels are out of reach." \
		"Unpack a kernel's source, and give its path: make demo KERNEL=/path/to/linux"
	echo "deb $options $main $1 main"
	security=$(mirror -security)
	[[ $1 == *-backports || ! $security ]] || echo "deb $options $security $1-security main"
}
