// SPDX-License-Identifier: GPL-2.0
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "scan/can-controller.h"

#define REPLY_SIZE	8192

static struct rtattr *find(struct rtattr *attribute, int left, unsigned int type)
{
	for (; RTA_OK(attribute, left); attribute = RTA_NEXT(attribute, left))
		if ((attribute->rta_type & NLA_TYPE_MASK) == type)
			return attribute;
	return NULL;
}

static struct rtattr *find_within(struct rtattr *parent, unsigned int type)
{
	return parent ? find(RTA_DATA(parent), RTA_PAYLOAD(parent), type) : NULL;
}

static void copy(struct rtattr *parent, unsigned int type, void *value, size_t size)
{
	struct rtattr *attribute = find_within(parent, type);

	if (attribute && RTA_PAYLOAD(attribute) >= size)
		memcpy(value, RTA_DATA(attribute), size);
}

/* A virtual interface has no controller, so a failure is no error. */
struct can_controller can_controller_read(const char *interface)
{
	struct {
		struct nlmsghdr header;
		struct ifinfomsg link;
	} request = {
		.header.nlmsg_len = sizeof(request),
		.header.nlmsg_type = RTM_GETLINK,
		.header.nlmsg_flags = NLM_F_REQUEST,
		.link.ifi_index = if_nametoindex(interface),
	};
	struct nlmsghdr reply[REPLY_SIZE / sizeof(struct nlmsghdr)];
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);
	struct can_controller can = {};
	struct rtattr *data;
	ssize_t len = -1;

	if (fd < 0)
		return can;
	if (send(fd, &request, sizeof(request), 0) >= 0)
		len = recv(fd, reply, sizeof(reply), 0);
	close(fd);
	if (!NLMSG_OK(reply, len) || reply->nlmsg_type != RTM_NEWLINK)
		return can;

	data = find(IFLA_RTA(NLMSG_DATA(reply)), IFLA_PAYLOAD(reply), IFLA_LINKINFO);
	data = find_within(data, IFLA_INFO_DATA);
	copy(data, IFLA_CAN_STATE, &can.state, sizeof(can.state));
	copy(data, IFLA_CAN_CLOCK, &can.clock, sizeof(can.clock));
	copy(data, IFLA_CAN_CTRLMODE, &can.mode, sizeof(can.mode));
	copy(data, IFLA_CAN_BITTIMING, &can.timing, sizeof(can.timing));
	copy(data, IFLA_CAN_BITTIMING_CONST, &can.limits, sizeof(can.limits));
	copy(data, IFLA_CAN_BERR_COUNTER, &can.errors, sizeof(can.errors));
	return can;
}
