# SPDX-License-Identifier: GPL-2.0
# Turns a page, in reStructuredText or Markdown, into calls of the functions in reader.sh.

function refuse(line, why) {
	print FILENAME ":" line ": " why >"/dev/stderr"
	failed = 1
}

function quote(text) {
	gsub(/'/, "'\"'\"'", text)
	return "'" text "'"
}

function step(line, call) {
	print "place=" quote(FILENAME ":" line) "; " call
}

function indent_of(text) {
	return match(text, /[^ \t]/) - 1
}

function take_mark(text, verb) {
	verb = text
	sub(/ .*/, "", verb)
	text = substr(text, length(verb) + 2)

	if (verb == "run") {
		step(FNR, "commands " quote(text))
	} else if (verb == "lamps") {
		step(FNR, "lamps " text)
	} else if (verb !~ /^(save|skip|check)$/) {
		refuse(FNR, "'" verb "' is no mark")
	} else if (text == "") {
		refuse(FNR, verb " has no reason or name")
	} else {
		drop_mark()
		mark = verb
		mark_text = text
		mark_line = FNR
	}
}

function drop_mark() {
	if (mark)
		refuse(mark_line, "no block follows this mark")
	mark = ""
}

# outer is the indentation of the line that opens the block, or -1 for a fence.
function begin_block(its_language, its_outer) {
	block_line = FNR
	language = its_language
	outer = its_outer
	inner = outer < 0 ? 0 : -1
	body = ""
}

function add_line(text) {
	if (inner < 0 && text ~ /^[ \t]*(:[a-z-]+:.*)?$/)
		return
	if (inner < 0)
		inner = indent_of(text)
	body = body substr(text, inner + 1) "\n"
}

function session(lines, count, i, command, output) {
	count = split(body, lines, "\n")
	if (lines[1] !~ /^\$ /)
		refuse(block_line, "a session starts with '$ '")
	for (i = 1; i <= count;) {
		command = substr(lines[i++], 3)
		for (output = ""; i <= count && lines[i] !~ /^\$ /; i++)
			output = output lines[i] "\n"
		step(block_line, "prints " quote(command) " " quote(output))
	}
}

function end_block() {
	sub(/\n+$/, "", body)
	if (mark == "save")
		step(block_line, "save " quote(mark_text) " " quote(body))
	else if (mark == "check")
		step(mark_line, "left_to " quote(mark_text))
	else if (!mark && language == "console")
		session()
	else if (!mark && language ~ /^(sh|bash|shell|)$/)
		step(block_line, "commands " quote(body))
	mark = ""
	block_line = 0
}

block_line && outer < 0 {
	if (/^ *```/)
		end_block()
	else
		add_line($0)
	next
}

block_line && (!NF || indent_of($0) > outer) { add_line($0); next }
block_line { end_block() }

sub(/^ *(\.\.|<!--) bench: */, "") { sub(/ *-->$/, ""); take_mark($0); next }
FILENAME ~ /\.md$/ { if (sub(/^ *```/, "")) begin_block($1, -1); next }
/^ *\.\. (code|code-block|sourcecode)::/ { begin_block($3, indent_of($0)); next }
/::$/ && $1 != ".." { begin_block("", indent_of($0)) }

END {
	if (block_line)
		end_block()
	drop_mark()
	exit failed
}
