/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The interface between the bench and the model of a chip.
 *
 * Time. A wire keeps its own time, by arithmetic, and runs behind the clock
 * for as long as nobody can tell. When it catches up it plays characters,
 * frames and timers in order, each at its exact time. So a model never asks
 * the kernel for the time, and has no kernel timer: it uses sim_now() and
 * struct sim_timer. Times are nanoseconds on CLOCK_MONOTONIC.
 *
 * Context. Every operation but init() runs under the wire's spinlock with
 * interrupts off, and the functions below may be called from operations only.
 * A model needs no lock, and must not sleep or allocate.
 *
 * Names. All models are linked into one module, and may be built into one
 * kernel with the drivers: start what is not static with sim_CHIP_.
 */
#ifndef LEDBUS_SIM_MODEL_H
#define LEDBUS_SIM_MODEL_H

#include <linux/bits.h>
#include <linux/compiler.h>
#include <linux/list.h>
#include <linux/seq_file.h>
#include <linux/time64.h>
#include <linux/types.h>

#define SIM_MAX_CHANNELS	32
#define SIM_MAX_ADCS		8
#define SIM_MAX_PINS		8
#define SIM_MAX_READINGS	32
#define SIM_UART_MAX_SKIP	64
#define SIM_UART_MAX_REPLY	264
#define SIM_CAN_MAX_LEN		64

struct sim_chip;

enum sim_bus {
	SIM_BUS_UART,
	SIM_BUS_CAN,
	SIM_BUS_I2C,
};

enum sim_parity {
	SIM_PARITY_NONE,
	SIM_PARITY_EVEN,
	SIM_PARITY_ODD,
};

/**
 * struct sim_uart_format - how a UART sends or listens
 * @baud: bits a second
 * @data_bits: 5 to 8
 * @parity: an enum sim_parity
 * @stop_bits: 1 or 2
 */
struct sim_uart_format {
	u32 baud;
	u8 data_bits;
	u8 parity;
	u8 stop_bits;
};

/**
 * struct sim_uart_char - a character or a break, as it was sent
 * @start: when the line fell
 * @end: when the last stop bit ended, or the line rose after a break
 * @idle: the pause since the end of the character before, skipped or not
 * @format: the sender's format; sim_uart_sample() reads it with another
 * @data: the data bits, or 0 for a break
 * @is_break: the line was low from @start to @end
 * @damaged: the bench changed or made up this character, or lost the last one
 * @bad_parity: the damage left the parity bit wrong; sim_uart_sample() tells
 * @from_chip: another chip sent it; only heard where all share one line
 * @skipped: how many characters sim_uart_skip() held back before this one
 * @skipped_data: their data, oldest first
 */
struct sim_uart_char {
	u64 start;
	u64 end;
	u64 idle;
	struct sim_uart_format format;
	u8 data;
	bool is_break;
	bool damaged;
	bool bad_parity;
	bool from_chip;
	unsigned int skipped;
	const u8 *skipped_data;
};

/* What sim_uart_sample() can find wrong */
#define SIM_UART_FRAMING	BIT(0)
#define SIM_UART_PARITY		BIT(1)
#define SIM_UART_BREAK		BIT(2)

/**
 * struct sim_can_frame - a CAN data frame
 * @start: the start of its first bit; set by the bench
 * @end: the end of its end-of-frame field; set by the bench
 * @bitrate: the sender's nominal rate, in bits a second
 * @id: the identifier, without flags
 * @extended: @id has 29 bits
 * @fd: FD format
 * @brs: the data phase switches the bit rate
 * @error_passive: the sender is error-passive, which an FD frame shows in its ESI bit
 * @from_chip: another chip sent it; set by the bench
 * @len: a length that the format allows
 * @data: the payload
 *
 * A frame that noise or a collision damaged fails its CRC and reaches nobody.
 */
struct sim_can_frame {
	u64 start;
	u64 end;
	u32 bitrate;
	u32 id;
	bool extended;
	bool fd;
	bool brs;
	bool error_passive;
	bool from_chip;
	u8 len;
	u8 data[SIM_CAN_MAX_LEN];
};

