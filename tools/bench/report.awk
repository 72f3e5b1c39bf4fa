# SPDX-License-Identifier: GPL-2.0
# Prints the benchmark's tables, from its list of boards and its figures.

# A column is "HEADING:NAME:FORMAT". One that no board has is left out.
function table(run, title, columns,    n, column, part, c, b, line, width, key, first) {
	if (!boards[run])
		return
	first = run == "pair" ? 24 : 14
	n = split(columns, column, ",")
	for (b = 0; b <= boards[run]; b++)
		line[b] = sprintf("%-" first "s", b ? board[run, b] : "Board")

	for (c = 1; c <= n; c++) {
		split(column[c], part, ":")
		if (!((run, part[2]) in known))
			continue
		width = "%" (length(part[1]) < 5 ? 7 : length(part[1]) + 2) "s"
		line[0] = line[0] sprintf(width, part[1])
		for (b = 1; b <= boards[run]; b++) {
			key = run SUBSEP board[run, b] SUBSEP part[2]
			line[b] = line[b] sprintf(width, key in value ? sprintf(part[3], value[key]) : "-")
		}
	}
	if (length(line[0]) == first)
		return
	printf "\n%s\n\n", title
	for (b = 0; b <= boards[run]; b++)
		print line[b]
}

/^#/ { next }
NR == FNR { limit[$1] = $2; target[$1] = $3; next }
!(($1, $2) in seen) {
	seen[$1, $2]
	board[$1, ++boards[$1]] = $2
}
$3 == "rate" && $2 in limit {
	value[$1, $2, "limit"] = limit[$2]
	value[$1, $2, "target"] = target[$2]
	known[$1, "limit"]
	known[$1, "target"]
}
{ value[$1, $2, $3] = $4; known[$1, $3] }
$1 ~ /^(usual|pair)$/ && $3 == "rate" && $2 in target && $4 < target[$2] { missed = missed " " $2 }
$3 ~ /^(layer|group|end)_frames$/ && $4 > 2 || $3 == "layers_kept" && $4 < 98 {
	missed = missed " " $2 "(" $3 ")"
}
$3 == "refused" && $2 in target { missed = missed " " $2 }
$3 == "refused" { refusals = refusals "\n" $2 ":" substr($0, index($0, " refused ") + 8) }

END {
	rates = "Frames:rate:%.1f,Baseline:baseline:%.1f,Loop:loop:%.1f,Levels:levels:%.1f%%," \
		"Watchdog:watchdog:%.1f%%,Poll:poll:%.1f%%,Check:check:%.1f%%,Idle:idle:%.1f%%"

	print "These figures come from the emulated bench, not from real chips."
	table("usual", "Frames a second, and where the wire's time goes",
	      "LEDs:leds:%d,Limit:limit:%g,Target:target:%g," rates)
	table("usual", "One LED: the wait on an idle bus and under load, and the level packets of a frame",
	      "Idle p99 (us):idle_us:%.0f,Worst (frames):loaded_frames:%.2f," \
	      "One changed:one_led:%.2f,None changed:no_led:%.2f")
	table("usual", "The worker's wake-ups, and allocations",
	      "Per packet:wakeups:%.2f,Per frame:frame_wakeups:%.1f,Idle per s:idle_wakeups:%.0f," \
	      "Idle extra packets:idle_others:%d,Allocations per frame:allocations:%.2f")
	table("usual", "A brake light over an animation, in frame times, and the cost of eight layers",
	      "Layer:layer_frames:%.2f,Group:group_frames:%.2f,Giving way:end_frames:%.2f," \
	      "Blocked (us):blocked_us:%.0f,Rate kept:layers_kept:%.1f%%")
	table("lock", "The bus's spinlock in the write of one frame",
	      "LEDs:leds:%d,Times taken:lock_holds:%d,LEDs each time:leds_per_hold:%.1f")
	table("slow", "A slow host, with 250 us of latency", rates ",Trips:trips:%d")
	table("pair", "Behind the kernel's own drivers", "Target:target:%g," rates ",Trips:trips:%d")
	if (refusals)
		print "\nRefused:" refusals
	table("together", "Several buses at once", "Buses:buses:%d,Least share of a lone rate:kept:%.1f%%")
	table("real", "In real time",
	      "LEDs:leds:%d,CPU per frame (us):cpu_us:%.0f,Trips:cpu_trips:%d,Probe (ms):probe_ms:%.0f," \
	      "Our share (ms):our_probe_ms:%.2f,Bytes per LED:bytes:%.0f")
	table("loading", "From loading the module", "Lit after (ms):lit_ms:%.0f")
	table("hogs", "A minute of frames beside CPU hogs", "Watchdog trips:hog_trips:%d")
	if (missed)
		print "\nBelow the target:" missed
}
