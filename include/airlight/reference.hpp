#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "airlight/image.hpp"
#include "airlight/scene.hpp"

namespace airlight {

/// Both converge to the same value. `plain` has no table and no acceleration, and is the check on `fast`.
enum class Estimator { fast, plain };

struct Progress {
    double fraction = 0;
    double seconds = 0;
    double seconds_left = 0;
};

/// One share of an image: every `count`th pixel, from the `index`th. Shards merge to the very bits of the whole.
struct Shard {
    static constexpr int most = 1'000'000;

    int index = 1;
    int count = 1;
};

/// How to sample. Work ends at the first of `spp`, `error` and `seconds` to be reached, and at least one must be set.
struct Sampling {
    std::optional<std::uint64_t> spp;
    std::optional<double> error;    ///< Relative standard error of each pixel, in its worst channel
    std::optional<double> seconds;  ///< From the call. Setting the scene up counts, and so does saving the image
    std::uint64_t seed = 0;
    int threads = 0;  ///< 0 uses every core
    Shard shard;

    /// Called about ten times a second, by one thread at a time. Returning false ends the work with what there is.
    std::function<bool(const Progress&)> on_progress;
    bool covers_image = false;  ///< `seconds` waits until every pixel has had two samples, however long that takes
};

/// Where a render keeps its state: from time to time, and when it ends for any reason. A checkpoint that is further on
/// with the same render is never replaced. One of another render is replaced only by a run that reaches a limit, and
/// until then the state is kept beside it. If it cannot be written, the render goes on, and warns.
struct Checkpointing {
    std::filesystem::path file;    ///< Empty for none
    double interval_seconds = 10;  ///< It grows so that writing takes no more than a twentieth of the time
    bool resume = false;           ///< Goes on from the file, if it exists
    std::filesystem::path image;   ///< Or from this image, if that has more samples. It then agrees only to rounding
    bool temporary = false;        ///< A run that reaches a limit removes the file
};

/// How a run ended.
struct Outcome {
    enum class Stop { samples, error, time, interrupt };

    Stop stopped_by{};
    double seconds = 0;
    double mean_samples = 0;
    std::size_t short_of_error = 0;           ///< Pixels or probes whose error is above the one asked for
    std::size_t unlit = 0;                    ///< Those that light may reach, but that have seen none
    std::size_t unreliable = 0;               ///< Those whose error bars cannot be trusted, the unlit among them
    std::vector<std::string> scene_warnings;  ///< Of what in the scene is likely not what its author meant
    std::size_t unsampled = 0;                ///< Those that had no sample before the run was stopped
    std::string checkpoint_warning;           ///< If the checkpoint is not where it was meant to be
    bool is_cached = false;                   ///< Whether the sky was. Every value is then unreliable
    std::vector<std::pair<std::string, std::uint64_t>> counters;  ///< Of the work done, by name
};

const char* to_string(Outcome::Stop stop);

/// What a user should be told of it. `things` is "pixels" or "probes".
std::vector<std::string> warnings_of(const Outcome& outcome, std::string_view things);

struct ReferenceImage {
    Image image;
    Outcome outcome;
};

struct ReferenceProbes {
    std::vector<std::string> channels;
    std::vector<ProbeValue> probes;
    Outcome outcome;
};

/// The path tracer, set up for one scene.
class ReferenceRenderer {
public:
    explicit ReferenceRenderer(const Scene& scene, Estimator estimator = Estimator::fast);
    ~ReferenceRenderer();

    ReferenceImage render(const Sampling& sampling, const Checkpointing& checkpointing = {}) const;
    ReferenceProbes probe(const Sampling& sampling) const;

    /// The value of one sample alone, by channel: the one that an error message names.
    std::vector<double> replay_pixel(int x, int y, std::uint64_t sample, std::uint64_t seed) const;
    std::vector<double> replay_probe(std::size_t probe, std::uint64_t sample, std::uint64_t seed) const;

    /// The `scene_warnings` that a render would give. It reads the scene's files, and traces nothing.
    static std::vector<std::string> scene_warnings(const Scene& scene);

    /// Throws the Error with which `render` would refuse the scene's camera, if there is one.
    static void check_camera(const Scene& scene);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace airlight
