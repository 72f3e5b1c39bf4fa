// SPDX-License-Identifier: GPL-2.0
/*
 * The iND83080's ADC: two inputs and four die temperatures.
 *
 * The chip detects overheating only while it converts the temperatures. AUTO_TRG_EN
 * has it do so every 128 ms; what CONT does is unclear (assumption "continuous-adc").
 * All inputs share one gain and reference, and a degree is only 400 uV, so each
 * reading is a conversion of its own, in the finest range that holds its value.
 */
#include "chips/ind83080/ind83080.h"
#include "compat/unaligned.h"

/* The results of the two inputs come first, given ind83080_adc_sequence. */
#define IND83080_RESULT_TSP		2

/* 40 samples of 20 clocks at 2 MHz and the trigger delay take 411 us. */
#define IND83080_SEQUENCE_NS	(500 * NSEC_PER_USEC)

/* The ten results and SAR_INT, read in two halves: no packet has this length. */
#define IND83080_RESULTS_LEN	24
#define IND83080_RESULTS_HALF	12

/* TSP - TSN is 92 mV at -40 C. Two blocks would have to be 200 degrees apart for this. */
#define IND83080_LEAST_DELTA_UV	80000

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
#define IND83080_SAR_ON		(IND83080_EN_AVER | IND83080_SAR_CLK_2MHZ | \
				 IND83080_SAR_AFE_EN | IND83080_SAR_ENA_REQ)
#define IND83080_SAR_MODE	(IND83080_SAR_ON | IND83080_AVER_SEL | IND83080_SEL_SAR_CLK | \
				 IND83080_AUTO_TRG_EN | IND83080_CONT)

/* Each result is the mean of four samples. */
const struct ind83080_field ind83080_adc_control = {
	.address = IND83080_SAR_CTRL,
	.mask = IND83080_SAR_MODE,
	.value = IND83080_SAR_ON | IND83080_AUTO_TRG_EN,
};

#define IND83080_RANGE(gain, reference)	((gain) << 2 | (reference))

/* SAR_INPUT_GAIN and ADC_VREF_SEL, for up to 1.25, 2.5 and 5.5 V */
static const u8 ind83080_ranges[] = {
	IND83080_RANGE(2, 0), IND83080_RANGE(2, 1), IND83080_RANGE(0, 1)
};

/* VDD5P0 as the reference, for a divider that hangs on it */
#define IND83080_RATIOMETRIC	IND83080_RANGE(2, 2)
/* In a sensor's id, beside the number of its input */
#define IND83080_AS_RATIO	BIT(1)

#define IND83080_INPUT(n) {								\
	.label = "ADC" #n, .type = hwmon_in, .attrs = HWMON_I_INPUT, .id = (n) - 1,	\
	.pin = "adc" #n, .full_scale_mv = 5500 }

#define IND83080_RATIO(n) {								\
	.label = "ADC" #n " ratio", .type = hwmon_in, .attrs = HWMON_I_INPUT,		\
	.id = ((n) - 1) | IND83080_AS_RATIO,						\
	.pin = "adc" #n, .full_scale_mv = 5000, .ratiometric = true }

#define IND83080_TEMPERATURE(block) {							\
	.label = "block " #block, .type = hwmon_temp, .id = (block),			\
	.attrs = HWMON_T_INPUT | HWMON_T_MAX | HWMON_T_MAX_ALARM }

const struct ledbus_sensor ind83080_sensors[] = {
	IND83080_TEMPERATURE(0), IND83080_TEMPERATURE(1),
	IND83080_TEMPERATURE(2), IND83080_TEMPERATURE(3),
	IND83080_INPUT(1), IND83080_INPUT(2),
	IND83080_RATIO(1), IND83080_RATIO(2),
	{ }
};

/* Converts once now, so that a hot chip shows before the first automatic trigger. */
int ind83080_adc_start(struct ledbus_chip *chip)
{
	return ind83080_put(chip, IND83080_SAR_CTRL, IND83080_SAR_MODE,
			    ind83080_adc_control.value | IND83080_CONVERT);
}

/* Converts all inputs once, and then leaves the ADC to its automatic trigger. */
static int ind83080_adc_convert(struct ledbus_chip *chip)
{
	/* CONVERT must not share a packet with a change of mode (datasheet 6.5.1). */
	const struct ind83080_field single = {
		IND83080_SAR_CTRL, IND83080_SAR_MODE, IND83080_SAR_ON
	};
	int error;

	error = ind83080_ensure(chip, single);
	if (!error)
		error = ind83080_put(chip, single.address, single.mask,
				     single.value | IND83080_CONVERT);
	if (error)
		return error;

	ledbus_uart_pause(chip->bus, IND83080_SEQUENCE_NS);
	error = ind83080_put_field(chip, ind83080_adc_control);
	return error ? error : ind83080_ensure(chip, ind83080_adc_control);
}