enum sim_led {
	SIM_LED_GOOD,
	SIM_LED_OPEN,
	SIM_LED_SHORT,
	SIM_LED_GROUND,
};

/* The common words of the inject file. Power is the bench's own business. */
enum sim_stress {
	SIM_STRESS_OPEN,
	SIM_STRESS_SHORT,
	SIM_STRESS_GROUND,
	SIM_STRESS_HEAL,
	SIM_STRESS_TEMP,
	SIM_STRESS_SUPPLY,
	SIM_STRESS_ADC,
};

/**
 * struct sim_env - the world around a chip, which outlasts its power
 * @led: an enum sim_led for each channel. While the current source is off no LED
 *	 has a voltage across it, so all of them look shorted.
 * @temp: the die's temperature in degrees Celsius; 25 at first
 * @supply_mv: the supply while the power is on
 * @adc_mv: the voltage at each analogue input; 0 unless init() sets it
 * @separate_current: the LEDs' current source does not go off with the chip's supply
 */
struct sim_env {
	u8 led[SIM_MAX_CHANNELS];
	int temp;
	unsigned int supply_mv;
	unsigned int adc_mv[SIM_MAX_ADCS];
	bool separate_current;
};

/**
 * struct sim_reading - another way to read the datasheet, which a model can play
 * @name: the name of the manual's assumption that it denies. Where there are
 *	  several ways to deny one, a hyphen and a word follow.
 * @max: the highest value of a number, or 0 for one that is only on or off
 * @usual: the value of a number unless another is chosen
 * @others: the values of a number that tests try; 0 ends the list
 */
struct sim_reading {
	const char *name;
	u32 max;
	u32 usual;
	u32 others[3];
};

/**
 * struct sim_pin - a pin that is wired to the bench's GPIO chip
 * @name: lower case; the line is named <wire>.<address>.<name>. Call the
 *	  open-drain fault or interrupt output "fault": those of a wire are also
 *	  joined in the line <wire>.fault. The bench adds "power" itself.
 * @output: the chip drives it
 * @idle_high: its level while nothing drives it
 */
struct sim_pin {
	const char *name;
	bool output;
	bool idle_high;
};

/**
 * struct sim_timer - a deadline in the wire's time
 * @node: private to the bench
 * @chip: private to the bench
 * @expires: when it is due; read-only
 * @fn: called with sim_now() equal to @expires; may start the timer again
 *
 * Timers cost no interrupt, and moving one later costs next to nothing, so a
 * watchdog may be started again with every packet. Loss of power stops them.
 */
struct sim_timer {
	struct list_head node;
	struct sim_chip *chip;
	u64 expires;
	void (*fn)(struct sim_chip *chip, struct sim_timer *timer);
};

/**
 * struct sim_model_ops - what a model does
 * @init: once, in process context, with @priv zeroed and @nvm erased to 0.
 *	  Reads options, calls sim_timer_init() and fills in the memory as it
 *	  leaves the factory; the board's presets are applied afterwards. Returns
 *	  0, or -EINVAL for an address or option that the chip cannot have.
 * @new_unit: optional. Another unit replaces the chip, whose power is off. With
 *	      @nvm erased to 0, fills that in again and forgets the old unit's defects.
 * @readings_changed: optional. @reading has changed since init(), with or without power.
 * @power_on: power came: take the power-on state. @priv is as it was left.
 * @power_off: optional. The bench has stopped the timers and replies, set
 *	       outputs and currents, and let go of the output pins. Until
 *	       @power_on it reports no traffic, pins or surroundings.
 * @uart_rx: a character has ended
 * @can_rx: a frame has ended. Returns whether the chip acknowledged it. One
 *	    that nobody acknowledges is sent again by the host's controller.
 * @i2c_start: a start or repeated start with the chip's address. Returns ACK.
 * @i2c_write: the host sent a byte. Returns ACK.
 * @i2c_read: the host reads a byte, and will not acknowledge it if @last
 * @i2c_stop: optional. The message is over: by a stop, or if @repeated by the
 *	      repeated start of the next message, whoever that is for.
 * @pin_changed: optional. Input @pin, an index into the pins, is now @level.
 * @env_changed: optional. A common inject word has changed @env; @index is the
 *		 channel or the analogue input, where there is one.
 * @inject: optional. A line whose first word is not a common one. Returns 0,
 *	    -EINVAL for an unknown word or bad value, or -EOPNOTSUPP.
 * @show_registers: calls sim_show_register() for each; has no side effect
 * @show_state: prints "key value" lines, "mode run|limp-home|standby|off"
 *		first. The bench adds "model" and "power".
 */
