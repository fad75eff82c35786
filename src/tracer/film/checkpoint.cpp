#include "tracer/film/checkpoint.hpp"

#include <array>
#include <bit>
#include <cstdio>
#include <fstream>
#include <future>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/checksum.hpp"
#include "files/output_file.hpp"
#include "files/system.hpp"
#include "files/text_file.hpp"
#include "scene/provenance.hpp"

namespace airlight {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::string_view checkpoint_mark = "airlight checkpoint ";
constexpr int checkpoint_version = 3;
constexpr std::array stored_entries = {"scene", "files_hash", "estimator", "seed", "shard", "layers", "revisions"};

template <class T>
std::string_view bytes_in(const T* first, std::size_t count) {
    return {reinterpret_cast<const char*>(first), count * sizeof(T)};
}

class BlockReader {
public:
    enum class Check { none, sum };

    BlockReader(const std::filesystem::path& file, Check check)
        : name_(file.string()), stream_(file, std::ios::binary), check_(check) {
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
        if (check_ == Check::sum) sum_.add({static_cast<char*>(place), size});
    }

    std::string name_;
    std::ifstream stream_;
    Check check_;
    std::uint64_t left_ = 0;
    Checksum sum_;
};

/// Before version 3 there were no revisions.
Metadata read_entries(BlockReader& reader) {
    Metadata entries;
    for (const char* entry : std::span(stored_entries).first(stored_entries.size() - (reader.version < 3 ? 1 : 0)))
        reader.read(entries[entry].emplace<std::string>());
    return entries;
}

/// The file that it replaces gives its room back, but only once the new one is whole.
void check_room(const std::filesystem::path& file, std::span<const std::string_view> parts, double spare_bytes) {
    double bytes = 0;
    for (const std::string_view part : parts) bytes += static_cast<double>(part.size());
    const double freed = static_cast<double>(stamp_of(file).value_or(FileStamp()).size);
    std::error_code unknown;
    const auto room = static_cast<double>(space(absolute(file).parent_path(), unknown).available);
    if (!unknown && room < bytes + std::max(spare_bytes - freed, 0.0))
        throw Error(fmt::format("cannot write {}: the disk has no room for both it and the image", file.string()));
}

}  // namespace

Work work_in_checkpoint(const std::filesystem::path& file) {
    try {
        BlockReader reader(file, BlockReader::Check::none);
        Metadata header = read_entries(reader);
        std::vector<double> numbers;
        std::vector<std::uint64_t> counts;
        reader.read(numbers);
        reader.read(counts);
        Shard shard;
        std::sscanf(std::get<std::string>(header["shard"]).c_str(), "%7d/%7d", &shard.index, &shard.count);
        if (shard.index < 1 || shard.index > shard.count) return {};
        header["samples"] = mean_samples(counts, shard);
        return Work(header);
    } catch (const Error&) {
        return {};
    }
}

void save_checkpoint(const std::filesystem::path& file, const Metadata& header, const Exposure& exposure,
                     double spare_bytes) {
    const Image stored{.metadata = header_in(file.parent_path(), header)};
    std::vector<std::string> texts;
    for (const char* entry : stored_entries) texts.push_back(header_text(stored, entry));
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
    check_room(file, parts, spare_bytes);
    std::future<std::string> ending = std::async(std::launch::async, [&] {
        Checksum sum;
        for (const std::string_view part : parts) sum.add(part);
        return sum.hex();
    });
    write_parts(file, parts, [&] { return ending.get(); });
}

void load_checkpoint(const std::filesystem::path& file, const Metadata& header, Exposure& exposure) {
    const std::array sizes = {exposure.film.counts.size(), exposure.film.moments.size()};
    BlockReader reader(file, BlockReader::Check::sum);
    const Metadata before = read_entries(reader);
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
    if (const std::optional<std::string> difference = render_difference(before, header))
        throw Error(fmt::format("cannot resume from {}: {}", file.string(), *difference));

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
