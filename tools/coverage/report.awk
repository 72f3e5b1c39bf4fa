# SPDX-License-Identifier: GPL-2.0
# Adds up gcov's listings by folder. Only the drivers' own C files count.

function row(name, ran, all) {
	return sprintf("%-26s %5d of %5d lines  %5.1f%%", name, ran, all, 100 * ran / all)
}

BEGIN { FS = ":" }

$3 == "Source" && $2 + 0 == 0 {
	file = $4
	ours = file ~ /\.c$/ && sub(/^.*\/drivers\//, "drivers/", file)
	folder = file
	sub(/\/[^\/]*$/, "", folder)
	next
}

ours && $1 ~ /[0-9#=]/ && $2 + 0 > 0 && !seen[file, $2 + 0]++ {
	lines[folder]++
	all++
	if ($1 ~ /[0-9]/) {
		hits[folder]++
		ran++
	} else {
		print file ":" $2 + 0 ":" substr($0, length($1 $2) + 3) >missed
	}
}

END {
	for (folder in lines)
		print row(folder, hits[folder], lines[folder]) | "sort"
	close("sort")
	print row("In all", ran, all)
	exit 100 * ran < least * all
}
