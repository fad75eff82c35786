#pragma once

#include <functional>

#include <CLI/CLI.hpp>

namespace airlight::cli {

enum class Status { done = 0, differs = 1, error = 2, too_noisy = 3 };

/// A subcommand, and what to call if it is the one that was typed.
struct Command {
    CLI::App* options;
    std::function<Status()> run;
};

/// Each has a file of its own.
Command add_render(CLI::App& app);
Command add_probe(CLI::App& app);
Command add_compare(CLI::App& app);
Command add_diagnose(CLI::App& app);
Command add_validate(CLI::App& app);
Command add_converge(CLI::App& app);
Command add_merge(CLI::App& app);
Command add_bake(CLI::App& app);
Command add_fit(CLI::App& app);
Command add_import(CLI::App& app);
Command add_view(CLI::App& app);
Command add_scene(CLI::App& app);
Command add_keys(CLI::App& app);
Command add_shaders(CLI::App& app);

}  // namespace airlight::cli
