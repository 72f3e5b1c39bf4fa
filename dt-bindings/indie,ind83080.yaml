# SPDX-License-Identifier: GPL-2.0
%YAML 1.2
---
$id: http://devicetree.org/schemas/leds/indie,ind83080.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: indie iND83080 matrix LED controllers on a UART

maintainers:
  - The ledbus project <ledbus@example.org>

description:
  Up to 32 chips share one UART. Each has twelve switches, and each switch dims
  one LED of a string by bypassing it.

allOf:
  - $ref: ledbus-common.yaml#

properties:
  compatible:
    const: indie,ind83080

  current-speed:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The chips are brought to this rate from whichever they have.
    enum: [31250, 62500, 125000, 250000, 500000, 1000000]
    default: 1000000

  "#address-cells":
    const: 1

  "#size-cells":
    const: 0

  indie,crc-polynomial:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The polynomial of the packets' CRC-16, in normal form and without x^16.
    minimum: 1
    maximum: 0xffff
    default: 0x8005

  indie,crc-start:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The first value of the CRC's shift register. If the CRC is reflected,
      this is the bit-reverse of a catalogue's init.
    maximum: 0xffff
    default: 0

  indie,crc-reflected:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      Bytes enter the CRC low bit first, and the result is reflected.
    enum: [0, 1]
    default: 1

  indie,crc-final-xor:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The value that is XORed into the CRC's result.
    maximum: 0xffff
    default: 0

  indie,crc-high-byte-first:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The CRC's high byte is sent first.
    enum: [0, 1]
    default: 0

  indie,crc-reply-covers:
    $ref: /schemas/types.yaml#/definitions/string
    description:
      A reply's CRC covers its data; the request's header and then the data;
      or the request with its CRC and then the data. unchecked accepts any
      reply, even a damaged one.
    enum: [data, header, request, unchecked]
    default: data

  indie,rate-search:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1]
    default: 1
    description:
      While a chip is offline, the driver also sends at the other baud rates, to
      bring it to current-speed.

  indie,silent-standby:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1]
    default: 1
    description:
      In standby the chips are forced dark and the wire is silent. With 0, they
      run on at level 0 and their watchdogs are fed.

  indie,reply-delay-bits:
    description:
      How long a chip waits before it replies, less half a bit (TWCMIN).
    maximum: 7
    default: 2

  indie,phase-shift-counts:
    $ref: "#/$defs/phase-shift"

  indie,short-deglitch-us:
    description: How long an LED's voltage has to stay low to count as a short.
    enum: [32, 64, 128, 256]
    default: 128

  pwm-frequency:
    description: Without it, a chip keeps the frequency from its MTP.
    minimum: 153
    maximum: 2441

  watchdog-timeout-ms:
    description: The watchdog cannot be stopped.
    minimum: 8
    maximum: 1048
    default: 1048

  limp-home-brightness: false

patternProperties:
  "^chip@1?[0-9a-f]$":
    type: object
    $ref: ledbus-chip.yaml#
    unevaluatedProperties: false

    properties:
      reg:
        description: The ID that its ADDR pins give it, in either address mode.
        items:
          - maximum: 31

      indie,phase-shift-counts:
        $ref: "#/$defs/phase-shift"

      indie,short-deglitch-us:
        enum: [32, 64, 128, 256]

      pwm-frequency:
        minimum: 153
        maximum: 2441

      watchdog-timeout-ms:
        minimum: 8
        maximum: 1048

      limp-home-brightness: false

    required:
      - reg

$defs:
  phase-shift:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The distance between the turn-off times of a block's three LEDs, in
      4096ths of a period.
    enum: [64, 128, 256, 341]
    default: 256

required:
  - compatible
  - "#address-cells"
  - "#size-cells"

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/leds/common.h>

    serial {
        lamp {
            compatible = "indie,ind83080";
            label = "matrix";
            pwm-frequency = <610>;
            #address-cells = <1>;
            #size-cells = <0>;

            chip@0 {
                reg = <0>;
            };

            chip@7 {
                reg = <7>;
                indie,phase-shift-counts = <341>;
                #address-cells = <1>;
                #size-cells = <0>;

                led@0 {
                    reg = <0>;
                    color = <LED_COLOR_ID_WHITE>;
                    function = "pixel";
                };
            };
        };
    };
