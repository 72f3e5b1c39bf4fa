# SPDX-License-Identifier: GPL-2.0
%YAML 1.2
---
$id: http://devicetree.org/schemas/leds/silergy,sa33756.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Silergy SA33756 LED matrix controllers on a UART

maintainers:
  - The ledbus project <ledbus@example.org>

description:
  Up to 16 chips of 16 channels each. A chip's setting can stand in its own
  node, or in the bus's for all chips. Most of those that are left out come from
  the chip's MTP.

allOf:
  - $ref: ledbus-common.yaml#
  - $ref: "#/$defs/settings"

properties:
  compatible:
    const: silergy,sa33756

  current-speed:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [125000, 250000, 500000, 1000000]
    default: 1000000

  "#address-cells":
    const: 1

  "#size-cells":
    const: 0

  silergy,crc-polynomial:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The polynomial of the packets' CRC-16, in normal form and without x^16.
    minimum: 1
    maximum: 0xffff
    default: 0x8005

  silergy,crc-start:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The first value of the CRC's shift register. If the CRC is reflected,
      this is the bit-reverse of a catalogue's init.
    maximum: 0xffff
    default: 0

  silergy,crc-reflected:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      Bytes enter the CRC low bit first, and the result is reflected.
    enum: [0, 1]
    default: 1

  silergy,crc-final-xor:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The value that is XORed into the CRC's result.
    maximum: 0xffff
    default: 0

  silergy,crc-high-byte-first:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      The CRC's high byte is sent first.
    enum: [0, 1]
    default: 0

  silergy,crc-reply-covers:
    $ref: /schemas/types.yaml#/definitions/string
    description:
      A reply's CRC covers its data; the request's header and then the data;
      or the request with its CRC and then the data. unchecked accepts any
      reply, even a damaged one.
    enum: [data, header, request, unchecked]
    default: data

  silergy,rate-search:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1]
    default: 1
    description:
      While a chip is offline, the driver also sends at the other baud rates, to
      bring it to current-speed.

  silergy,mtp-store-ms:
    minimum: 10
    maximum: 4000
    default: 500
    description:
      How long a chip is left alone after the command that writes its MTP.

  silergy,soft-sync:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1]
    description:
      A broadcast aligns the chips' PWM after each start and change of a
      setting.

  silergy,sleep-in-standby:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1]
    description:
      The chips sleep in standby, suspend and shutdown. A sleeping chip cannot
      darken its LEDs, so the default is 1 only if every chip has a led-supply
      or led-gpios, of its own or from the bus.

patternProperties:
  "^chip@[0-9a-f]$":
    type: object
    allOf:
      - $ref: ledbus-chip.yaml#
      - $ref: "#/$defs/settings"

    properties:
      reg:
        maximum: 15

    required:
      - reg

    unevaluatedProperties: false

$defs:
  settings:
    properties:
      silergy,pwm-start:
        $ref: /schemas/types.yaml#/definitions/string
        enum: ["on", "off", "charge-pump"]
        description:
          Whether the PWM runs, or starts by itself once the charge pump is ready.

      silergy,pwm-invert:
        $ref: /schemas/types.yaml#/definitions/uint32
        enum: [0, 1]
        default: 0
        description:
          A level sets the time off instead of the time on.

      silergy,phase:
        $ref: /schemas/types.yaml#/definitions/uint32-array
        minItems: 1
        maxItems: 16
        items:
          maximum: 1023
        description:
          Each channel's phase, in 1024ths of a period.

      silergy,phase-edge:
        $ref: /schemas/types.yaml#/definitions/string
        enum: ["turn-on", "turn-off"]
        description:
          The edge that the phase places.

      silergy,slew-mv-per-microsecond:
        $ref: /schemas/types.yaml#/definitions/uint32-array
        minItems: 1
        maxItems: 16
        items:
          enum: [75, 250, 500, 1000]
        description:
          Each channel's slew rate. The four channels of a string share one.

      silergy,parallel-strings:
        $ref: /schemas/types.yaml#/definitions/string
        enum: ["none", "one-pair", "two-pairs", "all"]
        description:
          Which strings of four switch together.

      silergy,channels-on:
        $ref: /schemas/types.yaml#/definitions/uint32-array
        minItems: 1
        maxItems: 16
        items:
          maximum: 15
        description:
          The channels that on/off mode lets light.

      silergy,sync-pin:
        $ref: /schemas/types.yaml#/definitions/string
        enum: ["off", "input", "output"]
        description:
          What the SYNC pin does. One chip at most is the output.

      silergy,sync-clock:
        $ref: /schemas/types.yaml#/definitions/uint32
        enum: [0, 1]
        description:
          An input trims its clock by SYNC.

      silergy,sync-pwm:
        $ref: /schemas/types.yaml#/definitions/uint32
        enum: [0, 1]
        description:
          An input aligns its PWM by SYNC.

      silergy,sync-tolerance:
        $ref: /schemas/types.yaml#/definitions/uint32
        minimum: 1
        maximum: 8
        description:
          The difference in trim at which trimming pauses.

      silergy,clock-calibration:
        $ref: /schemas/types.yaml#/definitions/uint32
        enum: [0, 1]
        description:
          The chip trims its clock by the UART every ten seconds.

      silergy,error-replies:
        $ref: /schemas/types.yaml#/definitions/uint32
        enum: [0, 1]
        description:
          The chip answers a damaged packet with 0x55.

      silergy,limp-home-effect:
        $ref: /schemas/types.yaml#/definitions/string
        enum: ["none", "flow", "dual-flash"]
        description:
          What the limp-home levels do.

      silergy,open-detection:
        $ref: /schemas/types.yaml#/definitions/uint32
        enum: [0, 1]
        description:
          Open LEDs are bypassed and reported.

      silergy,short-min-brightness:
        $ref: /schemas/types.yaml#/definitions/uint32
        minimum: 1
        maximum: 1023
        default: 1
        description:
          An LED that is on for fewer 1024ths of a period is not tested for a
          short.

      silergy,short-detection:
        $ref: /schemas/types.yaml#/definitions/uint32
        enum: [0, 1]
        description:
          Shorted LEDs are reported.

      silergy,thermal-warning-celsius:
        minimum: 0
        maximum: 175
        description:
          The die temperature above which the chip warns.

      silergy,overheat-celsius:
        enum: [160, 165, 170, 175]
        description:
          The die temperature at which the chip is overheated.

      silergy,overheat-full-on:
        $ref: /schemas/types.yaml#/definitions/uint32
        enum: [0, 1]
        description:
          An overheated chip drives every LED to 100%.

      silergy,flow-order:
        $ref: /schemas/types.yaml#/definitions/uint32-array
        minItems: 1
        maxItems: 16
        items:
          maximum: 15
        description:
          The step at which each channel lights in a flow of custom order.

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
            compatible = "silergy,sa33756";
            label = "headlamp";
            pwm-frequency = <1000>;
            #address-cells = <1>;
            #size-cells = <0>;

            chip@0 {
                reg = <0>;
                silergy,sync-pin = "output";
            };

            chip@1 {
                reg = <1>;
                #address-cells = <1>;
                #size-cells = <0>;

                led@0 {
                    reg = <0>;
                    color = <LED_COLOR_ID_AMBER>;
                    function = "indicator";
                };
            };
        };
    };
