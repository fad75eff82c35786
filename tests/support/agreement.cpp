#include "support/agreement.hpp"

#include <algorithm>

#include "math/constants.hpp"
#include "support/catch.hpp"

namespace airlight::test {

Estimate mean_of(const Image& image, std::size_t channel, int x, int y, int width, int height) {
    Estimate sum;
    for (int j = y; j < y + height; ++j) {
        for (int i = x; i < x + width; ++i) {
            sum.value += image.radiance.at(image.index(i, j, channel));
            sum.error += square(double{image.error.at(image.index(i, j, channel))});
        }
    }
    return {sum.value / (width * height), std::sqrt(sum.error) / (width * height)};
}

void check_consistent(Estimate found, Estimate expected, double slack) {
    INFO("found " << found.value << " ± " << found.error << ", expected " << expected.value << " ± " << expected.error);
    CHECK(agree(found, expected, slack));
}

void check_consistent(const std::vector<ProbeValue>& found, const std::vector<ProbeValue>& expected, double slack) {
    REQUIRE(found.size() == expected.size());
    for (std::size_t i = 0; i < found.size(); ++i) {
        for (std::size_t c = 0; c < found[i].radiance.size(); ++c) {
            CAPTURE(i, c);
            check_consistent(estimate_of(found[i], c), estimate_of(expected[i], c), slack);
        }
    }
}

void check_unbiased(Estimate found, Estimate expected, double slack) {
    check_consistent(found, expected, slack);
    INFO("a 1% bias would pass: found " << found.value << " ± " << found.error << ", expected " << expected.value);
    CHECK_FALSE(agree({found.value * (found.value > expected.value ? 1.01 : 0.99), found.error}, expected, slack));
}

void check_same_image(const Image& found, const Image& expected, double slack) {
    REQUIRE(found.radiance.size() == expected.radiance.size());
    const double black = 1e-7 * *std::max_element(expected.radiance.begin(), expected.radiance.end());
    for (std::size_t i = 0; i < found.radiance.size(); ++i) {
        const double allowed = 6 * std::hypot(found.error[i], expected.error[i]) + slack * expected.radiance[i] + black;
        if (std::abs(found.radiance[i] - expected.radiance[i]) <= allowed) continue;
        FAIL("value " << i << " is " << found.radiance[i] << ", not " << expected.radiance[i] << " ± " << allowed);
    }
    SUCCEED();
}

}  // namespace airlight::test