struct sim_model_ops {
	int (*init)(struct sim_chip *chip);
	void (*new_unit)(struct sim_chip *chip);
	void (*readings_changed)(struct sim_chip *chip);
	void (*power_on)(struct sim_chip *chip);
	void (*power_off)(struct sim_chip *chip);

	void (*uart_rx)(struct sim_chip *chip, const struct sim_uart_char *c);

	bool (*can_rx)(struct sim_chip *chip, const struct sim_can_frame *frame);

	bool (*i2c_start)(struct sim_chip *chip, bool read);
	bool (*i2c_write)(struct sim_chip *chip, u8 byte);
	u8 (*i2c_read)(struct sim_chip *chip, bool last);
	void (*i2c_stop)(struct sim_chip *chip, bool repeated);

	void (*pin_changed)(struct sim_chip *chip, unsigned int pin, bool level);
	void (*env_changed)(struct sim_chip *chip, enum sim_stress what, unsigned int index);
	int (*inject)(struct sim_chip *chip, int argc, char **argv);

	void (*show_registers)(struct sim_chip *chip, struct seq_file *s);
	void (*show_state)(struct sim_chip *chip, struct seq_file *s);
};

/**
 * struct sim_model - one kind of chip; each variant has its own
 * @name: what a board calls it, such as "max25608b"
 * @bus: its kind of wire
 * @shared_line: UART only: it is half duplex, so its wire always echoes
 * @channels: how many LED pins it has
 * @open_level: for a chip whose switches bypass LEDs on a current source, the
 *		level that an open switch shows; else 0
 * @has_currents: it sets its LEDs' currents, and gets the currents files
 * @stresses: BIT() of each enum sim_stress that it can suffer; the others
 *	      give EOPNOTSUPP. Healing is implied.
 * @adcs: how many analogue inputs "adc N" reaches
 * @supply_mv: its usual supply
 * @pins: its GPIO pins
 * @num_pins: how many; at most SIM_MAX_PINS
 * @readings: the other readings of the datasheet that it can play
 * @num_readings: how many; at most SIM_MAX_READINGS
 * @nvm_size: bytes of non-volatile memory, or 0
 * @priv_size: bytes of the model's own state for each chip
 * @variant: for the model's own use
 * @ops: its operations
 */
struct sim_model {
	const char *name;
	enum sim_bus bus;
	bool shared_line;
	unsigned int channels;
	u16 open_level;
	bool has_currents;
	unsigned int stresses;
	unsigned int adcs;
	unsigned int supply_mv;
	const struct sim_pin *pins;
	unsigned int num_pins;
	const struct sim_reading *readings;
	unsigned int num_readings;
	size_t nvm_size;
	size_t priv_size;
	const void *variant;
	const struct sim_model_ops *ops;
};

/**
 * SIM_MODELS() - announce the models of one folder
 * @folder: the folder's name under models/
 * @...: a pointer to the struct sim_model of each variant
 *
 * Use it once in each folder. Kbuild finds the folders, so there is no list.
 */
#define SIM_MODELS(folder, ...)							\
	extern const struct sim_model *const sim_models_##folder[];		\
	const struct sim_model *const sim_models_##folder[] = { __VA_ARGS__, NULL }

/**
 * struct sim_chip - one chip on a wire
 * @model: its kind
 * @address: its address on the board
 * @powered: it has power
 * @reading: the value of each of its model's readings
 * @holds_tx: set by a UART model whose TX pin drives the line high between its
 *	      replies. No other chip's reply gets through.
 * @env: its surroundings; only init() may write them
 * @nvm: its non-volatile memory, which the nvm file also reads and writes
 * @priv: the model's own state
 * @clock: private to the bench
 */
