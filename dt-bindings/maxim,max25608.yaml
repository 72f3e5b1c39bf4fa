# SPDX-License-Identifier: GPL-2.0
%YAML 1.2
---
$id: http://devicetree.org/schemas/leds/maxim,max25608.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Analog Devices MAX25608 LED matrix managers on a UART

maintainers:
  - The ledbus project <ledbus@example.org>

description:
  Up to 16 chips of 12 switches each share a UART that has parity and two stop
  bits. The B variant is half duplex, and the only one for a wire that echoes. A
  chip's setting can stand in its own node, or in the bus's for all chips.

allOf:
  - $ref: ledbus-common.yaml#
  - $ref: "#/$defs/settings"

properties:
  compatible:
    enum:
      - maxim,max25608
      - maxim,max25608b
      - maxim,max25608c

  current-speed:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The B variant is read at 576000 if this is higher.
    minimum: 10000
    maximum: 950000
    default: 500000

  "#address-cells":
    const: 1

  "#size-cells":
    const: 0

  pwm-frequency:
    minimum: 100
    maximum: 2000
    default: 2000

  watchdog-timeout-ms:
    description: 0 is off. Others become the nearest of 50 to 5000 in the chip.
    maximum: 5000
    default: 0

  maxim,fade-bit-inverted:
    type: boolean
    description:
      The chips fade when FADE is 0, and not when it is 1.

  maxim,ignore-reply-crc:
    type: boolean
    description:
      Replies are believed whatever their CRC.

patternProperties:
  "^chip@[0-9a-f]$":
    type: object
    allOf:
      - $ref: ledbus-chip.yaml#
      - $ref: "#/$defs/settings"
    unevaluatedProperties: false

    properties:
      reg:
        description: The device ID that its RADDR resistor gives it.
        items:
          - maximum: 15

    required:
      - reg

$defs:
  settings:
    properties:
      maxim,clock-input-hz:
        maximum: 20000000
        default: 0
        description:
          The frequency at CLKIN, which then clocks the PWM. 0 selects the internal
          oscillator, which gives 16384000 to a chain.

      maxim,clock-output:
        type: boolean
        description:
          CLKOUT passes the PWM clock on.

      maxim,parallel-with:
        $ref: /schemas/types.yaml#/definitions/uint32-array
        minItems: 1
        maxItems: 12
        items:
          maximum: 11
        description:
          For each channel, the channel whose LED its switch is across. By
          default that is itself.

      maxim,phase-shift:
        $ref: /schemas/types.yaml#/definitions/uint32-array
        minItems: 1
        maxItems: 12
        items:
          maximum: 255
        description:
          Where each channel's pulse begins, in 256ths of a period. By default they
          are spread evenly.

      maxim,slew-us:
        enum: [0, 5, 10, 17, 26, 48, 81, 160]
        default: 0
        description:
          How long a switch takes for a step of 6 V. 0 is the power-on setting, for
          which the datasheet gives no time.

      maxim,open-threshold-millivolt:
        $ref: /schemas/types.yaml#/definitions/uint32
        enum: [9330, 14000]
        default: 14000
        description:
          An LED is open above this voltage.

      maxim,short-threshold-millivolt:
        $ref: /schemas/types.yaml#/definitions/uint32-array
        minItems: 1
        maxItems: 12
        items:
          enum: [1400, 3600, 4000, 5500, 6000, 6600, 7200, 7700]
        description:
          An LED is shorted below this voltage.

      maxim,short-min-brightness:
        $ref: /schemas/types.yaml#/definitions/uint32
        maximum: 4095
        default: 16
        description:
          Below this level an LED is not tested for a short.

      maxim,bypassed-channels:
        $ref: /schemas/types.yaml#/definitions/uint32-array
        minItems: 1
        maxItems: 12
        items:
          maximum: 11
        description:
          The channels whose switch stays closed, as for an LED that is open for
          good.

      maxim,thermal-shutdown-leds:
        $ref: /schemas/types.yaml#/definitions/string
        enum: ["off", "on"]
        default: "off"
        description:
          What all LEDs do in thermal shutdown.

      maxim,mask-channels:
        $ref: /schemas/types.yaml#/definitions/uint32-array
        minItems: 1
        maxItems: 12
        items:
          maximum: 11
        description:
          The channels whose faults leave FLT alone, beside those without an LED.

      maxim,mask-open:
        type: boolean
        description:
          An open LED leaves FLT alone.

      maxim,mask-short:
        type: boolean
        description:
          A shorted LED leaves FLT alone.

      maxim,mask-thermal-warning:
        type: boolean
        description:
          The thermal warning leaves FLT alone.

      maxim,mask-charge-pump:
        type: boolean
        description:
          A weak charge pump leaves FLT alone.

      maxim,mask-communication:
        type: boolean
        description:
          UART errors and the watchdog leave FLT alone.

      maxim,mask-reference:
        type: boolean
        description:
          A resistor at RGRADE or RADDR that is out of range leaves FLT alone, and
          is no fault. For a board without a binning resistor.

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
            compatible = "maxim,max25608c";
            label = "fog";
            current-speed = <950000>;
            watchdog-timeout-ms = <200>;
            maxim,slew-us = <17>;
            #address-cells = <1>;
            #size-cells = <0>;

            chip@0 {
                reg = <0>;
                maxim,clock-output;
            };

            chip@1 {
                reg = <1>;
                maxim,clock-input-hz = <16384000>;
                maxim,short-threshold-millivolt = <3600>;
                #address-cells = <1>;
                #size-cells = <0>;

                led@0 {
                    reg = <0>;
                    color = <LED_COLOR_ID_WHITE>;
                    function = "cornering";
                };
            };
        };
    };
