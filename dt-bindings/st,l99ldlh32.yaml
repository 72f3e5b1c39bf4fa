# SPDX-License-Identifier: GPL-2.0
%YAML 1.2
---
$id: http://devicetree.org/schemas/leds/st,l99ldlh32.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: ST L99LDLH32 linear LED drivers on a CAN FD bus

maintainers:
  - The ledbus project <ledbus@example.org>

description:
  Up to 128 chips share one CAN FD bus at 1 Mbit/s. Each has 32 current sources.
  A setting that is not given, and has no default here, keeps the value from the
  chip's FTP memory. The channels that are mapped to the DIN pin are one group,
  and the unmapped ones another.

allOf:
  - $ref: ledbus-common.yaml#
  - $ref: "#/$defs/settings"

properties:
  compatible:
    const: st,l99ldlh32

  can-controller:
    $ref: /schemas/types.yaml#/definitions/phandle
    description: The controller of the bus.

  can-channel:
    $ref: /schemas/types.yaml#/definitions/uint32
    description:
      Which interface of that controller, if it has several. This is its dev_port,
      or where the driver sets none, its place among the enabled ones.
    default: 0
    maximum: 65535

  can-interface:
    $ref: /schemas/types.yaml#/definitions/string
    description: The name of its interface, for a controller that has no node.

  "#address-cells":
    const: 1

  "#size-cells":
    const: 0

patternProperties:
  "^chip@1?[0-9a-f]?[048c]$":
    type: object
    allOf:
      - $ref: ledbus-chip.yaml#
      - $ref: "#/$defs/settings"
    unevaluatedProperties: false

    properties:
      reg:
        description: Responder ID0, from the chip's FTP.
        items:
          - maximum: 508
            multipleOf: 4

    required:
      - reg

$defs:
  settings:
    properties:
      pwm-frequency:
        minimum: 200
        maximum: 1400

      watchdog-timeout-ms: false
      limp-home-brightness: false

      st,global-dimming:
        $ref: /schemas/types.yaml#/definitions/uint32
        description: Scales the mapped channels' duty cycles, in 255ths.
        maximum: 255
        default: 255

      st,output-delay:
        $ref: /schemas/types.yaml#/definitions/uint32
        description: The channels turn on one after the other.
        enum: [0, 1]

      st,dithering-permille:
        $ref: /schemas/types.yaml#/definitions/uint32
        description: How far the oscillator's frequency is spread.
        enum: [0, 15, 32, 50, 65, 78, 97, 115]

      st,sync-direction:
        $ref: /schemas/types.yaml#/definitions/string
        description: Whether the chip gives or takes the PWM clock on SYNC_I/O.
        enum: [output, input]

      st,din-channels:
        $ref: /schemas/types.yaml#/definitions/uint32-array
        description: The mapped channels in bus mode; all by default.
        minItems: 1
        maxItems: 32
        items:
          maximum: 31

      st,din-override:
        $ref: /schemas/types.yaml#/definitions/uint32
        description: DIN takes the mapped channels over while it is high.
        enum: [0, 1]
        default: 0

      st,short-detection:
        $ref: /schemas/types.yaml#/definitions/uint32
        description: Lit channels are tested against the short thresholds.
        enum: [0, 1]
        default: 1

      st,open-to-fault-pin:
        $ref: /schemas/types.yaml#/definitions/uint32
        description: An open mapped channel pulls FAULT low.
        enum: [0, 1]
        default: 1

      st,short-to-fault-pin:
        $ref: /schemas/types.yaml#/definitions/uint32
        description: A shorted mapped channel pulls FAULT low.
        enum: [0, 1]
        default: 1

      st,power-good-millivolt:
        $ref: /schemas/types.yaml#/definitions/uint32
        description: Channels are tested only while VPRE_REG is above this.
        minimum: 4000
        maximum: 35000

      st,derating-start-celsius:
        description: Where the reference NTC starts to lower the currents.
        enum: [55, 60, 65, 70, 80, 90, 95, 100]

      st,pre-regulator-reference:
        $ref: /schemas/types.yaml#/definitions/string
        description: The feedback voltage for an external pre-regulator.
        enum: ["on", "off"]

    patternProperties:
      "^st,(unmapped-)?short-threshold-millivolt$":
        $ref: /schemas/types.yaml#/definitions/uint32
        description: A lit channel below this is shorted. Rounded to steps of 314.
        minimum: 314
        maximum: 5024

      "^st,(unmapped-)?blanking-us$":
        description: How long after turning on a channel is tested.
        enum: [50, 100, 150, 200]

      "^st,(unmapped-)?short-turns-off$":
        $ref: /schemas/types.yaml#/definitions/uint32
        description: A shorted channel is turned off, as an open one is.
        enum: [0, 1]
        default: 0

      "^st,(unmapped-)?fault-reaction$":
        $ref: /schemas/types.yaml#/definitions/string
        description: What a channel that a fault turns off does to its group.
        enum: [group-off, others-stay-on]
        default: others-stay-on

required:
  - compatible
  - "#address-cells"
  - "#size-cells"

oneOf:
  - required:
      - can-controller
  - required:
      - can-interface

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/leds/common.h>

    lamp {
        compatible = "st,l99ldlh32";
        label = "tail";
        can-controller = <&can0>;
        pwm-frequency = <400>;
        #address-cells = <1>;
        #size-cells = <0>;

        chip@0 {
            reg = <0>;
        };

        chip@14 {
            reg = <0x14>;
            st,short-threshold-millivolt = <2500>;
            #address-cells = <1>;
            #size-cells = <0>;

            led@0 {
                reg = <0>;
                color = <LED_COLOR_ID_RED>;
                function = "brake";
                led-max-microamp = <10000>;
            };
        };
    };
