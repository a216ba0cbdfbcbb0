// Expressions that depend on no row. The evaluator computes them, and SQL gets their values.
//
// Which SQL is exact depends on the value: "id = $x" compares numbers, text or lists as $x has it. So a plan
// is made for the forms that its parameters have, and is used again only while they keep them.
#pragma once

#include <string>
#include <vector>

#include "analysis/budgets.h"
#include "eval/context.h"
#include "translate/value.h"

namespace xq {

struct Form {
    enum class Count : std::uint8_t { unfit, none, one, many };

    Count count = Count::unfit;
    const SqlType* sql_type = nullptr;
    AtomicType type = AtomicType::any_atomic;
    int digits = 0;
    bool is_zero = false;  // or false, or the empty string
    bool is_long = false;  // of a list

    bool operator==(const Form&) const = default;
};

struct Parameter {
    enum class Purpose : std::uint8_t {
        truth,     // its effective boolean value
        value,     // one atomic value, as it is
        string,    // as an xs:string? argument
        contains,  // the same, as a pattern for LIKE
        prefix,
        suffix,
        comparand,   // to be compared with `other`
        number,      // the same, but only if it is all numbers
        native,      // as a comparand, but as the SQL type of `other.native`
        item,        // one atomic value of any type or none, as text
        atomized,    // the same, after atomizing
        year_start,  // of the year that it numbers, as the SQL type of `other.whole`
        year_end,
    };

    const Expr* expr = nullptr;
    Purpose purpose = Purpose::value;
    Value other;
    bool is_general = false;  // of a comparison
    Form form;                // the one that the plan was made for
    bool is_equality = false;
};

struct Fit {
    Form form;
    std::vector<std::string> texts;  // in SQL's spelling
};

// An error makes it unfit: the evaluator will raise that again if the query gets there.
Fit fit(const Parameter& parameter, Frame& frame, const Focus& focus, Database& database, BudgetLog& budgets);
// The likeliest form, for showing a plan whose parameters have no values yet.
Fit guess_fit(const Parameter& parameter, Database& database);

}  // namespace xq
