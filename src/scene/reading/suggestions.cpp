#include "scene/reading/suggestions.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include <fmt/format.h>

#include "files/text_file.hpp"
#include "scene/schema/keys.hpp"

namespace airlight {
namespace {

/// Levenshtein's distance, except that a word cut short, as one without its unit is, counts as a single slip.
std::size_t distance(std::string_view typed, std::string_view known) {
    const std::string word = lower_case(typed);
    if (word != known && word.size() > 2 && known.starts_with(word)) return 1;
    std::vector<std::size_t> row(known.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char c : word) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j) {
            const std::size_t replaced = diagonal + (c == known[j - 1] ? 0 : 1);
            diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
        }
    }
    return row.back();
}

}  // namespace

std::string_view nearest_word(std::string_view word, const std::vector<std::string_view>& words) {
    return *std::min_element(words.begin(), words.end(), [&](std::string_view a, std::string_view b) {
        return distance(word, a) < distance(word, b);
    });
}

std::string explain_unknown_key(std::string_view table, std::string_view name) {
    const std::vector<KeyDescription> keys = describe_keys();
    const auto cost = [&](const KeyDescription& key) {
        constexpr std::size_t other_table = 4;
        return distance(name, key.name) + (key.table == table ? 0 : other_table);
    };
    const KeyDescription& nearest = *std::min_element(
        keys.begin(), keys.end(), [&](const KeyDescription& a, const KeyDescription& b) { return cost(a) < cost(b); });
    if (nearest.table == table && nearest.name == name) {
        return fmt::format("is an unknown key here: it applies only if {}", nearest.condition);
    }
    return fmt::format("is an unknown key. Did you mean {}{}{}?", nearest.table, nearest.table.empty() ? "" : ".",
                       nearest.name);
}

}  // namespace airlight
