#include "scene/writing/writer.hpp"

#include <utility>

#include <fmt/ranges.h>

#include "files/checksum.hpp"
#include "files/output_file.hpp"
#include "files/relative_paths.hpp"
#include "scene/schema/keys.hpp"
#include "scene/writing/toml_text.hpp"

namespace airlight {
namespace {

/// Top-level tables and arrays of tables get headers, and the tables inside them become dotted keys.
class Writer final : public Keys {
public:
    using PathRule = std::function<std::filesystem::path(const std::filesystem::path&)>;

    Writer(Scene scene, PathRule written_path) : written_path_(std::move(written_path)) { declare_scene(*this, scene); }

    const std::string& result() const { return text_; }

    void number(Key key, double& value, double, Range) override { put(key, toml_text(value)); }
    void integer(Key key, int& value, int, Range) override { put(key, toml_text(value)); }
    void boolean(Key key, bool& value) override { put(key, value ? "true" : "false"); }
    void limit(Key key, std::optional<int>& value, Range) override {
        put(key, value ? toml_text(*value) : toml_text("unlimited"));
    }
    void numbers(Key key, std::span<double> values, std::initializer_list<double>, Range) override {
        put(key, toml_list(values));
    }
    void integers(Key key, std::span<int> values, std::initializer_list<int>, Range) override {
        put(key, toml_list(values));
    }
    void number_list(Key key, std::vector<double>& values, Range) override { put(key, toml_list(values)); }
    void text(Key key, std::string& value, const std::string&) override { put(key, toml_text(value)); }
    void word(Key key, std::string& value, const std::vector<std::string_view>&) override {
        put(key, toml_text(value));
    }
    void word_list(Key key, std::vector<std::string>& values, const std::vector<std::string_view>&) override {
        put(key, values.empty() ? "[]" : fmt::format("[\"{}\"]", fmt::join(values, "\", \"")));
    }
    void file(Key key, std::filesystem::path& value) override {
        put(key, toml_text(value.empty() ? "" : written_path_(value).string()));
    }
    void folders(Key key, std::vector<std::filesystem::path>& values) override {
        std::vector<std::string> texts;
        for (const std::filesystem::path& value : values) texts.push_back(toml_text(written_path_(value).string()));
        put(key, fmt::format("[{}]", fmt::join(texts, ", ")));
    }
    void named_numbers(Key key, UniformValues& values) override { put(key, toml_text(values)); }
    void spectrum(Key key, Spectrum& value, const Spectrum&, Range) override { put(key, toml_text(value)); }
    void curve(Column x, Column y, Curve& value) override {
        put(x.key, toml_list(value.x));
        put(y.key, toml_list(value.y));
    }
    void series(Column column, std::vector<double>& values) override { put(column.key, toml_list(values)); }

    void shorthand(const Body&) override {}
    void table(Key key, const Body& body) override {
        const bool top_level = header_.empty();
        if (top_level) text_ += fmt::format("\n[{}]\n", key.name);
        inside(top_level ? header_ : prefix_, key, body);
    }

    void tables(Key key, std::size_t count, std::size_t, const std::function<void(std::size_t)>&,
                const std::function<void(std::size_t)>& item) override {
        if (count == 0 && !header_.empty()) put(key, "[]");  // or a preset would fill it
        const std::string prefix = std::exchange(prefix_, "");
        const std::string name = prefix + std::string(key.name);
        for (std::size_t i = 0; i < count; ++i) {
            text_ += fmt::format("\n[[{}{}]]\n", header_, name);
            inside(header_, {name}, [&] { item(i); });
        }
        prefix_ = prefix;
    }

private:
    void put(Key key, const std::string& value) { text_ += fmt::format("{}{} = {}\n", prefix_, key.name, value); }

    static void inside(std::string& path, Key key, const Body& body) {
        const std::string outer = std::exchange(path, fmt::format("{}{}.", path, key.name));
        body();
        path = outer;
    }

    PathRule written_path_;
    std::string text_;
    std::string header_;
    std::string prefix_;
};

}  // namespace

std::string to_toml(const Scene& scene) { return Writer(scene, std::identity()).result(); }

std::string to_toml(const Scene& scene, const std::filesystem::path& folder) {
    return Writer(scene, [&](const std::filesystem::path& file) { return path_from(folder, file); }).result();
}

std::vector<std::filesystem::path> paths_in(const Scene& scene) {
    std::vector<std::filesystem::path> paths;
    const Writer writer(scene, [&](const std::filesystem::path& file) { return paths.emplace_back(file); });
    return paths;
}

void write_scene(const Scene& scene, const std::filesystem::path& file) {
    const ProtectedInputs inputs(paths_in(scene));
    write_whole(file, to_toml(scene, file.parent_path()));
}

std::string scene_hash(const Scene& scene) { return Checksum().add(to_toml(scene)).hex(); }

}  // namespace airlight
