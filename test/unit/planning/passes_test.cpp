// Each pass, where its precondition holds and where it does not.
#include <gmock/gmock.h>

#include "unit/planning/shop.h"

namespace xq {
namespace {

using testing::HasSubstr;
using testing::Not;

class Passes : public Shop {
protected:
    std::string without(std::string_view name, Relation* statement) {
        std::vector<Pass> passes(all_passes().begin(), all_passes().end());
        EXPECT_EQ(std::erase_if(passes, [&](const Pass& pass) { return pass.name == name; }), 1U);
        return printed(statement, passes);
    }

    const Scalar* count_of_orders(Scalars conditions) {
        return sql.aggregate(sql.join({orders}, std::move(conditions)), count(), sql.number(0));
    }

    // The positions of each customer's orders, up to a bound.
    Relation* numbered_orders(const Scalar* condition, Comparison op, long bound) {
        Relation* window =
            sql.select(relation::Window{}, sql.join({orders}, {condition}), "o", {{column(orders, "id")}});
        const Scalar* place = sql.output(*window, row_number());
        return select({place}, sql.join({customers, window}, {sql.compare(place, op, sql.number(bound))}));
    }

    const Scalar* is_of_later_customer = sql.compare(column(orders, "customer"), Comparison::gt, id);
};

TEST_F(Passes, AHostValueIsNoCorrelation) {
    EXPECT_EQ(printed(select({count_of_orders({is_customers})}, sql.join({}))),
              "SELECT count(*) FROM orders WHERE orders.customer = $1");
}

TEST_F(Passes, AnOutputThatIsNotReadJoinsNothingIn) {
    Relation* cities =
        sql.select(relation::Aggregate{{column(customers, "city")}}, sql.join({customers}), "cities");
    sql.output(*cities, sql.make(scalar::AggregateCall{"max"}, bigint, {count_of_orders({is_customers})}));
    Relation* statement = select({sql.output(*cities, count())}, sql.join({cities}));
    EXPECT_THAT(printed(statement), Not(HasSubstr("orders")));
    EXPECT_THAT(without("prune_outputs", statement), HasSubstr("orders"));
}

TEST_F(Passes, AnAggregateUnderAConditionKeepsItsWrapping) {
    EXPECT_EQ(printed(select({count_of_orders({})}, sql.join({}, {sql.truth(false)}))),
              "SELECT (SELECT count(*) FROM orders) WHERE false");
}

TEST_F(Passes, AnAggregateIsJoinedOnceForAllItsUses) {
    const Scalar* counted = count_of_orders({is_customers});
    Relation* statement = select({counted}, sql.join({customers}, {sql.equal(counted, sql.number(0))}));
    EXPECT_EQ(printed(statement),
              "SELECT COALESCE(counts.count, 0) FROM customers LEFT JOIN (SELECT orders.customer, count(*) "
              "AS count FROM orders GROUP BY orders.customer) AS counts ON counts.customer = customers.id "
              "WHERE COALESCE(counts.count, 0) = 0");
    EXPECT_THAT(without("unnest_aggregates", statement), Not(HasSubstr("JOIN")));
}

TEST_F(Passes, AnInequalityStaysDependent) {
    EXPECT_THAT(printed(select({count_of_orders({is_of_later_customer})}, sql.join({customers}))),
                Not(HasSubstr("JOIN")));
    EXPECT_THAT(printed(numbered_orders(is_of_later_customer, Comparison::gt, 3)), HasSubstr("LATERAL"));
    EXPECT_THAT(printed(numbered_orders(is_customers, Comparison::gt, 3)), Not(HasSubstr("LATERAL")));
}

TEST_F(Passes, WhatMayFailIsUnnestedToo) {
    const Scalar* root = sql.make(scalar::Call{.name = "sqrt", .may_fail = true}, sql.type(SqlKind::float64),
                                  {column(orders, "weight")});
    const Scalar* counted = count_of_orders({is_customers, sql.equal(root, sql.number(1))});
    EXPECT_TRUE(counted->may_fail);
    EXPECT_THAT(printed(select({counted}, sql.join({customers}))), HasSubstr("LEFT JOIN"));
}

TEST_F(Passes, ABoundOnPositionsLimitsWhereItCan) {
    EXPECT_THAT(printed(numbered_orders(is_of_later_customer, Comparison::le, 3)), HasSubstr("LIMIT 3"));
    EXPECT_THAT(printed(numbered_orders(is_of_later_customer, Comparison::le, -1)),
                HasSubstr("LIMIT GREATEST(-1, 0)"));
    EXPECT_THAT(printed(numbered_orders(is_customers, Comparison::eq, 1)),
                HasSubstr("DISTINCT ON (orders.customer)"));
    EXPECT_THAT(printed(numbered_orders(is_customers, Comparison::le, 3)), Not(HasSubstr("LIMIT")));
    EXPECT_THAT(printed(numbered_orders(is_customers, Comparison::lt, 1)), HasSubstr("place < 1"));
}

}  // namespace
}  // namespace xq
