/* The stream and YAML are two spellings of the same records. */
#include "check.h"
#include "formats/stream/stream.h"

static void awkward_name(net_text *out, net_random *random, int number)
{
    static const char *const pieces[] = {"NO",   "1.10", " ",      "#",      ",",         "=", "\"",
                                         "\\",   "'",    ": ",     "- ",     "[",         "{", "*",
                                         "&",    "%s",   "(",      "~",      "<<",        "a", "|",
                                         "null", "!",    "\u00A0", "\u6771", "\U0001F600"};
    net_text_truncate(out, 0);
    for (uint32_t left = 1 + net_random_below(random, 4); left > 0; left--)
        net_text_add(out, pieces[net_random_below(random, NET_COUNT(pieces))]);
    if (number)
        net_text_printf(out, "%d%s", number, pieces[net_random_below(random, NET_COUNT(pieces))]);
}

static void add_awkward_records(fixture *f, uint64_t seed)
{
    net_random random = net_random_stream(seed, 0, "names");
    net_text name = {0};
    net_text list = {0};
    for (int i = 0; i < 6; i++) {
        awkward_name(&name, &random, i);
        net_list_add(&list, name.data);
        const net_field fields[] = {{NET_KEY_FROM, name.data},
                                    {NET_KEY_TO, "n0"},
                                    {NET_KEY_SRLG, list.data},
                                    {NET_KEY_WEIGHT, "max(1, 2) * 3"}};
        CHECK(net_model_apply(f->model, NET_ADD, &(net_record){.kind = NET_NODE, .name = name.data},
                              &f->diag) == NET_OK);
        CHECK(net_model_apply(f->model, NET_ADD,
                              &(net_record){NET_LINK, 4, name.data, fields, NET_NOWHERE, NULL},
                              &f->diag) == NET_OK);
    }
    net_text_free(&name);
    net_text_free(&list);
}

TEST(stream_to_yaml_and_back_changes_nothing)
{
    for (uint64_t seed = 0; seed < 200; seed++) {
        fmt_buffer texts[4] = {0};
        fixture models[3];
        random_network(&texts[0].text, seed, "");
        fixture_open(&models[0], "%s", texts[0].text.data);
        CHECK(net_report_loads(&models[0].routes, models[0].model, &models[0].diag) == NET_OK);
        add_awkward_records(&models[0], seed);
        fmt_stream_model(&texts[1], models[0].model);
        fixture_open(&models[1], "%s", texts[1].text.data);
        fmt_yaml_model(&texts[2], models[1].model);
        fixture_open(&models[2], "%s", texts[2].text.data);
        fmt_stream_model(&texts[3], models[2].model);
        SAME_TEXT(texts[3].text.data, texts[1].text.data);
        CHECK(net_model_digest(models[2].model) == net_model_digest(models[0].model));
        for (size_t i = 0; i < NET_COUNT(texts); i++)
            net_text_free(&texts[i].text);
        for (size_t i = 0; i < NET_COUNT(models); i++)
            fixture_close(&models[i]);
    }
}
