#include "eval/shortcuts/shortcuts.h"

#include <bit>
#include <map>
#include <unordered_set>

#include "eval/kinds.h"
#include "eval/shortcuts/join_shapes.h"
#include "eval/traits.h"
#include "syntax/walk.h"

namespace xq {
namespace {

// The loops around an expression are numbered from 1, outermost first. A set of them has a bit for each.
using Loops = std::uint64_t;
constexpr unsigned deepest_loop = 62;

Loops only_loop(unsigned depth) {
    return Loops{1} << depth;
}

unsigned innermost(Loops loops) {
    return std::bit_width(loops | 1) - 1;
}

// Whether it is only a part of an expression, or takes no longer to compute than to look up.
bool is_never_hoisted(const Expr& expr) {
    switch (expr.kind) {
    case ExprKind::for_clause:
    case ExprKind::let_clause:
    case ExprKind::window_clause:
    case ExprKind::where_clause:
    case ExprKind::group_clause:
    case ExprKind::order_clause:
    case ExprKind::order_key:
    case ExprKind::switch_case:
    case ExprKind::typeswitch_case:
    case ExprKind::catch_clause:
    case ExprKind::root:
        return true;
    case ExprKind::arithmetic:
    case ExprKind::unary_minus:
    case ExprKind::range:
    case ExprKind::value_compare:
        return std::all_of(expr.operands.begin(), expr.operands.end(),
                           [](const Expr* operand) { return operand->operands.empty(); });
    case ExprKind::call:
    case ExprKind::planned:
        return false;
    default:
        // The next step usually takes "//" over.
        return expr.operands.empty() || is_descendant_shorthand(expr);
    }
}

class ShortcutFinder {
public:
    // A body that is called counts as a loop, which changes all the variables that it is given.
    void find(Expr& body, bool is_called) {
        call_depth_ = is_called ? 1 : 0;
        const Nesting nesting = {call_depth_, call_depth_};
        hoist_if_outside(body, visit(body, nesting), nesting.depth);
        for (Expr* let : counted_lets_) {
            if (uses_[let->variables[0]] == 0)
                notes_[let].counts_matches = true;
        }
        counted_lets_.clear();
        // A run may be using an earlier note, which stays valid wherever the expression is shared.
        for (auto& [expr, shortcut] : notes_) {
            if (!expr->note.shortcut)
                expr->note.shortcut = std::make_shared<const Shortcut>(std::move(shortcut));
        }
        notes_.clear();
    }

private:
    struct Nesting {
        unsigned depth;
        unsigned focus;  // the loop that gives it

        unsigned deeper() const { return std::min(depth + 1, deepest_loop); }
    };

    struct Variation {
        Loops loops = 0;  // that change the value
        bool is_pure = true;
        unsigned depth = 0;  // where it is evaluated
    };

    Variation visit(Expr& expr, Nesting nesting) {
        check_stack();
        const Operator::Reads reads = purity_.own_reads(expr);
        Variation whole = {own_loops(expr, nesting), reads == Operator::Reads::operands, nesting.depth};
        if (expr.kind == ExprKind::root && expr[0].kind == ExprKind::context_item)
            return whole;  // most loops stay within a document

        std::vector<Variation> parts;
        Nesting inner = nesting;
        if (expr.kind == ExprKind::planned && reads == Operator::Reads::anything)
            inner.depth = inner.deeper();
        for (std::size_t index = 0; index < expr.operands.size(); ++index) {
            Expr& operand = *expr.operands[index];
            if (index == 1 && expr.kind != ExprKind::flwor && is_repeated(expr, index))
                inner = {inner.deeper(), has_own_focus(expr, index) ? inner.deeper() : inner.focus};
            if (index <= 1)
                note_variables(expr, only_loop(inner.depth));
            const Variation& part = parts.emplace_back(visit(operand, inner));
            whole.loops |= part.loops & (only_loop(nesting.depth + 1) - 1);
            whole.is_pure &= part.is_pure;
            if (operand.kind == ExprKind::for_clause || operand.kind == ExprKind::window_clause)
                inner.depth = inner.deeper();
            if (expr.kind == ExprKind::flwor) {
                const bool follows_value = operand.kind == ExprKind::let_clause && part.is_pure;
                note_variables(operand, follows_value ? part.loops : only_loop(inner.depth));
            }
        }

        // What is computed whole and kept spares its operands as well.
        const bool spares = whole.is_pure && !is_lazy(expr) && !is_never_hoisted(expr);
        for (std::size_t index = 0; index < parts.size(); ++index) {
            const bool is_spared = spares && parts[index].depth == nesting.depth;
            hoist_if_outside(*expr.operands[index], parts[index],
                             is_spared ? innermost(whole.loops) : parts[index].depth);
        }
        find_joins(expr, parts);
        find_counts(expr);
        return whole;
    }

    Loops own_loops(const Expr& expr, Nesting nesting) const {
        if (expr.kind == ExprKind::variable)
            return loops_of(variable_of(expr));
        return own_focus_inputs(expr).reads_focus() ? only_loop(nesting.focus) : 0;
    }

    Loops loops_of(const Variable& variable) const {
        const auto known = variables_.find(&variable);
        return known != variables_.end() ? known->second : variable.is_global ? 0 : only_loop(call_depth_);
    }

    // The focus is taken to be that of the innermost loop.
    Loops loops_of(const Inputs& inputs, unsigned depth) const {
        Loops loops = inputs.item || inputs.position ? only_loop(depth) : 0;
        for (const Variable* variable : inputs.variables)
            loops |= loops_of(*variable);
        return loops;
    }

