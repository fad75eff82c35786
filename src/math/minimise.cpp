#include "math/minimise.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace airlight {

Parameters minimise(const std::function<double(const Parameters&)>& cost, const Parameters& start, double step,
                    int iterations) {
    struct Corner {
        Parameters at;
        double cost;
    };
    const auto corner = [&](const Parameters& at) {
        const double value = cost(at);
        return Corner{at, std::isnan(value) ? HUGE_VAL : value};
    };
    const auto cheaper = [](const Corner& a, const Corner& b) { return a.cost < b.cost; };

    std::vector<Corner> simplex = {corner(start)};
    for (std::size_t i = 0; i < start.size(); ++i) {
        Parameters moved = start;
        moved[i] += step;
        simplex.push_back(corner(moved));
    }
    for (int iteration = 0; iteration < iterations; ++iteration) {
        std::sort(simplex.begin(), simplex.end(), cheaper);
        Corner& worst = simplex.back();
        Parameters middle(start.size());
        for (std::size_t i = 0; i < start.size(); ++i) middle += simplex[i].at / static_cast<double>(start.size());
        const auto across = [&](double reach) { return corner(middle + reach * (middle - worst.at)); };

        const Corner mirrored = across(1);
        if (mirrored.cost < simplex.front().cost) {
            worst = std::min(mirrored, across(2), cheaper);
        } else if (mirrored.cost < simplex[start.size() - 1].cost) {
            worst = mirrored;
        } else if (const Corner drawn_in = across(-0.5); drawn_in.cost < worst.cost) {
            worst = drawn_in;
        } else {
            for (std::size_t i = 1; i < simplex.size(); ++i) simplex[i] = corner(0.5 * (simplex[i].at + simplex[0].at));
        }
    }
    return std::min_element(simplex.begin(), simplex.end(), cheaper)->at;
}

}  // namespace airlight
