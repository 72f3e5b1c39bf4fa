# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2034,SC2154 # the variables are those of tools/vm/run
# The machines that a guest runs on. Each sets "machine" to the command that boots it.

# Decides where the output goes. The guest has the terminal as 3 and 4.
connect_terminal() {
	exec 3</dev/null 4>/dev/null
	if [[ -t 1 ]]; then
		terminal_mode=$(stty -g <&5)
		# shellcheck disable=SC2046 # rows and columns
		list terminal $(stty size <&5)
		options+=(stdout-terminal)
		[[ ! -t 2 ]] || options+=(stderr-terminal)
		# Opened anew, as UML makes its descriptors non-blocking.
		exec 4>/proc/self/fd/1 || exec 4>&1
		if [[ -t 0 ]]; then
			exec 3</proc/self/fd/0 || exec 3<&0
			options+=(stdin-terminal)
			arguments+=("con1=fd:3,fd:4")
			: "${timeout:=0}"
		else
			arguments+=("con1=null,fd:4")
		fi
	fi
}

use_uml() {
	machine=()
	arguments+=("mem=$memory" "dtb=$exchange/board.dtb" "uml_dir=$exchange" rootfstype=hostfs
		con=null "con0=null,fd:2" ssl=null console=tty0)
	# UML has no I/O ports, so keep the 8250 driver from probing those of a PC.
	arguments+=("reserve=0x2e8,0x118")
	if [[ $time == simulated ]]; then
		arguments+=(time-travel=inf-cpu)
	elif [[ $time == paced ]]; then
		machine=("$top/build/tools/vm/pace" "$exchange/clock")
		arguments+=("time-travel=ext:$exchange/clock")
		options+=(paced)
	fi
	connect_terminal
	machine+=(setarch -R "$build/kernel/linux" "${arguments[@]}")
}

# Emulated CPUs under KASAN cannot keep up with the wires, so all of QEMU's clocks are
# slowed. Its CPUs are still threads of their own, which counting instructions would end.
use_qemu() {
	local files=local,path=/,mount_tag=host,security_model=none,multidevs=remap

	# QEMU puts the devicetree right behind the image, where the kernel unpacks itself.
	cp "$build/kernel/arch/x86/boot/bzImage" "$exchange/image"
	truncate -s +1M "$exchange/image"

	time=real
	arguments+=(root=host rootfstype=9p "rootflags=trans=virtio,msize=262144" console=ttyS0
		panic=-1 tsc=reliable no_timer_check)
	# faketime itself would stand between QEMU and the signal that stops it.
	machine=(env "LD_PRELOAD=$(faketime -m -f +0 printenv LD_PRELOAD)"
		"FAKETIME=+0 x${LEDBUS_SPEED:-0.05}" qemu-system-x86_64
		-accel "tcg,thread=multi" -smp 4 -m "$memory" -nodefaults -display none -no-reboot
		-serial stdio -virtfs "$files" -kernel "$exchange/image"
		-dtb "$exchange/board.dtb" -append "${arguments[*]}")
}
