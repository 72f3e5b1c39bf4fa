#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# In the guest: loads the KUnit modules that are named, and prints their results
# with the suites' cases at the top level.
set -e
modprobe -a "$@"
sed -n 's/^    //p' /sys/kernel/debug/kunit/*/results
