// A source, as the engine sees it: a document too large to read, of which a search gives some tuples.
#pragma once

#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "catalog/table.h"
#include "schema/grammar.h"

namespace xq {

inline constexpr std::string_view record_column = "record";

// What is true of every tuple that a query wants. A source may give more, so the query checks again.
struct Search {
    enum class Kind : std::uint8_t { all, any, test };
    enum class Test : std::uint8_t { equal, at_least, at_most, contains, starts_with, ends_with, has_token };

    Kind kind = Kind::all;
    std::vector<Search> parts;

    // A test holds if it does for some node at the path and one of the values.
    std::string path;  // from the tuple, in local names: "id", "record/entry/keyword"
    Test test = Test::equal;
    std::vector<std::string> values;
    bool is_numeric = false;  // the nodes are compared as numbers

    // These two drop the parts that make no difference, and `any` makes one test of those that differ in
    // values.
    static Search all(std::vector<Search> parts = {});
    static Search any(std::vector<Search> parts = {});
    static Search of(std::string path, Test test, std::vector<std::string> values, bool is_numeric = false);

    std::string describe() const;
    bool wants_everything() const { return kind == Kind::all && parts.empty(); }
    bool wants_nothing() const { return kind == Kind::any && parts.empty(); }
};

// A path below `record` that a source can search by. A step "*" stands for any one element.
struct SearchField {
    std::string path;
    bool ignores_case = false;

    bool matches(std::string_view other) const;
};

// It is not an Error, so no query can catch it and pass a part of the result off as the whole.
struct SourceError : std::exception {
    enum class Cause : std::uint8_t {
        definition,
        privilege,
        nothing_to_search_by,
        bad_input,
        connection,
        timeout,
        size,
        reply,
        program,
    };

    SourceError(Cause cause, std::string message, std::string detail = {}, std::string hint = {})
        : cause(cause), message(std::move(message)), detail(std::move(detail)), hint(std::move(hint)) {}
    const char* what() const noexcept override { return message.c_str(); }

    Cause cause;
    std::string message;
    std::string detail;
    std::string hint;
};

struct SourceRow {
    std::vector<std::optional<std::string>> values;  // the XML text of each column
    std::uint64_t position = 0;                      // a tuple keeps it, whichever search finds it
};

class SourceCursor {
public:
    virtual ~SourceCursor() = default;
    virtual std::optional<SourceRow> next() = 0;
};

// Serves one run of a query, and outlives its cursors.
class SourceReader {
public:
    // Calls expect() with what will be searched for next, or gives false at the end.
    using LookAhead = std::function<bool()>;

    virtual ~SourceReader() = default;

    // Asks nothing of the source before the first row is wanted.
    virtual std::unique_ptr<SourceCursor> open(const Search& search, LookAhead look_ahead) = 0;
    // Lets this search's ids join the request of an earlier one.
    virtual void expect(const Search& search) = 0;
    virtual std::vector<std::string> describe(const Search& search) = 0;  // requests, or command lines

    bool remembers = true;  // the replies, so that equal calls are made once
    std::size_t calls_made = 0;
};

class SourceView {
public:
    virtual ~SourceView() = default;
    virtual std::unique_ptr<SourceReader> connect() const = 0;  // as the current user

    std::optional<Grammar> grammar;  // its roots are the elements that `record` may hold
    std::vector<SearchField> fields;
    bool takes_id_lists = false;
};

// Null unless the column holds a source's records, and their schema is known.
inline const Grammar* record_grammar_of(const Table& table, const Column& column) {
    return table.source && table.source->grammar && column.sql_name == record_column ? &*table.source->grammar
                                                                                     : nullptr;
}

}  // namespace xq
