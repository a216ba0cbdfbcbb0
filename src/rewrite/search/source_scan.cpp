#include "rewrite/search/source_scan.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "xdm/atomic/cast.h"
#include "xdm/host.h"

namespace xq {
namespace {

// Nothing if no value of the column can be equal.
std::optional<std::string> search_text(const Atomic& value, const Column* column) {
    if (column && column->type->column_type) {
        const std::optional<Atomic> cast = try_cast(value, *column->type->column_type);
        return cast ? std::optional(cast->to_string()) : std::nullopt;
    }
    constexpr double most_exact = 9e15;  // under 2^53, up to which a double holds every integer
    if (is_floating(value.type()) && std::abs(value.as_double()) < most_exact &&
        value.as_double() == std::floor(value.as_double()))
        return fmt::format("{:.0f}", value.as_double());
    return value.to_string();
}

Search search_for(const SearchPattern::Test& test, const Sequence& items) {
    std::vector<std::string> values;
    bool is_numeric = test.is_numeric;
    for (const Item& item : items) {
        check_interrupts();
        const Atomic& value = item.atomic();
        is_numeric |= xq::is_numeric(value.type());
        if (std::optional<std::string> text = search_text(value, test.column))
            values.push_back(std::move(*text));
    }
    if (test.passes_without_node && (items.empty() || std::ranges::count(values, "") > 0))
        return Search::all();
    return Search::of(test.path, test.test, std::move(values), is_numeric && !test.column);
}

template <class OfTest>
Search instantiate(const SearchPattern& pattern, const OfTest& of_test) {
    check_stack();
    if (pattern.kind == Search::Kind::test)
        return of_test(pattern.test);
    std::vector<Search> parts;
    parts.reserve(pattern.parts.size());
    for (const SearchPattern& part : pattern.parts)
        parts.push_back(instantiate(part, of_test));
    return pattern.kind == Search::Kind::all ? Search::all(std::move(parts)) : Search::any(std::move(parts));
}

}  // namespace

Search SearchPattern::fill(const Expr& expr, Frame& frame, const Focus& focus) const {
    std::vector<Sequence> operands;
    operands.reserve(expr.operands.size());
    for (const Expr* operand : expr.operands)
        operands.push_back(evaluate(*operand, frame, focus));
    return instantiate(*this, [&](const Test& one) { return search_for(one, operands[one.operand]); });
}

Search SearchPattern::sketch(const std::vector<std::string>& operands) const {
    return instantiate(
        *this, [&](const Test& one) { return Search::of(one.path, one.test, {operands[one.operand]}); });
}

std::unique_ptr<Iterator> SourceScan::iterate(const Expr& expr, Frame& frame, const Focus& focus) const {
    return DocumentContext::of(frame).search(view, pattern.fill(expr, frame, focus), look_ahead);
}

Sequence SourceNotice::evaluate(const Expr& expr, Frame& frame, const Focus& focus) const {
    DocumentContext::of(frame).expect(scan->view, scan->pattern.fill(expr, frame, focus));
    return Atomic::boolean(true);
}

}  // namespace xq
