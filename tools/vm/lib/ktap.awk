# SPDX-License-Identifier: GPL-2.0
# Prints "PASSED FAILED SKIPPED" for a KTAP log, given the exit status of its
# program. One that fails, plans nothing or stops short counts as a failure.

{ sub(/\r$/, "") }
/^1\.\.[0-9]+/ {
	planned += substr($1, 4)
	skips_all += /^1\.\.0 .*# *SKIP/
}
/^ok .*# *SKIP/ { skipped++; next }
/^ok( |$)/ { passed++ }
/^not ok( |$)/ { failed++ }

END {
	ksft_skip = 4
	whole = passed + failed + skipped == planned && planned + skips_all > 0
	if (!failed && (!whole || (status != 0 && (status != ksft_skip || passed))))
		failed = 1
	print passed + 0, failed + 0, skipped + skips_all
}
