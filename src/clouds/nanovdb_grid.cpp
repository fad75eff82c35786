#include <algorithm>
#include <array>
#include <cstdint>
#include <stdexcept>
#include <vector>

#include <fmt/format.h>
#include <nanovdb/util/GridChecksum.h>
#include <nanovdb/util/IO.h>

#include "airlight/error.hpp"
#include "clouds/grid_file.hpp"

namespace airlight {
namespace {

/// The file is the tree's own memory, and the library follows its offsets on trust. So each is checked first.
class NanoBuffer {
public:
    explicit NanoBuffer(const nanovdb::GridHandle<>& handle) : start_(address(handle.data())), size_(handle.size()) {}

    void check_holds(const void* part, std::uint64_t bytes) const { check_span(address(part) - start_, bytes); }

    /// The offset is checked as a number, since a wild pointer may not even be formed.
    template <class T>
    const T* follow(const void* from, std::uint64_t offset) const {
        check_span(address(from) - start_ + offset, sizeof(T));
        return reinterpret_cast<const T*>(static_cast<const char*>(from) + static_cast<std::int64_t>(offset));
    }

    template <class Node>
    void check_node(const void* parent, std::int64_t offset) {
        ++nodes_found[Node::LEVEL];
        const auto* node = follow<Node>(parent, offset)->data();
        if constexpr (Node::LEVEL > 0) {
            for (std::uint32_t i = 0; i < Node::SIZE; ++i) {
                if (node->isChild(i)) check_node<typename Node::ChildNodeType>(node, node->mTable[i].child);
            }
        } else if constexpr (!Node::FIXED_SIZE) {
            check_holds(node, node->memUsage());
        }
    }

    std::array<std::uint32_t, 3> nodes_found{};  ///< By level

private:
    static std::uint64_t address(const void* pointer) { return reinterpret_cast<std::uintptr_t>(pointer); }

    void check_span(std::uint64_t offset, std::uint64_t bytes) const {
        if (offset > size_ || bytes > size_ - offset || offset % NANOVDB_DATA_ALIGNMENT != 0)
            throw std::runtime_error("its tree points outside itself");
    }

