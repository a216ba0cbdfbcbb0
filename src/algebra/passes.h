// Rewrites the relation of a statement, by one named pass after another.
#pragma once

#include <map>
#include <span>

#include "algebra/algebra.h"
#include "analysis/budgets.h"

namespace xq {

// Where the rows of relations without a key are kept. One that is not here is read directly, once.
using SpoolNames = std::map<const BaseView*, std::string>;

// The made-up key of a relation that has none, where no spool holds it.
bool is_arrival_number(const Scalar& scalar, const SpoolNames& spools);

struct PassContext {
    Algebra& algebra;
    const SpoolNames& spools;
    BudgetLog& budgets;
    bool unnests = false;  // subqueries are to run once, and not for each outer row
};

struct Pass {
    std::string_view name;
    Relation* (*run)(Relation* statement, const PassContext& context);
};

#define XQ_PASS(name) Relation* name(Relation* statement, const PassContext& context);
#include "algebra/pass_list.h"
#undef XQ_PASS

std::span<const Pass> all_passes();

// The statement's outputs keep their places and types, and its rows their order.
Relation* run_passes(Relation* statement, const PassContext& context,
                     std::span<const Pass> passes = all_passes());

// Whether the verifier runs before and after each pass. The server has a setting for it.
inline bool verifies_plans = true;

}  // namespace xq
