#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# How 'ledbus attach' reads a description.
# boards: host
# shellcheck source=tools/selftests/attach/lib.sh
. "${BASH_SOURCE[0]%/*}/lib.sh"

# refused MESSAGE LINE...
refused() {
	describe in.conf sa33756 "${@:2}"
	gives 2 attach --dry-run in.conf
	has err "in.conf:$1"
}

# same COMMAND...: the sample, put through it, reads as before.
same() {
	"$@" <"$samples/headlamp.conf" >in.conf
	! cmp -s in.conf "$samples/headlamp.conf" || die "$* changes nothing"
	ledbus attach --dry-run "$samples/headlamp.conf" >clean
	gives 0 attach --dry-run in.conf
	cmp clean out || die "after $* it reads otherwise"
}

test_format_1_means_what_it_always_has() {
	gives 0 attach --dry-run --json "$samples/headlamp.conf"
	json '.label == "headlamp" and .chip_type == "sa33756" and .port == "/dev/ttyUSB0"'
	json '.properties == {"current-speed": [1000000]} and (.children | length) == 16'
	json '.children["chip@b"].children["led@f"].properties ==
		{reg: [15], color: [0], function: ["beam"], "function-enumerator": [191]}'
	json '.children["chip@f"].children["multi-led@c"] | .properties.color == [9] and
		.properties["function-enumerator"] == [9] and
		[.children[].properties | .reg[], .color[]] == [12, 1, 13, 2, 14, 3]'
}

test_a_file_reads_the_same_however_it_was_saved() {
	same sed 's/$/\r/'
	same tr '\n' '\r'
	same sed '1s/^/\xef\xbb\xbf/'
	same iconv -t UTF-16
	same iconv -t UTF-16BE
	same head -c -1
}

test_a_file_reads_the_same_however_it_was_typed() {
	same sed 's/ = /=/'
	same sed 's/^/ \t/; s/ = /\t=\xc2\xa0/; s/$/  /'
	same sed -E 's/^[a-z-]+/\U&/; s/\[.*/\U&/; s/white|amber|sa33756/\U&/'
	same sed 's/function-e/function_e/; s/multi-led/multi_led/'
	same sed -E 's/^(label|function) = (.*)/\1 = \xe2\x80\x9c\2\xe2\x80\x9d/'
	same sed 's/0-1/0 \xe2\x80\x93 1/'
	same sed 's/$/ # a remark/; 2i; another'
	same sed 's/1000000/0xF4240/; s/chip 12/chip 012/; s/red green/red, green,/'
	same sed -E 's/= (.*)/= "\1"/'
	same sed 's/= sa33756/= silergy,sa33756/'
}

test_text_keeps_its_case_accents_and_hashes() {
	describe in.conf sa33756 '[chip 0]' '[led 0]' $'label = "Gr\xfcn #1"' '[led 1]' 'function = 7'
	gives 0 attach --dry-run in.conf
	has out $'label "Gr\xc3\xbcn #1"'
	has out 'function "7"'
	has err 'in.conf:7: this is not UTF-8'
}

test_lists_keep_their_order_and_flags_can_be_denied() {
	describe in.conf sa33756 '[chip 0]' 'silergy,channels-on = 0-2,7' '[multi-led 5-2]' \
		'colors = white amber' 'led-max-microamp = 3500 7000' 'retain-state-shutdown = no' \
		'retain-state-suspended = yes'
	gives 0 attach --dry-run --json in.conf
	json '.children["chip@0"].properties["silergy,channels-on"] == [0, 1, 2, 7]'
	json '.children["chip@0"].children["multi-led@3"] |
		.properties == {reg: [3], color: [8], "retain-state-suspended": [1]} and
		.children["led@2"].properties == {reg: [2], color: [4], "led-max-microamp": [7000]}'
}

test_options_replace_what_the_file_says() {
	gives 0 attach --dry-run --json "$samples/headlamp.conf" --label left --port ttyS1 \
		--set current-speed=250000
	json '.label == "left" and .port == "ttyS1" and .properties["current-speed"] == [250000]'
	gives 0 attach --dry-run --json i2c-3 aw9120
	json '.label == "i2c-3" and (.children | keys) == ["chip@2c"]'
}

test_a_mistake_is_refused_with_its_line_and_cause() {
	refused '5: current-speed = 1 MHz: write whole numbers' 'current-speed = 1 MHz'
	refused '5: poll-interval = -5: write whole numbers' 'poll-interval = -5'
	refused '5: poll-interval = 4294967296: write whole' 'poll-interval = 4294967296'
	refused '5: poll-interval = : a value is missing' 'poll-interval ='
	refused "5: 'poll-interval: 5' is neither" 'poll-interval: 5'
	refused '5: label is given twice, first in line 4' 'label = other'
	refused '6: chip 3 is described twice, first in line 5' '[chip 0-3]' '[chip 3]'
	refused '7: channel 2 is used twice, first in line 6' '[chip 0]' '[multi-led 0-2]' '[led 2]'
	refused '6: 4 channels do not make whole LEDs of 3' '[chip 0]' '[multi-led 0-3]'
	refused '7: color = mauve: the colors are' '[chip 0]' '[led 0]' 'color = mauve'
	refused '5: an LED needs a [chip] heading' '[led 0]'
	refused '5: [lamp] is unknown' '[lamp 0]'
	refused '5: a heading ends with ]' '[chip 0'
	refused '5: [chip 0-4000000000]: the list is longer' '[chip 0-4000000000]'
	refused '6: port belongs before the first heading' '[chip 0]' 'port = ttyS0'
	refused '5: the sa33756 has no reset-gpios' 'reset-gpios = GPIO4' '[chip 0]'
	refused '4: there are no chips'
}

test_a_file_of_another_kind_or_a_later_format_is_refused() {
	sed 's/format = 1/format = 2/' "$samples/headlamp.conf" >in.conf
	gives 2 attach --dry-run in.conf
	has err 'in.conf:2: format 2 needs a newer ledbus'
	: >in.conf
	gives 2 attach --dry-run in.conf
	has err "starts with 'format = 1'"
	gives 2 attach --dry-run "$(command -v ledbus)"
	gives 3 attach --dry-run absent.conf
	gives 2 attach --dry-run /dev/null
	has err 'give the type of chip after /dev/null'
	gives 2 attach --dry-run ttyS0 sa3375
	has err 'max25608b, max25608c'
	gives 2 attach --dry-run ttyS0 sa33756 --label ../escape
	has err 'no slash'
}

test_a_dry_run_refuses_an_unknown_property() {
	refused '5: pwm-frequenzy is not a property of the sa33756' 'pwm-frequenzy = 400' '[chip 0]'
	refused '5: crc-start is not a property; write silergy,crc-start' 'crc-start = 1' '[chip 0]'
	refused '6: indie,crc-start is not a property' '[chip 0]' 'indie,crc-start = 1'
	refused '7: colour is not a property' '[chip 0]' '[led 0]' 'colour = 1'
}

# The tool has its names from the schemas, and the drivers have their own.
test_a_dry_run_knows_every_setting_of_every_driver() {
	local folder name count=0

	for folder in "$samples"/../../../drivers/chips/*; do
		while read -r name; do
			gives 0 attach --dry-run port "${folder##*/}" --set "$name=1"
			count=$((count + 1))
		done < <(grep -rhoP '"\K[a-z]+,[a-z0-9-]+(?=")' "$folder" | grep -v ",${folder##*/}")
	done
	between 'the number of settings' $count 30 1000
}

run_cases test_
