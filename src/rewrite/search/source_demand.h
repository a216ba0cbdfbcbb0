// Finds what must be true of a source's tuple for it to add anything to the result of its FLWOR.
#pragma once

#include "analysis/budgets.h"
#include "rewrite/expr_builder.h"
#include "rewrite/search/source_scan.h"

namespace xq {

struct Demand {
    SearchPattern pattern;
    std::vector<Expr*> operands;  // copies, which can be evaluated in place of the tuples
};

// The clauses start with the loop over the tuples, and end with the FLWOR's result.
Demand demand_of(Module& module, Body& body, const BaseView& view, std::span<Expr* const> clauses,
                 BudgetLog& budgets);

// The operands of nested "and"s.
std::vector<Expr*> conjuncts_of(Expr& condition);
// How many of the clauses judge each tuple by itself, so that leaving out a tuple changes no other.
std::size_t count_per_tuple(std::span<Expr* const> clauses);

}  // namespace xq
