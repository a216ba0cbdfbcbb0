// A plan: a tree of FLWOR nodes, each with its statement, and the expression that consumes their rows.
#pragma once

#include <deque>
#include <memory>
#include <variant>

#include "translate/translator.h"

namespace xq {

struct Stream;

struct CellRef {
    const Stream* stream = nullptr;
    std::size_t cell = 0;
};

// A statement, and where its arguments come from: the plan's parameters, by index, or an ancestor's row.
struct BoundSql {
    using Input = std::variant<std::size_t, CellRef>;

    SqlText text;
    std::vector<Input> inputs;
};

// One of the statements that give a stream's rows. Usually it is the only one; a very wide row comes in
// slices.
struct StreamSlice {
    BoundSql sql;
    std::unique_ptr<Statement> statement;
    // How many of the stream's outputs it gives. Of several slices, each adds the row's identity.
    std::size_t width = 0;
};

// The rows of one FLWOR node.
struct Stream {
    // A part of an ancestor's identity, in this stream's rows and in the ancestor's own.
    struct Match {
        std::size_t cell;
        CellRef ancestor;
        const SqlType* type;
    };

    CellRef add_output(const Scalar* scalar);

    std::size_t index = 0;  // in its plan
    Location location;
    Stream* parent = nullptr;
    std::vector<const Stream*> children;
    Tuples rows;     // for one row of the parent
    Scalars guards;  // on the ancestors' rows; where they fail, nothing asks for these rows
    Scalars outputs;

    // Decorrelated: its statement joins in its ancestors, runs once with its parent's, and is merged with
    // it. Otherwise it runs for each row of the parent, with host variables.
    bool is_merged = false;
    bool is_unnested = false;
    Estimate estimate;  // of one run of the statement
    double runs = 1;    // estimated
    std::vector<Match> matches;
    std::vector<StreamSlice> slices;
};

// The rows of a relation without a key, read once and numbered, so that all statements see the same ones.
struct SpoolPlan {
    BoundSql sql;
    Spool* spool = nullptr;
};

struct Plan {
    Plan(Database& database, BudgetLog& budgets) : algebra(database), budgets(budgets) {}

    Algebra algebra;
    BudgetLog& budgets;  // its query's
    std::vector<Parameter> parameters;
    std::deque<Stream> streams;  // parents first
    std::vector<const SpoolPlan*> spools;
    const Expr* expr = nullptr;
    std::vector<Refusal> refusals;
    bool is_careful = false;  // it is made without scalars that may fail
    bool may_fail = false;
};

std::vector<Argument> parameter_arguments(const BoundSql& sql, std::span<const Fit> fits);

}  // namespace xq