struct sim_chip {
	const struct sim_model *model;
	unsigned int address;
	bool powered;
	u32 reading[SIM_MAX_READINGS];
	bool holds_tx;
	struct sim_env env;
	u8 *nvm;
	void *priv;
	const u64 *clock;
};

/**
 * sim_now() - the time of the event that is being played
 * @chip: the chip
 *
 * Return: nanoseconds; for a character, frame or I2C byte, its end.
 */
static inline u64 sim_now(const struct sim_chip *chip)
{
	return *chip->clock;
}

/**
 * sim_usual_readings() - get the values with which a model plays no other reading
 * @model: the model
 * @values: returns one for each of its readings
 */
static inline void sim_usual_readings(const struct sim_model *model, u32 *values)
{
	unsigned int i;

	for (i = 0; i < model->num_readings; i++)
		values[i] = model->readings[i].usual;
}

/**
 * sim_unpowered_level() - what the LEDs show while the chip's supply is off or too low
 * @chip: the chip
 *
 * Return: full brightness if its open switches leave a separate current source
 * to light them, or else 0.
 */
static inline u16 sim_unpowered_level(const struct sim_chip *chip)
{
	return chip->env.separate_current ? chip->model->open_level : 0;
}

/**
 * sim_option() - read a number from the chip's description; init() only
 * @chip: the chip
 * @name: "ledbus,NAME = <N>" in a devicetree, "NAME=N" in configfs
 * @fallback: the value if the board gives none
 *
 * Return: the value.
 */
u32 sim_option(struct sim_chip *chip, const char *name, u32 fallback);

/**
 * sim_timer_init() - prepare a timer, which must not be running
 * @chip: its chip
 * @timer: the timer, usually in the chip's @priv
 * @fn: what to call when it is due
 */
void sim_timer_init(struct sim_chip *chip, struct sim_timer *timer,
		    void (*fn)(struct sim_chip *chip, struct sim_timer *timer));

/**
 * sim_timer_start() - start a timer, or move it if it is running
 * @timer: the timer
 * @delay_ns: from sim_now()
 */
void sim_timer_start(struct sim_timer *timer, u64 delay_ns);

/**
 * sim_timer_stop() - stop a timer, running or not
 * @timer: the timer
 */
void sim_timer_stop(struct sim_timer *timer);

/**
 * sim_timer_pending() - whether a timer is running
 * @timer: the timer
 *
 * Return: true from its start until it is stopped or its function is called.
 */
static inline bool sim_timer_pending(const struct sim_timer *timer)
{
	return !list_empty(&timer->node);
}

/**
 * sim_set_output() - set what an LED pin shows from sim_now() on
 * @chip: the chip
 * @channel: the pin
 * @level: in the units of brightness, given that the current source is on
 *
 * All changes at one instant make one line of history, and no change makes none.
 */
void sim_set_output(struct sim_chip *chip, unsigned int channel, u16 level);

/**
 * sim_set_current() - set the current that an LED pin carries while it is on
 * @chip: the chip
 * @channel: the pin
 * @microamp: the current
 */
void sim_set_current(struct sim_chip *chip, unsigned int channel, u32 microamp);

/**
 * sim_pin_get() - read a pin
 * @chip: the chip
 * @pin: an index into the model's pins
 *
 * Return: its electrical level.
 */
bool sim_pin_get(const struct sim_chip *chip, unsigned int pin);

/**
 * sim_pin_set() - drive an output pin
 * @chip: the chip
 * @pin: an index into the model's pins
 * @level: its electrical level
 */
void sim_pin_set(struct sim_chip *chip, unsigned int pin, bool level);

/**
 * sim_violation() - record a breach of the datasheet by the host
 * @chip: the chip that saw it; the bench adds the time and the address
 * @fmt: one line, without its newline
 */
__printf(2, 3) void sim_violation(struct sim_chip *chip, const char *fmt, ...);

/**
 * sim_line_violation() - record a breach that the bench may have caused
 * @chip: the chip that saw it
 * @fmt: one line, without its newline
 *
 * For bad checksums, framing, pauses, lengths and whatever else follows from a
 * receiver that is out of step. Dropped if sim_disturbed() within 100 ms.
 */
