#include "pg/collection/copy.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "pg/runtime/encoding.h"
#include "pg/runtime/guard.h"

extern "C" {
#include "commands/copy.h"
#include "nodes/makefuncs.h"
#include "parser/parse_relation.h"
#include "utils/rls.h"
}

namespace xq::pg {
namespace {

using ::Node;  // the server's macros name it

// COPY's callback takes no argument. A trigger may start another load, which puts this back.
std::string_view unread_rows;

int read_rows(void* buffer, int /*least*/, int most) {
    const std::size_t count = unread_rows.copy(static_cast<char*>(buffer), most);
    unread_rows.remove_prefix(count);
    return static_cast<int>(count);
}

class ReadingRows {
public:
    explicit ReadingRows(std::string_view rows) : outer_(std::exchange(unread_rows, rows)) {}
    ReadingRows(const ReadingRows&) = delete;
    ReadingRows& operator=(const ReadingRows&) = delete;
    ~ReadingRows() { unread_rows = outer_; }

private:
    std::string_view outer_;
};

// CopyFrom() leaves this to its caller.
ParseState* check_insert_privilege(Relation table, List* columns) {
    ParseState* state = make_parsestate(nullptr);
    RangeTblEntry* entry =
        addRangeTableEntryForRelation(state, table, RowExclusiveLock, nullptr, false, false)->p_rte;
    entry->requiredPerms = ACL_INSERT;
    const List* numbers = CopyGetAttnums(RelationGetDescr(table), table, columns);
    for (int index = 0; index < list_length(numbers); ++index) {
        entry->insertedCols = bms_add_member(
            entry->insertedCols, list_nth_int(numbers, index) - FirstLowInvalidHeapAttributeNumber);
    }
    ExecCheckRTPerms(state->p_rtable, true);
    return state;
}

constexpr std::array<char, 256> copy_escapes = [] {
    std::array<char, 256> escapes = {};
    escapes['\\'] = '\\';
    escapes['\t'] = 't';
    escapes['\n'] = 'n';
    escapes['\r'] = 'r';
    return escapes;
}();

}  // namespace

void RowBatch::add_text(std::string_view utf8) {
    std::size_t start = 0;
    for (std::size_t index = 0; index < utf8.size(); ++index) {
        if (const char escape = copy_escapes[static_cast<unsigned char>(utf8[index])]) {
            rows_.append(utf8.substr(start, index - start)).push_back('\\');
            rows_.push_back(escape);
            start = index + 1;
        }
    }
    rows_.append(utf8.substr(start)).push_back('\t');
}

void RowBatch::add_integer(std::int64_t number) {
    std::array<char, 24> digits;
    char* const end = std::to_chars(digits.begin(), digits.end() - 1, number).ptr;
    *end = '\t';
    rows_.append(digits.data(), end + 1 - digits.data());
}

void RowBatch::insert() {
    if (rows_.empty())
        return;
    const Oid oid = schema_.table_oid(table_);
    const Relation table = call_server([&] { return table_open(oid, RowExclusiveLock); });
    // COPY knows nothing of row security.
    if (call_server([&] { return check_enable_rls(oid, InvalidOid, false); }) == RLS_ENABLED)
        execute_sql(insert_statement());
    else
        copy_into(table);
    call_server([&] { table_close(table, NoLock); });
    std::string().swap(rows_);
}

void RowBatch::copy_into(Relation table) const {
    std::vector<std::string> columns(columns_.size());
    std::transform(columns_.begin(), columns_.end(), columns.begin(), from_utf8);
    const ScratchMemory scratch;
    const ReadingRows reading(rows_);
    with_snapshot(Seeing::statement, [&] {
        call_server([&] {
            List* names = NIL;
            for (std::string& column : columns)
                names = lappend(names, makeString(column.data()));
            DefElem* encoding =
                makeDefElem(pstrdup("encoding"), reinterpret_cast<Node*>(makeString(pstrdup("UTF8"))), -1);
            CopyFromState copy = BeginCopyFrom(check_insert_privilege(table, names), table, nullptr, nullptr,
                                               false, read_rows, names, lappend(NIL, encoding));
            CopyFrom(copy);
            EndCopyFrom(copy);
        });
    });
}

// COPY's escapes mean the same in an E'' string.
std::string RowBatch::insert_statement() const {
    std::string sql = fmt::format("INSERT INTO {} (", schema_.qualified(table_));
    for (const std::string& column : columns_)
        sql += quoted_name(column) + (&column == &columns_.back() ? ") VALUES (" : ", ");
    for (std::string_view rest = rows_; !rest.empty();) {
        const std::string_view field = rest.substr(0, rest.find_first_of("\t\n"));
        if (field == "\\N") {
            sql += "NULL";
        } else {
            sql += "E'";
            for (const char c : field)
                sql.append(c == '\'' ? 2 : 1, c);
            sql += '\'';
        }
        sql += rest[field.size()] == '\t' ? ", " : rest.size() > field.size() + 1 ? "), (" : ")";
        rest.remove_prefix(field.size() + 1);
    }
    return sql;
}

}  // namespace xq::pg