    std::uint64_t start_;
    std::uint64_t size_;
};

template <class Value>
DenseGrid densify(const nanovdb::GridHandle<>& handle) {
    NanoBuffer buffer(handle);
    using Root = nanovdb::NanoRoot<Value>;
    const auto& grid = *buffer.follow<nanovdb::NanoGrid<Value>>(handle.data(), 0);
    if (grid.gridType() != nanovdb::mapToGridType<Value>()) throw std::runtime_error("its header names another type");
    const auto* tree = buffer.follow<nanovdb::NanoTree<Value>>(&grid, grid.memUsage())->data();
    if (tree->mNodeOffset[Root::LEVEL] == 0) throw std::runtime_error("its tree has no root");
    const Root* root = buffer.follow<Root>(tree, tree->mNodeOffset[Root::LEVEL]);
    buffer.check_holds(root, root->memUsage());
    buffer.check_holds(&grid, grid.memUsage() + grid.tree().memUsage() + root->memUsage());
    for (std::uint32_t i = 0; i < root->tileCount(); ++i) {
        const auto* tile = root->data()->tile(i);
        if (tile->isChild()) buffer.check_node<typename Root::ChildNodeType>(root, tile->child);
    }
    if (!std::equal(buffer.nodes_found.begin(), buffer.nodes_found.end(), tree->mNodeCount))
        throw std::runtime_error("its tree has other nodes than it counts");
    // The checksum of the head covers the offsets and counts by which the whole checksum finds the nodes.
    for (const nanovdb::ChecksumMode mode : {nanovdb::ChecksumMode::Partial, nanovdb::ChecksumMode::Full}) {
        if (!nanovdb::validateChecksum(grid, mode)) throw std::runtime_error("its checksum is wrong");
    }

    const nanovdb::Coord low = grid.indexBBox().min();
    const nanovdb::Coord high = grid.indexBBox().max();
    const nanovdb::Vec3R size = grid.voxelSize();
    DenseGrid dense({low[0], low[1], low[2]}, {high[0], high[1], high[2]}, {size[0], size[1], size[2]});
    const auto axis = [&](const nanovdb::Vec3R& step) {
        const nanovdb::Vec3R moved = grid.map().applyJacobian(step);
        return std::array{moved[0], moved[1], moved[2]};
    };
    dense.steps = {axis({1, 0, 0}), axis({0, 1, 0}), axis({0, 0, 1})};
    dense.background = static_cast<float>(root->background());
    const auto accessor = grid.getAccessor();
    dense.voxels.for_each([&](int x, int y, int z) {
        dense.voxels.at(x, y, z) = static_cast<float>(accessor.getValue(low.offsetBy(x, y, z)));
    });
    return dense;
}

void take(std::istream& stream, void* place, std::size_t size) {
    if (!stream.read(static_cast<char*>(place), static_cast<std::streamsize>(size)))
        throw std::runtime_error("it ends too soon");
}

void skip(std::istream& stream, std::uint64_t size) {
    char last = 0;
    take(stream.seekg(static_cast<std::streamoff>(size) - 1, std::ios::cur), &last, 1);
}

/// Steps over a grid. Its sizes must fit the file, since the library sets memory aside by them, and Blosc reads as far
/// as a chunk's own header says.
void skip_grid(std::istream& stream, const nanovdb::io::MetaData& grid, nanovdb::io::Codec codec) {
    constexpr std::uint64_t most_compression = 1U << 11U;
    const auto require = [](bool agree) {
        if (!agree) throw std::runtime_error("a grid's sizes disagree");
    };
    const bool blosc = codec == nanovdb::io::Codec::BLOSC;
    if (!blosc && codec != nanovdb::io::Codec::ZIP) {
        require(grid.gridSize == grid.fileSize && grid.fileSize > 0);
        return skip(stream, grid.fileSize);
    }
    require(grid.gridSize > 0 && grid.gridSize / most_compression <= grid.fileSize);
    std::uint64_t left = grid.fileSize;
    for (std::uint64_t chunks = blosc ? (grid.gridSize - 1) / nanovdb::io::Internal::MAX_SIZE + 1 : 1; chunks > 0;
         --chunks) {
        std::uint64_t size = 0;
        std::array<std::uint32_t, 4> header{};  // Blosc's ends with the size of the chunk
        take(stream, &size, sizeof(size));
        take(stream, header.data(), sizeof(header));
        require(size > sizeof(header) && size < left && (!blosc || header.back() == size));
        skip(stream, size - sizeof(header));
        left -= std::min(size + sizeof(size), left);
    }
    require(left == 0);
}

/// The library reads on past a grid's name that is cut short or has lost its last zero.
void check_headers(std::istream& stream) {
    while (stream.peek() != EOF) {
        nanovdb::io::Header header;
        take(stream, &header, sizeof(header));
        if (header.magic != NANOVDB_MAGIC_NUMBER) break;  // the library says why
        if (header.version.getMajor() != NANOVDB_MAJOR_VERSION_NUMBER) {
            throw std::runtime_error(fmt::format("it is of NanoVDB {}, and this airlight reads {}",
                                                 header.version.getMajor(), NANOVDB_MAJOR_VERSION_NUMBER));
        }
        std::vector<nanovdb::io::MetaData> grids(header.gridCount);
        for (nanovdb::io::MetaData& grid : grids) {
            take(stream, &grid, sizeof(grid));
            if (grid.nameSize == 0 || grid.nameSize > 4096 || grid.fileSize >> 40U != 0)
                throw std::runtime_error("a grid's header is garbled");
            std::string name(grid.nameSize, 0);
            take(stream, name.data(), name.size());
            if (name.back() != 0) throw std::runtime_error("a grid's name has no end");
        }
        for (const nanovdb::io::MetaData& grid : grids) skip_grid(stream, grid, header.codec);
    }
    stream.clear();
    stream.seekg(0);
}

using Densify = DenseGrid (*)(const nanovdb::GridHandle<>&);

Densify densify_for(nanovdb::GridType type) {
    switch (type) {
        case nanovdb::GridType::Float:
            return densify<float>;
        case nanovdb::GridType::Double:
            return densify<double>;
        case nanovdb::GridType::Int16:
            return densify<std::int16_t>;
        case nanovdb::GridType::Int32:
            return densify<std::int32_t>;
        case nanovdb::GridType::Fp4:
            return densify<nanovdb::Fp4>;
        case nanovdb::GridType::Fp8:
            return densify<nanovdb::Fp8>;
        case nanovdb::GridType::Fp16:
            return densify<nanovdb::Fp16>;
        case nanovdb::GridType::FpN:
            return densify<nanovdb::FpN>;
        default:
            return nullptr;
    }
}

}  // namespace

DenseGrid read_nanovdb(std::istream& stream, const std::string& name) {
    check_headers(stream);
    const std::vector<nanovdb::io::GridMetaData> all = nanovdb::io::readGridMetaData(stream);
    std::vector<std::size_t> places;
    std::vector<std::string> names;
    std::vector<bool> hold_floats;
    for (std::size_t i = 0; i < all.size(); ++i) {
        if (densify_for(all[i].gridType) == nullptr) continue;
        places.push_back(i);
        names.push_back(all[i].gridName);
        hold_floats.push_back(all[i].gridType == nanovdb::GridType::Float || all[i].gridType >= nanovdb::GridType::Fp4);
    }
    const std::size_t place = places[choose_grid(names, hold_floats, name)];
    if (all[place].gridSize > std::uint64_t{4} << 30U) throw Error("its grid may hold 4 GB at most");
    stream.clear();
    stream.seekg(0);
    return densify_for(all[place].gridType)(nanovdb::io::readGrid(stream, place));
}

}  // namespace airlight