static int ind83080_adc_clear(struct ledbus_chip *chip, u32 flag)
{
	return ind83080_put(chip, IND83080_SAR_INT, flag, flag);
}

/* OT latches. So clear it and convert again, and return whether it is back, or an error. */
int ind83080_adc_overheated(struct ledbus_chip *chip)
{
	u32 status;
	int error;

	error = ind83080_adc_clear(chip, IND83080_INT_OT_CLR | IND83080_INT_SAR_DONE_CLR);
	if (!error)
		error = ind83080_adc_convert(chip);
	if (!error)
		error = ind83080_get(chip, IND83080_SAR_INT,
				     IND83080_STS_OT_ANY | IND83080_STS_SAR_DONE, &status);
	if (error)
		return error;

	/* Without a conversion, nothing shows that the chip has cooled. */
	return status != IND83080_STS_SAR_DONE;
}

/* Reads results that were all converted in @range, after this call began. */
static int ind83080_adc_sample(struct ledbus_chip *chip, u8 range, u8 *results)
{
	const u8 *sar_int = results + IND83080_SAR_INT - IND83080_ADC_DATA(0);
	struct ind83080_field config = ind83080_adc_timing;
	unsigned int tries;
	int error;

	config.mask |= IND83080_SAR_INPUT_GAIN | IND83080_ADC_VREF_SEL;
	config.value |= range;

	for (tries = 0; tries < IND83080_TRIES; tries++) {
		error = ind83080_ensure(chip, config);
		if (!error)
			error = ind83080_adc_clear(chip, IND83080_INT_SAR_DONE_CLR);
		if (!error)
			error = ind83080_adc_convert(chip);
		if (!error)
			error = ind83080_read(chip, IND83080_ADC_DATA(0) + IND83080_RESULTS_HALF,
					      results + IND83080_RESULTS_HALF,
					      IND83080_RESULTS_HALF);
		if (error)
			return error;

		if (get_unaligned_le32(sar_int) & IND83080_STS_SAR_DONE)
			return ind83080_read(chip, IND83080_ADC_DATA(0), results,
					     IND83080_RESULTS_HALF);
	}
	return -EIO;
}

static u16 ind83080_adc_result(const u8 *results, unsigned int index)
{
	return get_unaligned_le16(results + 2 * index) & IND83080_DATA;
}

static s32 ind83080_adc_delta(const u8 *results, unsigned int tsp, unsigned int tsn, u8 range)
{
	return ind83080_adc_microvolts(ind83080_adc_result(results, tsp), range) -
	       ind83080_adc_microvolts(ind83080_adc_result(results, tsn), range);
}

/*
 * Finds a block's two results. Either all four TSP come before the four TSN, or they
 * come in pairs (assumption "adc"). The gap between the first two tells which.
 */
static void ind83080_adc_locate(const u8 *results, u8 range, unsigned int block,
				unsigned int *tsp, unsigned int *tsn)
{
	bool pairs = ind83080_adc_delta(results, IND83080_RESULT_TSP, IND83080_RESULT_TSP + 1,
					range) > IND83080_LEAST_DELTA_UV;

	*tsp = IND83080_RESULT_TSP + (pairs ? 2 * block : block);
	*tsn = *tsp + (pairs ? 1 : IND83080_BLOCKS);
}

static int ind83080_measure(struct ledbus_chip *chip, const struct ledbus_sensor *sensor,
			    long *value)
{
	bool temperature = sensor->type == hwmon_temp;
	bool ratio = !temperature && sensor->id & IND83080_AS_RATIO;
	unsigned int index = sensor->id & ~IND83080_AS_RATIO, tsn = 0, i = 0;
	u8 results[IND83080_RESULTS_LEN];
	u16 data;
	u8 range;
	int error;

	do {
		range = ratio ? IND83080_RATIOMETRIC : ind83080_ranges[i++];
		error = ind83080_adc_sample(chip, range, results);
		if (error)
			return error;

		if (temperature)
			ind83080_adc_locate(results, range, sensor->id, &index, &tsn);
		data = ind83080_adc_result(results, index);
	} while (data == IND83080_ADC_FULL && !ratio && i < ARRAY_SIZE(ind83080_ranges));

	if (temperature)
		*value = ind83080_millicelsius(ind83080_adc_delta(results, index, tsn, range));
	else
		*value = DIV_ROUND_CLOSEST(ind83080_adc_microvolts(data, range), 1000);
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

	/* The automatic trigger may be 128 ms away. */
	error = ind83080_adc_convert(chip);
	if (error)
		return error;

	error = ind83080_get(chip, IND83080_SAR_INT, IND83080_STS_OT(sensor->id), &alarm);
	*value = !!alarm;
	return error;
}
