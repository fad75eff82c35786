#include "scene/reading/reader.hpp"

#include <algorithm>
#include <sstream>
#include <utility>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/relative_paths.hpp"
#include "files/text_file.hpp"
#include "scene/reading/overrides.hpp"
#include "scene/reading/suggestions.hpp"
#include "scene/reading/table_file.hpp"
#include "scene/writing/toml_text.hpp"

namespace airlight {
namespace {

class Reader final : public Keys {
public:
    Reader(Field root, bool files_must_exist) : scope_{std::move(root)}, files_must_exist_(files_must_exist) {}

    void number(Key key, double& value, double fallback, Range range) override {
        const Field field = take(key);
        value = field ? field.number(range) : fallback;
        note_if_default(field, value == fallback);
    }
    void integer(Key key, int& value, int fallback, Range range) override {
        const Field field = take(key);
        value = field ? field.integer(range) : fallback;
        note_if_default(field, value == fallback);
    }
    void boolean(Key key, bool& value) override {
        const Field field = take(key);
        const bool is_plain = field && field.node().is_boolean();
        if (field && !is_plain && !field.node().is_string()) field.fail("must be true or false");
        value = is_plain ? field.node().value_or(false) : field && field.word({"false", "true"}) == "true";
    }
    void limit(Key key, std::optional<int>& value, Range range) override {
        const Field field = take(key);
        const bool unlimited = !field || (field.node().is_string() && !field.word({"unlimited"}).empty());
        value = unlimited ? std::nullopt : std::optional(field.integer(range));
    }
    void numbers(Key key, std::span<double> values, std::initializer_list<double> fallback, Range range) override {
        const Field field = take(key);
        const std::vector<double> read = field ? field.numbers(range, values.size()) : std::vector(fallback);
        std::copy(read.begin(), read.end(), values.begin());
        note_if_default(field, std::ranges::equal(values, fallback));
    }
    void integers(Key key, std::span<int> values, std::initializer_list<int> fallback, Range range) override {
        std::copy(fallback.begin(), fallback.end(), values.begin());
        if (const Field field = take(key)) {
            for (std::size_t i = 0; i < field.length(values.size()); ++i) values[i] = field.item(i).integer(range);
            note_if_default(field, std::ranges::equal(values, fallback));
        }
    }
    void number_list(Key key, std::vector<double>& values, Range range) override {
        if (const Field field = take(key)) values = field.numbers(range);
    }
    void text(Key key, std::string& value, const std::string& fallback) override {
        const Field field = take(key);
        value = field ? field.text() : fallback;
    }
    void moment(Key key, std::string& value, const std::string& fallback) override {
        const Field field = take(key);
        std::ostringstream written;
        if (field && !field.node().is_string()) written << toml::node_view(&field.node());
        value = field ? field.node().value_or(written.str()) : fallback;
    }
    void word(Key key, std::string& value, const std::vector<std::string_view>& words) override {
        const Field field = take(key);
        value = field ? field.word(words) : words.front();
        note_if_default(field, value == words.front());
    }
    void word_list(Key key, std::vector<std::string>& values, const std::vector<std::string_view>& words) override {
        const Field field = take(key);
        if (!field) return;
        const bool single = field.node().is_string();
        for (std::size_t i = 0; i < (single ? 1 : field.length()); ++i) {
            values.emplace_back((single ? field : field.item(i)).word(words));
        }
    }
    void file(Key key, std::filesystem::path& value) override {
        const Field field = take(key);
        if (!field || field.text().empty()) return;
        try {
            if (files_must_exist_) check_readable(field.path());
        } catch (const Error& error) {
            field.fail(fmt::format("is no use: {}", error.what()));
        }
        value = whole_path(field.path());
    }
    void folder(Key key, std::filesystem::path& value) override {
        const Field field = take(key);
        if (field && !field.text().empty()) value = folder_in(field);
    }

    void folders(Key key, std::vector<std::filesystem::path>& values) override {
        const Field field = take(key);
        if (!field) return;
        const bool single = field.node().is_string();
        for (std::size_t i = 0; i < (single ? 1 : field.length()); ++i)
            values.push_back(folder_in(single ? field : field.item(i)));
    }

    void named_numbers(Key key, UniformValues& values) override {
        const Field field = take(key);
        if (field && !field.node().is_table()) field.fail("must be a table, such as { gain = 2 }");
        if (field) add_numbers(field, "", values);
    }

