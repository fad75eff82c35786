#pragma once

#include <cmath>
#include <limits>
#include <vector>

#include "airlight/compare.hpp"
#include "analysis/error_field.hpp"

/// The tests of a comparison: means over rectangles of many shapes, and over regions.
namespace airlight {

/// What is added up over some values of one channel.
struct ErrorSums {
    double count = 0;
    double error = 0;
    double variance = 0;
    double wary_variance = 0;
    double rounding = 0;

    void add(const ErrorField& field, std::size_t i) {
        ++count;
        error += field.error[i];
        variance += field.variance[i];
        wary_variance += field.wary_variance[i];
        if (!field.rounding.empty()) rounding += field.rounding[i];
    }

    void operator+=(const ErrorSums& more) {
        count += more.count;
        error += more.error;
        variance += more.variance;
        wary_variance += more.wary_variance;
        rounding += more.rounding;
    }

    double mean() const { return error / count; }
    double noise() const { return std::sqrt(variance) / count; }
};

/// How many standard errors a mean may lie off by chance.
class NoiseLimit {
public:
    /// Shares a chance of a false alarm out among some tests, by Bonferroni's rule. Each value is the mean of
    /// `samples`.
    NoiseLimit(double chance, double tests, double samples);

    /// How far a mean's size is beyond what noise and rounding explain.
    double excess(const ErrorSums& sums) const;

    /// False only if the excess is no more than `bound`. It takes no root, so it is the quick first test.
    bool may_exceed(const ErrorSums& sums, double bound) const {
        const double margin = std::abs(sums.error) - bound * sums.count;
        return margin * std::abs(margin) > z_ * z_ * sums.wary_variance;
    }

private:
    double z_;
    double samples_;
};

struct Suspect {
    Patch patch;
    double excess = -std::numeric_limits<double>::infinity();
};

/// The worst of all pixels, rows, columns, pieces of rows and columns, and blocks. Each shape has an equal share of the
/// false alarms, so that the many pixels do not blunt the test of the few rows.
Suspect worst_rectangle(const ErrorField& field, const Mask& counted, const std::vector<std::string>& channels,
                        double chance, double samples);

}  // namespace airlight
