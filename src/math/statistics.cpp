#include "math/statistics.hpp"

#include <algorithm>
#include <cstddef>
#include <numbers>

namespace airlight {

double two_sided_z(double probability) {
    double low = 0;
    double high = 40;
    for (int i = 0; i < 60; ++i) {
        const double middle = (low + high) / 2;
        (std::erfc(middle / std::numbers::sqrt2) > probability ? low : high) = middle;
    }
    return high;
}

float quantile(std::vector<float>& values, double fraction) {
    if (values.empty()) return 0;
    const auto rank = static_cast<std::ptrdiff_t>(std::ceil(fraction * static_cast<double>(values.size())));
    const auto chosen = values.begin() + std::max<std::ptrdiff_t>(rank - 1, 0);
    std::nth_element(values.begin(), chosen, values.end());
    return *chosen;
}

}  // namespace airlight