    void spectrum(Key key, Spectrum& value, const Spectrum& fallback, Range range) override {
        const Field field = take(key);
        value = field ? field.spectrum(range) : fallback;
        note_if_default(
            field, field && value.table.x.size() == fallback.table.x.size() && toml_text(value) == toml_text(fallback));
    }
    void curve(Column x, Column y, Curve& value) override {
        scope_.known.insert(scope_.known.end(), {x.key.name, y.key.name, "file"});
        for (const Key& key : table_file_keys) take(key);
        value = scope_.table.curve(x, y);
        const Field scale = has("file") ? take(table_scale_key) : scope_.table["file"];
        const double factor = scale ? scale.number({0, 1e300}) : 1;
        for (double& one : value.y) one *= factor;
    }
    void series(Column column, std::vector<double>& values) override {
        if (!take({"file"})) return number_list(column.key, values, column.range);
        require(!has(column.key.name), column.key.name, "cannot go with file");
        scope_.known.insert(scope_.known.end(), {"column", "axis_column", "series"});
        values = read_series_file(scope_.table, column);
    }

    void table(Key key, const Body& body) override { enter(key, take(key), body); }

    void tables(Key key, std::size_t, std::size_t most, const std::function<void(std::size_t)>& resize,
                const std::function<void(std::size_t)>& item) override {
        const Field field = take(key);
        if (field && !field.node().is_array()) field.fail("is a list of tables, so its header takes [[two brackets]]");
        const std::size_t count = field ? field.length() : 0;
        if (count > most) field.fail(fmt::format("may be given {} times at most", most));
        resize(count);
        for (std::size_t i = 0; i < count; ++i) enter(key, field.item(i), [&] { item(i); });
    }

    bool has(std::string_view name) const override { return static_cast<bool>(scope_.table[name]); }
    bool is_list(std::string_view name, bool) const override {
        return has(name) && scope_.table[name].node().is_array();
    }
    bool is_overridden(std::string_view name) const override {
        return has(name) && Override::made(scope_.table[name].node());
    }
    bool is_given() const override { return static_cast<bool>(scope_.table); }

    void require(bool condition, std::string_view name, std::string_view complaint) override {
        if (!condition) scope_.table[name].fail(complaint);
    }

    void refuse_unknown_keys() const {
        if (!scope_.table) return;
        for (const auto& [key, value] : *scope_.table.node().as_table()) {
            if (std::find(scope_.known.begin(), scope_.known.end(), key.str()) != scope_.known.end()) continue;
            scope_.table[key.str()].fail(explain_unknown_key(scope_.path, key.str()));
        }
    }

private:
    struct Scope {
        Field table;
        std::string path;
        std::vector<std::string_view> known;
    };

    static void note_if_default(const Field& field, bool is_default) {
        if (field && is_default) field.notes().restated.insert(&field.node());
    }

    std::filesystem::path folder_in(const Field& field) const {
        std::error_code ignored;
        if (files_must_exist_ && !std::filesystem::is_directory(field.path(), ignored))
            field.fail(fmt::format("is no use: {} is not a folder", field.path().string()));
        return whole_path(field.path());
    }

    /// Lists within lists run on, and the tables in a list are named by their places.
    static void add_numbers(const Field& field, const std::string& name, UniformValues& values) {
        const std::string prefix = name.empty() ? "" : name + ".";
        if (const toml::table* table = field.node().as_table()) {
            for (const auto& [key, value] : *table) {
                if (!value.is_table()) values.erase(prefix + std::string(key.str()));
                add_numbers(field[key.str()], prefix + std::string(key.str()), values);
            }
        } else if (field.node().is_array()) {
            for (std::size_t i = 0; i < field.length(); ++i)
                add_numbers(field.item(i), field.item(i).node().is_table() ? prefix + std::to_string(i) : name, values);
        } else {
            values[name].push_back(field.node().is_boolean() ? static_cast<double>(field.node().value_or(false))
                                                             : field.number({-3e38, 3e38}));
        }
    }

    Field take(Key key) {
        scope_.known.push_back(key.name);
        return scope_.table[key.name];
    }

    void enter(Key key, const Field& field, const Body& body) {
        const std::string path = fmt::format("{}{}{}", scope_.path, scope_.path.empty() ? "" : ".", key.name);
        Scope outer = std::exchange(scope_, {field, path});
        body();
        refuse_unknown_keys();
        scope_ = std::move(outer);
    }

    Scope scope_;
    bool files_must_exist_;
};

}  // namespace

Scene read_scene(const Field& root, bool files_must_exist) {
    Scene scene;
    Reader reader(root, files_must_exist);
    declare_scene(reader, scene);
    reader.refuse_unknown_keys();
    scene.warnings = root.notes().warnings;
    scene.sources = root.notes().sources;
    return scene;
}

}  // namespace airlight
