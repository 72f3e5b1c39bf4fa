// SPDX-License-Identifier: GPL-2.0
/* Wires that are made at run time, under /sys/kernel/config/ledbus-sim/. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/bitmap.h>
#include <linux/configfs.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "sim/bench.h"

#define SIM_BLANKS		" \t\r"
#define SIM_CONTROLLER_WORD	"controller="

/**
 * struct sim_item - one folder
 * @item: as configfs knows it
 * @lock: protects the rest
 * @chips: the text of its chips file, or NULL
 * @options: the text of its options file, or NULL
 * @pdev: its wire, while it is live
 */
struct sim_item {
	struct config_item item;
	struct mutex lock;	/* see above */
	char *chips;
	char *options;
	struct platform_device *pdev;
};

#define to_sim_item(i)	container_of(i, struct sim_item, item)

static char *sim_next_word(char **text)
{
	char *word;

	do {
		word = strsep(text, SIM_BLANKS "\n");
	} while (word && !*word);

	return word;
}

/* Reads "MODEL ADDRESSES [OPTION...]". The board points into @line. */
static int sim_parse_line(struct sim_board *board, char *line, const char **why)
{
	DECLARE_BITMAP(addresses, SIM_MAX_ADDRESS + 1);
	struct sim_board_chip chip = {};
	char *name, *list;
	int err;

	name = sim_next_word(&line);
	if (!name || *name == '#')
		return 0;

	list = sim_next_word(&line);
	if (!list || bitmap_parselist(list, addresses, SIM_MAX_ADDRESS + 1) ||
	    bitmap_empty(addresses, SIM_MAX_ADDRESS + 1)) {
		*why = "give decimal addresses after the model, such as 0-3,8";
		return -EINVAL;
	}

	chip.model = sim_find_model(name);
	chip.words = line;
	if (chip.model && !board->num_chips)
		board->bus = chip.model->bus;

	for_each_set_bit(chip.address, addresses, SIM_MAX_ADDRESS + 1) {
		err = sim_board_add_chip(board, &chip, why);
		if (err)
			return err;
	}

	return 0;
}

static int sim_parse_chips(struct sim_board *board, char *text)
{
	unsigned int number;
	const char *why;

	for (number = 1; text; number++) {
		if (sim_parse_line(board, strsep(&text, "\n"), &why)) {
			pr_err("%s: chips, line %u: %s\n", board->label, number, why);
			return -EINVAL;
		}
	}

	if (board->num_chips)
		return 0;

	pr_err("%s: name at least one chip in chips, such as \"sa33756 0\"\n", board->label);

	return -EINVAL;
}

static int sim_parse_options(struct sim_board *board, char *text)
{
	char *word;
	int option;

	while ((word = sim_next_word(&text))) {
		if (str_has_prefix(word, SIM_CONTROLLER_WORD)) {
			board->controller = word + strlen(SIM_CONTROLLER_WORD);
			continue;
		}

		option = sim_find_wire_option(word, board->bus);
		if (option < 0) {
			pr_err("%s: this wire has no option \"%s\"\n", board->label, word);
			return -EINVAL;
		}
		board->options |= BIT(option);
	}

	return 0;
}

static int sim_item_add_wire(struct sim_item *item, struct sim_board *board)
{
	struct platform_device *pdev;

	board->error = -ENODEV;
	pdev = platform_device_register_data(NULL, SIM_DRIVER_NAME, PLATFORM_DEVID_AUTO, &board,
					     sizeof(struct sim_board *));
	if (IS_ERR(pdev))
		return PTR_ERR(pdev);

	/* The probe can also fail after the driver has had its say. */
	if (board->error || !platform_get_drvdata(pdev)) {
		platform_device_unregister(pdev);
		return board->error ?: -ENODEV;
	}
	item->pdev = pdev;

	return 0;
}

/* Checks the texts of the two files, and if @start makes the wire. */
static int sim_item_build(struct sim_item *item, const char *chips_text, const char *options_text,
			  bool start)
{
	struct sim_board *board = kzalloc(sizeof(*board), GFP_KERNEL);
	char *options = kstrdup(options_text ?: "", GFP_KERNEL);
	char *chips = kstrdup(chips_text ?: "", GFP_KERNEL);
	int err = -ENOMEM;

	if (board && chips && options) {
		board->label = config_item_name(&item->item);
		err = sim_parse_chips(board, chips) ?: sim_parse_options(board, options);
		if (!err && start)
			err = sim_item_add_wire(item, board);
	}

	kfree(chips);
	kfree(options);
	kfree(board);

	return err;
}

static void sim_item_stop(struct sim_item *item)
{
	platform_device_unregister(item->pdev);
	item->pdev = NULL;
}

static ssize_t sim_item_show_text(struct sim_item *item, char *const *text, char *page)
{
	ssize_t len;

	mutex_lock(&item->lock);
	len = *text ? scnprintf(page, PAGE_SIZE, "%s\n", *text) : 0;
	mutex_unlock(&item->lock);

	return len;
}

