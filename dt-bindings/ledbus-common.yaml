# SPDX-License-Identifier: GPL-2.0
%YAML 1.2
---
$id: http://devicetree.org/schemas/leds/ledbus-common.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Common properties of LED driver chips on a shared wire

maintainers:
  - The ledbus project <ledbus@example.org>

description: |
  All chips on one wire are of one type. The bus is the node with the
  compatible, its children are the chips, and theirs are the LEDs. An I2C chip
  is a bus and its one chip in a single node.

  A chip's schema refers to this one for its bus node, and to ledbus-chip.yaml
  for its chips. A chip's setting that stands in the bus node is the default for
  every chip.

select: false

allOf:
  - $ref: ledbus-thermistor.yaml#

properties:
  label:
    description:
      The first part of the names of the bus's LEDs. Without it, the name of the
      device that the bus hangs on serves.

  poll-interval:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: Milliseconds between two looks at a chip's status.
    minimum: 10
    maximum: 10000
    default: 100

  reply-timeout-us:
    description:
      On a UART or CAN, how late the port may deliver a reply that has ended on
      the wire. The link waits longer by itself when the port proves slower.
    minimum: 1
    maximum: 1000000
    default: 1000

  fault-gpios:
    description:
      A fault line that the chips share. An edge has them all polled at once.
    maxItems: 1

  transceiver-supply:
    description: The supply of the transceiver between the host and the chips.

  transceiver-gpios:
    description: A line that enables the transceiver.
    maxItems: 1

  vdd-supply:
    description: The chips' shared supply.

  vdd-gpios:
    description: A line that switches that supply on.
    maxItems: 1

  enable-gpios:
    description: A line that is raised after that supply is on.
    maxItems: 1

  led-supply:
    description:
      The current source of all chips' LEDs. It is switched on last, and off first.

  led-gpios:
    description: A line that switches that source on.
    maxItems: 1

  pwm-frequency:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: In Hz. The nearest that the chip achieves is used.

  watchdog-timeout-ms:
    description: How long a chip waits for the host before it limps home.

  limp-home-brightness:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description:
      The levels that show in limp-home, one for each channel or one for all.
      They are rounded to what the chip can do.
    minItems: 1
    maxItems: 32

  derating-range-celsius:
    description:
      The light of the whole bus is reduced as its hottest sensor warms, by at
      most 45 thousandths for each degree.
    items:
      - description: The temperature up to which there is full light.
        minimum: 0
        maximum: 174
      - description: The higher one from which there is only derating-floor.
        minimum: 1
        maximum: 175

  derating-floor:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: The thousandths of the light that heat always leaves.
    maximum: 999

dependencies:
  derating-range-celsius: [derating-floor]
  derating-floor: [derating-range-celsius]

additionalProperties: true
