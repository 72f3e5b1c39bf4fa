# SPDX-License-Identifier: GPL-2.0
%YAML 1.2
---
$id: http://devicetree.org/schemas/leds/ledbus,sim.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Emulated controllers of the ledbus bench

maintainers:
  - The ledbus project <ledbus@example.org>

description: |
  A UART, CAN or I2C controller that exists only in software, with models of LED
  driver chips behind it. A UART's client is a child node, as on any other.

properties:
  compatible:
    enum:
      - ledbus,sim-can
      - ledbus,sim-i2c
      - ledbus,sim-uart

  label:
    description: The name of the wire's folder in debugfs, and of its GPIO lines.

  clock-frequency:
    description: The I2C clock.
    default: 400000

  gpio-controller: true

  "#gpio-cells":
    description:
      A chip's address, a pin and flags. Pin 0 is the chip's power, 1 its fault
      output, and the model's other pins follow. Pin 16 is the current source of
      a bypass chip's LEDs. Address 0xffff stands for all chips together, and its
      pin 17 switches the wire's transceiver on.
    const: 3

  ledbus,controller:
    $ref: /schemas/types.yaml#/definitions/string
    description:
      A device that is emulated for the kernel's own driver, in place of the
      bench's own controller. Only the test kernels have these.
    enum: [16550a, bcm2835, cdc-acm, ftdi, gs-usb, imx, mcp251xfd, pl011, pl011-16]

  controller:
    type: object
    description:
      The node of such a device, if its driver needs one. It holds the clients.

  interrupt-controller:
    description: The wire is the interrupt parent of that node.

  "#interrupt-cells":
    const: 1

  "#address-cells":
    const: 0

  ledbus,echo:
    type: boolean
    description: The UART hears its own bytes.

  ledbus,high-speed:
    type: boolean
    description: The USB adapter runs at 480 Mbit/s.

  ledbus,reset-on-resume:
    type: boolean
    description: The USB adapter loses its power while the system is suspended.

  ledbus,no-parity:
    type: boolean
    description: The UART cannot do parity.

  ledbus,one-stop-bit:
    type: boolean
    description: The UART cannot do two stop bits.

  ledbus,no-break:
    type: boolean
    description: The UART's driver cannot send breaks, and reports success.

  ledbus,lost-break:
    type: boolean
    description: Breaks do not reach the wire.

  ledbus,slow-break:
    type: boolean
    description: A break lasts 240 ms, and blocks its caller.

  ledbus,double-break-echo:
    type: boolean
    description: A received break gives two zeros.

  ledbus,wrong-rate:
    type: boolean
    description: The UART reports higher rates, but runs at 921600 at most.

  ledbus,ignored-format:
    type: boolean
    description: The UART reports any format, but uses 8N1.

  ledbus,always-empty:
    type: boolean
    description: The UART starts 500 us late, and never reports that it is busy.

  ledbus,busy-host:
    type: boolean
    description: The tty's kworker delivers received bytes 20 ms late.

  ledbus,down:
    type: boolean
    description: The CAN interface starts down and unconfigured.

  ledbus,early-echo:
    type: boolean
    description: The CAN controller echoes a frame before it has sent it.

  ledbus,no-restart:
    type: boolean
    description: The CAN controller cannot be restarted after a bus-off.

  ledbus,two-channels:
    type: boolean
    description: The CAN controller has two interfaces; the wire is on the second.

  ledbus,rounded-rate:
    type: boolean
    description: The CAN controller's clock gives a bit rate that is 0.25% high.

  ledbus,wrong-clock:
    type: boolean
    description: The CAN controller's clock gives a bit rate that is 1.7% low.

  ledbus,single-message:
    type: boolean
    description: The I2C adapter takes one message at a time.

  ledbus,smbus-word-only:
    type: boolean
    description: The I2C adapter does nothing but SMBus words.

  ledbus,undeclared-limits:
    type: boolean
    description:
      The I2C adapter takes one message, or a write and a read, and does not
      declare that.

  ledbus,stuck-bus:
    type: boolean
    description: The I2C adapter finds the bus busy, and sends nothing.

  i2c-bus:
    type: object
    description: Holds the I2C adapter's clients.

  models:
    type: object
    additionalProperties: false

    properties:
      "#address-cells":
        const: 1

      "#size-cells":
        const: 0

    patternProperties:
      "^model@[0-9a-f]+$":
        type: object
        description:
          One chip. Its model's page in the manual lists further options, and
          the readings, each of which is a property ledbus,NAME.

        properties:
          reg:
            maxItems: 1

          ledbus,model:
            $ref: /schemas/types.yaml#/definitions/string
            description: The kind of chip, as in sa33756.

          ledbus,powered-off:
            type: boolean
            description: It starts without power.

          ledbus,separate-current:
            type: boolean
            description: Its LEDs' current source does not go off with its supply.

          ledbus,nvm:
            $ref: /schemas/types.yaml#/definitions/uint32-array
            description: Pairs of an offset in its memory and the byte there.

          ledbus,pins-high:
            $ref: /schemas/types.yaml#/definitions/string-array
            description: Inputs that start high.

          ledbus,pins-low:
            $ref: /schemas/types.yaml#/definitions/string-array
            description: Inputs that start low.

          ledbus,ftp-watchdog-ms:
            description: The watchdog timeout in an L99LDLH32's memory.

        required:
          - reg
          - ledbus,model

required:
  - compatible
  - label
  - models

additionalProperties:
  type: object

examples:
  - |
    uart-bench {
        compatible = "ledbus,sim-uart";
        label = "bench";
        ledbus,echo;

        models {
            #address-cells = <1>;
            #size-cells = <0>;

            model@0 {
                reg = <0>;
                ledbus,model = "sa33756";
            };
        };
    };
...
