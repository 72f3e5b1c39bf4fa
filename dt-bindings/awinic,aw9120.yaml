# SPDX-License-Identifier: GPL-2.0
%YAML 1.2
---
$id: http://devicetree.org/schemas/leds/awinic,aw9120.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Awinic AW9120 programmable LED driver

maintainers:
  - The ledbus project <ledbus@example.org>

description:
  Twenty current sinks of 3.5 to 24.5 mA and a small processor, on I2C at up to
  400 kHz. Each chip is a bus of its own, and its LEDs are its children. An LED
  without led-max-microamp starts at 3.5 mA.

allOf:
  - $ref: ledbus-common.yaml#
  - $ref: ledbus-chip.yaml#

properties:
  compatible:
    const: awinic,aw9120

  reg:
    description: 0x2c with the AD pin low or open, 0x2d with it high.
    items:
      - enum: [0x2c, 0x2d]

  vbat-supply:
    description:
      Off while no driver is bound, so retain-state-shutdown outlasts unbinding
      only if the regulator is always on.

  enable-gpios:
    description: The PDN pin, which is high while the chip works.
    maxItems: 1

  fault-gpios:
    description: The INTN pin, which tells of a program's end without a poll.

  interrupts:
    description: The INTN pin, in place of fault-gpios.
    maxItems: 1

  pwm-frequency:
    description: The chip has 122 and 244 Hz.
    minimum: 122
    maximum: 244
    default: 244

  awinic,dimming-curve:
    $ref: /schemas/types.yaml#/definitions/string
    description: How the duty cycle follows the level.
    enum: [linear, log-e, log-10]
    default: linear

  awinic,write-protect:
    type: boolean
    description: Keep the registers closed to writes between the driver's own.

  limp-home-brightness:
    description:
      The chip has no watchdog, so these show only on the host's command.
    minItems: 1
    maxItems: 20
    items:
      maximum: 255

  reply-timeout-us: false
  watchdog-timeout-ms: false

required:
  - compatible
  - reg

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>
    #include <dt-bindings/leds/common.h>

    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        led-controller@2c {
            compatible = "awinic,aw9120";
            reg = <0x2c>;
            label = "cabin";
            enable-gpios = <&gpio 17 GPIO_ACTIVE_HIGH>;
            awinic,dimming-curve = "log-e";
            #address-cells = <1>;
            #size-cells = <0>;

            led@13 {
                reg = <0x13>;
                color = <LED_COLOR_ID_WHITE>;
                function = "reading";
                led-max-microamp = <21000>;
            };
        };
    };
