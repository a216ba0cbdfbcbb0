// Steps over collections: within a row they change the path, and between rows they are joins.
#include "algebra/properties.h"
#include "analysis/domains.h"
#include "eval/traits.h"
#include "rewrite/focus.h"
#include "syntax/walk.h"
#include "translate/translator.h"

namespace xq {
namespace {

// The nodes of a path from a scan, where they are all the nodes of some sets.
std::optional<std::vector<StoredSet>> whole_sets(const Expr& expr, CollectionView& view, BudgetLog& budgets) {
    check_stack();
    if (operator_of<StoredScan>(expr))
        return {{{view.collection.documents().top, {}}}};
    const std::optional<PathStep> step = path_step(expr);
    const auto input =
        step && step->predicates.empty() ? whole_sets(*step->input, view, budgets) : std::nullopt;
    if (!input)
        return std::nullopt;
    StoredPaths paths;
    for (const StoredSet& set : *input)
        paths.push_back(set.path);
    const bool is_in_rows = take_step(stored_content(view, paths), step->step, budgets).is_in_rows;
    return is_in_rows && !step->step.takes_text_children() ? follow_sets(*input, step->step) : std::nullopt;
}

// Whether no two tuples hold the same node.
bool has_distinct_nodes(Algebra& sql, const Tuples& rows, const Stored& item) {
    return rows.identity == Scalars{item.key} || has_distinct_rows(*rows.joined(sql), *item.rows->range);
}

}  // namespace

// doc/a/b  =  the rows that came through the entry of a/b; no join with those of a is needed to find them.
std::optional<Selection> Translator::select_whole_sets(const Expr& expr) {
    const auto* scan = operator_of<StoredScan>(path_start(expr));
    std::optional<std::vector<StoredSet>> sets = scan ? whole_sets(expr, scan->view, budgets_) : std::nullopt;
    if (!sets)
        return std::nullopt;
    const bool is_empty = sets->empty();
    if (is_empty)
        sets->push_back({scan->view.collection.documents().top, {}});
    StoredScanned found = scan_stored(sql_, scan->view, *sets);
    if (scan->document)
        found.rows.require(is_in_document(sql_, found.item, *scan->document));
    if (is_empty)
        found.item.paths = {nullptr};
    return Selection{std::move(found.rows), std::move(found.item)};
}

std::optional<Selection> Translator::select_stored_step(const Expr& expr, const PathStep& step,
                                                        Selection input) {
    const Stored origin = std::get<Stored>(input.item);
    if (is_sorting_step(expr))
        return in_stored_order(expr, std::move(input), false);
    const Content origins = origin.content();
    if (!take_step(origins, step.step, budgets_).is_in_rows)
        return refuse(expr, "it may match nodes that have no column or table");
    if (!step.predicates.empty() && (!input.is_single() || step.step.starts_at_any_depth) &&
        std::any_of(step.predicates.begin(), step.predicates.end(),
                    [](const Expr* predicate) { return is_positional(*predicate); }))
        return refuse(expr, "it counts positions within each parent");

    const bool was_single = input.is_single();
    const bool origins_nest = !was_single && may_nest(*origins.nodes);
    const bool stays_distinct = !(origins_nest && step.step.is_deep());
    const bool is_distinct = stays_distinct && !input.within && has_distinct_nodes(sql_, input.rows, origin);
    Stored item = origin;
    item.is_text_node = step.step.takes_text_children();
    std::vector<StoredTargets> targets;
    for (const StoredPath* path : item.is_text_node ? StoredPaths() : origin.paths)
        targets.push_back(path ? follow_stored(*path, step.step) : StoredTargets());

    if (std::all_of(targets.begin(), targets.end(), std::mem_fn(&StoredTargets::stay_in_row))) {
        for (std::size_t index = 0; index < targets.size(); ++index)
            item.paths[index] = targets[index].near.empty() ? nullptr : targets[index].near[0];
        if (may_nest(*origins.nodes))
            item.key = stored_position(sql_, item);
    } else if (input.within) {
        return no_twin(expr);
    } else {
        StoredScanned below = scan_below(sql_, origin, targets);
        input.rows.join(below.rows);
        item = std::move(below.item);
    }
    input.item = std::move(item);
    std::optional<Selection> result = filter(std::move(input), step.predicates);
    if (!result || was_single)
        return result;
    return in_stored_order(expr, std::move(*result), is_distinct, stays_distinct);
}

std::optional<Selection> Translator::in_stored_order(const Expr& step, Selection input, bool is_distinct,
                                                     bool rows_tell_nodes) {
    if (input.is_single())
        return input;
    const Stored& item = std::get<Stored>(input.item);
    const Tuples& rows = input.within ? input.within->members : input.rows;
    if (!rows.contains(item.rows->range))
        return no_twin(step);
    if (!is_distinct && !(rows_tell_nodes && has_distinct_nodes(sql_, rows, item))) {
        if (input.within)
            return no_twin(step);
        input.rows.require(presence(input));
        keep_distinct(input.rows, {item.key}, item.rows->range->name);
    }
    if (!input.within) {
        input.rows.order = {{item.key}};
        input.rows.identity = {item.key};
    }
    return input;
}

bool Translator::leaves_stored_row(const Expr& expr) const {
    const Expr& start = path_start(expr);
    const Binding* bound = start.kind == ExprKind::variable ? binding(variable_of(start)) : nullptr;
    const auto* regrouped = bound ? std::get_if<Regrouped>(bound) : nullptr;
    const Selection* selection = regrouped ? &regrouped->member
                                 : bound   ? std::get_if<Selection>(bound)
                                           : nullptr;
    const Stored* item = selection ? std::get_if<Stored>(&selection->item) : nullptr;
    if (!item)
        return false;
    std::vector<DownwardStep> steps;
    for (const Expr* part = &expr; part != &start; part = path_step(*part)->input)
        steps.push_back(path_step(*part)->step);
    Content content = item->content();
    for (auto step = steps.rbegin(); content.is_in_rows && step != steps.rend(); ++step)
        content = take_step(content, *step, budgets_);
    return content.is_in_rows && (regrouped || !content.is_single);
}

// The path table has no prefixes, so name() is known only of what has no namespace.
MaybeValue Translator::stored_name(const Expr& call) {
    std::optional<Selection> node = select(call[0]);
    const Stored* item = node && node->is_single() ? std::get_if<Stored>(&node->item) : nullptr;
    if (!item)
        return no_twin(call);
    const StoredPaths paths = item->present_paths();
    const auto is_known = [&](const StoredPath* path) {
        return (calls(call, Twin::local_name) || path->name.uri().empty()) &&
               sql_.type(SqlKind::text)->reads_back(path->name.local());
    };
    if (!std::all_of(paths.begin(), paths.end(), is_known))
        return no_twin(call);
    node->rows.require(presence(*node));
    const Scalar* name = sql_.cast(stored_local_name(sql_, *item), sql_.type(SqlKind::text));
    return plain_value(sql_.coalesce(sql_.choose(sql_.all(node->rows.conditions), name), sql_.text("")),
                       AtomicType::string);
}

}  // namespace xq
