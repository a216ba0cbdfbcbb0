// count, sum, avg, min and max, which read their input as a stream.
#include <fmt/core.h>

#include <cmath>

#include "functions/library.h"
#include "xdm/atomic/arithmetic.h"
#include "xdm/atomic/cast.h"
#include "xdm/atomic/compare.h"
#include "xdm/error.h"

namespace xq {
namespace {

Sequence count(Call& call) {
    if (const Sequence* items = call.held())
        return integer_result(static_cast<std::int64_t>(items->size()));
    std::int64_t total = 0;
    while (call.next())
        ++total;
    return integer_result(total);
}

struct Total {
    std::optional<Atomic> sum;
    std::int64_t count = 0;
};

Total add_up(Call& call, std::string_view function) {
    Total total;
    while (std::optional<Item> item = call.next()) {
        Atomic value = std::move(*item).atomic();
        if (value.type() == AtomicType::untyped_atomic)
            value = untyped_to_double(value);
        const AtomicType type = value.type();
        if (!is_numeric(type) && type != AtomicType::year_month_duration &&
            type != AtomicType::day_time_duration)
            throw Error("FORG0006", fmt::format("{} cannot add {}", function, describe(value)));
        if (total.sum && type != total.sum->type() && !(is_numeric(type) && is_numeric(total.sum->type())))
            throw Error("FORG0006", fmt::format("{} cannot add {} to {}", function, describe(value),
                                                describe(*total.sum)));
        total.sum = total.sum ? calculate(ArithmeticOp::add, *total.sum, value) : value.with_type(type);
        ++total.count;
    }
    return total;
}

Sequence sum(Call& call) {
    const Total total = add_up(call, "fn:sum");
    if (total.sum)
        return *total.sum;
    return call.has(1) ? call[1] : integer_result(0);
}

Sequence avg(Call& call) {
    const Total total = add_up(call, "fn:avg");
    if (!total.sum)
        return {};
    return calculate(ArithmeticOp::divide, *total.sum, Atomic::integer(total.count));
}

// Whether meeting a value of the other type promotes a value of this one.
bool is_promoted_by(AtomicType type, AtomicType other) {
    if (type == AtomicType::any_uri)
        return is_string(other);
    return is_numeric(type) && is_floating(other) && promoted_type(type, other) != type;
}

// -0 goes before 0, so that the answer does not depend on the order in which SQL meets them.
int order_of(const Atomic& value, const Atomic& other, const Collation& collation) {
    const int order = sort_order(value, other, collation);
    if (order != 0 || !is_floating(value.type()) || !is_floating(other.type()))
        return order;
    return int{std::signbit(other.as_double())} - int{std::signbit(value.as_double())};
}

// Keeps the value that sorts on the wanted side, -1 or 1, of all others.
Sequence extreme(Call& call, std::string_view function, int side) {
    const Collation& collation = call.collation(1);
    std::optional<Atomic> best;
    AtomicType widest = AtomicType::any_atomic;
    while (std::optional<Item> item = call.next()) {
        Atomic value = std::move(*item).atomic();
        if (value.type() == AtomicType::untyped_atomic && !is_special_number(value) &&
            infinite_date_sign(value) == 0)
            value = untyped_to_double(value);
        if (!best && !have_sort_order(value, value))
            throw Error("FORG0006", fmt::format("{} cannot order {}", function, describe(value)));
        if (best && (value.type() != best->type() || value.column_type() != best->column_type()) &&
            !have_sort_order(value, *best))
            throw Error("FORG0006", fmt::format("{} cannot compare {} with {}", function, describe(*best),
                                                describe(value)));

        if (!best || widest == AtomicType::untyped_atomic || is_promoted_by(widest, value.type()))
            widest = value.type();
        if (!best ||
            (!sorts_as_nan(*best) && (sorts_as_nan(value) || order_of(value, *best, collation) == side)))
            best = std::move(value);
    }
    if (best && is_promoted_by(best->type(), widest))
        return cast(*best, primitive_type(widest));
    return best;
}

Sequence min(Call& call) {
    return extreme(call, "fn:min", -1);
}

Sequence max(Call& call) {
    return extreme(call, "fn:max", 1);
}

using enum Builtin::Flag;

constexpr Builtin table[] = {
    {"fn:count", "(item()*) as xs:integer", pure | streams_first | counts_items, count, {Twin::count}},
    {"fn:sum", "(xs:anyAtomicType*) as xs:anyAtomicType", pure | streams_first, sum, {Twin::sum}},
    {"fn:sum",
     "(xs:anyAtomicType*, xs:anyAtomicType?) as xs:anyAtomicType?",
     pure | streams_first,
     sum,
     {Twin::sum}},
    {"fn:avg", "(xs:anyAtomicType*) as xs:anyAtomicType?", pure | streams_first, avg, {Twin::average}},
    {"fn:min",
     "(xs:anyAtomicType* [, xs:string]) as xs:anyAtomicType?",
     pure | streams_first,
     min,
     {Twin::extreme, "min"}},
    {"fn:max",
     "(xs:anyAtomicType* [, xs:string]) as xs:anyAtomicType?",
     pure | streams_first,
     max,
     {Twin::extreme, "max"}},
};

}  // namespace

std::span<const Builtin> aggregate_functions() {
    return table;
}

}  // namespace xq
