#pragma once

#include "suite/judge.hpp"
#include "suite/results.hpp"

namespace airlight {

/// One HTML file that holds its own data, style and script. Its scenes share a fixed number of values, so it stays
/// small however many there are. Each scene's are decoded only when it is shown.
class Page {
public:
    explicit Page(std::size_t scenes);

    /// Returns how many pixels each way are shown as one.
    int add_images(std::size_t scene, const Judged& judged, double exposure, double scale);

    void write(const SuiteResult& suite, const std::filesystem::path& file) const;

private:
    static constexpr double shared_values = 640 * 360 * 3;

    std::vector<std::string> images_;      ///< By scene, as elements of the page
    double spare_values_ = shared_values;  ///< For a closer look at scenes that do not pass
};

}  // namespace airlight
