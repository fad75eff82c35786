#pragma once

#include <functional>
#include <string>
#include <vector>

#include "airlight/image.hpp"
#include "cli/command.hpp"

/// The files that `-o` names.
namespace airlight::cli {

void add_outputs(CLI::App& app, std::vector<std::string>& files, const std::string& kinds);

/// In lower case, with its dot.
std::string ending_of(const std::string& file);

/// Throws an Error unless each has one of the endings, and can be written.
void check_outputs(const std::vector<std::string>& files, const std::vector<std::string>& endings);

/// Each is an EXR, or a PNG whose automatic exposure is raised by `stops`. One that fails does not stop the others.
/// An image that was cut short replaces nothing better, and a warning says where it went. Returns the files written.
std::vector<std::string> write_images(const Image& image, const std::vector<std::string>& files, double stops);

/// The same, with each PNG drawn by the caller.
std::vector<std::string> write_images(const Image& image, const std::vector<std::string>& files,
                                      const std::function<Picture()>& draw);

/// Those that a frame of a sequence writes. A run of # becomes its number, from 1. Without one, only the last writes.
std::vector<std::string> outputs_of_frame(const std::vector<std::string>& files, int frame, int frames);

}  // namespace airlight::cli
