#pragma once

#include <array>
#include <functional>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "airlight/scene.hpp"

namespace airlight {

/// The version of the scene format that this release writes, and the newest that it reads.
inline constexpr int scene_format_version = 1;

/// A key's name, which carries its unit, and its meaning.
struct Key {
    std::string_view name;
    std::string_view description;
    std::string_view default_rule;  ///< Where the default depends on other keys: the rule, in words
};

/// The values allowed, both ends included.
struct Range {
    double low = 0;
    double high = 0;
};

/// One column of a table of numbers.
struct Column {
    Key key;
    Range range;
};

/// Something done to every key of a scene: reading it, writing it or describing it. The keys themselves are declared
/// once, in schema.cpp, by calls to these functions.
class Keys {
public:
    using Body = std::function<void()>;

    virtual ~Keys() = default;

    virtual void number(Key key, double& value, double fallback, Range range) = 0;
    virtual void integer(Key key, int& value, int fallback, Range range) = 0;
    /// False by default.
    virtual void boolean(Key key, bool& value) = 0;
    /// A whole number, or "unlimited", which is the default.
    virtual void limit(Key key, std::optional<int>& value, Range range) = 0;
    virtual void numbers(Key key, std::span<double> values, std::initializer_list<double> fallback, Range range) = 0;
    virtual void integers(Key key, std::span<int> values, std::initializer_list<int> fallback, Range range) = 0;
    /// Any count of numbers, and none by default.
    virtual void number_list(Key key, std::vector<double>& values, Range range) = 0;
    virtual void text(Key key, std::string& value, const std::string& fallback) = 0;
    /// The same, but it may also be written as TOML's date or time, or as a number.
    virtual void moment(Key key, std::string& value, const std::string& fallback) { text(key, value, fallback); }
    /// One of some words, of which the first is the default.
    virtual void word(Key key, std::string& value, const std::vector<std::string_view>& words) = 0;
    /// Any of some words, and none by default.
    virtual void word_list(Key key, std::vector<std::string>& values, const std::vector<std::string_view>& words) = 0;
    /// A file that must exist, or none.
    virtual void file(Key key, std::filesystem::path& value) = 0;
    /// The same for a folder.
    virtual void folder(Key key, std::filesystem::path& value) { file(key, value); }
    /// One folder or a list of them, and none by default.
    virtual void folders(Key /*key*/, std::vector<std::filesystem::path>& /*values*/) {}
    /// A table with any names, each of which has a number, a list of them or another such table.
    virtual void named_numbers(Key /*key*/, UniformValues& /*values*/) {}
    virtual void spectrum(Key key, Spectrum& value, const Spectrum& fallback, Range range) = 0;
    /// Two lists of numbers, or the two columns of a CSV file under the key `file`.
    virtual void curve(Column x, Column y, Curve& value) = 0;
    /// A list of numbers, or a CSV file under the key `file` that numbers them from 0.
    virtual void series(Column column, std::vector<double>& values) = 0;

    virtual void table(Key key, const Body& body) = 0;
    /// An array of tables. `resize` is told how many there will be, and then `item` declares the keys of each.
    virtual void tables(Key key, std::size_t count, std::size_t most, const std::function<void(std::size_t)>& resize,
                        const std::function<void(std::size_t)>& item) = 0;
    /// Keys that exist only under a condition, which `label` puts in words.
    virtual void when(bool condition, std::string_view /*label*/, const Body& body) {
        if (condition) body();
    }
    /// Keys that are read and described, and never written, since they become others.
    virtual void shorthand(const Body& body) { body(); }
    /// Whether the scene that is being read gives this key.
    virtual bool has(std::string_view /*name*/) const { return false; }
    /// Whether that key is a list of tables, or if no scene is being read, whether it has to be one.
    virtual bool is_list(std::string_view /*name*/, bool has_several) const { return has_several; }
    /// Whether `--set` gave it, and not the file.
    virtual bool is_overridden(std::string_view /*name*/) const { return false; }
    /// Whether the table of these keys is in the scene at all, for a default that depends on that.
    virtual bool is_given() const { return true; }
    /// A rule that a range cannot express. The complaint follows the key's name in the message.
    virtual void require(bool /*condition*/, std::string_view /*name*/, std::string_view /*complaint*/) {}

    /// An enumeration, with a word for each of its values in order.
    template <class Enum>
    void choice(Key key, Enum& value, const std::vector<std::string_view>& words, Enum fallback = {}) {
        std::string chosen(words.at(static_cast<std::size_t>(value)));
        std::vector<std::string_view> default_first = words;
        std::swap(default_first.front(), default_first.at(static_cast<std::size_t>(fallback)));
        word(key, chosen, default_first);
        for (std::size_t i = 0; i < words.size(); ++i) {
            if (words[i] == chosen) value = static_cast<Enum>(i);
        }
    }

    template <class Item, class Declare>
    void list(Key key, std::vector<Item>& items, std::size_t most, Declare declare) {
        tables(
            key, items.size(), most, [&](std::size_t count) { items.resize(count); },
            [&](std::size_t i) { declare(items[i], i); });
    }

    /// The axes of the three functions below, whose values and defaults are east, north and up.
    Axes axes{};
    void vector(Key key, std::array<double, 3>& value, const std::array<double, 3>& fallback, Range range);
    /// Lengths along the axes, which have no sign.
    void extents(Key key, std::array<double, 3>& value, const std::array<double, 3>& fallback, Range range);
    /// A vector's two level components, which are 0 by default.
    void level_vector(Key key, std::array<double, 2>& value, Range range);

    /// Whether a shorthand is given, and decides the key that it stands for. The two may not go together, unless
    /// `--set` gives just one of them, which then wins.
    bool replaces(std::string_view shorthand_name, std::string_view name);
};

void declare_scene(Keys& keys, Scene& scene);

struct KeyDescription {
    std::string table;  ///< Such as "atmosphere.constituent.phase"
    std::string name;
    std::string fallback;
    std::string allowed;
    std::string description;
    std::string condition;
};

std::vector<KeyDescription> describe_keys();

}  // namespace airlight
