/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PL011_CHIP_SOCKET_H
#define PL011_CHIP_SOCKET_H

#include "sim/model.h"

extern const struct sim_model *const sim_models_ind83080[];
extern const struct sim_model *const sim_models_max25608[];
extern const struct sim_model *const sim_models_sa33756[];

void socket_open(const char *model_name, int reply_fd);
void socket_wait(u64 ns);
void socket_receive(const struct sim_uart_format *format, u8 data);
void socket_break(const struct sim_uart_format *format);
void socket_print_outputs(void);

#endif
