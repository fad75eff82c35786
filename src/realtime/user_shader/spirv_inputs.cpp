#include "realtime/user_shader/spirv_inputs.hpp"

#include <map>
#include <set>

namespace airlight {
namespace {

// The numbers are those of the SPIR-V specification, sections 3.7, 3.20 and 3.49.
constexpr std::size_t header_words = 5;
constexpr std::uint32_t built_in_decoration = 11;
enum Opcode : std::uint16_t {
    op_name = 5,
    op_member_name = 6,
    op_type_pointer = 32,
    op_constant = 43,
    op_function_call = 57,
    op_variable = 59,
    op_load = 61,
    op_access_chain = 65,
    op_decorate = 71,
};

bool is_filled_from_outside(std::uint32_t storage_class) {
    enum : std::uint8_t { uniform_constant = 0, input = 1, uniform = 2, push_constant = 9, storage_buffer = 12 };
    return std::set<std::uint32_t>{uniform_constant, input, uniform, push_constant, storage_buffer}.contains(
        storage_class);
}

std::string literal_text(std::span<const std::uint32_t> words) { return reinterpret_cast<const char*>(words.data()); }

/// What has been declared so far, by id. All of that comes before any code.
class Declarations {
public:
    void note(std::uint32_t opcode, std::span<const std::uint32_t> operands) {
        if (opcode == op_name) names_[operands[0]] = literal_text(operands.subspan(1));
        if (opcode == op_member_name) members_[{operands[0], operands[1]}] = literal_text(operands.subspan(2));
        if (opcode == op_decorate && operands[1] == built_in_decoration) built_in_.insert(operands[0]);
        if (opcode == op_type_pointer) pointees_[operands[0]] = operands[2];
        if (opcode == op_constant) constants_[operands[1]] = operands[2];
        if (opcode == op_variable && is_filled_from_outside(operands[2]) && !built_in_.contains(operands[1]))
            input_types_[operands[1]] = pointees_[operands[0]];
    }

    bool is_input(std::uint32_t id) const { return input_types_.contains(id); }

    /// `index` is the id of the constant that picks a member, or 0.
    std::string name_of(std::uint32_t id, std::uint32_t index) {
        const std::uint32_t type = input_types_[id];
        if (names_[type] == "$Global") return members_[{type, constants_[index]}];
        return names_[id].empty() ? names_[type] : names_[id];
    }

private:
    std::map<std::uint32_t, std::string> names_;
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::string> members_;
    std::map<std::uint32_t, std::uint32_t> pointees_;
    std::map<std::uint32_t, std::uint32_t> constants_;
    std::map<std::uint32_t, std::uint32_t> input_types_;
    std::set<std::uint32_t> built_in_;
};

}  // namespace

std::vector<std::string> inputs_read_by(std::span<const std::uint32_t> spirv) {
    Declarations declared;
    std::set<std::string> read;
    for (std::size_t at = header_words; at < spirv.size(); at += spirv[at] >> 16U) {
        const std::uint32_t opcode = spirv[at] & 0xffffU;
        const std::span<const std::uint32_t> operands = spirv.subspan(at + 1, (spirv[at] >> 16U) - 1);
        declared.note(opcode, operands);
        if ((opcode == op_load || opcode == op_access_chain) && declared.is_input(operands[2]))
            read.insert(declared.name_of(operands[2], opcode == op_access_chain ? operands[3] : 0));
        for (std::size_t i = 3; opcode == op_function_call && i < operands.size(); ++i) {
            if (declared.is_input(operands[i])) read.insert(declared.name_of(operands[i], 0));
        }
    }
    return {read.begin(), read.end()};
}

}  // namespace airlight
