#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "airlight/converge.hpp"
#include "image/drawing.hpp"

namespace airlight {
namespace {

constexpr int plot_width = 640;
constexpr int plot_height = 420;
constexpr Rgb8 grid_ink = {64, 64, 74};
constexpr Rgb8 measured_ink = {255, 160, 90};
constexpr Rgb8 reported_ink = {110, 175, 255};

/// The plot as lines and labels, for either kind of file.
struct Sketch {
    struct Line {
        std::array<double, 2> from;
        std::array<double, 2> to;
        Rgb8 ink;
    };
    struct Label {
        std::string text;
        double x;
        double y;
        Align align;
    };

    explicit Sketch(const Convergence& convergence) {
        constexpr double left = 70;
        constexpr double right = plot_width - 40;
        constexpr double top = 60;
        constexpr double bottom = plot_height - 50;
        const std::vector<ConvergenceStep>& steps = convergence.steps;
        double most = 0;
        double least = 1e30;
        for (const ConvergenceStep& step : steps) {
            for (const double error : {step.error, step.reported_error}) {
                most = std::max(most, error);
                if (error > 0) least = std::min(least, error);
            }
        }
        const int low = static_cast<int>(std::floor(std::log10(least)));
        const int high = static_cast<int>(std::floor(std::log10(std::max(most, least)))) + 1;
        const auto y = [&](double error) {
            return std::lerp(bottom, top, (std::log10(std::max(error, std::pow(10, low))) - low) / (high - low));
        };
        const auto x = [&](std::size_t i) {
            return std::lerp(left, right, static_cast<double>(i) / static_cast<double>(steps.size() - 1));
        };

        for (int power = low; power <= high; ++power) {
            const double error = std::pow(10, power);
            lines.push_back({{left, y(error)}, {right, y(error)}, grid_ink});
            labels.push_back({fmt::format("{:g}%", 100 * error), left - 8, y(error) + 4, Align::right});
        }
        for (std::size_t i = 0; i < steps.size(); i += steps.size() / 9 + 1) {
            lines.push_back({{x(i), top}, {x(i), bottom}, grid_ink});
            labels.push_back({std::to_string(steps[i].samples), x(i), bottom + 18, Align::centre});
            labels.push_back({fmt::format("{:.2g} s", steps[i].seconds), x(i), top - 8, Align::centre});
        }
        for (std::size_t i = 1; i < steps.size(); ++i) {
            lines.push_back(
                {{x(i - 1), y(steps[i - 1].reported_error)}, {x(i), y(steps[i].reported_error)}, reported_ink});
            lines.push_back({{x(i - 1), y(steps[i - 1].error)}, {x(i), y(steps[i].error)}, measured_ink});
        }
        labels.push_back({"samples", (left + right) / 2, bottom + 38, Align::centre});
        labels.push_back({fmt::format("slope {:.3f}", convergence.slope), right, 24, Align::right});
        for (const auto& [text, ink, at] :
             {std::tuple("measured error", measured_ink, left), {"error bars", reported_ink, left + 150}}) {
            lines.push_back({{at, 20}, {at + 24, 20}, ink});
            labels.push_back({text, at + 30, 24, Align::left});
        }
    }

    std::vector<Line> lines;
    std::vector<Label> labels;
};

}  // namespace

Picture plot(const Convergence& convergence) {
    const Sketch sketch(convergence);
    Picture picture = filled_picture(plot_width, plot_height, backdrop);
    for (const auto& [from, to, ink] : sketch.lines) {
        const Picture dot = ink == grid_ink ? filled_picture(1, 1, ink) : filled_picture(2, 2, ink);
        const int count = static_cast<int>(std::hypot(to[0] - from[0], to[1] - from[1])) + 1;
        for (int i = 0; i <= count; ++i) {
            const double along = static_cast<double>(i) / count;
            paste(picture, dot, static_cast<int>(std::lerp(from[0], to[0], along)),
                  static_cast<int>(std::lerp(from[1], to[1], along)));
        }
    }
    for (const auto& [text, x, y, align] : sketch.labels)
        draw_text(picture, text, static_cast<int>(x), static_cast<int>(y), align);
    return picture;
}

std::string to_svg(const Convergence& convergence) {
    const Sketch sketch(convergence);
    std::string svg = fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} {}" font-family="sans-serif" font-size="12" fill="#e4e4e8">)"
        R"(<rect width="100%" height="100%" fill="#{:02x}"/>)",
        plot_width, plot_height, fmt::join(backdrop, ""));
    for (const auto& [from, to, ink] : sketch.lines) {
        svg += fmt::format("\n<path d=\"M{:.1f}L{:.1f}\" stroke=\"#{:02x}\" stroke-width=\"{}\"/>",
                           fmt::join(from, " "), fmt::join(to, " "), fmt::join(ink, ""), ink == grid_ink ? 1 : 2);
    }
    for (const auto& [text, x, y, align] : sketch.labels) {
        svg += fmt::format("\n<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\">{}</text>", x, y,
                           std::array{"start", "middle", "end"}.at(static_cast<std::size_t>(align)), text);
    }
    return svg + "\n</svg>\n";
}

}  // namespace airlight
