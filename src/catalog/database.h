// The server, as the engine sees it: a catalog, and statements that give streams of rows.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "catalog/table.h"

namespace xq {

class InvalidCharacters;
struct Collection;
class Sequence;

struct SqlText {
    struct Parameter {
        const SqlType* type = nullptr;
        bool is_array = false;
    };

    std::string sql;
    std::vector<Parameter> parameters;
    std::vector<const SqlType*> results;
    bool gives_one_row = false;
    bool walks_index = false;  // it is opened often and read in part, so it has one plan, which does not sort
};

// Not yet known (for estimates only), a value of another statement, or one or several in SQL's spelling.
using Argument = std::variant<std::monostate, Cell, std::vector<std::string>>;

struct Estimate {
    double cost = 0;
    double rows = 0;
};

class Cursor {
public:
    virtual ~Cursor() = default;

    // The cells of the next row, which last until the next call; null at the end.
    const Cell* next() {
        if (row_ == end_ && !fetch())
            return nullptr;
        return std::exchange(row_, row_ + width_);
    }
    // The cells of the later rows that are at hand already.
    virtual std::span<const Cell> ahead() const { return {row_, end_}; }
    std::size_t width() const { return width_; }

    double cost = 0;  // of the plan that gives its rows, as the server estimates it

protected:
    virtual bool fetch() = 0;  // sets the members below to a batch of at least one row

    const Cell* row_ = nullptr;
    const Cell* end_ = nullptr;
    std::size_t width_ = 1;
};

class Statement {
public:
    virtual ~Statement() = default;
    virtual std::unique_ptr<Cursor> open(std::span<const Argument> arguments) = 0;
};

// A statement's rows, kept under a name that later statements can read.
class Spool {
public:
    virtual ~Spool() = default;
    virtual const std::string& name() const = 0;
    virtual void fill(std::span<const Argument> arguments) = 0;
};

// A function in LANGUAGE xquery: an XML view, a library module, or one that SQL calls.
struct StoredQuery {
    std::uint32_t id = 0;
    std::string name;
    std::string description;  // XML view "catalog"
    std::string text;
    // It runs as its owner or with settings of its own, so nothing of a caller's may be mixed into it.
    bool is_sealed = false;
};

struct StoredDocument {
    const Collection* collection = nullptr;
    std::int64_t position = 0;
};

using Document = std::variant<std::monostate, const Table*, const StoredQuery*, StoredDocument>;

// Serves one query, in any number of runs: all statements run as the caller, read-only, in one snapshot.
// It owns the tables, types and spools that it hands out, and outlives the statements.
class Database {
public:
    virtual ~Database() = default;

    // A name is looked up for the stored query that it stands in, or for the caller if that is null.
    // There is one object for each relation and function.
    virtual Document find_document(std::string_view name, const StoredQuery* scope) = 0;
    virtual const StoredQuery* find_library(std::string_view name, const StoredQuery* scope) = 0;
    virtual const Collection* find_collection(std::string_view name, const StoredQuery* scope) = 0;
    virtual std::vector<std::string> document_names(
        const StoredQuery* scope) = 0;  // that the caller may read
    virtual void run_as(const StoredQuery& view, const std::function<void()>& action) = 0;
    // All of sql:query().
    virtual Sequence select(std::string_view statement, std::span<const Sequence> parameters,
                            const StoredQuery* scope, InvalidCharacters& characters) = 0;

    virtual const SqlType& builtin_type(SqlKind kind) = 0;  // the widest of a kind up to SqlKind::text
    virtual const SqlType& builtin_type(std::string_view name) = 0;  // any of pg_catalog
    virtual std::string quote_identifier(std::string_view name) = 0;
    virtual std::string own_function(std::string_view name) = 0;  // qualifies one of the extension's
    // Whether SQL counts code points as characters, and the collation "C" puts them in order.
    virtual bool has_code_point_text() = 0;

    virtual Estimate estimate(const SqlText& text, std::span<const Argument> arguments) = 0;
    virtual std::unique_ptr<Statement> prepare(const SqlText& text) = 0;
    virtual Spool& add_spool(const SqlText& text, std::span<const Argument> arguments) = 0;

    // Grows whenever a scalar in a statement gives NULL in place of an error, also in a parallel worker.
    virtual std::uint32_t failures() = 0;

    // For keeping rows past their cursor: how many bytes a cell points at, and the room that the server gives
    // the table of a hash join.
    virtual std::size_t bytes_behind(const SqlType& type, Cell value) = 0;
    virtual std::size_t hash_memory() = 0;
};

}  // namespace xq
