#include <future>
#include <memory>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analysis/difference_picture.hpp"
#include "analysis/view_geometry.hpp"
#include "cli/options.hpp"
#include "cli/outputs.hpp"
#include "cli/reporting.hpp"
#include "files/output_file.hpp"

namespace airlight::cli {
namespace {

constexpr double default_tolerance = 0.01;

struct CompareCommand {
    std::string reference;
    std::string test;
    std::string picture;
    std::optional<double> tolerance;
    std::filesystem::path mask;
    std::filesystem::path ignore;
    bool ignore_edges = false;
    std::vector<std::string> ignore_regions;
    CaptureFlags capture;
    bool json = false;
};

void print_comparison(const Comparison& comparison) {
    const Patch& worst = comparison.worst;
    print_out("{} at a tolerance of {}\n", to_string(comparison.verdict), percent(comparison.tolerance));
    print_out("error  mean {}, 99th percentile {}, most {}\n", percent(comparison.mean_error),
              percent(comparison.p99_error), percent(comparison.max_error));
    const std::size_t unreliable = comparison.regions.front().unreliable;
    print_out("noise  {} a pixel{}\n", percent(comparison.noise),
              unreliable > 0 ? fmt::format(". That of {} pixels is unreliable", unreliable) : "");
    print_out("bias   {} in {}\n", signed_percents(comparison.bias),
              printable(fmt::format("{}", fmt::join(comparison.channels, " "))));
    print_out("worst  {} ± {} in {}, over {} × {} pixels from ({}, {})\n", signed_percents({worst.error}),
              percent(worst.noise), printable(worst.channel), worst.width, worst.height, worst.x, worst.y);
    std::vector<std::vector<std::string>> rows = {{"region", "pixels", "mean error", "bias by channel"}};
    for (const Region& region : comparison.regions) {
        rows.push_back(
            {region.name, std::to_string(region.pixels), percent(region.mean_error), signed_percents(region.bias)});
    }
    print_out("\n");
    print_table(rows);
}

Status run(const CompareCommand& options) {
    const ProtectedInputs inputs({options.reference, options.test, options.mask, options.ignore});
    if (!options.picture.empty()) check_outputs({options.picture}, {".png"});
    CompareOptions rules{.tolerance = options.tolerance.value_or(default_tolerance),
                         .ignore_edges = options.ignore_edges,
                         .ignore_regions = options.ignore_regions};
    if (!options.mask.empty()) rules.mask = read_mask(options.mask);
    if (!options.ignore.empty()) rules.ignore = read_mask(options.ignore);
    std::future<Image> reading = std::async(std::launch::async, read_image, options.reference);
    Image test = read_image_layer(options.test, options.capture.options().layer);
    const Image reference = reading.get();
    warn(reference.warnings);
    warn(test.warnings);
    const double scale = adapt_capture(test, reference, options.capture.options());
    const Comparison comparison = compare(reference, test, rules);
    if (!options.picture.empty()) {
        std::vector<std::uint8_t> ignored = pixels_of_regions(reference, rules.ignore_regions).inside;
        for (std::size_t pixel = 0; rules.ignore && pixel < ignored.size(); ++pixel)
            ignored[pixel] |= rules.ignore->inside[pixel];
        write_png(enlarged_difference(reference, test, difference_scale(comparison), readable_zoom(reference), ignored),
                  options.picture);
    }
    if (options.json) {
        Json json = json_of(comparison);
        json["scale"] = scale;
        print_json(json);
    } else {
        print_comparison(comparison);
        if (scale != 1) print_out("\nThe test image was divided by {:.5g}\n", scale);
    }
    std::fflush(results());
    for (const std::string& hint : comparison.hints) fmt::print(stderr, "airlight: {}\n", hint);
    return status_of(comparison.verdict);
}

}  // namespace

Command add_compare(CLI::App& app) {
    const auto options = std::make_shared<CompareCommand>();
    CLI::App& command = *app.add_subcommand("compare", "Give a verdict on two images that allows for their noise");
    command.footer("Example:\n  airlight compare truth.exr engine.exr --tolerance 0.05 -o difference.png");
    command.add_option("reference", options->reference, "The image that is taken as right")->required();
    command.add_option("test", options->test, "The image to judge")->required();
    command.add_option("-o,--output", options->picture, "A picture of the signed difference")->type_name("FILE.png");
    add_number(command, "--tolerance", options->tolerance, 0, 1e6,
               fmt::format("The relative error allowed beyond noise ({})", default_tolerance));
    add_path(command, "--mask", options->mask, "FILE", "A picture whose white pixels are a region of your own");
    add_path(command, "--ignore", options->ignore, "FILE", "A picture whose white pixels count for nothing");
    command.add_flag("--ignore-edges", options->ignore_edges, "Nor do pixels beside a jump in the reference");
    add_ignore_region(command, options->ignore_regions);
    options->capture.add_to(command);
    add_json_flag(command, options->json);
    return {&command, [options] { return run(*options); }};
}

}  // namespace airlight::cli
