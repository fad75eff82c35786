#pragma once

#include <filesystem>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include <toml++/toml.h>

#include "scene/schema/keys.hpp"

namespace airlight {

/// What is wrong with a number, or nothing.
std::string fault_in_number(double value, Range range);

/// A place in a scene file, which may be empty. It checks what it holds, and its errors give the line and the key.
class Field {
public:
    Field(const toml::table& root, std::filesystem::path file);

    explicit operator bool() const { return node_ != nullptr; }
    const toml::node& node() const { return *node_; }

    /// The key of this table, or the item of this array.
    Field operator[](std::string_view name) const;
    Field item(std::size_t index) const;

    [[noreturn]] void fail(std::string_view complaint) const;

    /// What all the fields of one scene share.
    struct Notes {
        std::vector<std::string> warnings;
        std::vector<std::filesystem::path> sources;
        std::set<const toml::node*> restated;  ///< Numbers, words and spectra that are given, but are their defaults
    };
    Notes& notes() const { return *notes_; }
    void warn(const std::string& warning) const { notes_->warnings.push_back(warning); }

    /// The last part of its name.
    std::string key() const { return name_.substr(name_.rfind('.') + 1); }

    double number(Range range) const;
    int integer(Range range) const;
    std::string text() const;
    std::string_view word(const std::vector<std::string_view>& words) const;
    std::filesystem::path path() const;

    /// The length of an array, which must be `count` unless that is 0.
    std::size_t length(std::size_t count = 0) const;
    std::vector<double> numbers(Range range, std::size_t count = 0) const;

    /// This table's two lists of numbers, or the CSV file under its key `file`, in order of x.
    Curve curve(Column x, Column y) const;
    Spectrum spectrum(Range range) const;

private:
    Spectrum spectrum_table(Range range) const;

    const toml::node* node_;
    const toml::node* nearest_ =
        nullptr;  ///< This node or, if it is empty, the closest about it: the line that a message gives
    std::string name_;
    std::filesystem::path file_;
    std::shared_ptr<Notes> notes_;
};

}  // namespace airlight
