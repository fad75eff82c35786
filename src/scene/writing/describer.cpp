#include <algorithm>
#include <utility>

#include <fmt/ranges.h>

#include "scene/reading/table_file.hpp"
#include "scene/schema/keys.hpp"
#include "scene/writing/toml_text.hpp"

namespace airlight {
namespace {

std::string in_words(Range range) { return fmt::format("{:g} to {:g}", range.low, range.high); }

/// Visits every key, whatever its condition, and one item of every array.
class Describer final : public Keys {
public:
    struct Section {
        std::string table;
        std::string heading;
        std::string description;
    };

    std::vector<KeyDescription> keys;
    std::vector<Section> sections = {{"", "Top level", "Before any table."}};

    void number(Key key, double&, double fallback, Range range) override {
        add(key, toml_text(fallback), in_words(range));
    }
    void integer(Key key, int&, int fallback, Range range) override { add(key, toml_text(fallback), in_words(range)); }
    void boolean(Key key, bool&) override { add(key, "false", "true, false"); }
    void limit(Key key, std::optional<int>&, Range range) override { add(key, "\"unlimited\"", in_words(range)); }
    void numbers(Key key, std::span<double>, std::initializer_list<double> fallback, Range range) override {
        add(key, toml_list(fallback), "each " + in_words(range));
    }
    void integers(Key key, std::span<int>, std::initializer_list<int> fallback, Range range) override {
        add(key, toml_list(fallback), "each " + in_words(range));
    }
    void number_list(Key key, std::vector<double>&, Range range) override { add(key, "[]", "each " + in_words(range)); }
    void text(Key key, std::string&, const std::string& fallback) override { add(key, toml_text(fallback), "text"); }
    void word(Key key, std::string&, const std::vector<std::string_view>& words) override {
        add(key, toml_text(words.front()), fmt::format("{}", fmt::join(words, ", ")));
    }
    void word_list(Key key, std::vector<std::string>&, const std::vector<std::string_view>& words) override {
        add(key, "[]", fmt::format("any of {}", fmt::join(words, ", ")));
    }
    void file(Key key, std::filesystem::path&) override { add(key, "", "path"); }
    void folders(Key key, std::vector<std::filesystem::path>&) override { add(key, "[]", "paths"); }
    void named_numbers(Key key, UniformValues&) override { add(key, "{}", "numbers or lists, by name"); }
    void spectrum(Key key, Spectrum&, const Spectrum& fallback, Range range) override {
        add(key, toml_text(fallback), "spectrum, " + in_words(range));
    }
    void curve(Column x, Column y, Curve&) override {
        for (const Column& column : {x, y}) add(column.key, "", "each " + in_words(column.range));
        add({"file", "A CSV file with those two columns, in their place."}, "", "path");
        for (const Key& key : table_file_keys) add(key, "", "text");
        add(table_scale_key, "", "0 or more");
    }
    void series(Column column, std::vector<double>&) override {
        add(column.key, "", "each " + in_words(column.range));
        add({"file", "A CSV file of index and value, or of values alone, in their place."}, "", "path");
        add(table_file_keys[0], "", "text");
        add({"series", "What the file holds. libRadtran and DISORT give moments.", "by its heading and its values"}, "",
            "coefficients, moments");
    }

    void table(Key key, const Body& body) override { enter(key, 1, body); }
    void tables(Key key, std::size_t, std::size_t, const std::function<void(std::size_t)>& resize,
                const std::function<void(std::size_t)>& item) override {
        resize(1);
        enter(key, 2, [&] { item(0); });
    }
    void when(bool, std::string_view label, const Body& body) override {
        const std::string outer = std::exchange(condition_, std::string(label));
        body();
        condition_ = outer;
    }

private:
    void add(Key key, const std::string& fallback, const std::string& allowed) {
        const std::string shown = key.default_rule.empty() ? fallback : std::string(key.default_rule);
        keys.push_back({table_, std::string(key.name), shown, allowed, std::string(key.description), condition_});
    }

    void enter(Key key, std::size_t brackets, const Body& body) {
        add(key, "", "table");
        const std::string outer = table_;
        table_ += fmt::format("{}{}", table_.empty() ? "" : ".", key.name);
        const std::string heading = std::string(brackets, '[') + table_ + std::string(brackets, ']');
        sections.push_back({table_, fmt::format("`{}`", heading), std::string(key.description)});
        when(true, "", body);
        table_ = outer;
    }

    std::string table_;
    std::string condition_;
};

Describer describe() {
    Scene scene;
    Describer describer;
    declare_scene(describer, scene);
    return describer;
}

}  // namespace

std::vector<KeyDescription> describe_keys() { return describe().keys; }

std::string scene_key_reference() {
    const Describer all = describe();
    std::string text =
        "# Scene keys\n\n`airlight keys` prints this page. [Describe a sky](../guides/scenes.md) shows how to use the "
        "keys, and "
        "[another page](spectra.md) explains spectra and presets.\n";
    for (const Describer::Section& section : all.sections) {
        text += fmt::format("\n## {}\n\n{}\n\n| Key | Default | Allowed | Meaning |\n|---|---|---|---|\n",
                            section.heading, section.description);
        for (const KeyDescription& key : all.keys) {
            if (key.table != section.table || (key.table.empty() && key.allowed == "table")) continue;
            const std::string condition = key.condition.empty() ? "" : fmt::format(" Only if {}.", key.condition);
            text += fmt::format("| `{}` | {} | {} | {}{} |\n", key.name, key.fallback, key.allowed, key.description,
                                condition);
        }
    }
    return text;
}

}  // namespace airlight
