// SPDX-License-Identifier: GPL-2.0
/* Model of the indie iND83080: the ADC and over-temperature detection (5.8, 6.5) */

#include "chip.h"

#define ADC_RESULTS		10
#define ADC_CODES		2048
#define AUTO_TRIGGER_NS		(128 * NSEC_PER_MSEC)
#define CONVERSION_CLOCKS	12
#define GAIN_DIVISOR		32

#define VBG_UV			1212500
#define VDD1P5_UV		1500000
#define TS_OFFSET_UV		108675
#define TS_UV_PER_DEGREE	400
/* The datasheet gives only TSP - TSN; this is a diode's drop. */
#define TSN_UV			600000

#define OT_HIGHEST		160
#define OT_STEP			10

enum adc_input {
	REF_GND,
	PAD_ADC1,
	PAD_ADC2,
	ADC_TSP,
	ADC_TSN,
	ADDR0,
	ADC_REFP,
	VDD_V1P5,
};

static unsigned int sequence_length(const struct ind83080 *ind)
{
	return FIELD_GET(CHAN_SEQ_NUM, ind->reg[SAR_CHAN_CONF]) + 1;
}

static enum adc_input sequence_input(const struct ind83080 *ind, unsigned int slot)
{
	return FIELD_GET(CH1_SEL, ind->reg[SAR_CHAN_CONF] >> (4 * slot));
}

static unsigned int results_of(enum adc_input input)
{
	return input == ADC_TSP || input == ADC_TSN ? IND_BLOCKS : 1;
}

static unsigned int sequence_results(const struct ind83080 *ind)
{
	unsigned int slot, results = 0;

	for (slot = 0; slot < sequence_length(ind); slot++)
		results += results_of(sequence_input(ind, slot));

	return results;
}

static u32 sequence_ns(const struct ind83080 *ind)
{
	static const u16 clock_ns[] = { 1000, 500, 300, 1000 };
	u32 ctrl = ind->reg[SAR_CTRL], cfg = ind->reg[SAR_CFG];
	u32 clocks = sequence_results(ind) * (FIELD_GET(SAMPCYC, cfg) + 1 + CONVERSION_CLOCKS);

	if (ctrl & EN_AVER)
		clocks *= 4 << FIELD_GET(AVER_SEL, ctrl);

	return (FIELD_GET(TRIG_DLY, cfg) + 1 + clocks) * clock_ns[FIELD_GET(SEL_SAR_CLK, ctrl)];
}

static u64 pad_uv(const struct ind83080 *ind, unsigned int pad)
{
	if (ind->board.divider_ppm[pad])
		return div_u64((u64)ind->board.vdd_mv * ind->board.divider_ppm[pad], 1000);

	return ind->chip->env.adc_mv[pad] * 1000ULL;
}

static u16 convert(const struct ind83080 *ind, enum adc_input input, unsigned int block)
{
	static const u8 gains[] = { 14, 22, 31, 31 };
	const u32 vdd_uv = ind->board.vdd_mv * 1000;
	const u32 references_uv[] = { VBG_UV, 2 * VBG_UV, vdd_uv, vdd_uv };
	u32 reference_uv = references_uv[FIELD_GET(ADC_VREF_SEL, ind->reg[SAR_CFG])];
	u32 gain = gains[FIELD_GET(SAR_INPUT_GAIN, ind->reg[SAR_CFG])];
	s64 uv = 0;

	switch (input) {
	case REF_GND:
		break;
	case PAD_ADC1:
	case PAD_ADC2:
		uv = pad_uv(ind, input - PAD_ADC1);
		break;
	case ADC_TSP:
		uv = TS_OFFSET_UV + (s64)ind->board.temp[block] * TS_UV_PER_DEGREE;
		fallthrough;
	case ADC_TSN:
		uv = ind->reg[SYS_CFG] & EN_TS_CFG ? uv + TSN_UV : 0;
		if (ind_plays(ind, IND_ALT_ADC_GAIN))
			gain = GAIN_DIVISOR;
		break;
	case ADDR0:
		uv = ind->board.addr0_mv * ind->board.vdd_mv / IND_VDD5P0_MV * 1000LL;
		reference_uv = vdd_uv;
		gain = 31;
		break;
	case ADC_REFP:
		uv = reference_uv;
		break;
	case VDD_V1P5:
		uv = VDD1P5_UV;
		break;
	}

	uv = clamp_t(s64, uv, 0, vdd_uv);
	return min_t(u64, DIV_ROUND_CLOSEST_ULL(uv * gain * ADC_CODES, reference_uv * GAIN_DIVISOR),
		     ADC_CODES - 1);
}

static void store_result(struct ind83080 *ind, unsigned int index, u16 code)
{
	u32 *reg = &ind->reg[ADC_DATA0 + index / 2];

	if (index % 2)
		*reg = (*reg & VALUE_EVEN) | FIELD_PREP(VALUE_ODD, code);
	else
		*reg = (*reg & VALUE_ODD) | FIELD_PREP(VALUE_EVEN, code);
}

static void compare_temperatures(struct ind83080 *ind)
{
	int limit = OT_HIGHEST - OT_STEP * FIELD_GET(TS_CFG, ind->mtp.config[MTP_SSC_TS]);
	unsigned int block;

	for (block = 0; block < IND_BLOCKS; block++)
		if (ind->board.temp[block] > limit)
			ind->reg[SAR_INT] |= STS_OT0 >> block;
}

