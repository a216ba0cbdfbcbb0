// Relations over the fake database's tables, built by hand.
#pragma once

#include <gtest/gtest.h>

#include "algebra/passes.h"
#include "sql/printer.h"
#include "unit/planning/planned.h"

namespace xq {

class Shop : public testing::Test {
protected:
    Relation* scan(const char* table) {
        return sql.scan(views.of(*std::get<const Table*>(database.find_document(table, nullptr))));
    }

    const Scalar* column(const Relation* table, std::string_view name) {
        return sql.column(*table->range,
                          *std::ranges::find(table->range->view->table.columns, name, &Column::sql_name));
    }

    Relation* select(Scalars outputs, Relation* join, Order order = {}) {
        return sql.make({relation::Sort{}, sql.range(""), {join}, std::move(outputs), std::move(order)});
    }

    const Scalar* count() {
        return sql.make(scalar::AggregateCall{.name = "count", .is_never_null = true}, bigint);
    }
    const Scalar* row_number() { return sql.make(scalar::RowNumber{}, bigint); }

    // On one line, after these passes.
    std::string printed(Relation* statement, std::span<const Pass> passes = all_passes()) {
        const SpoolNames spools;
        const Relation* rewritten = run_passes(statement, {sql, spools, budgets, true}, passes);
        static const std::regex space(R"(\s+)");
        static const std::regex opening(R"(\( )");
        const std::string text = without_schemas(print_sql(*rewritten, spools, database).text.sql);
        return std::regex_replace(std::regex_replace(text, space, " "), opening, "(");
    }

    FakeDatabase database;
    BaseViews views;
    BudgetLog budgets;
    Algebra sql{database};
    const SqlType* bigint = sql.type(SqlKind::integer);
    Relation* customers = scan("customers");
    Relation* orders = scan("orders");
    const Scalar* id = column(customers, "id");
    const Scalar* is_customers = sql.equal(column(orders, "customer"), id);
};

}  // namespace xq
