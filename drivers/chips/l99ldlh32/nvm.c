// SPDX-License-Identifier: GPL-2.0
/*
 * The part of the FTP that registers mirror. The rest stays unknown: ST publishes
 * the frames that read its rows in AN6328, which this project has not had.
 *
 * The control registers mirror it only until they are written. For those, this
 * shows what the start found after the chip's last reset.
 */
#include <ledbus/nvm.h>

#include "chips/l99ldlh32/l99ldlh32.h"
#include "chips/l99ldlh32/nvm-fields.h"

struct l99ldlh32_mirror {
	const char *field;
	u8 reg;
	u32 mask;
};

#define L99LDLH32_MIRROR(field, reg, mask)	{ field, L99LDLH32_##reg, L99LDLH32_##mask }

static const struct l99ldlh32_mirror l99ldlh32_mirrors[] = {
	{ "din_brightness", L99LDLH32_PWM_DUTY_ALL, U8_MAX },
	L99LDLH32_MIRROR("fault_reaction.0", CONFIG_1, FAULT_REACT_MODE_00),
	L99LDLH32_MIRROR("fault_reaction.1", CONFIG_1, FAULT_REACT_MODE_01),
	L99LDLH32_MIRROR("sync_phase", CONFIG_1, PHASE_DEV),
	L99LDLH32_MIRROR("output_delay", CONFIG_1, OUT_DELAY),
	L99LDLH32_MIRROR("sync_direction", CONFIG_1, SYNC_IO),
	L99LDLH32_MIRROR("pwm_frequency", CONFIG_1, PWM_FREQ_DIN),
	L99LDLH32_MIRROR("short_threshold.0", CONFIG_1, SHT_THR),
	L99LDLH32_MIRROR("short_threshold.1", CONFIG_2, SHT_THR_DIN),
	L99LDLH32_MIRROR("power_good_threshold", CONFIG_2, PG_TH_VPRE_REG),
	L99LDLH32_MIRROR("dithering", CONFIG_3, DITHERING),
	L99LDLH32_MIRROR("derating_start", CONFIG_3, VNTC_TH),
	L99LDLH32_MIRROR("pre_regulator_reference", CONFIG_3, VREF_PRE_REG),
	L99LDLH32_MIRROR("open_to_fault_pin", CONFIG_3, OL_EN),
	L99LDLH32_MIRROR("blanking_time.0", CONFIG_3, DIAG_BLANK_00),
	L99LDLH32_MIRROR("blanking_time.1", CONFIG_3, DIAG_BLANK_01),
	L99LDLH32_MIRROR("short_detection", CONFIG_3, SHT_DET_EN),
	L99LDLH32_MIRROR("short_to_fault_pin", CONFIG_3, SHT_EN),
	L99LDLH32_MIRROR("short_turns_off.0", CONFIG_3, SHT_OFF_00),
	L99LDLH32_MIRROR("short_turns_off.1", CONFIG_3, SHT_OFF_01),
	L99LDLH32_MIRROR("power_on_delay", FTP_STATUS_1, POR_DELAY),
	L99LDLH32_MIRROR("watchdog_timeout", FTP_STATUS_1, WD_CONF),
	L99LDLH32_MIRROR("din_dimming", FTP_STATUS_1, PWM_FS_ALL_EN),
	L99LDLH32_MIRROR("din_brightness_alternative", FTP_STATUS_1, PWM_DUTY_ALL_ALT),
	{ }
};

static void l99ldlh32_set_field(struct ledbus_nvm_image *image, const char *name, u32 code)
{
	const struct ledbus_nvm_field *field = ledbus_nvm_find(&l99ldlh32_nvm_map, name);

	if (!WARN_ON_ONCE(!field))
		ledbus_nvm_set(image, field, code);
}

static void l99ldlh32_set_channel(struct ledbus_nvm_image *image, const char *stem,
				  unsigned int channel, u32 code)
{
	char name[32];

	snprintf(name, sizeof(name), "%s.%u", stem, channel);
	l99ldlh32_set_field(image, name, code);
}

/* The worker only fetches these, and the caller builds the image from them. */
struct l99ldlh32_ftp {
	u32 regs[L99LDLH32_FTP_STATUS_2 + 1];
	bool mirrored;
	u32 parity_rows;
};

static int l99ldlh32_fetch_ftp(struct ledbus_chip *chip, void *data)
{
	struct l99ldlh32 *l99 = chip->priv;
	struct l99ldlh32_ftp *ftp = data;
	int error;
	u8 reg;

	error = l99ldlh32_read_parity(chip);
	for (reg = L99LDLH32_FTP_STATUS_1; reg <= L99LDLH32_FTP_STATUS_2 && !error; reg++)
		error = l99ldlh32_read(chip, reg, &ftp->regs[reg]);

	memcpy(ftp->regs, l99->defaults, sizeof(l99->defaults));
	ftp->mirrored = l99->mirrors_ftp;
	ftp->parity_rows = l99->parity_rows;
	return l99ldlh32_finish(chip, error);
}

static int l99ldlh32_nvm_read(struct ledbus_chip *chip, struct ledbus_nvm_reading *reading)
{
	struct ledbus_nvm_image *image = &reading->image;
	const struct l99ldlh32_mirror *mirror;
	struct l99ldlh32_ftp ftp = {};
	unsigned int channel;
	int error;

	error = ledbus_call_online(chip, l99ldlh32_fetch_ftp, &ftp);
	if (error)
		return error;

	reading->parity_rows = ftp.parity_rows;
	l99ldlh32_set_field(image, "responder_id", chip->address);

	for (mirror = l99ldlh32_mirrors; mirror->field; mirror++)
		if (ftp.mirrored || !l99ldlh32_is_setting(mirror->reg))
			l99ldlh32_set_field(image, mirror->field,
					    l99ldlh32_field(ftp.regs[mirror->reg], mirror->mask));

	for (channel = 0; channel < L99LDLH32_CHANNELS; channel++) {
		u8 code = l99ldlh32_channel_byte(ftp.regs + L99LDLH32_CURR_SET, channel);

		l99ldlh32_set_channel(image, "fail_safe_on", channel,
				      ftp.regs[L99LDLH32_FTP_STATUS_2] >> channel & 1);
		if (!ftp.mirrored)
			continue;

		l99ldlh32_set_channel(image, "current", channel, code);
		l99ldlh32_set_channel(image, "din", channel, l99ldlh32_din_code(ftp.regs, channel));
	}
	return 0;
}

const struct ledbus_nvm_ops l99ldlh32_nvm_ops = {
	.map = &l99ldlh32_nvm_map,
	.read = l99ldlh32_nvm_read,
};
