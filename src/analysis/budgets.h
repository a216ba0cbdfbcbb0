// The limits on the work of planning. Past one, a rewrite gives up: the answer stays the same, but may take
// longer, so xquery_explain says so.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace xq {

struct Budget {
    std::size_t amount;
    std::string_view unit;
    std::string_view consequence;
};

// Those that count expressions or steps stop growth that is exponential in the length of a query. They are
// far above what any query written by hand needs, and take about a second to use up.
namespace budget {

// Functions that each call the next twice would never end.
inline constexpr Budget inlining = {10'000, "expressions of inlined functions", "further calls stay calls"};
// So would variables that each use the one before twice.
inline constexpr Budget substitution = {50'000, "expressions put in the place of variables",
                                        "further variables are computed whole"};
// Each use becomes a subquery of its own, so a larger value is better computed once.
inline constexpr Budget shared_value = {100, "expressions in a variable that is used several times",
                                        "it is computed whole"};
inline constexpr Budget composition = {200'000, "expressions copied out of views",
                                       "the views are built whole"};
// Composition starts again for each.
inline constexpr Budget views_left_whole = {
    30, "views and constructors whose nodes are needed with their identity", "all views are built whole"};
inline constexpr Budget search_steps = {100'000, "steps to find the search for a source",
                                        "it is searched by fewer conditions"};
// Each is a term of the request, and services limit its length.
inline constexpr Budget search_places = {64, "places that one path reaches in a source's records",
                                         "the source is not searched by that path"};
// Each is a branch of a UNION, and the server's planner is slow with many.
inline constexpr Budget stored_paths = {150, "paths that one step reaches in a collection",
                                        "the evaluator takes that step"};
inline constexpr Budget translation = {50'000, "steps of translation to SQL", "the evaluator does the rest"};
// Variables can double the SQL with each step of a query.
inline constexpr Budget scalar_size = {2000, "operations in one value's SQL", "the evaluator computes it"};
// The server's planner estimates each member on its own, at every run.
inline constexpr Budget list_length = {100'000, "values in a list", "the evaluator compares with it"};
// The time and memory of the server's planner grow with the cube of the number of joins.
inline constexpr Budget joined_aggregates = {32, "aggregates joined into one statement",
                                             "further ones are computed for each row"};

// The default of join_collapse_limit, past which the server keeps to the order of the text.
inline constexpr Budget joined_lookups = {8, "tables in a join", "further lookups by key are subqueries"};

}  // namespace budget

// The budgets that one query has gone past.
class BudgetLog {
public:
    bool allows(const Budget& budget, std::size_t needed);  // takes note if it does not
    std::vector<std::string> lines() const;

private:
    std::vector<const Budget*> exceeded_;
};

// What is left of a budget.
class Allowance {
public:
    Allowance(BudgetLog& log, const Budget& budget) : log_(log), budget_(budget) {}

    bool has_room(std::size_t amount = 1) const { return log_.allows(budget_, spent_ + amount); }
    // Once it has given false, it always does.
    bool spend(std::size_t amount = 1) { return log_.allows(budget_, spent_ += amount); }

private:
    BudgetLog& log_;
    const Budget& budget_;
    std::size_t spent_ = 0;
};

}  // namespace xq
