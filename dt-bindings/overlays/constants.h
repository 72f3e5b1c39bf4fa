/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel's devicetree constants that a lamp needs, so that overlays also
 * build where no kernel headers are installed.
 */

#define LED_COLOR_ID_WHITE	0
#define LED_COLOR_ID_RED	1
#define LED_COLOR_ID_GREEN	2
#define LED_COLOR_ID_BLUE	3
#define LED_COLOR_ID_AMBER	4
#define LED_COLOR_ID_VIOLET	5
#define LED_COLOR_ID_YELLOW	6
#define LED_COLOR_ID_IR		7
#define LED_COLOR_ID_MULTI	8
#define LED_COLOR_ID_RGB	9
#define LED_COLOR_ID_PURPLE	10
#define LED_COLOR_ID_ORANGE	11
#define LED_COLOR_ID_PINK	12
#define LED_COLOR_ID_CYAN	13
#define LED_COLOR_ID_LIME	14

#define GPIO_ACTIVE_HIGH	0
#define GPIO_ACTIVE_LOW		1
