#include "unit/planning/fake_database.h"

#include <algorithm>
#include <array>
#include <sstream>
#include <stdexcept>

#include "collection/inlining.h"
#include "schema/schema.h"
#include "xdm/item.h"

namespace xq {
namespace {

[[noreturn]] void has_no_rows() {
    throw std::logic_error("the fake database has no rows");
}

struct NoRows final : Cursor {
    bool fetch() override { return false; }
};

struct FakeStatement final : Statement {
    std::unique_ptr<Cursor> open(std::span<const Argument> /*arguments*/) override {
        return std::make_unique<NoRows>();
    }
};

struct FakeSpool final : Spool {
    explicit FakeSpool(std::size_t number) : own_name("spool_" + std::to_string(number)) {}
    const std::string& name() const override { return own_name; }
    void fill(std::span<const Argument> /*arguments*/) override {}

    std::string own_name;
};

struct TypeRow {
    const char* name;
    SqlKind kind;
    std::optional<AtomicType> column_type;
    int digits = 0;
};

// The widest type of each kind comes first.
const auto type_rows = std::to_array<TypeRow>({
    {"int8", SqlKind::integer, AtomicType::integer, 19},
    {"int4", SqlKind::integer, AtomicType::integer, 10},
    {"numeric", SqlKind::decimal, AtomicType::decimal},
    {"float4", SqlKind::float32, AtomicType::float32},
    {"float8", SqlKind::float64, AtomicType::float64},
    {"bool", SqlKind::boolean, AtomicType::boolean},
    {"date", SqlKind::date, AtomicType::date},
    {"time", SqlKind::time, AtomicType::time},
    {"timestamp", SqlKind::timestamp, AtomicType::date_time},
    {"timestamptz", SqlKind::timestamptz, AtomicType::date_time},
    {"text", SqlKind::text, std::nullopt},
    {"interval", SqlKind::other, AtomicType::duration},
    {"uuid", SqlKind::other, std::nullopt},
    {"tid", SqlKind::other, std::nullopt},
    {"xml", SqlKind::xml, std::nullopt},
});

constexpr auto accounts = R"(<accounts>{
    for $c in doc("customers")/customers/tuple
    return <account id="{ $c/id }">{
        $c/name,
        for $o in doc("orders")/orders/tuple where $o/customer = $c/id order by $o/day
        return <order no="{ $o/id }"><total>{ data($o/total) }</total></order>
    }</account> }</accounts>)";

constexpr auto spenders = R"(<spenders>{
    for $a in doc("accounts")/accounts/account where $a/order
    return <spender>{ $a/@id, $a/name }<orders>{ count($a/order) }</orders></spender> }</spenders>)";

