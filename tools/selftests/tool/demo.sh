#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The demo, as it runs without a terminal.
# boards: car
# vm: --paced
# shellcheck source=tools/selftests/tool/lib.sh
. "${BASH_SOURCE[0]%/*}/lib.sh"

test_the_demo_shows_faults_noticed_and_a_chip_restored() {
	end_without_violations
	ledbus-demo --record demo.svg >out
	has out '@ @ @ @ @ @ @ @ @ @ @ @ @ @ @ @'
	has out 'The brake light wins'
	has out 'the running light returns'
	has out 'led headlamp.5:white:beam-87: faults open'
	has out 'chip headlamp.3: offline'
	has out 'Every pin is as it was'
	xmllint --noout demo.svg
}

run_cases test_
