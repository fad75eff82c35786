#include "tracer/film/checkpoint.hpp"

#include <array>
#include <bit>
#include <fstream>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/checksum.hpp"
#include "files/output_file.hpp"
#include "files/text_file.hpp"
#include "math/constants.hpp"
#include "scene/provenance.hpp"

namespace airlight {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::string_view checkpoint_mark = "airlight checkpoint ";
constexpr int checkpoint_version = 2;
constexpr std::array stored_entries = {"scene", "files_hash", "estimator", "seed", "shard", "layers"};

template <class T>
std::string_view bytes_in(const T* first, std::size_t count) {
    return {reinterpret_cast<const char*>(first), count * sizeof(T)};
}

class BlockReader {
public:
    explicit BlockReader(const std::filesystem::path& file) : name_(file.string()), stream_(file, std::ios::binary) {
        check_readable(file);
        left_ = std::filesystem::file_size(file);
        std::array<char, 64> line{};
        stream_.getline(line.data(), line.size());
        if (!std::string_view(line.data()).starts_with(checkpoint_mark)) fail();
        version = std::strtol(&line[checkpoint_mark.size()], nullptr, 10);
        if (version > checkpoint_version) {
            throw Error(fmt::format("cannot resume from {}: a newer airlight wrote it", name_));
        }
        sum_.add(line.data()).add("\n");
    }

    template <class List>
    void read(List& values) {
        std::uint64_t size = 0;
        take(&size, sizeof(size));
        if (size > left_ || size % sizeof(values[0]) != 0) fail();
        values.resize(size / sizeof(values[0]));
        take(values.data(), size);
    }

    void finish() {
        const std::string expected = sum_.hex();
        std::string found(expected.size(), 0);
        take(found.data(), found.size());
        if (found != expected) fail();
    }

    [[noreturn]] void fail() const {
        throw Error(fmt::format("cannot resume from {}: it is damaged or cut short. Remove it to start again", name_));
    }

    long version = 0;

private:
    void take(void* place, std::size_t size) {
        if (!stream_.read(static_cast<char*>(place), static_cast<std::streamsize>(size))) fail();
        sum_.add({static_cast<char*>(place), size});
    }

    std::string name_;
    std::ifstream stream_;
    std::uint64_t left_ = 0;
    Checksum sum_;
};

/// Throws an Error unless samples taken under one header can go on under the other. `name` is what holds the first.
void check_resumable(const std::string& name, const Metadata& before, const Metadata& now) {
    if (const std::optional<std::string> difference = physical_difference(before, now)) {
        throw Error(fmt::format("cannot resume from {}, which is of another scene: {}", name, *difference));
    }
    for (const char* entry : {"estimator", "seed", "shard", "layers"}) {
        const std::array values = {header_text({.metadata = before}, entry), header_text({.metadata = now}, entry)};
        if (values[0] == values[1]) continue;
        throw Error(fmt::format("cannot resume from {}: its {} is '{}', and this render's is '{}'", name, entry,
                                values[0], values[1]));
    }
}

}  // namespace