constexpr auto papers = R"(
    <!ELEMENT paper (title, author+, section*)> <!ATTLIST paper year CDATA #REQUIRED>
    <!ELEMENT section (title, section*)> <!ELEMENT title (#PCDATA)>
    <!ELEMENT author (name, city?)> <!ELEMENT name (#PCDATA)> <!ELEMENT city (#PCDATA)>)";

}  // namespace

std::string_view FakeType::text(Cell /*value*/) const {
    has_no_rows();
}

void FakeType::build(Cell /*value*/, TreeBuilder& /*builder*/, const ColumnText& /*column*/) const {
    has_no_rows();
}

bool FakeType::identical(Cell /*left*/, Cell /*right*/) const {
    has_no_rows();
}

std::string FakeType::keep(Cell /*value*/) const {
    has_no_rows();
}

int FakeType::compare(const std::string& /*left*/, const std::string& /*right*/,
                      std::uint32_t /*collation*/) const {
    has_no_rows();
}

FakeDatabase::FakeDatabase() {
    for (const TypeRow& row : type_rows) {
        FakeType& type = types_[row.name];
        type.kind = row.kind;
        type.sql_name = std::string("pg_catalog.") + row.name;
        type.column_type = row.column_type;
        type.equality = row.kind == SqlKind::xml ? "" : "OPERATOR(pg_catalog.=)";
        type.casts_to_text = row.kind == SqlKind::other && !row.column_type;
        type.equal_is_same_text =
            type.casts_to_text || row.kind == SqlKind::integer || row.kind == SqlKind::date;
    }
    add_table("customers", {"id int4 key", "name text required", "city text icu", "token uuid", "vip bool"});
    add_table("orders", {"id int8 key", "customer int4 required", "day date required", "total numeric",
                         "weight float8", "placed timestamptz", "cutoff time", "details xml"});
    add_table("lines", {"sale int8 key", "number int4 key", "item text", "quantity int4 required"});
    add_table("notes", {"customer int4", "body text"});
    add_table("recent", {"id int8", "customer int4"}, true);
    add_view("accounts", accounts);
    add_view("spenders", spenders);
    add_collection("papers", papers);
}

Table& FakeDatabase::add_table(const std::string& name, const std::vector<std::string>& columns,
                               bool is_sql_view) {
    Table& table = tables_[name];
    table.sql_name = "public." + name;
    table.unqualified_name = name;
    table.description = (is_sql_view ? "view \"" : "table \"") + name + '"';
    table.name = QName(name);
    table.columns.reserve(columns.size());
    for (const std::string& definition : columns) {
        Column& column = table.columns.emplace_back();
        std::string type;
        std::string option;
        std::istringstream(definition) >> column.sql_name >> type >> option;
        column.description = "column \"" + column.sql_name + "\" of " + table.description;
        column.name = QName(column.sql_name);
        column.type = &types_.at(type);
        column.digits = std::ranges::find(type_rows, type, &TypeRow::name)->digits;
        column.is_nullable = option != "key" && option != "required";
        if (type == "text")
            column.collation = {.id = option == "icu" ? 2U : 1U, .is_default = option != "icu"};
        if (option == "key")
            table.key.push_back(&column);
    }
    table.is_local = !is_sql_view;
    table.needs_numbering = is_sql_view;
    if (table.key.empty()) {
        Column& hidden = table.hidden_columns.emplace_back();
        hidden.sql_name = is_sql_view ? "row_number" : "ctid";
        hidden.type = &types_.at(is_sql_view ? "int8" : "tid");
        hidden.is_nullable = false;
        table.key = {&hidden};
    }
    return table;
}

void FakeDatabase::add_view(const std::string& name, std::string text) {
    views_[name] = {static_cast<std::uint32_t>(views_.size()), name, "XML view \"" + name + '"',
                    std::move(text)};
}

void FakeDatabase::add_collection(const std::string& name, std::string_view dtd) {
    const NameRules rules = {[](std::string_view) { return true; }, [](std::string_view) { return false; }};
    collections_[name] = build_collection(name, inline_grammar(Schema(dtd, "", {}).grammar(), {}, rules), {});
}

Document FakeDatabase::find_document(std::string_view name, const StoredQuery* /*scope*/) {
    if (const auto table = tables_.find(name); table != tables_.end())
        return &table->second;
    if (const auto view = views_.find(name); view != views_.end())
        return &view->second;
    const Collection* collection = find_collection(name.substr(0, name.find('/')), nullptr);
    return collection ? StoredDocument{collection, Position{1} << document_shift} : Document();
}

const Collection* FakeDatabase::find_collection(std::string_view name, const StoredQuery* /*scope*/) {
    const auto found = collections_.find(name);
    return found == collections_.end() ? nullptr : found->second.get();
}

Sequence FakeDatabase::select(std::string_view /*statement*/, std::span<const Sequence> /*parameters*/,
                              const StoredQuery* /*scope*/, InvalidCharacters& /*characters*/) {
    return {};
}

const SqlType& FakeDatabase::builtin_type(SqlKind kind) {
    return types_.at(std::ranges::find(type_rows, kind, &TypeRow::kind)->name);
}

std::string FakeDatabase::quote_identifier(std::string_view name) {
    const bool is_plain =
        name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string_view::npos;
    return is_plain ? std::string(name) : '"' + std::string(name) + '"';
}

Estimate FakeDatabase::estimate(const SqlText& text, std::span<const Argument> /*arguments*/) {
    ++estimates_made;
    return estimator ? estimator(text.sql) : Estimate{.cost = 1000, .rows = 1000};
}

std::unique_ptr<Statement> FakeDatabase::prepare(const SqlText& /*text*/) {
    return std::make_unique<FakeStatement>();
}

Spool& FakeDatabase::add_spool(const SqlText& /*text*/, std::span<const Argument> /*arguments*/) {
    return *spools_.emplace_back(std::make_unique<FakeSpool>(spools_.size() + 1));
}

}  // namespace xq
