#include "realtime/user_shader/spirv_module.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "airlight/error.hpp"

namespace airlight {
namespace spirv {
namespace {

// The numbers are those of the SPIR-V specification, sections 2.3, 3.7, 3.20 and 3.49.
constexpr std::size_t header_words = 5;
constexpr std::size_t id_bound = 3;
constexpr std::uint32_t none = UINT32_MAX;
enum Opcode : std::uint8_t {
    op_name = 5,
    op_member_name = 6,
    op_type_int = 21,
    op_type_float = 22,
    op_type_vector = 23,
    op_type_matrix = 24,
    op_type_array = 28,
    op_type_struct = 30,
    op_type_pointer = 32,
    op_constant = 43,
    op_constant_null = 46,
    op_function_call = 57,
    op_variable = 59,
    op_load = 61,
    op_access_chain = 65,
    op_decorate = 71,
    op_member_decorate = 72,
    op_s_rem = 138,
    op_s_mod = 139,
    op_f_rem = 140,
    op_f_mod = 141,
};
enum Storage : std::uint8_t {
    uniform_constant = 0,
    input = 1,
    uniform = 2,
    module_scope = 6,
    function_scope = 7,
    push_constant = 9,
    storage_buffer = 12
};
enum Decoration : std::uint8_t {
    is_uniform_block = 2,
    row_major = 4,
    array_stride = 6,
    matrix_stride = 7,
    built_in = 11,
    binding = 33,
    descriptor_set = 34,
    offset = 35
};

/// Every device takes blocks of this size.
constexpr std::uint32_t most_block_bytes = 16384;

std::string literal_text(const std::uint32_t& first) { return reinterpret_cast<const char*>(&first); }

}  // namespace
}  // namespace spirv

SpirvModule::SpirvModule(const std::vector<std::uint32_t>& words)
    : header_(words.begin(), words.begin() + spirv::header_words) {
    using namespace spirv;
    for (auto at = words.begin() + header_words; at != words.end(); at += *at >> 16U) {
        Instruction& one = instructions_.emplace_back(at, at + (*at >> 16U));
        const std::uint32_t opcode = one[0] &= 0xffffU;
        if (opcode == op_name) names_[{one[1], none}] = literal_text(one[2]);
        if (opcode == op_member_name) names_[{one[1], one[2]}] = literal_text(one[3]);
        if (opcode == op_decorate) decorations_[{one[1], none, one[2]}] = one.back();
        if (opcode == op_member_decorate) decorations_[{one[1], one[2], one[3]}] = one.back();
        if (opcode >= op_type_int && opcode <= op_type_pointer) declarations_[one[1]] = instructions_.size() - 1;
        if (opcode == op_constant || opcode == op_variable) declarations_[one[2]] = instructions_.size() - 1;
    }
}

std::vector<std::uint32_t> SpirvModule::words() const {
    std::vector<std::uint32_t> all = header_;
    for (const Instruction& one : instructions_) {
        all.push_back(one[0] | static_cast<std::uint32_t>(one.size()) << 16U);
        all.insert(all.end(), one.begin() + 1, one.end());
    }
    return all;
}

/// Each zero is declared straight after the type of its variables' pointers, and so before any of them.
void SpirvModule::start_variables_at_zero() {
    using namespace spirv;
    std::map<std::uint32_t, std::uint32_t> zeros;  // by the pointer's type
    for (Instruction& one : instructions_) {
        if (one[0] != op_variable || one.size() > 4 || (one[3] != module_scope && one[3] != function_scope)) continue;
        const auto [zero, is_new] = zeros.try_emplace(one[1], header_[id_bound]);
        header_[id_bound] += is_new ? 1 : 0;
        one.push_back(zero->second);
    }
    std::vector<Instruction> all;
    for (const Instruction& one : instructions_) {
        all.push_back(one);
        if (one[0] == op_type_pointer && zeros.contains(one[1]))
            all.push_back({op_constant_null, one[3], zeros[one[1]]});
    }
    instructions_ = all;
    *this = SpirvModule(words());
}

void SpirvModule::use_remainders() {
    using namespace spirv;
    for (Instruction& one : instructions_) {
        if (one[0] == op_s_mod) one[0] = op_s_rem;
        if (one[0] == op_f_mod) one[0] = op_f_rem;
    }
}

std::string SpirvModule::name_of(std::uint32_t id, std::uint32_t member) const {
    const auto found = names_.find({id, member});
    return found == names_.end() ? "" : found->second;
}

std::uint32_t SpirvModule::decoration(std::uint32_t id, std::uint32_t member, std::uint32_t kind) const {
    const auto found = decorations_.find({id, member, kind});
    return found == decorations_.end() ? spirv::none : found->second;
}

bool SpirvModule::is_block(const Instruction& variable) const {
    using namespace spirv;
    return variable[3] == uniform && decoration(declaration(variable[1])[3], none, is_uniform_block) != none;
}

/// A path ends at the first index that is not a constant.
std::set<SpirvModule::Path> SpirvModule::paths_read() const {
    using namespace spirv;
    const auto is_a = [&](std::uint32_t id, std::uint32_t opcode) {
        return declarations_.contains(id) && declaration(id)[0] == opcode;
    };
    std::set<Path> read;
    for (const Instruction& one : instructions_) {
        for (std::size_t i = 4; one[0] == op_function_call && i < one.size(); ++i) {
            if (is_a(one[i], op_variable)) read.insert({one[i]});
        }
        if ((one[0] != op_load && one[0] != op_access_chain) || !is_a(one[3], op_variable)) continue;
        Path path = {one[3]};
        for (std::size_t i = 4; one[0] == op_access_chain && i < one.size() && is_a(one[i], op_constant); ++i)
            path.push_back(declaration(one[i])[3]);
        read.insert(path);
    }
    return read;
}

/// `stride` is from one number of a vector to the next.
void SpirvModule::add_offsets(std::uint32_t type, Layout layout, std::uint32_t stride, Member& member) const {
    using namespace spirv;
    const Instruction& declared = declaration(type);
    if (declared[0] == op_type_int || declared[0] == op_type_float) {
        if (declared[2] != 32) throw Error(fmt::format("the uniform '{}' must have numbers of 32 bits", member.path));
        if (layout.offset >= most_block_bytes)
            throw Error(fmt::format("a uniform block may have {} bytes at most", most_block_bytes));
        member.type = declared[0] == op_type_float ? Member::Type::real
                      : declared[3] == 0           ? Member::Type::natural
                                                   : Member::Type::integer;
        member.offsets.push_back(layout.offset);
        return;
    }
    std::uint32_t step = stride;
    if (declared[0] == op_type_array) step = decoration(type, none, array_stride);
    if (declared[0] == op_type_matrix) {
        step = layout.row_major ? 4 : layout.matrix_stride;
        stride = layout.row_major ? layout.matrix_stride : 4;
    }
    for (std::uint32_t left = declared[0] == op_type_array ? declaration(declared[3])[3] : declared[3]; left > 0;
         --left) {
        add_offsets(declared[2], layout, stride, member);
        layout.offset += step;
    }
}

void SpirvModule::add_members(std::uint32_t type, const std::string& name, Path path, Layout layout,
                              const std::set<Path>& read, Block& block) const {
    using namespace spirv;
    const Instruction& declared = declaration(type);
    std::uint32_t element = type;
    while (declaration(element)[0] == op_type_array) element = declaration(element)[2];
    if (declaration(element)[0] != op_type_struct) {
        const auto overlaps = [&](const Path& other) {
            const auto [own, others] = std::ranges::mismatch(path, other);
            return own == path.end() || others == other.end();
        };
        add_offsets(type, layout, 4,
                    block.members.emplace_back(Member{.path = name, .is_read = std::ranges::any_of(read, overlaps)}));
        return;
    }
    const bool is_array = declared[0] == op_type_array;
    path.push_back(0);
    for (std::uint32_t i = 0; i < (is_array ? declaration(declared[3])[3] : declared.size() - 2); path.back() = ++i) {
        const Layout own = {
            layout.offset + (is_array ? i * decoration(type, none, array_stride) : decoration(type, i, offset)),
            decoration(type, i, matrix_stride), decoration(type, i, row_major) != none};
        add_members(declared[is_array ? 2 : 2 + i], name + "." + (is_array ? std::to_string(i) : name_of(type, i)),
                    path, own, read, block);
    }
}

std::vector<SpirvModule::Block> SpirvModule::bind_blocks(std::uint32_t first) {
    using namespace spirv;
    const std::set<Path> read = paths_read();
    std::vector<Block> blocks;
    std::map<std::uint32_t, std::uint32_t> bindings;
    for (const Instruction& one : instructions_) {
        if (one[0] != op_variable || !is_block(one)) continue;
        const std::uint32_t type = declaration(one[1])[3];
        if (name_of(type) == "airlight_uniforms") continue;
        Block& block = blocks.emplace_back();
        add_members(type, name_of(one[2]).empty() ? name_of(type) : name_of(one[2]), {one[2]}, {}, read, block);
        // One that is not read must not share a binding with one that is.
        bindings[one[2]] = first++;
        if (std::ranges::any_of(block.members, &Member::is_read)) block.binding = bindings[one[2]];
    }
    for (Instruction& one : instructions_) {
        if (one[0] != op_decorate || !bindings.contains(one[1])) continue;
        if (one[2] == binding) one[3] = bindings[one[1]];
        if (one[2] == descriptor_set) one[3] = 0;
    }
    return blocks;
}

std::set<std::string> SpirvModule::other_inputs() const {
    using namespace spirv;
    std::set<std::string> names;
    for (const Path& path : paths_read()) {
        const Instruction& variable = declaration(path.front());
        const bool is_outside =
            std::set<std::uint32_t>{uniform_constant, input, uniform, push_constant, storage_buffer}.contains(
                variable[3]);
        if (!is_outside || is_block(variable) || decoration(variable[2], none, built_in) != none) continue;
        names.insert(name_of(variable[2]).empty() ? name_of(declaration(variable[1])[3]) : name_of(variable[2]));
    }
    return names;
}

}  // namespace airlight
