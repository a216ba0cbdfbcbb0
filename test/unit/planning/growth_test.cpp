// Large queries: what their plans are made of, and which budgets they go past.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "unit/planning/planned.h"

namespace xq {
namespace {

using testing::HasSubstr;
using testing::Not;

constexpr auto customers = R"(doc("customers")/customers/tuple)";
constexpr auto orders = R"(doc("orders")/orders/tuple)";

std::string repeated(int count, std::string_view separator, const std::function<std::string(int)>& part) {
    std::string text;
    for (int number = 1; number <= count; ++number)
        text.append(number > 1 ? separator : "").append(part(number));
    return text;
}

std::size_t occurrences(const std::string& text, const std::string& part) {
    std::size_t count = 0;
    for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1))
        ++count;
    return count;
}

std::string plan_of_stacked_views(int depth, std::string_view content) {
    FakeDatabase database;
    for (int level = 1; level <= depth; ++level) {
        const std::string rows = level == 1 ? customers : fmt::format(R"(doc("v{}")/v/r)", level - 1);
        database.add_view(
            fmt::format("v{}", level),
            fmt::format("<v>{{ for $r in {} where $r/id > 0 return <r>{{ {} }}</r> }}</v>", rows, content));
    }
    return without_schemas(planned(database, fmt::format(R"(doc("v{}")/v/r[id = 7])", depth)));
}

TEST(Growth, StackedViewsBecomeOneStatement) {
    for (const char* content : {"$r/id, $r/name", "for $i in $r/id return $i, for $n in $r/name return $n"}) {
        const std::string plan = plan_of_stacked_views(40, content);
        EXPECT_THAT(plan, HasSubstr(".id = 7")) << content;
        EXPECT_EQ(occurrences(plan, "SELECT"), 1U) << content;
        EXPECT_THAT(plan, Not(HasSubstr("Planning gave up"))) << content;
    }
}

TEST(Growth, ManyAggregatesComeInSlices) {
    FakeDatabase database;
    const std::string counts = repeated(
        40, ", ", [](int n) { return fmt::format("count({}[customer = $c/id][id > {}])", orders, n); });
    const std::string plan =
        planned(database, fmt::format("for $c in {} return <c>{{ {} }}</c>", customers, counts));
    EXPECT_EQ(occurrences(plan, "LEFT JOIN"), 40U);
    EXPECT_EQ(occurrences(plan, "further columns of statement 1"), 7U);
}

TEST(Growth, ALargeJoinIsNotPlannedToSpareACheapLoop) {
    const auto largest_join = [](double cost_of_a_lookup) {
        FakeDatabase database;
        std::size_t largest = 0;
        database.estimator = [&](const std::string& sql) {
            largest = std::max(largest, occurrences(sql, "public.customers"));
            return Estimate{.cost = cost_of_a_lookup, .rows = 100};
        };
        const std::string loops = repeated(9, "", [](int n) {
            return fmt::format("for $c{} in {}[id = $c{}/id] return <c>{{ ", n, customers, n - 1);
        });
        planned(database,
                fmt::format("for $c0 in {} return <c>{{ {} 1 {}", customers, loops,
                            repeated(10, "", [](int) { return "}</c>"; })),
                Strategy::automatic);
        return largest;
    };
    EXPECT_LE(largest_join(2), 7U);
    EXPECT_GE(largest_join(100'000), 9U);
}

TEST(Budgets, EachThatIsSpentShowsInExplain) {
    const auto doubling = [](int count, const char* pattern) {
        return repeated(count, " ", [&](int n) { return fmt::format(fmt::runtime(pattern), n, n - 1); });
    };
    const std::vector<std::pair<const Budget*, std::string>> cases = {
        {&budget::inlining,
         "declare function local:f0($x) { $x };" +
             doubling(20, "declare function local:f{0}($x) {{ local:f{1}($x), local:f{1}($x) }};") +
             fmt::format("local:f20({}/id)", customers)},
        {&budget::substitution, fmt::format("declare variable $v := {}[id = ({})]; {}", customers,
                                            repeated(1000, ",", [](int) { return "1"; }),
                                            repeated(60, ",", [](int) { return "$v"; }))},
        {&budget::shared_value, fmt::format("let $v0 := {} ", customers) +
                                    doubling(8, "let $v{0} := $v{1}[id = $v{1}/id]") + " return $v8"},
        {&budget::composition, R"(let $v0 := doc("accounts")//account )" +
                                   doubling(20, "let $v{0} := $v{1}[@id = $v{1}/@id]") + " return $v20"},
        {&budget::views_left_whole,
         repeated(40, ", ", [](int) { return R"(root(doc("accounts")//order[1]) is <a/>)"; })},
        {&budget::stored_paths, R"(collection("wide")/r/*)"},
        {&budget::translation,
         fmt::format("{}[({}) = 1]", customers, repeated(30'000, ", ", [](int) { return "id"; }))},
        {&budget::scalar_size, fmt::format("for $c in {} let $v0 := $c/id ", customers) +
                                   doubling(12, "let $v{0} := $v{1} + $v{1}") + " where $v12 = 1 return 1"},
        {&budget::list_length, fmt::format("{}[id = (1 to 200000)]", customers)},
        {&budget::joined_aggregates,
         fmt::format("for $c in {} where {} return 1", customers,
                     repeated(40, " and ",
                              [](int n) {
                                  return fmt::format("count({}[customer = $c/id][id > {}]) > 0", orders, n);
                              }))},
    };
    FakeDatabase database;
    database.add_collection("wide", "<!ELEMENT r (" +
                                        repeated(200, ",", [](int n) { return fmt::format("e{}", n); }) +
                                        ")>" + doubling(200, "<!ELEMENT e{0} (#PCDATA)>"));
    for (const auto& [budget, query] : cases) {
        const std::string plan = planned(database, query);
        EXPECT_THAT(plan.substr(std::min(plan.find("Planning gave up at:"), plan.size())),
                    HasSubstr(std::string(budget->unit)));
    }
}

}  // namespace
}  // namespace xq
