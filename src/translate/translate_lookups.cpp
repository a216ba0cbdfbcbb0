// Left joins: lookups by key, which then count as single items, and "allowing empty".
#include <algorithm>

#include "algebra/properties.h"
#include "algebra/rewriting.h"
#include "catalog/scans.h"
#include "syntax/walk.h"
#include "translate/translator.h"

namespace xq {
namespace {

void add_conjuncts(const Expr& test, std::vector<const Expr*>& conjuncts) {
    check_stack();
    if (test.kind != ExprKind::logical_and)
        return conjuncts.push_back(&test);
    add_conjuncts(test[0], conjuncts);
    add_conjuncts(test[1], conjuncts);
}

// Of a FLWOR that only filters its one loop; otherwise none.
std::vector<const Expr*> filters_of(const Expr& flwor) {
    std::vector<const Expr*> conjuncts;
    for (const Expr* clause : std::span(flwor.operands).subspan(1, flwor.operands.size() - 2)) {
        if (clause->kind != ExprKind::where_clause)
            return {};
        add_conjuncts((*clause)[0], conjuncts);
    }
    return conjuncts;
}

// $row/column = value
bool fixes(const Expr& test, const Variable& row, const Column& column) {
    if ((test.kind != ExprKind::general_compare && test.kind != ExprKind::value_compare) ||
        test.as<Comparison>() != Comparison::eq)
        return false;
    const auto is_column = [&](const Expr& side, const Expr& other) {
        return side.kind == ExprKind::step && is_use_of(side[0], row) &&
               side.as<Step>().test.name.matches(column.name) && !mentions(other, row);
    };
    return is_column(test[0], test[1]) || is_column(test[1], test[0]);
}

Scalars moved_to(Algebra& sql, Scalars conditions, const Range& from, const Range& to) {
    for (const Scalar*& condition : conditions) {
        condition = replace_parts(sql, condition, [&](const Scalar& part) {
            return part.range() == &from ? sql.column(to, *part.column()) : nullptr;
        });
    }
    return conditions;
}

}  // namespace

bool Translator::looks_up_by_key(const Expr& expr) const {
    const Scan* scan = expr.kind == ExprKind::flwor && expr[0].kind == ExprKind::for_clause
                           ? tuple_scan(expr[0][0])
                           : nullptr;
    if (!scan || hosts_.empty() || sql_.is_for_shards || expr[0].variables.size() > 1 ||
        expr[0].variables[0]->type || expr[0].as<ForOptions>().allowing_empty)
        return false;
    const std::vector<const Expr*> filters = filters_of(expr);
    return std::ranges::all_of(scan->view.table.key, [&](const Column* column) {
        return std::ranges::any_of(
            filters, [&](const Expr* test) { return fixes(*test, *expr[0].variables[0], *column); });
    });
}

// The key comes first, since the other conditions must read the row that an equal lookup has joined already.
std::optional<Selection> Translator::select_lookup(const Expr& flwor, Atomized atomized) {
    const Variable& variable = *flwor[0].variables[0];
    BaseView& view = tuple_scan(flwor[0][0])->view;
    Tuples rows = Tuples::of_table(sql_, view);
    if (variable.name)
        rows.from[0]->range->name = variable.name.local();
    bind(variable, Selection{{}, Row{rows.from[0]->range}});

    std::vector<const Expr*> filters = filters_of(flwor);
    const auto others = std::stable_partition(filters.begin(), filters.end(), [&](const Expr* test) {
        return std::ranges::any_of(view.table.key,
                                   [&](const Column* key) { return fixes(*test, variable, *key); });
    });
    const Hosting hosting(*this, rows);
    const auto require = [&](const Expr* test) {
        const Scalar* holds = condition(*test);
        if (holds)
            rows.require(holds);
        return holds != nullptr;
    };
    if (!std::all_of(filters.begin(), others, require))
        return std::nullopt;
    if (const Range* joined = join_lookup(rows))
        bind(variable, Selection{{}, Row{joined}});
    std::optional<Selection> result =
        std::all_of(others, filters.end(), require) ? select(*flwor.operands.back(), atomized) : std::nullopt;
    if (!result || result->within)
        return result ? no_twin(flwor) : result;
    rows.join(result->rows);
    return Selection{std::move(rows), std::move(result->item)};
}

// Moves the scan to the innermost rows that its key comes from, and leaves the test for a match in its place.
const Range* Translator::join_lookup(Tuples& rows) {
    Relation* scan = rows.from[0];
    if (rows.from.size() > 1 || !has_one_row_at_most(*rows.joined(sql_)))
        return nullptr;
    Scalars on;
    Tuples rest;
    for (const Scalar* condition : rows.conditions)
        (reads_from(*condition, *scan) ? on : rest.conditions).push_back(condition);

    std::optional<std::size_t> innermost;
    for (const Range* range : sql_.all(on)->reads) {
        const auto host =
            std::ranges::find_if(hosts_, [&](const Tuples* one) { return one->contains(range); });
        if (host == hosts_.end())
            return nullptr;
        if (*host != &rows)
            innermost = std::max<std::size_t>(innermost.value_or(0), host - hosts_.begin());
    }
    if (!innermost || any_subquery(on))
        return nullptr;

    Tuples& host = *hosts_[*innermost];
    const auto same = std::ranges::find_if(host.from, [&](const Relation* input) {
        return input->range->view == scan->range->view && host.left_joins.contains(input) &&
               host.left_joins[input] == moved_to(sql_, on, *scan->range, *input->range);
    });
    if (same != host.from.end())
        scan = *same;
    else if (!budgets_.allows(budget::joined_lookups, host.from.size() + 1))
        return nullptr;
    rest.require(host.join_left(sql_, scan, std::move(on)));
    rows = std::move(rest);
    return scan->range;
}

bool Translator::absorb_allowing_empty(const Expr& clause, Selection domain, Absorbed& absorbed) {
    Tuples& rows = domain.rows;
    if (!domain.is_single()) {
        if (domain.within || absorbed.rows.from.empty() || rows.from.size() > 1 ||
            !rows.from[0]->as<relation::Scan>()) {
            refuse(clause, "it allows an empty sequence, and is no one table after another");
            return false;
        }
        const Scalar* has_match = absorbed.rows.join_left(sql_, rows.from[0], rows.conditions);
        absorbed.rows.join({.order = rows.order, .identity = rows.identity});
        rows = {.conditions = {has_match}};
    }
    bind(*clause.variables[0], std::move(domain));
    absorbed.leftovers.push_back({clause.variables[0]});
    return true;
}

}  // namespace xq
