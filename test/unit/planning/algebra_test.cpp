// Derived properties, the verifier, and the printing of each kind of relation.
#include <gmock/gmock.h>

#include "algebra/properties.h"
#include "algebra/verifier.h"
#include "unit/planning/shop.h"

namespace xq {
namespace {

using Properties = Shop;

TEST_F(Properties, EqualScalarsAreOneObject) {
    EXPECT_EQ(is_customers, sql.equal(column(orders, "customer"), column(customers, "id")));
    EXPECT_NE(sql.number(1), sql.text("1"));
    EXPECT_NE(id, column(scan("customers"), "id"));
}

TEST_F(Properties, Nulls) {
    const Scalar* city = column(customers, "city");
    EXPECT_FALSE(is_customers->is_nullable);
    EXPECT_TRUE(sql.equal(city, sql.text("Oslo"))->is_nullable);
    EXPECT_FALSE(sql.negate(sql.equal(city, sql.text("Oslo")))->is_nullable);
    EXPECT_FALSE(sql.coalesce(city, sql.text(""))->is_nullable);
    EXPECT_TRUE(sql.choose(is_customers, id)->is_nullable);

    const Scalar* greatest = sql.make(scalar::AggregateCall{"max"}, id->type, {id});
    EXPECT_TRUE(
        sql.output(*sql.select(relation::Aggregate{}, sql.join({customers}), "all"), greatest)->is_nullable);
    EXPECT_FALSE(sql.output(*sql.select(relation::Aggregate{{city}}, sql.join({customers}), "each"), greatest)
                     ->is_nullable);
}

TEST_F(Properties, ASubqueryReadsOnlyWhatLiesOutsideIt) {
    EXPECT_EQ(sql.exists(sql.join({orders}, {is_customers}))->reads, Ranges{customers->range});
    EXPECT_TRUE(sql.join({customers, orders}, {is_customers})->reads.empty());
}

TEST_F(Properties, Keys) {
    const Relation* both = sql.join({customers, orders}, {is_customers});
    EXPECT_TRUE(has_distinct_rows(*both, *orders->range));
    EXPECT_FALSE(has_distinct_rows(*both, *customers->range));
    EXPECT_FALSE(has_one_row_at_most(*both));
    EXPECT_TRUE(has_one_row_at_most(
        *sql.join({customers, orders}, {is_customers, sql.equal(column(orders, "id"), sql.number(1))})));

    Relation* lines = scan("lines");
    EXPECT_FALSE(has_one_row_at_most(*sql.join({lines}, {sql.equal(column(lines, "sale"), sql.number(1))})));

    Relation* groups = sql.select(relation::Aggregate{{column(orders, "day")}}, sql.join({orders}), "days");
    const Scalar* day = sql.output(*groups, column(orders, "day"));
    EXPECT_TRUE(
        has_one_row_at_most(*sql.join({groups}, {sql.equal(day, sql.literal("2020-01-01", day->type))})));
    EXPECT_FALSE(
        has_one_row_at_most(*sql.join({groups}, {sql.equal(sql.output(*groups, count()), sql.number(1))})));
}

TEST_F(Properties, AWindowHasNoOrderOfItsOwn) {
    EXPECT_EQ(order_of(*select({id}, sql.join({customers}), {{id}})).size(), 1U);
    EXPECT_TRUE(order_of(*sql.select(relation::Window{}, sql.join({customers}), "c", {{id}})).empty());
}

class Verifying : public Shop {
protected:
    // As if a pass had made it of a sound statement with the same outputs.
    std::string fault_of(const Relation* statement) {
        try {
            verify(*statement, {.outputs = statement->outputs}, "the_pass");
            return "none";
        } catch (const MalformedPlan& fault) {
            return std::string(fault.what()).substr(std::string("malformed plan after the_pass: ").size());
        }
    }
};

TEST_F(Verifying, Scopes) {
    EXPECT_EQ(fault_of(select({id}, sql.join({customers, orders}, {is_customers}))), "none");
    EXPECT_EQ(fault_of(select({id}, sql.join({orders}))), "a range is read outside its scope");
    EXPECT_EQ(fault_of(select({id}, sql.join({customers, customers}))), "a range is joined twice");

    Relation* dependent = sql.select(relation::Project{}, sql.join({orders}, {is_customers}), "o");
    EXPECT_EQ(fault_of(select({id}, sql.join({customers, dependent}))), "none");
    EXPECT_EQ(fault_of(select({id}, sql.join({dependent, customers}))), "a range is read outside its scope");

    Relation* groups =
        sql.select(relation::Aggregate{{column(customers, "city")}}, sql.join({customers}), "g");
    EXPECT_EQ(fault_of(select({id}, sql.join({groups}))), "a range is read outside its scope");
    EXPECT_EQ(fault_of(select({sql.output(*groups, id)}, sql.join({groups}))), "an output is not grouped");
}

TEST_F(Verifying, TypesAndPlaces) {
    EXPECT_EQ(fault_of(select({id}, sql.join({customers}, {id}))), "a condition is not boolean");
    EXPECT_EQ(fault_of(select({sql.equal(id, sql.text("1"))}, sql.join({customers}))),
              "unlike types are compared");
    EXPECT_EQ(fault_of(select({count()}, sql.join({customers}))),
              "an aggregate call stands outside an aggregate");
    EXPECT_EQ(fault_of(select({row_number()}, sql.join({customers}))),
              "a row number stands outside a window");
    EXPECT_EQ(fault_of(select({id}, sql.join({sql.join({customers})}))),
              "joins and selections do not take turns");
}

TEST_F(Verifying, APassIsNamedForItsFault) {
    const Pass faulty = {"faulty", [](Relation* statement, const PassContext& context) {
                             Relation changed = *statement;
                             changed.outputs[0] = context.algebra.text("");
                             return context.algebra.make(std::move(changed));
                         }};
    EXPECT_THAT(
        [&] {
            printed(select({id}, sql.join({customers})), {&faulty, 1});
        },
        testing::ThrowsMessage<MalformedPlan>(
            testing::StrEq("malformed plan after faulty: the types of the statement have changed")));
}

using Printing = Shop;

TEST_F(Printing, TextStaysText) {
    const SqlType* date = sql.type(SqlKind::date);
    EXPECT_EQ(printed(select({sql.text("it's \\"), sql.literal("1; DROP", bigint),
                              sql.cast(sql.number(-1), bigint), sql.null(date)},
                             sql.join({}))),
              R"(SELECT E'it''s \\', '1; DROP'::int8, (-1)::int8, NULL::date)");
}

TEST_F(Printing, Values) {
    Relation* values = sql.make(
        {relation::Values{{{sql.number(2)}, {sql.null(bigint)}}}, sql.range("v"), {}, {sql.number(1)}});
    const Scalar* value = sql.output_at(*values, 0);
    EXPECT_TRUE(value->is_nullable);
    EXPECT_EQ(printed(select({id}, sql.join({values, customers}, {sql.equal(id, value)}))),
              "SELECT customers.id FROM (VALUES (1), (2), (NULL::int8)) AS v, customers WHERE customers.id = "
              "v.column1");
}

TEST_F(Printing, ADependentFunctionScan) {
    const Scalar* series = sql.call("generate_series", bigint, {sql.number(1), id});
    Relation* numbers = sql.make({relation::FunctionScan{}, sql.range("n"), {}, {series, row_number()}});
    EXPECT_EQ(printed(select({sql.output_at(*numbers, 0)}, sql.join({customers, numbers}),
                             {{sql.output_at(*numbers, 1)}})),
              "SELECT n.column1 FROM customers, LATERAL generate_series(1, customers.id) WITH ORDINALITY AS "
              "n (column1, column2) ORDER BY n.column2");
}

TEST_F(Printing, ASharedRelation) {
    Relation* definition = sql.make({relation::Project{}, sql.range("ids"), {sql.join({customers})}, {id}});
    const auto use = [&](const char* name) {
        return sql.make({relation::SharedScan{definition->range}, sql.range(name), {}, definition->outputs});
    };
    Relation* a = use("a");
    Relation* b = use("b");
    Relation* body = select({sql.output_at(*a, 0)},
                            sql.join({a, b}, {sql.equal(sql.output_at(*a, 0), sql.output_at(*b, 0))}));
    EXPECT_EQ(printed(sql.make({relation::With{}, nullptr, {definition, body}})),
              "WITH ids (column1) AS (SELECT customers.id FROM customers) SELECT a.column1 FROM ids AS a, "
              "ids AS b WHERE a.column1 = b.column1");
    EXPECT_THROW(printed(body), MalformedPlan);
}

TEST_F(Printing, ARecursiveRelation) {
    Range* chain = sql.range("chain");
    const Scalar* start = sql.cast(sql.number(1), bigint);
    Relation* before = sql.make({relation::SharedScan{chain}, sql.range("before"), {}, {start}});
    const Scalar* is_next = sql.equal(column(orders, "customer"), sql.output_at(*before, 0));
    Relation* rounds = sql.make({relation::Union{},
                                 chain,
                                 {sql.make({relation::Project{}, sql.range(""), {sql.join({})}, {start}}),
                                  sql.make({relation::Project{},
                                            sql.range(""),
                                            {sql.join({before, orders}, {is_next})},
                                            {column(orders, "id")}})}});
    Relation* all = sql.make({relation::SharedScan{chain}, sql.range("c"), {}, {start}});
    EXPECT_EQ(
        printed(sql.make(
            {relation::With{true}, nullptr, {rounds, select({sql.output_at(*all, 0)}, sql.join({all}))}})),
        "WITH RECURSIVE chain (column1) AS (SELECT 1::int8 UNION ALL SELECT orders.id FROM chain AS before, "
        "orders WHERE orders.customer = before.column1) SELECT c.column1 FROM chain AS c");
}

}  // namespace
}  // namespace xq
