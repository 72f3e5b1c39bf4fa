# SPDX-License-Identifier: GPL-2.0
DRIVER_SRCS += $(foreach chip,ind83080 l99ldlh32 max25608 sa33756,chips/$(chip)/protocol.c)
