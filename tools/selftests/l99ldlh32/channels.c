// SPDX-License-Identifier: GPL-2.0
/*
 * A CAN controller with two interfaces.
 *
 * boards: tools/selftests/l99ldlh32/channels.dts
 * vm: --no-wait
 */
#include "l99ldlh32/can.h"

LAMP_FIXTURE(lamp, NULL);

TEST_F(lamp, can_channel_names_the_second_interface_whenever_it_comes)
{
	EXPECT_STREQ("can1", get(LAMP->wire, "device"));
	ASSERT_TRUE(lamp_becomes(LAMP, "online", BACK_MS));
	lamp_light(LAMP, &self->frame);

	inject_wire(LAMP, "unplug");
	EXPECT_TRUE(lamp_becomes(LAMP, "offline", OFFLINE_MS));
	inject_wire(LAMP, "plug");
	EXPECT_TRUE(is_back(LAMP, &self->frame));
}

TEST_HARNESS_MAIN
