// SPDX-License-Identifier: GPL-2.0
/*
 * The iND83080's ADC: two inputs and four die temperatures.
 *
 * The chip detects overheating only while it converts the temperatures, so the
 * ADC runs continuously. All inputs share one gain and reference, and a degree is
 * only 400 uV, so each reading uses the finest range that holds its value.
 */
#include "chips/ind83080/ind83080.h"
#include "compat/unaligned.h"

/* Where each result is, given ind83080_adc_sequence */
#define IND83080_RESULT_INPUT(n)	(n)
#define IND83080_RESULT_TSP(block)	(2 + (block))
#define IND83080_RESULT_TSN(block)	(6 + (block))

/* 40 samples of 20 clocks at 2 MHz and the trigger delay take 411 us. */
#define IND83080_SEQUENCE_NS	(500 * NSEC_PER_USEC)
/* After this time the results are new: the rest of one sequence, and a whole one */
#define IND83080_FRESH_NS	(2 * IND83080_SEQUENCE_NS)

/* The ten results and SAR_INT, in the next length that a packet can have */
#define IND83080_RESULTS_LEN	25

/* The power-on values */
const struct ind83080_field ind83080_adc_timing = {
	.address = IND83080_SAR_CFG,
	.mask = IND83080_TRIG_DLY | IND83080_SAMPCYC | IND83080_SEL_OT_DBNC_THRES,
	.value = 0x157c00,
};

/* PAD_ADC1, PAD_ADC2, ADC_TSP and ADC_TSN, as at power-on */
const struct ind83080_field ind83080_adc_sequence = {
	.address = IND83080_SAR_CHAN_CONF,
	.mask = IND83080_CH_SEL(4) | IND83080_CH_SEL(3) | IND83080_CH_SEL(2) | IND83080_CH_SEL(1) |
		IND83080_CHAN_SEQ_NUM,
	.value = 0x43213,
};

#define IND83080_SAR_CLK_2MHZ	BIT(10)
#define IND83080_SAR_RUN	(IND83080_EN_AVER | IND83080_SAR_CLK_2MHZ | IND83080_CONT | \
				 IND83080_SAR_AFE_EN | IND83080_SAR_ENA_REQ)

/* Continuous, and each result the mean of four samples */
const struct ind83080_field ind83080_adc_control = {
	.address = IND83080_SAR_CTRL,
	.mask = IND83080_SAR_RUN | IND83080_AVER_SEL | IND83080_SEL_SAR_CLK | IND83080_AUTO_TRG_EN,
	.value = IND83080_SAR_RUN,
};

#define IND83080_RANGE(gain, reference)	((gain) << 2 | (reference))

/* SAR_INPUT_GAIN and ADC_VREF_SEL, for up to 1.25, 2.5 and 5.5 V */
static const u8 ind83080_ranges[] = {
	IND83080_RANGE(2, 0), IND83080_RANGE(2, 1), IND83080_RANGE(0, 1)
};

#define IND83080_TEMPERATURE(block) {							\
	.label = "block " #block, .type = hwmon_temp, .id = (block),			\
	.attrs = HWMON_T_INPUT | HWMON_T_MAX | HWMON_T_MAX_ALARM }

const struct ledbus_sensor ind83080_sensors[] = {
	IND83080_TEMPERATURE(0), IND83080_TEMPERATURE(1),
	IND83080_TEMPERATURE(2), IND83080_TEMPERATURE(3),
	{ .label = "ADC1", .type = hwmon_in, .attrs = HWMON_I_INPUT, .id = 0 },
	{ .label = "ADC2", .type = hwmon_in, .attrs = HWMON_I_INPUT, .id = 1 },
	{ }
};

static int ind83080_adc_convert(struct ledbus_chip *chip)
{
	return ind83080_put(chip, IND83080_SAR_CTRL, IND83080_CONVERT,
			    IND83080_SAR_RUN | IND83080_CONVERT);
}

static int ind83080_adc_clear(struct ledbus_chip *chip, u32 flag)
{
	return ind83080_put(chip, IND83080_SAR_INT, flag, flag);
}

