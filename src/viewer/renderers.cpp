#include "viewer/renderers.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "airlight/merge.hpp"
#include "airlight/reference.hpp"

namespace airlight::viewer {
namespace {

constexpr std::uint64_t enough_samples = 1U << 16U;

class RealtimeWork {
public:
    explicit RealtimeWork(DeviceOptions options) : options_(std::move(options)) {}

    void operator()(const Job& job, Renderer& worker) {
        if (std::exchange(shader_revision_, job.shader_revision) != job.shader_revision) compile();
        Rendered result{.revision = job.revision, .message = shader_message_};
        try {
            if (renderer_) draw(job, result);
        } catch (const std::exception& error) {
            result.message = error.what();
        }
        worker.publish(std::move(result));
    }

private:
    void compile() {
        try {
            renderer_ = std::make_shared<RealtimeRenderer>(options_);
            shader_message_.clear();
        } catch (const std::exception& error) {
            shader_message_ = error.what();
        }
    }

    void draw(const Job& job, Rendered& result) {
        RealtimeImage drawn = renderer_->render(*job.scene);
        result.image = std::make_shared<Image>(std::move(drawn.image));
        result.passes = drawn.report.passes;
        if (result.message.empty()) result.message = fmt::format("{}", fmt::join(drawn.report.warnings, ". "));
        if (!job.with_tables) return;
        for (auto& [name, table] : renderer_->tables(*job.scene))
            result.tables[name] = std::make_shared<Image>(std::move(table));
    }

    DeviceOptions options_;
    std::shared_ptr<RealtimeRenderer> renderer_;
    int shader_revision_ = -1;
    std::string shader_message_;
};

}  // namespace

Renderer::Work realtime_work(const DeviceOptions& options) { return RealtimeWork(options); }

void reference_work(const Job& job, Renderer& worker) {
    try {
        const ReferenceRenderer renderer(*job.scene);
        Sampling sampling{.threads = std::max(static_cast<int>(std::thread::hardware_concurrency()) - 1, 1),
                          .on_progress = [&](const Progress&) { return !worker.outdated(); }};
        Merger merger;
        for (std::uint64_t taken = 0; taken < enough_samples && !worker.outdated(); ++sampling.seed) {
            const std::uint64_t more = std::max<std::uint64_t>(taken / 2, 2);
            sampling.spp = more;
            const ReferenceImage pass = renderer.render(sampling);
            if (pass.outcome.stopped_by == Outcome::Stop::interrupt) return;
            taken += more;
            merger.add(pass.image, "a pass");
            worker.publish({job.revision, std::make_shared<Image>(merger.result())});
        }
    } catch (const std::exception& error) {
        worker.publish({.revision = job.revision, .message = error.what()});
    }
}

}  // namespace airlight::viewer
