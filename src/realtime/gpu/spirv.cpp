#include "realtime/gpu/spirv.hpp"

#include <map>
#include <string>

#include <spirv-tools/optimizer.hpp>

#include "airlight/error.hpp"

namespace airlight::gpu {
namespace {

// The numbers are those of the SPIR-V specification, sections 3.20 and 3.49.
enum Word : std::uint8_t {
    spec_id_decoration = 1,
    binding_decoration = 33,
    constant_true = 41,
    constant_false = 42,
    constant_number = 43,
    spec_constant_true = 48,
    spec_constant_false = 49,
    spec_constant_number = 50,
    decorate = 71,
};
constexpr std::size_t first_instruction = 5;

std::uint32_t opcode_of(Spirv instruction) { return instruction[0] & 0xffffU; }

template <class Visit>
void for_each_instruction(Spirv code, Visit visit) {
    for (std::size_t at = first_instruction; at < code.size(); at += code[at] >> 16U)
        visit(code.subspan(at, code[at] >> 16U));
}

/// The optimiser's own pass for this would fix the constants that have no value yet, too.
std::vector<std::uint32_t> with_constants(Spirv code, const Specialisation& values) {
    std::vector<std::uint32_t> result(code.begin(), code.begin() + first_instruction);
    std::map<std::uint32_t, std::uint32_t> fixed;
    for_each_instruction(code, [&](Spirv words) {
        const std::uint32_t opcode = opcode_of(words);
        if (opcode == decorate && words[2] == spec_id_decoration && words[3] < values.size()) {
            fixed[words[1]] = values[words[3]];
        } else if (opcode == spec_constant_number && fixed.contains(words[2])) {
            result.insert(result.end(), {4U << 16U | constant_number, words[1], words[2], fixed[words[2]]});
        } else if ((opcode == spec_constant_true || opcode == spec_constant_false) && fixed.contains(words[2])) {
            const std::uint32_t plain = fixed[words[2]] != 0 ? constant_true : constant_false;
            result.insert(result.end(), {3U << 16U | plain, words[1], words[2]});
        } else {
            result.insert(result.end(), words.begin(), words.end());
        }
    });
    return result;
}

}  // namespace

std::vector<std::uint32_t> specialised(Spirv code, const Specialisation& values) {
    std::string complaint;
    spvtools::Optimizer optimiser(SPV_ENV_VULKAN_1_1);
    optimiser.SetMessageConsumer([&](auto, const char*, const auto&, const char* text) { complaint = text; });
    optimiser.RegisterPass(spvtools::CreateFoldSpecConstantOpAndCompositePass())
        .RegisterPass(spvtools::CreateSimplificationPass())
        .RegisterPass(spvtools::CreateDeadBranchElimPass())
        .RegisterPass(spvtools::CreateSimplificationPass())
        .RegisterPass(spvtools::CreateDeadBranchElimPass())
        .RegisterPass(spvtools::CreateEliminateDeadFunctionsPass())
        .RegisterPass(spvtools::CreateDeadVariableEliminationPass());
    spvtools::OptimizerOptions options;
    options.set_run_validator(false);
    const std::vector<std::uint32_t> fixed = with_constants(code, values);
    std::vector<std::uint32_t> result;
    if (!optimiser.Run(fixed.data(), fixed.size(), &result, options))
        throw Error("cannot specialise a shader: " + complaint);
    return result;
}

std::set<std::uint32_t> slots_of(Spirv code) {
    std::set<std::uint32_t> slots;
    for_each_instruction(code, [&](Spirv words) {
        if (opcode_of(words) == decorate && words[2] == binding_decoration) slots.insert(words[3]);
    });
    return slots;
}

}  // namespace airlight::gpu
