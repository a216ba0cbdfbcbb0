// The cast, castable and treat expressions.
#include <fmt/core.h>

#include <algorithm>

#include "eval/kinds.h"
#include "eval/types.h"
#include "xdm/atomic/cast.h"
#include "xdm/characters.h"

namespace xq {
namespace {

Sequence atomize_for(const Sequence& value, const CastTarget& target) {
    const bool wants_text =
        !target.type || is_string(*target.type) || target.type == AtomicType::untyped_atomic;
    return wants_text ? atomize_as_text(value) : atomize(value);
}

Sequence cast_to_list(const Atomic& value, const QName& list) {
    if (!is_string(value.type()) && value.type() != AtomicType::untyped_atomic)
        throw Error("XPTY0004", fmt::format("cannot cast {} to xs:{}", describe(value), list.local()));
    const AtomicType member = list_member_type(list).value();
    const std::string text = collapse_space(value.text());
    Sequence members;
    // An empty list is not valid, and neither is the empty token that this makes of it.
    for (std::size_t start = 0; start <= text.size();) {
        check_interrupts();
        const std::size_t end = std::min(text.find(' ', start), text.size());
        members.push_back(cast_text(std::string_view(text).substr(start, end - start), member));
        start = end + 1;
    }
    return members;
}

}  // namespace

std::optional<AtomicType> list_member_type(const QName& list) {
    if (list.local() == "NMTOKENS")
        return AtomicType::nmtoken;
    if (list.local() == "IDREFS")
        return AtomicType::idref;
    return list.local() == "ENTITIES" ? std::optional(AtomicType::entity) : std::nullopt;
}

Sequence cast_sequence(const Sequence& value, const CastTarget& target) {
    const Sequence atoms = atomize_for(value, target);
    if (atoms.empty() && target.allows_empty)
        return {};
    if (atoms.size() != 1)
        throw Error("XPTY0004", fmt::format("cannot cast {} to xs:{}", describe(atoms), target.name.local()));
    if (!target.type)
        return cast_to_list(atoms.front().atomic(), target.name);
    return cast(atoms.front().atomic(), *target.type, target.namespaces.get());
}

Sequence evaluate_cast(const Expr& expr, Frame& frame, const Focus& focus) {
    return cast_sequence(evaluate(expr[0], frame, focus), expr.as<CastTarget>());
}

bool test_castable(const Expr& expr, Frame& frame, const Focus& focus) {
    const auto& target = expr.as<CastTarget>();
    const Sequence atoms = atomize_for(evaluate(expr[0], frame, focus), target);
    if (atoms.size() != 1)
        return atoms.empty() && target.allows_empty;
    if (target.type)
        return try_cast(atoms.front().atomic(), *target.type, target.namespaces.get()).has_value();
    try {
        return !cast_to_list(atoms.front().atomic(), target.name).empty();
    } catch (const Error&) {
        return false;
    }
}

Sequence evaluate_treat(const Expr& expr, Frame& frame, const Focus& focus) {
    Sequence value = evaluate(expr[0], frame, focus);
    const auto& type = expr.as<SequenceType>();
    if (!matches(value, type))
        throw Error("XPDY0050", fmt::format("cannot treat {} as {}", describe(value), to_string(type)));
    return value;
}

}  // namespace xq