static ssize_t sim_item_store_text(struct sim_item *item, char **text, const char *page,
				   size_t count)
{
	char *copy = kstrndup(page, count, GFP_KERNEL);
	int err;

	if (!copy)
		return -ENOMEM;

	/* Only the end is trimmed, so that lines keep their numbers. */
	strim(copy);

	mutex_lock(&item->lock);
	if (item->pdev)
		err = -EBUSY;
	else if (text == &item->chips)
		err = sim_item_build(item, copy, NULL, false);
	else
		err = item->chips ? sim_item_build(item, item->chips, copy, false) : 0;
	if (!err)
		swap(*text, copy);
	mutex_unlock(&item->lock);
	kfree(copy);

	return err ? err : (ssize_t)count;
}

static ssize_t sim_item_chips_show(struct config_item *item, char *page)
{
	return sim_item_show_text(to_sim_item(item), &to_sim_item(item)->chips, page);
}

static ssize_t sim_item_chips_store(struct config_item *item, const char *page, size_t count)
{
	return sim_item_store_text(to_sim_item(item), &to_sim_item(item)->chips, page, count);
}
CONFIGFS_ATTR(sim_item_, chips);

static ssize_t sim_item_options_show(struct config_item *item, char *page)
{
	return sim_item_show_text(to_sim_item(item), &to_sim_item(item)->options, page);
}

static ssize_t sim_item_options_store(struct config_item *item, const char *page, size_t count)
{
	return sim_item_store_text(to_sim_item(item), &to_sim_item(item)->options, page, count);
}
CONFIGFS_ATTR(sim_item_, options);

static ssize_t sim_item_live_show(struct config_item *config, char *page)
{
	struct sim_item *item = to_sim_item(config);
	bool live;

	mutex_lock(&item->lock);
	live = item->pdev;
	mutex_unlock(&item->lock);

	return scnprintf(page, PAGE_SIZE, "%d\n", live);
}

static ssize_t sim_item_live_store(struct config_item *config, const char *page, size_t count)
{
	struct sim_item *item = to_sim_item(config);
	int err = 0;
	bool live;

	if (kstrtobool(page, &live))
		return -EINVAL;

	mutex_lock(&item->lock);
	if (!live)
		sim_item_stop(item);
	else if (!item->pdev)
		err = sim_item_build(item, item->chips, item->options, true);
	mutex_unlock(&item->lock);

	return err ? err : (ssize_t)count;
}
CONFIGFS_ATTR(sim_item_, live);

static ssize_t sim_item_device_show(struct config_item *config, char *page)
{
	struct sim_item *item = to_sim_item(config);
	ssize_t len = -ENODEV;

	mutex_lock(&item->lock);
	if (item->pdev)
		len = sim_wire_print_name(platform_get_drvdata(item->pdev), page, PAGE_SIZE);
	mutex_unlock(&item->lock);

	return len;
}
CONFIGFS_ATTR_RO(sim_item_, device);

static struct configfs_attribute *sim_item_attrs[] = {
	&sim_item_attr_chips,
	&sim_item_attr_options,
	&sim_item_attr_live,
	&sim_item_attr_device,
	NULL
};

static void sim_item_release(struct config_item *config)
{
	struct sim_item *item = to_sim_item(config);

	mutex_destroy(&item->lock);
	kfree(item->chips);
	kfree(item->options);
	kfree(item);
}

static struct configfs_item_operations sim_item_ops = {
	.release = sim_item_release,
};

static const struct config_item_type sim_item_type = {
	.ct_owner = THIS_MODULE,
	.ct_item_ops = &sim_item_ops,
	.ct_attrs = sim_item_attrs,
};

static struct config_item *sim_make_item(struct config_group *group, const char *name)
{
	struct sim_item *item = kzalloc(sizeof(*item), GFP_KERNEL);

	if (!item)
		return ERR_PTR(-ENOMEM);

	mutex_init(&item->lock);
	config_item_init_type_name(&item->item, name, &sim_item_type);

	return &item->item;
}

static void sim_drop_item(struct config_group *group, struct config_item *config)
{
	struct sim_item *item = to_sim_item(config);

	mutex_lock(&item->lock);
	sim_item_stop(item);
	mutex_unlock(&item->lock);

	config_item_put(config);
}

static struct configfs_group_operations sim_group_ops = {
	.make_item = sim_make_item,
	.drop_item = sim_drop_item,
};

static const struct config_item_type sim_group_type = {
	.ct_owner = THIS_MODULE,
	.ct_group_ops = &sim_group_ops,
};

static struct configfs_subsystem sim_subsystem = {
	.su_group.cg_item = {
		.ci_namebuf = SIM_DRIVER_NAME,
		.ci_type = &sim_group_type,
	},
};

int sim_configfs_register(void)
{
	config_group_init(&sim_subsystem.su_group);
	mutex_init(&sim_subsystem.su_mutex);

	return configfs_register_subsystem(&sim_subsystem);
}

void sim_configfs_unregister(void)
{
	configfs_unregister_subsystem(&sim_subsystem);
}
