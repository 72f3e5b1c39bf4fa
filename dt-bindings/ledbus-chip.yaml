# SPDX-License-Identifier: GPL-2.0
%YAML 1.2
---
$id: http://devicetree.org/schemas/leds/ledbus-chip.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: One LED driver chip on a shared wire, with its LEDs

maintainers:
  - The ledbus project <ledbus@example.org>

description:
  A chip without children has an LED on every channel. With children, it has
  those alone, and its other channels stay dark. Channels count from 0.

select: false

allOf:
  - $ref: ledbus-thermistor.yaml#

properties:
  reg:
    description: The chip's address on its wire.
    maxItems: 1

  "#address-cells":
    const: 1

  "#size-cells":
    const: 0

  fault-gpios:
    description: The chip's own fault line. An edge has it polled at once.
    maxItems: 1

  vdd-supply:
    description: The chip's own supply.

  vdd-gpios:
    description: A line that switches that supply on.
    maxItems: 1

  enable-gpios:
    description: A line that is raised after that supply is on.
    maxItems: 1

  led-supply:
    description:
      The current source of this chip's LEDs. It is switched on last, and off first.

  led-gpios:
    description: A line that switches that source on.
    maxItems: 1

  pwm-frequency:
    $ref: /schemas/types.yaml#/definitions/uint32

  watchdog-timeout-ms: true

  limp-home-brightness:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    minItems: 1
    maxItems: 32

patternProperties:
  "^led@[0-9a-f]+$":
    type: object
    $ref: /schemas/leds/common.yaml#

    properties:
      reg:
        description: The channel.
        maxItems: 1

      gain:
        $ref: /schemas/types.yaml#/definitions/uint32-array
        description:
          Thousandths of its light, for bins and the white point, once or for
          each channel.
        minItems: 1
        maxItems: 10
        items:
          maximum: 1000

    required:
      - reg

  # Not the kernel's multicolor schema, whose node names end at multi-led@f
  "^multi-led@[0-9a-f]+$":
    type: object
    $ref: /schemas/leds/common.yaml#

    properties:
      reg:
        description: By convention its first channel.
        maxItems: 1

      gain:
        $ref: /schemas/types.yaml#/definitions/uint32-array
        description:
          Thousandths of its light, for bins and the white point, once or for
          each channel.
        minItems: 1
        maxItems: 10
        items:
          maximum: 1000

      color:
        enum: [8, 9]

      "#address-cells":
        const: 1

      "#size-cells":
        const: 0

    patternProperties:
      "^led@[0-9a-f]+$":
        type: object
        $ref: /schemas/leds/common.yaml#
        description: One color. Their order is that of multi_index.

        properties:
          reg:
            description: The channel.
            maxItems: 1

        required:
          - reg
          - color

additionalProperties: true
