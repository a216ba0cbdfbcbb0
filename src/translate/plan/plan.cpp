#include "translate/plan/plan.h"

#include <algorithm>

namespace xq {

CellRef Stream::add_output(const Scalar* scalar) {
    auto known = std::find(outputs.begin(), outputs.end(), scalar);
    if (known == outputs.end())
        known = outputs.insert(known, scalar);
    return {this, static_cast<std::size_t>(known - outputs.begin())};
}

// Those from rows, and those that were only guessed, stay unknown.
std::vector<Argument> parameter_arguments(const BoundSql& sql, std::span<const Fit> fits) {
    std::vector<Argument> arguments(sql.inputs.size());
    for (std::size_t index = 0; index < arguments.size(); ++index) {
        const std::size_t* parameter = std::get_if<std::size_t>(&sql.inputs[index]);
        if (parameter && !fits[*parameter].texts.empty())
            arguments[index] = fits[*parameter].texts;
    }
    return arguments;
}

}  // namespace xq
