#include "plan/source_scan.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "plan/execution.h"
#include "xdm/cast.h"
#include "xdm/host.h"

namespace xq {
namespace {

// Nothing if no value of the column can be equal.
std::optional<std::string> search_text(const Atomic& value, const Column* column) {
    if (column && column->type->column_type) {
        const std::optional<Atomic> cast = try_cast(value, *column->type->column_type);
        return cast ? std::optional(cast->to_string()) : std::nullopt;
    }
    constexpr double most_exact = 9e15;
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

class SourceTuples final : public Iterator {
public:
    SourceTuples(const BaseView& view, std::unique_ptr<SourceCursor> rows)
        : view_(view), rows_(std::move(rows)) {}

    std::optional<Item> next() override {
        const std::optional<SourceRow> row = rows_->next();
        return row ? std::optional<Item>(build_tuple(view_, *row)) : std::nullopt;
    }

private:
    const BaseView& view_;
    std::unique_ptr<SourceCursor> rows_;
};

// No statement runs, so the executor cannot check this.
void require_privileges(const BaseView& view) {
    const std::vector<const Column*> columns = view.read_columns();
    if (!view.table.is_readable || !std::ranges::all_of(columns, &Column::is_readable))
        throw SourceError(SourceError::Cause::privilege, "permission denied for " + view.table.description);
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
    Execution& execution = Execution::of(frame);
    SourceReader& reader = execution.sources.reader(view);
    SourceReader::LookAhead look;
    if (look_ahead)
        look = [this, &execution] { return execution.sources.look_ahead(*look_ahead, execution); };
    return std::make_unique<SourceTuples>(view, reader.open(pattern.fill(expr, frame, focus), look));
}

Sequence SourceNotice::evaluate(const Expr& expr, Frame& frame, const Focus& focus) const {
    Execution::of(frame).sources.reader(scan->view).expect(scan->pattern.fill(expr, frame, focus));
    return Atomic::boolean(true);
}

SourceReader& SourceRuns::reader(const BaseView& view) {
    std::unique_ptr<SourceReader>& reader = readers_[&view];
    if (!reader) {
        require_privileges(view);
        reader = view.table.source->connect();
        reader->remembers = view.is_searched_again;
    }
    return *reader;
}

// A failure only ends the looking: the query will meet it itself, if it gets that far.
bool SourceRuns::look_ahead(const Body& body, DynamicContext& context) {
    const auto [entry, is_new] = look_aheads_.try_emplace(&body, body, context);
    auto& [frame, notices] = entry->second;
    try {
        if (is_new)
            notices = iterate(*body.expr, frame, {});
        if (notices && notices->next())
            return true;
    } catch (const Error&) {
        context.forget_prolog_failure();
    } catch (const SourceError&) {
        context.forget_prolog_failure();
    }
    notices.reset();
    return false;
}

}  // namespace xq
