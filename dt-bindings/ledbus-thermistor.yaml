# SPDX-License-Identifier: GPL-2.0
%YAML 1.2
---
$id: http://devicetree.org/schemas/leds/ledbus-thermistor.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: NTC thermistors on the ADC inputs of an LED driver chip

maintainers:
  - The ledbus project <ledbus@example.org>

description:
  These stand in a chip's node, or in the bus's as the default for every chip.
  Each number is given once, or for each input. A thermistor needs its
  resistance, its B value, and either a pull-up or a pull-down.

select: false

properties:
  thermistor-inputs:
    $ref: /schemas/types.yaml#/definitions/string-array
    description:
      The inputs that have a thermistor. The SA33756 and the iND83080 have adc1
      and adc2, the MAX25608 has rtemp, and the L99LDLH32 has ntc.
    minItems: 1
    maxItems: 2
    items:
      enum: [adc1, adc2, rtemp, ntc]

  thermistor-ohms:
    description: The resistance at 25 degrees Celsius.
    minItems: 1
    maxItems: 2
    items:
      minimum: 100
      maximum: 10000000

  thermistor-beta:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description: The B value, in kelvins.
    minItems: 1
    maxItems: 2
    items:
      minimum: 1000
      maximum: 10000

  thermistor-pullup-ohms:
    description:
      The resistor from the input to the divider's supply. The thermistor goes
      to ground.
    minItems: 1
    maxItems: 2
    items:
      minimum: 100
      maximum: 10000000

  thermistor-pulldown-ohms:
    description:
      The resistor from the input to ground. The thermistor goes to the
      divider's supply.
    minItems: 1
    maxItems: 2
    items:
      minimum: 100
      maximum: 10000000

  thermistor-divider-millivolt:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description:
      The divider's supply. Without it, that is the chip's own, and the input is
      measured as a ratio. The SA33756 and the L99LDLH32 need this, and the
      MAX25608 does not take it.
    minItems: 1
    maxItems: 2
    items:
      minimum: 500
      maximum: 60000

  derating-sensors:
    $ref: /schemas/types.yaml#/definitions/string-array
    description:
      The chip's temperatures that the bus's derating follows. By default these
      are its die and all its thermistors.
    minItems: 1
    maxItems: 3
    items:
      enum: [die, adc1, adc2, rtemp, ntc, none]

additionalProperties: true
