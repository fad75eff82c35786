#include <memory>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "cli/options.hpp"
#include "cli/reporting.hpp"
#include "files/output_file.hpp"
#include "files/text_file.hpp"

namespace airlight::cli {
namespace {

constexpr double default_tolerance = 0.01;

struct CompareOptions {
    std::string reference;
    std::string test;
    std::string picture;
    std::optional<double> tolerance;
    bool json = false;
};

void print_comparison(const Comparison& comparison) {
    const Patch& worst = comparison.worst;
    fmt::print("{} at a tolerance of {}\n", to_string(comparison.verdict), percent(comparison.tolerance));
    fmt::print("error  mean {}, 99th percentile {}, most {}\n", percent(comparison.mean_error),
               percent(comparison.p99_error), percent(comparison.max_error));
    fmt::print("noise  {} a pixel\n", percent(comparison.noise));
    fmt::print("bias   {} in {}\n", signed_percents(comparison.bias),
               printable(fmt::format("{}", fmt::join(comparison.channels, " "))));
    fmt::print("worst  {} ± {} in {}, over {} × {} pixels from ({}, {})\n", signed_percents({worst.error}),
               percent(worst.noise), printable(worst.channel), worst.width, worst.height, worst.x, worst.y);
}

Status run(const CompareOptions& options) {
    if (!options.picture.empty()) {
        if (!lower_case(options.picture).ends_with(".png")) {
            throw Error(fmt::format("cannot write {}: its name must end in .png", options.picture));
        }
        check_writable(options.picture);
    }
    const Image reference = read_image(options.reference);
    const Image test = read_image(options.test);
    const Comparison comparison = compare(reference, test, options.tolerance.value_or(default_tolerance));
    if (!options.picture.empty()) {
        write_png(difference_picture(reference, test, difference_scale(comparison)), options.picture);
    }
    if (options.json) {
        print_json(to_json(comparison));
    } else {
        print_comparison(comparison);
    }
    return status_of(comparison.verdict);
}

}  // namespace

Command add_compare(CLI::App& app) {
    const auto options = std::make_shared<CompareOptions>();
    CLI::App& command = *app.add_subcommand("compare", "Give a verdict on two images that allows for their noise");
    command.footer("Example:\n  airlight compare truth.exr engine.exr --tolerance 0.05 -o difference.png");
    command.add_option("reference", options->reference, "The image that is taken as right")->required();
    command.add_option("test", options->test, "The image to judge")->required();
    command.add_option("-o,--output", options->picture, "A picture of the signed difference")->type_name("FILE.png");
    add_number(command, "--tolerance", options->tolerance, 0, 1e6,
               fmt::format("The relative error allowed beyond noise ({})", default_tolerance));
    add_json_flag(command, options->json);
    return {&command, [options] { return run(*options); }};
}

}  // namespace airlight::cli
