#include "rewrite/search/source_searches.h"

#include <set>

#include "catalog/scans.h"
#include "rewrite/search/source_demand.h"
#include "syntax/walk.h"

namespace xq {
namespace {

BaseView* source_of(const Expr& expr) {
    const Scan* scan = tuple_scan(expr);
    return scan && scan->view.table.source ? &scan->view : nullptr;
}

class SearchPlacer {
public:
    SearchPlacer(Module& module, std::deque<Body>& look_aheads, BudgetLog& budgets, Body& body,
                 std::set<const BaseView*>& searched)
        : module_(module), look_aheads_(look_aheads), budgets_(budgets), body_(body), searched_(searched) {}

    void visit(Expr& expr, bool may_repeat) {
        check_stack();
        if (BaseView* view = source_of(expr)) {
            replace(expr, *view, {}, may_repeat);
            return;
        }
        if (expr.kind == ExprKind::flwor) {
            visit_flwor(expr, may_repeat);
            return;
        }
        for (std::size_t index = 0; index < expr.operands.size(); ++index) {
            around_.push_back(guard_of(expr, index));
            visit(*expr.operands[index], may_repeat || is_repeated(expr, index));
            around_.pop_back();
        }
    }

private:
    // A where clause for what holds whenever the operand is evaluated, if anything does.
    std::vector<Expr*> guard_of(const Expr& parent, std::size_t operand) const {
        const bool is_choice = parent.kind == ExprKind::conditional || parent.kind == ExprKind::logical_and ||
                               parent.kind == ExprKind::logical_or;
        if (!is_choice || operand == 0)
            return {};
        const ExprBuilder build(module_, parent);
        const bool is_negated = operand == 2 || parent.kind == ExprKind::logical_or;
        return {
            build.where_clause(is_negated ? build.call("not", {parent.operands[0]}) : parent.operands[0])};
    }

    void visit_flwor(Expr& flwor, bool may_repeat) {
        around_.emplace_back();
        for (std::size_t index = 0; index < flwor.operands.size(); ++index) {
            const bool repeats = may_repeat || is_repeated(flwor, index);
            if (BaseView* view = searched_by(*flwor.operands[index]);
                view && !hoist_conditions(flwor, index)) {
                const std::span<Expr* const> rest = std::span(flwor.operands).subspan(index);
                replace(*rest[0]->operands[0], *view, demand_of(module_, body_, *view, rest, budgets_),
                        repeats);
            } else {
                visit(*flwor.operands[index], repeats);
            }
            around_.back().push_back(flwor.operands[index]);
        }
        around_.pop_back();
    }

    // A position, or the tuple that stands for none, depends on all tuples.
    static BaseView* searched_by(const Expr& clause) {
        const bool is_plain = clause.kind == ExprKind::for_clause && clause.variables.size() == 1 &&
                              !clause.as<ForOptions>().allowing_empty;
        return is_plain ? source_of(clause[0]) : nullptr;
    }

    // A later condition on earlier variables goes before the loop, so that no call is made in vain.
    bool hoist_conditions(Expr& flwor, std::size_t loop) {
        const std::span<Expr* const> later =
            std::span(flwor.operands).subspan(loop, flwor.operands.size() - loop - 1);
        const std::size_t count = count_per_tuple(later);
        std::vector<const Variable*> bound;
        std::vector<Expr*> before(flwor.operands.begin(),
                                  flwor.operands.begin() + static_cast<std::ptrdiff_t>(loop));
        std::vector<Expr*> after;
        for (Expr* clause : later.first(count)) {
            bound.insert(bound.end(), clause->variables.begin(), clause->variables.end());
            if (clause->kind != ExprKind::where_clause) {
                after.push_back(clause);
                continue;
            }
            for (Expr* condition : conjuncts_of(*clause->operands[0])) {
                const bool stays = std::ranges::any_of(
                    bound, [&](const Variable* variable) { return mentions(*condition, *variable); });
                (stays ? after : before).push_back(ExprBuilder(module_, *condition).where_clause(condition));
            }
        }
        if (before.size() == loop)
            return false;
        before.insert(before.end(), after.begin(), after.end());
        before.insert(before.end(), flwor.operands.begin() + static_cast<std::ptrdiff_t>(loop + count),
                      flwor.operands.end());
        flwor.operands = std::move(before);
        return true;
    }

    void replace(Expr& tuples, BaseView& view, Demand demand, bool may_repeat) {
        for (Expr* operand : demand.operands) {
            spend(*operand);
            visit(*operand, may_repeat);
        }
        view.is_searched_again |= !searched_.insert(&view).second || may_repeat;
        const auto scan = std::make_shared<SourceScan>(view, body_, std::move(demand.pattern));
        tuples = *ExprBuilder(module_, tuples).planned(scan, std::move(demand.operands));
        if (may_repeat && view.table.source->takes_id_lists && has_free_locals(tuples))
            scan->look_ahead = look_ahead_for(tuples, scan);
    }

    // Null if the loops depend on something that only the real run has, such as a function's arguments.
    const Body* look_ahead_for(const Expr& tuples, std::shared_ptr<const SourceScan> scan) {
        const ExprBuilder build(module_, tuples);
        Expr* loops = build.planned(std::make_shared<SourceNotice>(std::move(scan)), tuples.operands);
        for (auto clauses = around_.rbegin(); clauses != around_.rend(); ++clauses)
            loops = build.flwor(*clauses, loops);
        if (has_free_locals(*loops) || reads_focus(*loops))
            return nullptr;
        spend(*loops);
        Body& body = look_aheads_.emplace_back();
        Renaming renaming;
        body.expr = copy_expr(module_, body, *loops, renaming);
        for_each_expr(*body.expr, [](const Expr& part) {
            if (const auto* inner = operator_of<SourceScan>(part))
                inner->view.is_searched_again = true;
        });
        return &body;
    }

    // Each search within the values of another doubles the copies. A source cannot do without its search, so
    // this is no budget that planning could give up on.
    void spend(const Expr& copy) {
        const std::size_t size = count_exprs(copy);
        if (size > room_)
            throw LimitExceeded("query is too large to plan");
        room_ -= size;
    }

    Module& module_;
    std::deque<Body>& look_aheads_;
    BudgetLog& budgets_;
    Body& body_;
    std::set<const BaseView*>& searched_;
    std::vector<std::vector<Expr*>> around_;  // the clauses so far of each enclosing FLWOR
    std::size_t room_ = 500'000;              // in expressions
};

}  // namespace

void place_searches(Module& module, std::deque<Body>& look_aheads, BudgetLog& budgets) {
    std::set<const BaseView*> searched;
    for (Body* body : reachable_bodies(module))
        SearchPlacer(module, look_aheads, budgets, *body, searched).visit(*body->expr, body != &module.main);
}

}  // namespace xq