/* Restarts the ADC if it has not finished a sequence since the last call. */
int ind83080_adc_keep_running(struct ledbus_chip *chip)
{
	u32 done;
	int error;

	error = ind83080_get(chip, IND83080_SAR_INT, IND83080_STS_SAR_DONE, &done);
	if (error)
		return error;
	if (done && ledbus_chip_running(chip))
		return ind83080_adc_clear(chip, IND83080_INT_SAR_DONE_CLR);
	return ind83080_adc_convert(chip);
}

/* Returns whether a block is too hot, or an error. Clears the flags, which latch. */
int ind83080_adc_overheated(struct ledbus_chip *chip, u32 status)
{
	struct ind83080 *ind = chip->priv;
	int error;

	if (!(status & IND83080_OT))
		return ktime_get() < ind->hot_until;

	error = ind83080_adc_clear(chip, IND83080_INT_OT_CLR);
	ind->hot_until = ledbus_uart_idle_at(chip->bus) + 4 * IND83080_FRESH_NS;
	return error ? error : 1;
}

/* Reads results that were all converted in @range, after this call began. */
static int ind83080_adc_sample(struct ledbus_chip *chip, u8 range, u8 *results)
{
	const struct ind83080_field field = {
		IND83080_SAR_CFG, IND83080_SAR_INPUT_GAIN | IND83080_ADC_VREF_SEL, range
	};
	const u8 *sar_int = results + IND83080_SAR_INT - IND83080_ADC_DATA(0);
	unsigned int tries;
	int error = 0;

	for (tries = 0; !error && tries < IND83080_TRIES; tries++) {
		error = ind83080_ensure(chip, field);
		if (!error)
			error = tries ? ind83080_adc_convert(chip) :
					ind83080_adc_clear(chip, IND83080_INT_SAR_DONE_CLR);
		if (error)
			return error;

		ledbus_uart_pause(chip->bus, IND83080_FRESH_NS);
		error = ind83080_read(chip, IND83080_ADC_DATA(0), results, IND83080_RESULTS_LEN);
		if (error || get_unaligned_le32(sar_int) & IND83080_STS_SAR_DONE)
			return error;

		/* A reset that no poll has seen yet may have disabled the ADC. */
		error = ind83080_ensure(chip, ind83080_adc_control);
	}
	return error ? error : -EIO;
}

static u16 ind83080_adc_result(const u8 *results, unsigned int index)
{
	return get_unaligned_le16(results + 2 * index) & IND83080_DATA;
}

static int ind83080_measure(struct ledbus_chip *chip, const struct ledbus_sensor *sensor,
			    long *value)
{
	bool temperature = sensor->type == hwmon_temp;
	unsigned int highest = temperature ? IND83080_RESULT_TSP(sensor->id) :
					     IND83080_RESULT_INPUT(sensor->id);
	u8 results[IND83080_RESULTS_LEN];
	unsigned int i = 0;
	s32 microvolts;
	u16 data;
	u8 range;
	int error;

	do {
		range = ind83080_ranges[i++];
		error = ind83080_adc_sample(chip, range, results);
		if (error)
			return error;
		data = ind83080_adc_result(results, highest);
	} while (data == IND83080_ADC_FULL && i < ARRAY_SIZE(ind83080_ranges));

	microvolts = ind83080_adc_microvolts(data, range);
	if (temperature) {
		data = ind83080_adc_result(results, IND83080_RESULT_TSN(sensor->id));
		*value = ind83080_millicelsius(microvolts - ind83080_adc_microvolts(data, range));
	} else {
		*value = DIV_ROUND_CLOSEST(microvolts, 1000);
	}
	return 0;
}

int ind83080_read_sensor(struct ledbus_chip *chip, const struct ledbus_sensor *sensor, u32 attr,
			 long *value)
{
	const struct ind83080 *ind = chip->priv;
	u32 alarm;
	int error;

	if (sensor->type != hwmon_temp || attr == hwmon_temp_input)
		return ind83080_measure(chip, sensor, value);

	if (attr == hwmon_temp_max) {
		*value = ind->memory.overheat_celsius * 1000L;
		return ind->memory.known ? 0 : -ENODATA;
	}

	/* A poll may just have cleared the flag. */
	ledbus_uart_pause(chip->bus, IND83080_FRESH_NS);
	error = ind83080_get(chip, IND83080_SAR_INT, IND83080_STS_OT(sensor->id), &alarm);
	*value = !!alarm;
	return error;
}
