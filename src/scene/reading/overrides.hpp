#pragma once

#include <string>
#include <vector>

#include <toml++/toml.h>

namespace airlight {

/// One KEY=VALUE. The key is a dotted path, in which an array's item is picked by [index], .index or .name.
class Override {
public:
    explicit Override(const std::string& assignment);

    bool sets(const std::vector<std::string>& path) const { return path_ == path; }
    /// If it sets one item of a list that the scene leaves at its default: that list's key. Otherwise empty.
    std::string missing_list(const toml::table& root) const;
    void apply(toml::table& root) const;

    /// Whether a value came from an override, and not from the scene's file.
    static bool made(const toml::node& node);

private:
    toml::table parse_value() const;
    std::size_t find_item(const toml::array& array, const std::string& step) const;

    std::string source_;
    std::vector<std::string> path_;
    std::string value_;
};

}  // namespace airlight
