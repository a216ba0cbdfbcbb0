#include <algorithm>

#include "catalog/scans.h"
#include "eval/evaluator.h"
#include "eval/traits.h"
#include "rewrite/focus.h"
#include "syntax/walk.h"
#include "translate/translator.h"

namespace xq {
namespace {

bool is_of_keyless_table(const SortKey& key) {
    return key.scalar->column() && key.scalar->range()->view->table.needs_numbering;
}

// Whether min() or max() of the one sort key finds the first row of a group.
bool has_extreme(const SortKey& key) {
    const Scalar& scalar = *key.scalar;
    const SqlKind kind = scalar.type->kind;
    return !is_of_keyless_table(key) && !scalar.is_nullable && !key.by_code_point &&
           (kind == SqlKind::integer || kind == SqlKind::text || kind == SqlKind::date);
}

// Variables with a type are checked by the evaluator, unless any item will do.
bool has_type_to_check(const Variable& variable) {
    return variable.type &&
           (variable.type->kind != ItemKind::item || variable.type->occurrence != Occurrence::zero_or_more);
}

// A costly test that alone ties the rows to outer ones. The evaluator computes each side once for each row.
bool is_tried_on_all_pairs(const Scalar& test, const Tuples& rows) {
    const auto is_own = [&](const Range* range) { return rows.contains(range); };
    const auto ties = [&](const Scalar* part) {
        return std::ranges::any_of(part->reads, is_own) && !std::ranges::all_of(part->reads, is_own);
    };
    const auto is_key = [&](const Scalar* part) {
        return ties(part) && (part->is_equality() || part->subquery());
    };
    const Scalars parts = test.is(scalar::Operation::conjunction) ? test.arguments : Scalars{&test};
    return test.may_fail && ties(&test) && std::ranges::none_of(parts, is_key) &&
           std::ranges::none_of(rows.conditions, is_key);
}

bool starts_with_key(const Expr& clause, const Variable& variable) {
    return clause.kind == ExprKind::order_clause && is_use_of(clause[0][0], variable) && !variable.name;
}

// Of a count clause that the composer has made to keep the order so far: the last clause that sorts by it.
const Expr* last_sort_by(std::span<Expr* const> clauses, const Expr& count) {
    const Expr* last = nullptr;
    for (const Expr* clause : count.kind == ExprKind::count_clause ? clauses : clauses.first(0))
        last = starts_with_key(*clause, *count.variables[0]) ? clause : last;
    return last;
}

// Such counts, which need no numbers: the keys that give their order will do.
struct KeptOrder {
    const Variable* variable;
    std::size_t place;
    const Expr* last_sort;
    Order keys;
};

}  // namespace

bool Absorbed::has_conditions_left() const {
    return std::any_of(leftovers.begin(), leftovers.end(),
                       [](const Leftover& left) { return !left.variable; });
}

std::optional<Selection> Translator::select_flwor(const Expr& flwor, Atomized atomized) {
    const auto clauses = std::span(flwor.operands).first(flwor.operands.size() - 1);
    std::vector<Refusal> left;
    Absorbed absorbed = absorb(clauses, &left);
    if (!left.empty() && (absorbed.clauses < clauses.size() || absorbed.has_conditions_left())) {
        refusal_ = left.back();
        return std::nullopt;
    }
    const Hosting hosting(*this, absorbed.rows);
    std::optional<Selection> result = select(*flwor.operands.back(), atomized);
    if (!result)
        return std::nullopt;
    absorbed.rows.join(result->rows);
    return Selection{std::move(absorbed.rows), std::move(result->item), absorbed.within};
}

std::optional<Selection> Translator::select_distinct(const Expr& call) {
    std::optional<Selection> input = select(call[0]);
    if (!input || !uses_code_points(call))
        return std::nullopt;
    const MaybeValue atomized = atomize(call, *input, Flavor::typed);
    if (!atomized)
        return std::nullopt;
    if (input->is_single())
        return Selection{std::move(input->rows), *atomized};
    const MaybeValue key = grouping_twin(sql_, *atomized);
    if (!key || input->within)
        return no_twin(call);
    input->rows.require(sql_.is_present(atomized->sql));
    std::vector<Value> keys = {*key};
    group_rows(input->rows, keys);
    return Selection{std::move(input->rows), keys[0]};
}

// A condition that is left over is tested later than it was written. That changes nothing before a for, let,
// where or order by clause, but count and group by must see only the tuples that passed it.
Absorbed Translator::absorb(std::span<Expr* const> clauses, std::vector<Refusal>* left) {
    Absorbed absorbed;
    const Hosting hosting(*this, absorbed.rows);
    bool has_constructed = false;
    std::optional<KeptOrder> kept;
    const auto report = [&] {
        if (left)
            left->push_back(refusal_);
    };
    for (Expr* clause : clauses) {
        const bool needs_exact_tuples =
            clause->kind == ExprKind::count_clause || clause->kind == ExprKind::group_clause;
        bool is_absorbed = true;
        if (const Expr* sort = kept ? nullptr : last_sort_by(clauses, *clause)) {
            kept = {clause->variables[0], absorbed.clauses, sort, absorbed.rows.order};
        } else if (kept && starts_with_key(*clause, *kept->variable)) {
            Expr inner = *clause;
            inner.operands.erase(inner.operands.begin());
            is_absorbed = absorb_order(inner, absorbed);
            absorbed.rows.order.insert(absorbed.rows.order.begin(), kept->keys.begin(), kept->keys.end());
            if (is_absorbed && clause == kept->last_sort)
                kept.reset();
        } else if (needs_exact_tuples &&
                   (absorbed.has_conditions_left() || absorbed.within || absorbed.rows.from.empty())) {
            refuse(*clause, "it follows work that the evaluator does");
            is_absorbed = false;
        } else if (clause->kind == ExprKind::for_clause) {
            // Below the join, the node would be made anew for each joined row.
            if (has_constructed)
                refuse(*clause, "it follows a let clause that may construct nodes");
            is_absorbed = !has_constructed && absorb_for(*clause, absorbed);
        } else if (clause->kind == ExprKind::let_clause) {
            const bool is_known = bind_let(*clause);
            const bool is_kept =
                !is_known || std::holds_alternative<const Expr*>(*binding(*clause->variables[0]));
            absorbed.leftovers.push_back({clause->variables[0], is_kept ? clause : nullptr});
            has_constructed |= !is_known && may_construct(*clause);
        } else if (clause->kind == ExprKind::where_clause) {
            absorb_where(*clause->operands[0], absorbed, left);
        } else if (clause->kind == ExprKind::order_clause) {
            is_absorbed = absorb_order(*clause, absorbed);
        } else if (clause->kind == ExprKind::count_clause) {
            bind(*clause->variables[0], Selection{{}, number_rows(absorbed.rows)});
            absorbed.leftovers.push_back({clause->variables[0]});
        } else if (clause->kind == ExprKind::group_clause) {
            is_absorbed = absorb_group(clauses.first(absorbed.clauses + 1), absorbed);
        } else {
            no_twin(*clause);
            is_absorbed = false;
        }
        if (!is_absorbed) {
            report();
            break;
        }
        ++absorbed.clauses;
    }
    if (kept)
        absorbed = absorb(clauses.first(kept->place));
    return absorbed;
}

bool Translator::bind_let(const Expr& clause) {
    const Variable& variable = *clause.variables[0];
    Binding result = Opaque{variable.type || reads_focus(clause[0]) ? nullptr : clause.operands[0]};
    if (has_type_to_check(variable))
        refuse(clause, "its type must be checked");
    else if (const Expr* parameter = as_parameter(clause[0]))
        result = parameter;
    else if (std::optional<Selection> selection = select(clause[0]); selection && selection->is_single())
        result = std::move(*selection);
    const bool is_known = !std::holds_alternative<Opaque>(result);
    bind(variable, std::move(result));
    return is_known;
}

bool Translator::absorb_for(const Expr& clause, Absorbed& absorbed) {
    Variable& variable = *clause.variables[0];
    if (has_type_to_check(variable)) {
        refuse(clause, "its type must be checked");
        return false;
    }
    std::optional<Selection> domain = select(clause[0]);
    if (!domain)
        return false;
    const bool has_position = clause.variables.size() > 1;
    if (has_position && (domain->within || clause.as<ForOptions>().allowing_empty)) {
        no_twin(clause);
        return false;
    }
    if (domain->rows.from.size() == 1 && variable.name)
        domain->rows.from[0]->range->name = variable.name.local();
    domain->rows.require(presence(*domain));
    if (clause.as<ForOptions>().allowing_empty)
        return absorb_allowing_empty(clause, std::move(*domain), absorbed);

    bind(variable, Selection{{}, domain->item});
    absorbed.leftovers.push_back({&variable});
    if (has_position) {
        bind(*clause.variables[1], Selection{{}, number_rows(domain->rows)});
        absorbed.leftovers.push_back({clause.variables[1]});
    }
    absorbed.rows.join(domain->rows);
    if (domain->within)
        absorbed.within = domain->within;
    return true;
}

void Translator::absorb_where(Expr& test, Absorbed& absorbed, std::vector<Refusal>* left) {
    check_stack();
    if (test.kind == ExprKind::logical_and && !as_parameter(test)) {
        for (Expr* conjunct : test.operands)
            absorb_where(*conjunct, absorbed, left);
    } else if (operator_of<IsLast>(test)) {
        if (!keep_last_row(test[0][0], absorbed.rows))
            absorb_where(*test.operands[0], absorbed, left);
    } else if (const Scalar* exact = condition(test);
               exact && !is_tried_on_all_pairs(*exact, absorbed.rows)) {
        absorbed.rows.require(exact);
    } else {
        if (exact)
            refuse(test, "SQL would compute it anew for each pair of rows");
        absorbed.leftovers.push_back({nullptr, &test});
        if (left)
            left->push_back(refusal_);
        if (!exact)
            absorbed.rows.require(necessary_condition(test));
    }
}

bool Translator::absorb_order(const Expr& clause, Absorbed& absorbed) {
    std::vector<SortKey> keys;
    for (const Expr* key : clause.operands) {
        const auto& options = key->as<OrderOptions>();
        const MaybeValue sorted = value((*key)[0]);
        if (!sorted || (sorted->is_text() && !uses_code_points(*key, options.collation)))
            return false;
        if (!add_sort_keys(sql_, *sorted, options.descending, options.empty_greatest, keys)) {
            refuse(*key, "the database's encoding is not in code point order");
            return false;
        }
    }
    absorbed.rows.order.insert(absorbed.rows.order.begin(), keys.begin(), keys.end());
    return true;
}

std::optional<std::vector<Value>> Translator::group_keys(const Expr& clause) {
    const std::vector<std::string>& collations = clause.as<GroupOptions>().collations;
    std::vector<Value> keys;
    for (std::size_t index = 0; index < collations.size(); ++index) {
        const MaybeValue raw = value(clause[index]);
        if (!raw || (raw->is_text() && !uses_code_points(clause, collations[index])))
            return std::nullopt;
        const MaybeValue key = grouping_twin(sql_, *raw);
        if (!key)
            return no_twin(clause[index]);
        keys.push_back(*key);
        if (key->is_stand_in) {  // untyped keys become strings anyway
            keys.back().is_stand_in = false;
            keys.back().type = AtomicType::string;
        }
    }
    return keys;
}

bool Translator::absorb_group(std::span<Expr* const> clauses, Absorbed& absorbed) {
    const Expr& clause = *clauses.back();
    std::optional<std::vector<Value>> keys = group_keys(clause);
    if (!keys)
        return false;
    std::vector<Selection> members;
    for (std::size_t index = keys->size(); index < clause.operands.size(); ++index) {
        std::optional<Selection> member = select(clause[index]);
        if (member && !member->is_single())
            no_twin(clause[index]);
        if (!member || !member->is_single())
            return false;
        members.push_back(std::move(*member));
    }

    Group& group = groups_.emplace_back(Group{nullptr, absorbed.rows, clauses, std::move(*keys), focus});
    group.groups = group_rows(absorbed.rows, group.keys);
    absorbed.leftovers.clear();
    for (std::size_t index = 0; index < clause.variables.size(); ++index) {
        if (index < group.keys.size())
            bind(*clause.variables[index], Selection{{}, group.keys[index]});
        else
            bind(*clause.variables[index],
                 Regrouped{&group, index, std::move(members[index - group.keys.size()])});
        absorbed.leftovers.push_back({clause.variables[index]});
    }
    return true;
}

// The members of the current group are the tuples before the group by, found anew, that have its keys.
std::optional<Selection> Translator::members(const Regrouped& regrouped) {
    const Group& group = *regrouped.group;
    const Expr& clause = *group.clauses.back();
    // The clauses see the focus of their FLWOR, not that of the place where the variable is used.
    std::optional<Binding> outer_focus = std::exchange(focus, group.focus);
    Absorbed absorbed = absorb(group.clauses.first(group.clauses.size() - 1));
    const Hosting hosting(*this, absorbed.rows);
    const bool is_whole = absorbed.clauses + 1 == group.clauses.size() && !absorbed.has_conditions_left();
    const std::optional<std::vector<Value>> keys = is_whole ? group_keys(clause) : std::nullopt;
    std::optional<Selection> member = keys ? select(clause[regrouped.operand]) : std::nullopt;
    focus = std::move(outer_focus);
    if (!member)
        return std::nullopt;

    for (std::size_t index = 0; index < keys->size(); ++index)
        absorbed.rows.require(sql_.same_or_both_null((*keys)[index].sql, group.keys[index].sql));
    absorbed.rows.join(member->rows);
    return Selection{std::move(absorbed.rows), std::move(member->item)};
}

// Groups stand in the order of their first members. Replaces the rows and the keys by the grouped ones.
Relation* Translator::group_rows(Tuples& rows, std::vector<Value>& keys) {
    const bool is_simple = rows.order.size() == 1 && has_extreme(rows.order[0]);
    SortKey first = is_simple ? rows.order[0] : SortKey{number_rows(rows).sql};
    const SqlType* type =
        first.scalar->type->kind == SqlKind::text ? sql_.type(SqlKind::text) : first.scalar->type;
    const Scalar* extreme =
        sql_.make(scalar::AggregateCall{first.descending ? "max" : "min"}, type, {first.scalar});

    relation::Aggregate by_keys;
    for (const Value& key : keys)
        by_keys.keys.push_back(key.sql);
    Relation* groups = sql_.select(std::move(by_keys), rows.joined(sql_), "groups");
    first.scalar = sql_.output(*groups, extreme);
    rows = {.from = {groups}, .order = {first}};
    for (Value& key : keys) {
        key = key.as(sql_.output(*groups, key.sql));
        rows.identity.push_back(key.sql);
    }
    return groups;
}

// Replaces the rows by the numbered ones, and gives the number.
Value Translator::number_rows(Tuples& rows) {
    if (rows.from.empty())
        return plain_value(sql_.number(1), AtomicType::integer, 1);
    Relation* numbered = sql_.select(relation::Window{}, rows.joined(sql_), rows.from.back()->range->name,
                                     rows.deciding_order());
    const Scalar* position =
        sql_.output(*numbered, sql_.make(scalar::RowNumber{}, sql_.type(SqlKind::integer)));
    rows = {.from = {numbered}, .order = {{position}}, .identity = rows.identity};
    return plain_value(position, AtomicType::integer, double_digits);
}

// The last row is the first in the opposite order. Rows that are numbered as they come have only one order.
bool Translator::keep_last_row(const Expr& position, Tuples& rows) {
    const MaybeValue place = value(position);
    if (!place || !place->sql->is_row_number())
        return false;
    const auto numbered = std::ranges::find(rows.from, place->sql->range(), &Relation::range);
    if (numbered == rows.from.end() || std::ranges::any_of((*numbered)->order, is_of_keyless_table))
        return false;
    Relation reversed = **numbered;
    for (SortKey& key : reversed.order) {
        key.descending = !key.descending;
        key.nulls_first = !key.nulls_first;
    }
    *numbered = sql_.make(std::move(reversed));
    rows.require(sql_.equal(place->sql, sql_.number(1)));
    return true;
}

}  // namespace xq