__printf(2, 3) void sim_line_violation(struct sim_chip *chip, const char *fmt, ...);

/**
 * sim_disturbed() - whether the bench has interfered lately
 * @chip: the chip
 * @within_ns: how far to look back from sim_now()
 *
 * Return: true if in that time noise or an injected fault damaged, lost, added
 * or delayed anything on the wire, or this chip's power was cut or restored.
 */
bool sim_disturbed(const struct sim_chip *chip, u64 within_ns);

/**
 * sim_cut_short() - whether the bench may be why a packet never ended
 * @chip: the chip
 * @next: the character that shows the pause, which may come much later
 *
 * Return: true if the bench interfered during that pause, or the packet before it.
 */
static inline bool sim_cut_short(const struct sim_chip *chip, const struct sim_uart_char *next)
{
	return sim_disturbed(chip, next->idle + 10 * NSEC_PER_MSEC);
}

/**
 * sim_show_register() - print one line of the registers file
 * @s: the file
 * @address: the register
 * @value: what it holds
 */
void sim_show_register(struct seq_file *s, unsigned int address, u32 value);

/**
 * sim_uart_sample() - receive a character as a UART with a fixed format does
 * @c: the character
 * @format: the receiver's format
 * @data: returns what the receiver reads, which is rubbish at the wrong rate
 *
 * Samples the middle of each bit, so rates within a few percent agree. Like
 * real receivers it looks at one stop bit: a model that needs two checks
 * @c->format and @c->idle.
 *
 * Return: 0, or SIM_UART_FRAMING, SIM_UART_PARITY and SIM_UART_BREAK bits.
 */
unsigned int sim_uart_sample(const struct sim_uart_char *c,
			     const struct sim_uart_format *format, u8 *data);

/**
 * sim_uart_skip() - take the body of a packet in one piece; uart_rx() only
 * @chip: the chip
 * @count: how many characters to hold back; at most SIM_UART_MAX_SKIP
 *
 * Calling every chip for every character is most of the bench's cost. Once a
 * model knows that N more characters complete the packet, it should skip N - 1.
 * They come as @skipped_data with the next character that is delivered. Only
 * characters that follow with no pause, undamaged, from the same sender and in
 * the same format are held back: any other is delivered, and ends the skip.
 */
void sim_uart_skip(struct sim_chip *chip, unsigned int count);

/**
 * sim_uart_reply() - send characters, back to back
 * @chip: the chip
 * @delay_ns: from sim_now() to the first start bit. If the chip is still
 *	      sending by then, they follow what it sends.
 * @format: the chip's own format and rate
 * @data: the characters, which are copied
 * @len: how many; at most SIM_UART_MAX_REPLY
 *
 * The bench finds collisions, damages both sides and records the violation:
 * between two chips always, and with the host where all share one line.
 *
 * Return: when the last stop bit will end.
 */
u64 sim_uart_reply(struct sim_chip *chip, u64 delay_ns, const struct sim_uart_format *format,
		   const u8 *data, unsigned int len);

/**
 * sim_uart_shared() - whether host and chips share one line, and hear each other
 * @chip: a chip on the wire
 *
 * Return: true on a wire that echoes.
 */
bool sim_uart_shared(const struct sim_chip *chip);

/**
 * sim_can_reply() - send a frame without arbitration
 * @chip: the chip
 * @delay_ns: from sim_now() to its first bit
 * @frame: the frame, which is copied
 *
 * If the host starts a frame between now and the end of the reply, or another
 * chip replies too, that is a collision: the bench destroys the reply and
 * records the violation. A reply is never sent again.
 *
 * Return: when the frame will end.
 */
u64 sim_can_reply(struct sim_chip *chip, u64 delay_ns, const struct sim_can_frame *frame);

/**
 * sim_cancel_replies() - drop what the chip has yet to send, as a reset does
 * @chip: the chip
 */
void sim_cancel_replies(struct sim_chip *chip);

#endif /* LEDBUS_SIM_MODEL_H */
