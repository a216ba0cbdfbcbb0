#include "functions/options.h"

#include <fmt/core.h>

#include "eval/types.h"
#include "syntax/parser.h"
#include "xdm/error.h"

namespace xq {

std::optional<Sequence> find_option(const Map& options, std::string_view name, const SequenceType& type) {
    const Sequence* value = options.find(Atomic::string(name));
    if (!value)
        return std::nullopt;
    try {
        return convert(*value, type);
    } catch (Error& error) {
        error.message = fmt::format(R"(invalid option "{}": {})", name, error.message);
        throw;
    }
}

std::optional<Sequence> find_option(const Map& options, std::string_view name, std::string_view type) {
    if (!options.find(Atomic::string(name)))
        return std::nullopt;
    return find_option(options, name, parse_sequence_type(type));
}

bool boolean_option(const Map& options, std::string_view name) {
    const std::optional<Sequence> value = find_option(options, name, "xs:boolean");
    return value && value->front().atomic().as_boolean();
}

}  // namespace xq
