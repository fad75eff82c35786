#include "cli/options.hpp"

#include <charconv>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/shader_file.hpp"
#include "files/text_file.hpp"
#include "scene/writing/toml_text.hpp"

namespace airlight::cli {
namespace {

constexpr std::uint64_t most_samples = 1'000'000'000'000'000;

template <class Number>
std::optional<Number> parse(std::string_view text) {
    Number value{};
    if (text.starts_with('+')) text.remove_prefix(1);
    const char* end = text.data() + text.size();
    const std::from_chars_result result = std::from_chars(text.data(), end, value);
    return result.ec == std::errc() && result.ptr == end ? std::optional(value) : std::nullopt;
}

/// Also takes a whole number that is written like 1e6.
std::uint64_t parse_count(const std::string& name, const std::string& text, std::uint64_t least, std::uint64_t most) {
    std::optional<std::uint64_t> count = parse<std::uint64_t>(text);
    const double number = parse<double>(text).value_or(-1);
    if (!count && number >= 0 && number <= 0x1p53 && number == std::floor(number)) {
        count = static_cast<std::uint64_t>(number);
    }
    if (count && *count >= least && *count <= most) return *count;
    throw Error(fmt::format("{} must be a whole number from {} to {}, but is '{}'", name, least, most, text));
}

CLI::Option* add_text(CLI::App& app, const std::string& name, const std::function<void(const std::string&)>& take,
                      const std::string& description) {
    return app.add_option_function<std::string>(name, take, description)->take_last();
}

}  // namespace

void add_count(CLI::App& app, const std::string& name, std::optional<std::uint64_t>& value, std::uint64_t least,
               std::uint64_t most, const std::string& description) {
    const auto take = [=, &value](const std::string& text) { value = parse_count(name, text, least, most); };
    add_text(app, name, take, description)->type_name("N");
}

void add_number(CLI::App& app, const std::string& name, std::optional<double>& value, double least, double most,
                const std::string& description) {
    const auto take = [=, &value](const std::string& text) {
        value = parse<double>(text);
        if (value && *value >= least && *value <= most) return;
        throw Error(fmt::format("{} must be a number from {:g} to {:g}, but is '{}'", name, least, most, text));
    };
    add_text(app, name, take, description)->type_name("NUMBER");
}

void add_path(CLI::App& app, const std::string& name, std::filesystem::path& value, const std::string& kind,
              const std::string& description) {
    const auto take = [=, &value](const std::string& text) {
        if (text.empty()) throw Error(name + " needs a name");
        value = text;
    };
    add_text(app, name, take, description)->type_name(kind);
}

void CaptureFlags::add_to(CLI::App& app) {
    const auto take = [this](const std::string& text) {
        options_.fit_exposure = text == "fit" || text == "auto";
        const double stops = options_.fit_exposure ? 0 : parse<double>(text).value_or(NAN);
        if (!(std::abs(stops) <= 100))
            throw Error(fmt::format("--exposure must be fit, or stops from -100 to 100, but is '{}'", text));
        options_.scale = std::exp2(stops);
    };
    add_text(app, "--exposure", take, "The stops by which the engine brightened its radiance, or fit")
        ->type_name("STOPS|fit");
    const auto take_scale = [this](const std::string& text) {
        const std::size_t slash = text.find('/');
        const auto part = [](std::string_view digits) { return parse<double>(trim(digits)).value_or(NAN); };
        scale_ = part(text.substr(0, slash)) / (slash == std::string::npos ? 1 : part(text.substr(slash + 1)));
        if (!(*scale_ >= 1e-30 && *scale_ <= 1e30))
            throw Error(fmt::format("--scale must be a number or a fraction, from 1e-30 to 1e+30, but is '{}'", text));
    };
    add_text(app, "--scale", take_scale, "The factor that the engine applied to its radiance, such as 1/683")
        ->type_name("NUMBER");
    app.add_flag("--flip", options_.flip, "The capture's rows run from the bottom");
    app.add_option("--layer", options_.layer, "The layer or part of an EXR to read (the final picture)")
        ->type_name("NAME")
        ->take_last();
}

CaptureOptions CaptureFlags::options() const {
    CaptureOptions options = options_;
    options.scale *= scale_.value_or(1);
    return options;
}

void add_ignore_region(CLI::App& app, std::vector<std::string>& names) {
    app.add_option("--ignore-region", names,
                   "A region that counts for nothing: sky, horizon, sun or ground. It may repeat")
        ->type_name("NAME")
        ->delimiter(',')
        ->allow_extra_args(false);
}

void add_json_flag(CLI::App& app, bool& json) { app.add_flag("--json", json, "Print the figures as JSON"); }

void SceneOptions::add_to(CLI::App& app) {
    app.add_option("--set", overrides, "Override a scene key. It may repeat")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    add_count(app, "--max-order", max_order, 0, 1'000'000'000, "The most scatterings and bounces on a path");
}

void SceneOptions::add_sweep_to(CLI::App& app) {
    app.add_option("--sweep", sweeps,
                   "Give a key each value of a list in turn. If it repeats, every combination is taken")
        ->type_name("KEY=LIST")
        ->allow_extra_args(false);
}

bool SceneOptions::draw_with(const std::filesystem::path& file) {
    if (!is_shader_file(file)) return false;
    check_readable(file);
    overrides.insert(overrides.begin(),
                     {"realtime.sky=shader", "realtime.shader.file=" + toml_text(absolute(file).string())});
    return true;
}

std::vector<std::string> SceneOptions::all_overrides() const {
    std::vector<std::string> all = overrides;
    if (max_order) all.push_back(fmt::format("render.max_order={}", *max_order));
    return all;
}

void RendererOptions::add_to(CLI::App& app, std::uint64_t default_spp) {
    default_spp_ = default_spp;
    app.add_option("--estimator", estimator_, "plain has no table or acceleration, and checks fast (the default)")
        ->check(CLI::IsMember({"fast", "plain"}))
        ->take_last();
    add_count(app, "--spp", sampling_.spp, 1, most_samples,
              "Stop at this many samples of each pixel or probe" +
                  (default_spp > 0 ? fmt::format(" ({} if no limit is given)", default_spp) : ""));
    add_number(app, "--error", sampling_.error, 1e-9, 1e3, "Stop at this relative standard error, such as 0.01");
    add_number(app, "--time", sampling_.seconds, 1e-9, 1e12, "Stop after this many seconds");
    add_count(app, "--seed", seed_, 0, std::numeric_limits<std::uint64_t>::max(), "Picks the random numbers (0)");
    add_count(app, "--threads", threads_, 0, 1024, "For the reference (0: every core)");
    add_device_to(app);
}

void RendererOptions::add_counters_to(CLI::App& app) {
    app.add_flag("--counters", counters, "Print counts of the reference's work: its rays, walks and collisions");
}

void RendererOptions::add_device_to(CLI::App& app) {
    app.add_option("--device", device.device, "The GPU, by its number or part of its name")->take_last();
    add_path(app, "--shaders", device.shaders, "FOLDER", "Edited shaders, to run in place of airlight's own");
    app.add_flag("--validation-layers", device.validation, "Run Vulkan's validation layers, and stop if they complain");
}

void RendererOptions::add_method_to(CLI::App& app, bool realtime_by_default) {
    if (realtime_by_default) method_ = "realtime";
    app.add_option("--method", method_, fmt::format("The path tracer, or the GPU ({})", method_))
        ->check(CLI::IsMember({"reference", "realtime"}))
        ->take_last();
}

void RendererOptions::add_replay_to(CLI::App& app, const std::string& form) {
    const auto take = [this, form](const std::string& text) {
        const std::vector<std::string> parts = CLI::detail::split(text, ',');
        if (parts.size() != CLI::detail::split(form, ',').size()) throw Error("--replay takes " + form);
        for (const std::string& part : parts) {
            const bool is_sample = &part == &parts.back();
            replay.push_back(parse_count("--replay", part, 0, is_sample ? UINT64_MAX : INT32_MAX));
        }
    };
    add_text(app, "--replay", take, "Trace only the sample that an error names, and print it")->type_name(form);
}

void RendererOptions::add_shard_to(CLI::App& app) {
    const auto take = [this](const std::string& text) {
        const std::vector<std::string> parts = CLI::detail::split(text, '/');
        if (parts.size() != 2) throw Error(fmt::format("--shard takes I/N, such as 3/8, but is '{}'", text));
        sampling_.shard.count = static_cast<int>(parse_count("--shard's N", parts[1], 1, Shard::most));
        sampling_.shard.index = static_cast<int>(parse_count("--shard's I", parts[0], 1, sampling_.shard.count));
    };
    add_text(app, "--shard", take, "Render only share I of N, counted from 1, for merge to join")->type_name("I/N");
}

Sampling RendererOptions::sampling() const {
    Sampling sampling = sampling_;
    if (!sampling.spp && !sampling.error && !sampling.seconds && default_spp_ > 0) sampling.spp = default_spp_;
    sampling.seed = seed_.value_or(0);
    sampling.threads = static_cast<int>(threads_.value_or(0));
    return sampling;
}

}  // namespace airlight::cli
