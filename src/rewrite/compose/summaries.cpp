// Groups what is asked of a view's nodes, so that the nodes need not be built to be gathered:
//
//     group by K return sum($n/path)  =  let $part := sum($n/path, ()) group by K return sum($part)
//
// and likewise for count, min, max and avg. A step drops duplicates, so with one the members must be
// distinct.
#include "eval/traits.h"
#include "rewrite/compose/composer.h"
#include "rewrite/focus.h"
#include "syntax/walk.h"

namespace xq {
namespace {

struct Summary {
    Expr* call;
    Expr* start;  // the use of the group's variable
    bool is_always_reached;
};

// Whether each evaluation of the parent evaluates the operand.
bool always_evaluates(const Expr& parent, std::size_t index) {
    if (parent.kind == ExprKind::flwor) {
        return std::all_of(parent.operands.begin(), parent.operands.begin() + static_cast<long>(index),
                           [](const Expr* clause) {
                               return clause->kind == ExprKind::let_clause ||
                                      clause->kind == ExprKind::order_clause ||
                                      clause->kind == ExprKind::group_clause ||
                                      clause->kind == ExprKind::count_clause;
                           });
    }
    return parent.kind != ExprKind::try_catch && parent.kind != ExprKind::inline_function &&
           (index == 0 || is_constructor(parent) || parent.kind == ExprKind::call ||
            parent.kind == ExprKind::order_clause ||
            (parent.kind >= ExprKind::sequence && parent.kind <= ExprKind::general_compare));
}

class SummaryFinder {
public:
    SummaryFinder(const Variable& members, bool are_distinct)
        : members_(members), are_distinct_(are_distinct) {}

    // False if the members are also used in another way.
    bool search(Expr& expr, bool is_always_reached) {
        check_stack();
        if (twin_of(expr).is_aggregate() && expr.operands.size() == 1) {
            if (Expr* start = start_of(*expr.operands[0], is_always_reached)) {
                found.push_back({&expr, start, is_always_reached});
                return true;
            }
        }
        for (std::size_t index = 0; index < expr.operands.size(); ++index) {
            if (!search(*expr.operands[index], is_always_reached && always_evaluates(expr, index)))
                return false;
        }
        return !is_use_of(expr, members_);
    }

    std::vector<Summary> found;

private:
    // Of a path that takes each member on its own. What may raise an error must not be done for more groups.
    Expr* start_of(Expr& path, bool may_raise) const {
        Expr* part = &path;
        for (; has_own_focus(*part, 1); part = part->operands[0]) {
            const bool is_step = part->kind == ExprKind::step;
            const bool drops_duplicates =
                is_step || (part->kind == ExprKind::path && !needs_no_sorting((*part)[1]));
            if (drops_duplicates &&
                !(is_step && are_distinct_ && part->as<Step>().axis <= Axis::descendant_or_self))
                return nullptr;
            for (const Expr* operand : std::span(part->operands).subspan(1)) {
                const bool counts_through =
                    part->kind == ExprKind::filter
                        ? is_positional(*operand)
                        : !is_step && (uses_position(*operand) || hides_focus(*operand));
                if (!may_raise || counts_through || has_free_locals(*operand))
                    return nullptr;
            }
        }
        return is_use_of(*part, members_) ? part : nullptr;
    }

    const Variable& members_;
    bool are_distinct_;
};

}  // namespace

// The rest of the FLWOR from that group by on, with let clauses before it. Null unless that spares all
// building.
const Expr* Composer::summarize_early(const Expr& flwor, std::size_t group, const Variable* in_order) {
    const ExprBuilder make(module_, flwor[group]);
    const auto is_of_view = [&](const Expr* operand) { return meanings_.contains(&variable_of(*operand)); };
    const std::size_t keys = flwor[group].as<GroupOptions>().collations.size();
    if (std::ranges::none_of(std::span(flwor[group].operands).subspan(keys), is_of_view))
        return nullptr;
    Expr* rest = copy(*make.make(ExprKind::flwor,
                                 {flwor.operands.begin() + static_cast<long>(group), flwor.operands.end()}));
    Expr& clause = *rest->operands[0];
    std::vector<Expr*> lets;
    const auto regrouped = [&](Expr* value) {
        Variable& part = make.variable(body_);
        lets.push_back(make.let_clause(part, value));
        clause.operands.push_back(make.use(part));
        return make.use(*clause.variables.emplace_back(&make.variable(body_)));
    };
    const auto sum_or_none = [&](Expr* values) {
        return make.call("sum", {values, make.make(ExprKind::sequence)});
    };

    for (std::size_t index = clause.operands.size(); index-- > keys;) {
        if (!is_of_view(clause.operands[index]))
            continue;
        const Meaning meaning = meanings_[&variable_of(clause[index])];
        const auto* node = std::get_if<const Unbuilt*>(&meaning);
        const bool are_distinct =
            in_order && is_use_of(clause[index], *in_order) && node && !(*node)->may_nest;
        SummaryFinder finder(*clause.variables[index], are_distinct);
        if (!finder.search(*rest, true))
            return nullptr;
        for (const auto& [call, start, is_always_reached] : finder.found) {
            *start = clause[index];
            Expr* items = call->operands[0];
            const auto counted = [&] {
                return make.call("sum", {regrouped(make.call("count", {copy(*items)}))});
            };
            if (calls(*call, Twin::count))
                *call = *counted();
            else if (!is_always_reached)
                call->operands[0] = regrouped(make.call("data", {items}));
            else if (calls(*call, Twin::average))
                *call =
                    *make.make(ExprKind::arithmetic, {sum_or_none(regrouped(sum_or_none(items))), counted()},
                               ArithmeticOp::divide);
            else
                call->operands[0] =
                    regrouped(calls(*call, Twin::sum) ? sum_or_none(items) : module_.add_expr(*call));
        }
        clause.operands.erase(clause.operands.begin() + static_cast<long>(index));
        clause.variables.erase(clause.variables.begin() + static_cast<long>(index));
    }
    rest->operands.insert(rest->operands.begin(), lets.begin(), lets.end());
    types_.learn(*rest);
    return rest;
}

}  // namespace xq
