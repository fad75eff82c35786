#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace airlight {

/// A user's compiled shader: what it reads from outside, and the changes that make it compute what it does at home.
class SpirvModule {
public:
    explicit SpirvModule(const std::vector<std::uint32_t>& words);

    std::vector<std::uint32_t> words() const;

    /// As in WebGL, for the variables whose declarations cannot say so: structs, arrays, globals and `out` arguments.
    void start_variables_at_zero();
    /// HLSL's `%` and `fmod` take the sign of the dividend. glslang gives them that of the divisor.
    void use_remainders();

    /// A scalar, a vector or a matrix in a uniform block, or an array of those.
    struct Member {
        enum class Type { real, integer, natural };

        std::string path;  ///< From the block's name, such as "Sky.air.height" or "Sky.layers.1.height"
        Type type{};
        std::vector<std::uint32_t> offsets;  ///< Of its numbers, in the order of its constructor's
        bool is_read = false;
    };
    struct Block {
        std::vector<Member> members;
        std::uint32_t binding = 0;  ///< 0 if nothing in it is read
    };
    /// The uniform blocks and cbuffers, but for airlight's own. Those that are read get bindings from `first` on.
    std::vector<Block> bind_blocks(std::uint32_t first);

    /// The names of the textures, buffers and varyings that are read.
    std::set<std::string> other_inputs() const;

private:
    using Instruction = std::vector<std::uint32_t>;  ///< Its opcode, and then its operands
    using Path = std::vector<std::uint32_t>;         ///< A variable, and the constant indices into it
    struct Layout {
        std::uint32_t offset = 0;
        std::uint32_t matrix_stride = 0;
        bool row_major = false;
    };

    const Instruction& declaration(std::uint32_t id) const { return instructions_[declarations_.at(id)]; }
    std::string name_of(std::uint32_t id, std::uint32_t member = UINT32_MAX) const;
    std::uint32_t decoration(std::uint32_t id, std::uint32_t member, std::uint32_t kind) const;
    bool is_block(const Instruction& variable) const;
    std::set<Path> paths_read() const;
    void add_members(std::uint32_t type, const std::string& name, Path path, Layout layout, const std::set<Path>& read,
                     Block& block) const;
    void add_offsets(std::uint32_t type, Layout layout, std::uint32_t stride, Member& member) const;

    std::vector<std::uint32_t> header_;
    std::vector<Instruction> instructions_;
    std::map<std::uint32_t, std::size_t> declarations_;  ///< Of types, constants and variables
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::string> names_;
    std::map<std::array<std::uint32_t, 3>, std::uint32_t> decorations_;
};

}  // namespace airlight
