#pragma once

#include <array>
#include <cstddef>

namespace airlight {

/// By Gauss and Jordan's elimination. A term that is always 0 gets a coefficient of 0, and terms that cannot be told
/// apart share theirs.
template <class Matrix, class Values>
Values solve_normal_equations(Matrix matrix, Values sums) {
    const std::size_t count = sums.size();
    for (std::size_t i = 0; i < count; ++i) matrix[i][i] = matrix[i][i] > 0 ? matrix[i][i] * (1 + 1e-9) : 1;
    for (std::size_t k = 0; k < count; ++k) {
        for (std::size_t i = 0; i < count; ++i) {
            const double factor = i == k ? 0 : matrix[i][k] / matrix[k][k];
            for (std::size_t j = 0; j < count; ++j) matrix[i][j] -= factor * matrix[k][j];
            sums[i] = sums[i] - factor * sums[k];
        }
    }
    for (std::size_t i = 0; i < count; ++i) sums[i] = (1 / matrix[i][i]) * sums[i];
    return sums;
}

/// The coefficients whose sum with some terms comes nearest to some targets, by the normal equations. A target and a
/// coefficient may be a number or a vector.
template <std::size_t Count, class Value>
class LeastSquares {
public:
    void add(const std::array<double, Count>& terms, const Value& target, double weight) {
        for (std::size_t i = 0; i < Count; ++i) {
            for (std::size_t j = 0; j < Count; ++j) matrix_[i][j] += weight * terms[i] * terms[j];
            sums_[i] = sums_[i] + weight * terms[i] * target;
        }
    }

    std::array<Value, Count> solve() const { return solve_normal_equations(matrix_, sums_); }

private:
    std::array<std::array<double, Count>, Count> matrix_{};
    std::array<Value, Count> sums_{};
};

}  // namespace airlight