/* Whether @slot and the next sample TSP and TSN, and give their results block by block */
static bool starts_pairs(const struct ind83080 *ind, unsigned int slot)
{
	return ind_plays(ind, IND_ALT_ADC_PAIRS) && slot + 1 < sequence_length(ind) &&
	       results_of(sequence_input(ind, slot)) == IND_BLOCKS &&
	       results_of(sequence_input(ind, slot + 1)) == IND_BLOCKS;
}

static void sequence_done(struct sim_chip *chip, struct sim_timer *timer)
{
	struct ind83080 *ind = chip->priv;
	bool front_end = ind->reg[SAR_CTRL] & SAR_AFE_EN;
	unsigned int slot, slots, i, index = 0, sampled = 0;
	enum adc_input input;

	if (!front_end)
		sim_line_violation(chip, "the ADC converts without SAR_AFE_EN");
	if (sequence_results(ind) > ADC_RESULTS)
		sim_violation(chip, "the ADC's sequence has more results than ADC_DATA holds");

	for (slot = 0; slot < sequence_length(ind); slot += slots) {
		slots = starts_pairs(ind, slot) ? 2 : 1;
		for (i = 0; i < slots * results_of(sequence_input(ind, slot)); i++, index++) {
			input = sequence_input(ind, slot + i % slots);
			sampled |= BIT(input);
			if (index < ADC_RESULTS)
				store_result(ind, index,
					     front_end ? convert(ind, input, i / slots) : 0);
		}
	}

	if (front_end && (ind->reg[SYS_CFG] & EN_TS_CFG) &&
	    (sampled & BIT(ADC_TSP)) && (sampled & BIT(ADC_TSN)))
		compare_temperatures(ind);
	ind->reg[SAR_INT] |= STS_SAR_DONE;
}

/*
 * Has the next sequence of a repeating ADC take up whatever has changed. The
 * others would give the same result again, so they are not played.
 */
void sim_ind83080_adc_refresh(struct ind83080 *ind)
{
	struct ind_adc *adc = &ind->adc;
	u32 elapsed_ns;

	if (!adc->repeat_ns || sim_timer_pending(&adc->done))
		return;

	div_u64_rem(sim_now(ind->chip) - adc->origin - adc->length_ns, adc->repeat_ns,
		    &elapsed_ns);
	sim_timer_start(&adc->done, adc->repeat_ns - elapsed_ns);
}

bool sim_ind83080_adc_busy(const struct ind83080 *ind)
{
	const struct ind_adc *adc = &ind->adc;
	u64 now = sim_now(ind->chip);
	u32 elapsed_ns;

	if (now < adc->origin)
		return false;
	if (!adc->repeat_ns)
		return sim_timer_pending(&adc->done);

	div_u64_rem(now - adc->origin, adc->repeat_ns, &elapsed_ns);
	return elapsed_ns < adc->length_ns;
}

static void start(struct ind83080 *ind, u32 delay_ns)
{
	struct ind_adc *adc = &ind->adc;

	adc->origin = sim_now(ind->chip) + delay_ns;
	adc->length_ns = sequence_ns(ind);
	if (ind->reg[SAR_CTRL] & AUTO_TRG_EN)
		adc->repeat_ns = AUTO_TRIGGER_NS;
	else if ((ind->reg[SAR_CTRL] & SAR_CONT) && !ind_plays(ind, IND_ALT_CONTINUOUS_ADC))
		adc->repeat_ns = adc->length_ns;
	else
		adc->repeat_ns = 0;

	sim_timer_start(&adc->done, delay_ns + adc->length_ns);
}

static void stop(struct ind83080 *ind)
{
	sim_timer_stop(&ind->adc.done);
	ind->adc.repeat_ns = 0;
}

void sim_ind83080_adc_ctrl_written(struct ind83080 *ind, u32 ones, u32 changed)
{
	u32 ctrl = ind->reg[SAR_CTRL];
	bool restart = (ones & DIG_RESET) || (changed & (SAR_ENA_REQ | AUTO_TRG_EN | SAR_CONT));

	if (restart)
		stop(ind);
	if (ones & DIG_RESET) {
		sim_ind83080_defaults(ind, ADC_DATA0, ADC_DATA4);
		ind->reg[SAR_INT] &= ~(STS_OT | STS_SAR_DONE);
	}

	if (!(ctrl & SAR_ENA_REQ)) {
		if (ones & SAR_CONVERT)
			sim_line_violation(ind->chip, "CONVERT is set without SAR_ENA_REQ");
	} else if (ones & SAR_CONVERT) {
		start(ind, 0);
	} else if (restart && (ctrl & AUTO_TRG_EN)) {
		start(ind, AUTO_TRIGGER_NS);
	} else {
		sim_ind83080_adc_refresh(ind);
	}
}

void sim_ind83080_adc_int_written(struct ind83080 *ind, u32 ones)
{
	if (ones & INT_OT_CLR)
		ind->reg[SAR_INT] &= ~STS_OT;
	if (ones & INT_SAR_DONE_CLR)
		ind->reg[SAR_INT] &= ~STS_SAR_DONE;

	sim_ind83080_adc_refresh(ind);
}

void sim_ind83080_adc_reset(struct ind83080 *ind)
{
	stop(ind);
	sim_ind83080_defaults(ind, SAR_CTRL, SAR_INT);
}

void sim_ind83080_adc_init(struct ind83080 *ind)
{
	sim_timer_init(ind->chip, &ind->adc.done, sequence_done);
}
