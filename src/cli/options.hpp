#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "airlight/compare.hpp"
#include "airlight/realtime.hpp"
#include "airlight/reference.hpp"
#include "cli/command.hpp"
#include "scene/sweep.hpp"

/// The options that several commands share. Numbers are read here, since CLI11 takes "-1" as a very large count, "010"
/// as eight and "nan" as in range.
namespace airlight::cli {

/// Adds an option that takes a finite number from `least` to `most`.
void add_number(CLI::App& app, const std::string& name, std::optional<double>& value, double least, double most,
                const std::string& description);

void add_count(CLI::App& app, const std::string& name, std::optional<std::uint64_t>& value, std::uint64_t least,
               std::uint64_t most, const std::string& description);
void add_path(CLI::App& app, const std::string& name, std::filesystem::path& value, const std::string& kind,
              const std::string& description);

void add_ignore_region(CLI::App& app, std::vector<std::string>& names);
void add_json_flag(CLI::App& app, bool& json);

struct SceneOptions {
    void add_to(CLI::App& app);
    void add_sweep_to(CLI::App& app);
    /// If the file is a shader, makes it the scene's sky and returns true.
    bool draw_with(const std::filesystem::path& file);

    std::vector<std::string> all_overrides() const;
    std::vector<SweepPoint> points() const { return sweep_points(sweeps); }
    Scene load(const std::filesystem::path& file, const SweepPoint& point = {}) const {
        return load_scene(file, overrides_at(all_overrides(), point));
    }

    std::vector<std::string> overrides;
    std::vector<std::string> sweeps;
    std::optional<std::uint64_t> max_order;
};

struct CaptureFlags {
    void add_to(CLI::App& app);
    CaptureOptions options() const;

private:
    CaptureOptions options_;
    std::optional<double> scale_;
};

struct RendererOptions {
    /// `default_spp` serves when no limit is given, unless it is 0.
    void add_to(CLI::App& app, std::uint64_t default_spp);
    void add_method_to(CLI::App& app, bool realtime_by_default = false);
    void add_device_to(CLI::App& app);
    void add_shard_to(CLI::App& app);
    void add_counters_to(CLI::App& app);

    /// `form` names the numbers that --replay takes, such as "X,Y,SAMPLE".
    void add_replay_to(CLI::App& app, const std::string& form);

    bool realtime() const { return method_ == "realtime"; }
    Estimator estimator() const { return estimator_ == "plain" ? Estimator::plain : Estimator::fast; }
    Sampling sampling() const;

    DeviceOptions device;
    std::vector<std::uint64_t> replay;
    bool counters = false;

private:
    std::string method_ = "reference";
    std::string estimator_ = "fast";
    std::uint64_t default_spp_ = 0;
    Sampling sampling_;
    std::optional<std::uint64_t> seed_;
    std::optional<std::uint64_t> threads_;
};

}  // namespace airlight::cli
