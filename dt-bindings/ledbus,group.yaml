# SPDX-License-Identifier: GPL-2.0
%YAML 1.2
---
$id: http://devicetree.org/schemas/leds/ledbus,group.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: LEDs of any ledbus buses as one LED

maintainers:
  - The ledbus project <ledbus@example.org>

description:
  A group stands for a lamp function, such as the brake light. While it is on it
  covers its members, and while it is off they show what lies below it.

properties:
  compatible:
    const: ledbus,group

  label:
    description: The LED's name. Without it, the node's name serves.

  members:
    $ref: /schemas/types.yaml#/definitions/string-array
    description:
      Names of LEDs, in which * stands for any text and ? for one character.

  shares:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    description:
      Thousandths of a member's full light, once or for each of its channels.
    minItems: 1
    maxItems: 10
    items:
      maximum: 1000

  priority:
    $ref: /schemas/types.yaml#/definitions/uint32
    description: Where groups overlap, the highest shows.
    minimum: 1
    maximum: 1000
    default: 100

  sweep-ms:
    description: On turning on, the members light one by one over this time.
    maximum: 3600000

  release-ms:
    description: After turning off, the members stay dark for this long.
    maximum: 3600000

  fade-ms:
    description: How long a change of brightness takes.
    maximum: 3600000

  ignore-dimmer:
    type: boolean
    description: The buses' dimmers do not act on it.

  linux,default-trigger:
    $ref: /schemas/types.yaml#/definitions/string
    description: The trigger that it starts with.

required:
  - compatible

additionalProperties:
  type: object
  description: More members, with shares of their own.
  additionalProperties: false

  properties:
    members:
      $ref: /schemas/types.yaml#/definitions/string-array

    shares:
      $ref: /schemas/types.yaml#/definitions/uint32-array
      minItems: 1
      maxItems: 10
      items:
        maximum: 1000

  required:
    - members

examples:
  - |
    hazard {
        compatible = "ledbus,group";
        members = "*:indicator-*";
        priority = <60>;
        sweep-ms = <200>;
        release-ms = <1000>;

        accents {
            members = "headlamp.*:accent-*";
            shares = <1000 500 0>;
        };
    };
