#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# ledbus asm and ledbus disasm.
# boards: host
# shellcheck source=tools/selftests/tool/lib.sh
. "${BASH_SOURCE[0]%/*}/../tool/lib.sh"

samples=$(realpath "${BASH_SOURCE[0]%/*}")
example='9f03 bf00 e080 3c20 c080 3c38 0002'

# assembles FILE WORDS
assembles() {
	gives 0 asm "$1"
	[[ $(<out) == "${2// /$'\n'}" ]] || die "$1 gives $(xargs <out), not $2"
}

# refused LINE CAUSE: as the third line of a program
refused() {
	printf 'top: NOP\n\n%s\nNOP\n' "$1" >in.asm
	echo old >old.bin
	gives 2 asm in.asm -o old.bin
	has err 'in.asm:3: '
	has err "$2"
	[[ $(<old.bin) == old ]] || die "'$1' changed the output"
}

test_the_datasheets_example_gives_its_words_and_bytes() {
	assembles "$samples/example.asm" "$example"
	gives 0 asm "$samples/example.asm" -o example.bin
	[[ $(od -An -tx1 example.bin | tr -d ' \n') == "${example// /}" && ! -s out ]]
}

test_all_27_instructions_give_the_words_of_the_table() {
	cp "$samples/every.asm" in.asm
	assembles in.asm "$(sed -n 's/.*; \([0-9a-f]\{4\}\)$/\1/p' in.asm)"
	[[ $(sed 's/;.*//; s/.*://' in.asm | awk 'NF { print $1 }' | sort -u | wc -l) == 27 ]]
}

test_case_commas_comments_and_numbers_are_free() {
	cat >in.asm <<-'END'
		Start : ld rb,5 // five
		a:b:Ld RB , 0X05 # five
		LD RB 05h;five
		LD RB 0b101
		LD RB 010
		addr rb, rc
		AUBI RA 1
		jp START
		end
	END
	assembles in.asm '0905 0905 0905 0905 090a 2906 2401 0000 3400'
}

test_files_read_the_same_however_they_were_saved() {
	local file

	{ echo '; größer'; cat "$samples/example.asm"; } >plain
	{ printf '\xef\xbb\xbf'; sed 's/$/\r/' plain; } >windows
	tr '\n' '\r' <plain >mac
	iconv -f UTF-8 -t UTF-16 plain >unicode
	iconv -f UTF-8 -t WINDOWS-1252 plain >legacy
	sed 's/ /\xc2\xa0/g' plain | head -c -1 >pasted
	for file in windows mac unicode legacy pasted; do
		assembles $file "$example"
	done
}

test_an_error_gives_its_line_and_cause() {
	refused 'BLINK 1' "'BLINK' is no instruction"
	refused 'start' 'a label ends in a colon'
	refused 'RAMPI 1 0' 'RAMPI takes 3 operands, not 2: RAMPI Dir Ch Im'
	refused 'NOP 1' 'NOP takes 0 operands, not 1'
	refused 'RAMPI 2 0 0' "Dir of RAMPI must be 0 or 1, not '2'"
	refused 'SETPWMI 20 0' 'must be a channel from 0 to 19'
	refused 'SETPWMI 0 256' "from 0 to 255, not '256'"
	refused 'SETPWMI 0 -1' "not '-1'"
	refused 'SETPWMI 0 4294967297' "not '4294967297'"
	refused 'SETSTEPTMRI 0 0 64' 'from 0 to 63'
	refused 'WAITI 1 1024' 'from 0 to 1023'
	refused 'SETPWMR 0 1' 'RA, RB, RC or RD'
	refused 'RDR RA 8' 'R1 to R8'
	refused 'JP nowhere' "there is no label 'nowhere'"
	refused 'JP 256' 'an address from 0 to 255'
	refused 'TOP:' 'already defined on line 1'
	refused '1st: NOP' 'cannot be a label'
}

test_a_program_has_from_1_to_256_words() {
	echo '; nothing' >in.asm
	gives 2 asm in.asm
	has err 'has no instructions'

	printf 'NOP\n%.0s' {1..256} >in.asm
	gives 0 asm in.asm
	echo NOP >>in.asm
	gives 2 asm in.asm
	has err "in.asm:257: the program is longer than the chip's 256 words"
}

test_the_source_is_never_overwritten() {
	cp "$samples/example.asm" in.asm
	gives 2 asm in.asm -o ./in.asm
	cmp in.asm "$samples/example.asm"
}

test_disasm_reads_hex_and_binary_and_names_labels() {
	gives 0 asm "$samples/example.asm" -o example.bin
	gives 0 disasm example.bin
	has out 'SETSTEPTMRI 0x00 0x1F 0x03 ; 00: 9f03'
	has out $'L02:\n RAMPI 0x01 0x00 0x80'
	has out 'JP L02'
	mv out wanted

	echo "${example^^}" >words
	printf '0x%s,\r\n' "${example// /, 0x}" | iconv -t UTF-16 >unicode
	gives 0 disasm words
	cmp out wanted
	gives 0 disasm - <unicode
	cmp out wanted
}

test_disasm_reads_a_c_array_whose_words_lack_leading_zeros() {
	printf '%s\n' 'static const int code[] =' '{	/* a comment; it has {' 'two lines */' \
		'0xbf00,0x854, // load' '0x2 /* jump */ };' >array.c
	ledbus disasm array.c >array.asm
	assembles array.asm 'bf00 0854 0002'

	echo 0x854 | ledbus disasm - >short.asm
	assembles short.asm 0854
}

test_disasm_refuses_what_is_no_program() {
	echo '0x9f, 0x03, 0xbf, 0x00' >bytes
	gives 2 disasm bytes
	has err 'lists bytes'
	printf '9f03\nbf0\n' >words
	gives 2 disasm words
	has err "words:2: 'bf0' is not four hex digits"
	gives 2 disasm "$samples/example.asm"
	printf '\x9f\x03\xbf' >odd.bin
	gives 2 disasm odd.bin
	has err 'half a word'
	head -c 514 /dev/zero >long.bin
	gives 2 disasm long.bin
	has err '256 words'
}

# Every high byte, with low bytes that try each field's ends and the bits that have none
test_asm_undoes_disasm() {
	local low high

	for low in 00 03 07 0d 0f 10 3f 40 80 8f bf ff; do
		for high in {0..255}; do
			printf '%02x%s\n' "$high" $low
		done >words
		ledbus disasm words >in.asm
		assembles in.asm "$(<words)"
		gives 0 asm in.asm -o in.bin
		ledbus disasm in.bin | cmp - in.asm
	done
}

run_cases test_
