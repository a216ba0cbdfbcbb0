// Replaces the largest parts of an expression that SQL can compute by operators that read streams.
#pragma once

#include <unordered_set>

#include "rewrite/expr_builder.h"
#include "translate/plan/operators.h"

namespace xq {

// Wraps each outermost expression over tables, in every body, in an Island.
void mark_islands(Module& module, std::deque<Body>& look_aheads, Database& database, BudgetLog& budgets);
// Fills in the plan's expression, its parameters, and the relations and outputs of its streams.
void plan_island(Module& module, const Island& island, Plan& plan, Translator::Fitter fitter);
// Has the stream fetch the columns, and the key if the nodes need an identity.
RowLayout lay_out(Algebra& algebra, Stream& stream, const Range& table,
                  const std::vector<const Column*>& columns, bool with_identity);

class Planner {
public:
    // Where an expression stands.
    struct Place {
        Use use = Use::nodes;
        Stream* stream = nullptr;  // the innermost one that has a current row
        bool is_repeated = false;  // it may be evaluated more than once for that row
        Scalars guards;            // what is known to hold of that row

        Place with(Use other) const { return {other, stream, is_repeated, guards}; }
    };

    Planner(Module& module, Body& body, Plan& plan, Translator::Fitter fitter, bool runs_once);

    Expr* rewrite(const Expr& expr, const Place& place);
    Expr* rewrite_island(const Expr& expr, Use use);

private:
    using Clauses = std::span<Expr* const>;

    // planner.cpp
    Expr* rewrite_in_stream(const Expr& expr, const Place& place);
    const Scalar* worthwhile_condition(const Expr& test);
    Expr* read_lookup(const Expr& expr, const Place& place);
    Expr* rewrite_operands(const Expr& expr, const Place& place);
    Expr* rewrite_conditional(const Expr& expr, const Place& place);
    Expr* construct_document(const Expr& expr, const Place& place);
    Expr* island(const Expr& expr, const Place& place);
    Expr* keep(const Expr& expr);
    bool depends_on_rows(const Expr& expr) const;
    bool is_over_rows(const Expr& expr) const;
    bool reads_stored_nodes(const Expr& expr) const;
    void note_refusal();

    // planner_flwor.cpp
    Expr* stream_of(const Expr& expr, const Place& place);
    Expr* stream_of_flwor(const Expr& flwor, const Place& place);
    bool join_result(const Expr& flwor, Absorbed& absorbed);
    Expr* stream_of_absorbed(const Expr& flwor, Absorbed absorbed, const Place& place);
    Expr* stream_of_selection(const Expr& origin, Selection selection, const Place& place);
    Stream& add_stream(const Expr& origin, Tuples rows, const Place& place);
    Expr* rewrite_flwor(const Expr& flwor, const Place& place);
    struct Tail;
    void rewrite_clauses(Tail& tail, Clauses clauses, Place& place);
    std::size_t rewrite_for(Tail& tail, Clauses clauses, Place& place);
    bool bind_stored_node(Tail& tail, const Expr& clause, Place& place);
    void hold(Tail& tail, Variable& variable, const Place& place);
    std::vector<Expr*> finish_clauses(Tail& tail);

    // planner_joins.cpp
    Expr* join_in_evaluator(const Expr& flwor, const Place& place);

    // planner_reads.cpp
    Expr* read(const Expr& origin, const Selection& selection, const Place& place);
    Expr* read_columns(const Expr& expr, const Place& place);
    Expr* read_value(const Expr& origin, const Value& value, const Place& place);
    Expr* read_condition(const Expr& origin, const Scalar* condition, const Place& place);
    Expr* read_node(const Expr& origin, const Range& table, const Field* field, const Place& place);
    Expr* read_stored(const Expr& origin, const Stored& item, const Place& place);

    Module& module_;
    Body& body_;
    Plan& plan_;
    Translator translator_;
    bool runs_once_;
    std::unordered_set<const Variable*> live_;  // the variables that the evaluator will read
};

}  // namespace xq