    void note_variables(const Expr& binder, Loops loops) {
        for (const Variable* variable : binder.variables)
            variables_[variable] = loops;
    }

    void hoist_if_outside(Expr& expr, const Variation& variation, unsigned loop) {
        if (variation.is_pure && innermost(variation.loops) < loop && !is_never_hoisted(expr))
            notes_[&expr].hoisted.emplace().add(expr);
    }

    void find_joins(Expr& expr, const std::vector<Variation>& parts) {
        if (expr.kind == ExprKind::flwor) {
            for (std::size_t index = 0; index < parts.size(); ++index) {
                if (expr[index].kind == ExprKind::for_clause && may_be_domain(parts[index]))
                    choose_join(*expr.operands[index], parts[index], joins_of_clause(expr, index, purity_));
            }
        } else if (expr.kind == ExprKind::general_compare && expr.as<Comparison>() == Comparison::eq) {
            const std::size_t list = innermost(parts[0].loops) < innermost(parts[1].loops) ? 0 : 1;
            if (parts[list].is_pure && innermost(parts[list].loops) < parts[list].depth &&
                expr[list].kind != ExprKind::literal)
                notes_[&expr].join = Join{.conjunct = &expr, .key = {.expr = &expr[list]}};
        } else if (expr.kind == ExprKind::step || expr.kind == ExprKind::filter ||
                   expr.kind == ExprKind::some) {
            if (parts.size() > 1 && may_be_domain(parts[0]))
                choose_join(expr, parts[0], joins_of_loop(expr, purity_));
        }
    }

    void find_counts(Expr& expr) {
        const bool counts = calls(expr, Builtin::counts_items);
        if (expr.kind == ExprKind::variable)
            ++uses_[&variable_of(expr)];
        else if (counts && expr[0].kind == ExprKind::variable)
            --uses_[&variable_of(expr[0])];
        else if (counts && calls(expr, {"count"}) && gives_matches(expr[0]))
            notes_[&expr].counts_matches = true;
        else if (expr.kind == ExprKind::let_clause && !expr.variables[0]->type && gives_matches(expr[0]))
            counted_lets_.push_back(&expr);
    }

    // Whether it is a loop with no other condition than its join's, and with no more to do for a match.
    bool gives_matches(const Expr& loop) const {
        const bool is_flwor = loop.kind == ExprKind::flwor;
        if (is_flwor
                ? loop.operands.size() != 3 || loop[1].kind != ExprKind::where_clause
                : (loop.kind != ExprKind::step && loop.kind != ExprKind::filter) || loop.operands.size() != 2)
            return false;
        const auto noted = notes_.find(is_flwor ? &loop[0] : &loop);
        return noted != notes_.end() && noted->second.join &&
               noted->second.join->conjunct == (is_flwor ? &loop[1][0] : &loop[1]) &&
               (!is_flwor || loop[2].kind == ExprKind::literal || is_use_of(loop[2], *loop[0].variables[0]));
    }

    // Of a function's arguments, any may stay the same from call to call.
    bool stays(Loops loops, unsigned depth) const {
        return depth > 0 && (innermost(loops) < depth || depth == call_depth_);
    }

    bool may_be_domain(const Variation& domain) const {
        return domain.is_pure && stays(domain.loops, domain.depth);
    }

    // An index pays where it outlasts the probe. Equality is likely to reject the most.
    void choose_join(Expr& loop, const Variation& domain, std::vector<Join> joins) {
        std::erase_if(joins, [&](const Join& join) {
            const Loops indexed = domain.loops | loops_of(join.key_inputs, domain.depth);
            const unsigned probing = purity_.reads(*join.probe.expr) == Operator::Reads::row
                                         ? domain.depth
                                         : innermost(loops_of(inputs_of(join.probe), domain.depth));
            return !stays(indexed, domain.depth) ||
                   (probing <= innermost(indexed) && (probing == 0 || probing != call_depth_));
        });
        if (joins.empty())
            return;
        const auto equality = std::find_if(
            joins.begin(), joins.end(), [](const Join& join) { return join.comparison == Comparison::eq; });
        notes_[&loop].join = std::move(equality != joins.end() ? *equality : joins.front());
        // The index is found again by the identity of the domain.
        Expr* source = loop.operands[0];
        if (loop.kind == ExprKind::step && loop.as<Step>().axis == Axis::child &&
            is_descendant_shorthand(*source))
            source = source->operands[0];
        if (source->kind == ExprKind::step || !is_never_hoisted(*source))
            notes_[source].hoisted.emplace().add(*source);
    }

    Purity purity_;
    unsigned call_depth_ = 0;
    std::unordered_map<const Variable*, Loops> variables_;
    std::map<Expr*, Shortcut, std::less<>> notes_;
    std::unordered_map<const Variable*, std::size_t> uses_;  // other than to be counted
    std::vector<Expr*> counted_lets_;
};

}  // namespace

void find_shortcuts(Module& module) {
    std::unordered_set<const Body*> run_once = {&module.main};
    for (const VariableDeclaration& global : module.globals)
        run_once.insert(&global.value);
    ShortcutFinder finder;
    for (Body* body : reachable_bodies(module))
        finder.find(*body->expr, !run_once.contains(body));
}

void find_shortcuts(Expr& expr) {
    ShortcutFinder().find(expr, true);
}

}  // namespace xq