void resume_from_image(const std::filesystem::path& file, const Metadata& header, const Shard& shard,
                       const Layers& layers, Exposure& exposure) {
    const Image image = read_image(file);
    check_resumable(file.string(), image.metadata, header);
    const double samples = header_number(image, "samples", 0);
    Film& film = exposure.film;
    const auto is_sampled = [](const Layer& layer) { return layer.name != degree_layer && layer.name != angle_layer; };
    if (!(samples >= 1 && samples < 0x1p53) || samples != header_number(image, "spp_limit", -1) ||
        header_text(image, "stopped_by") != "samples" ||
        image.radiance.size() * (1 + std::ranges::count_if(image.layers, is_sampled)) != film.moments.size()) {
        throw Error(fmt::format(
            "cannot resume from {}: its checkpoint is gone, and only an image that --spp ended can do without",
            file.string()));
    }
    for (std::size_t pixel = shard.index - 1; pixel < image.pixel_count(); pixel += shard.count)
        film.counts[pixel] = static_cast<std::uint64_t>(samples);
    const auto restore = [&](std::size_t place, const std::vector<float>& values, const std::vector<float>& errors) {
        for (std::size_t i = 0; i < values.size(); ++i) {
            film.moments[i / film.judged * film.channels + place * film.judged + i % film.judged] = {
                values[i], square(double{errors[i]}) * samples * (samples - 1)};
        }
    };
    restore(0, image.radiance, image.error);
    for (std::size_t i = 0; i < image.skewness.size() * film.judged; ++i)
        film.skews[i] = image.skewness[i / film.judged];
    for (const Layer& layer : image.layers) {
        const std::size_t place =
            std::find(layers.names().begin(), layers.names().end(), layer.name) - layers.names().begin();
        if (place < layers.names().size()) restore(1 + place, layer.values, layer.error);
    }
    exposure.seconds = header_number(image, "seconds", 0);
}

void Checkpoint::save(const Exposure& exposure) const {
    std::vector<std::string> texts;
    for (const char* entry : stored_entries) texts.push_back(header_text({.metadata = header_}, entry));
    const std::array numbers = {static_cast<double>(exposure.round), exposure.error_limit, exposure.seconds};
    std::vector<std::string_view> blocks(texts.begin(), texts.end());
    const auto add = [&](const auto&... lists) { (blocks.push_back(bytes_in(lists.data(), lists.size())), ...); };
    add(numbers, exposure.film.counts, exposure.film.moments, exposure.pilot.counts, exposure.pilot.values,
        exposure.needed, exposure.film.skews, exposure.pilot.skews);

    const std::string first_line = fmt::format("{}{}\n", checkpoint_mark, checkpoint_version);
    std::vector<std::uint64_t> sizes(blocks.size());
    std::vector<std::string_view> parts = {first_line};
    for (std::size_t i = 0; i < blocks.size(); ++i) {
        sizes[i] = blocks[i].size();
        parts.insert(parts.end(), {bytes_in(&sizes[i], 1), blocks[i]});
    }
    Checksum sum;
    for (const std::string_view part : parts) sum.add(part);
    const std::string ending = sum.hex();
    parts.emplace_back(ending);
    write_parts(file_, parts);
}

void Checkpoint::load(Exposure& exposure) const {
    const std::array sizes = {exposure.film.counts.size(), exposure.film.moments.size()};
    BlockReader reader(file_);
    Metadata before;
    for (const char* entry : stored_entries) reader.read(before[entry].emplace<std::string>());
    std::vector<double> numbers;
    const auto read = [&](auto&... lists) { (reader.read(lists), ...); };
    read(numbers, exposure.film.counts, exposure.film.moments, exposure.pilot.counts, exposure.pilot.values,
         exposure.needed);
    if (reader.version >= 2) {
        read(exposure.film.skews, exposure.pilot.skews);
    } else {
        exposure.pilot.skews.resize(exposure.pilot.counts.size());  // version 1 kept none, and they start from 0
    }
    reader.finish();
    check_resumable(file_.string(), before, header_);

    exposure.pilot.channels = exposure.film.judged;
    const std::size_t piloted = exposure.pilot.counts.size();
    if (numbers.size() != 3 || !(numbers[0] >= 0 && numbers[0] < 0x1p63) ||
        sizes != std::array{exposure.film.counts.size(), exposure.film.moments.size()} ||
        exposure.film.skews.size() != sizes[0] * exposure.film.judged || exposure.pilot.skews.size() != piloted ||
        exposure.needed.size() != sizes[0] || (piloted != 0 && piloted != sizes[0]) ||
        exposure.pilot.values.size() != 2 * piloted * exposure.pilot.channels) {
        reader.fail();
    }
    exposure.round = static_cast<std::uint64_t>(numbers[0]);
    exposure.error_limit = numbers[1];
    exposure.seconds = numbers[2];
}

}  // namespace airlight
