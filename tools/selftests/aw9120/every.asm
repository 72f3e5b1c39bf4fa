; SPDX-License-Identifier: GPL-2.0
; All 27 instructions. A wrong jump lights channel 19; the rest leave their results
; on channels 0 to 5. The words in the comments are worked out from table 4.
	NOP			; 0100
	INTN_MASKON		; 3700
	LD RA 0x0F		; 080f
	ORR RA 0x30		; 1430
	ANDR RA 0x3C		; 103c
	ADDI RA 5		; 2005
	SUBI RA 1		; 2401
	WDR RA R8		; 1c07
	RDR RB R8		; 1907
	LD RC 10		; 0a0a
	ADDR RB RB RC		; 2906
	LD RD 0			; 0b00
	SETPWMR RD RB		; 400d
	SUBR RA RA RC		; 2c02
	LD RD 1			; 0b01
	SETPWMR RD RA		; 400c
	CMPI RA 54		; 0c36
	JPNZ wrong		; 0524
	JPZ equal		; 0414
	JP wrong		; 0024
equal:	CMPR RA RB		; 3001
	JPNS wrong		; 0724
	JPS less		; 0618
	JP wrong		; 0024
less:	SETPWMI 2 200		; a2c8
	SETSTEPTMRI 0 2 1	; 8201
	RAMPI 0 2 50		; c232
	LD RC 3			; 0a03
	SETSTEPTMRR 1 RC RD	; 448b
	RAMPR 1 RC RC		; 430a
	SETSTEPTMRI 1 4 0	; 8480
	RAMPI 1 4 5		; e405
	WAITI 0 300		; 392c
	SETPWMI 5 1		; a501
	INTN_MASKOFF		; 3600
	END 1 0			; 3402
wrong:	SETPWMI 19 255		; b3ff
	END 0 1			; 3401
