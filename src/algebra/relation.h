// The relational form: what the translator builds and the printer turns into SQL.
//
// A scalar names the source that it comes from, however deep in subqueries that source comes to lie. The
// printer passes it up through their select lists, so wrapping a relation never invalidates a scalar.
#pragma once

#include <string>
#include <vector>

#include "catalog/base_view.h"

namespace xq {

struct Scalar;
struct Source;

using Scalars = std::vector<const Scalar*>;
using SourceSet = std::vector<const Source*>;

struct SortKey {
    const Scalar* scalar = nullptr;
    bool descending = false;
    bool nulls_first = false;
    bool by_code_point = false;
};

// The tuples of some FLWOR clauses. Without sources, it is one tuple or none.
struct Relation {
    std::vector<Source*> sources;
    Scalars conditions;
    std::vector<SortKey> order;  // total: it ends by covering the identity
    Scalars identity;            // tells the tuples apart, byte for byte

    // For each tuple of this relation, in order, those of the other.
    void join(const Relation& inner);
    void require(const Scalar* condition);
    bool contains(const Source* source) const;  // at any depth of its FROM clause
};

struct Source {
    enum class Kind : std::uint8_t {
        table,
        numbered,   // the input, and each tuple's position
        slice,      // at least the first `limit` tuples of the input
        grouped,    // by the keys; only its outputs can be read
        distinct,   // one tuple for each value of the keys
        union_all,  // the tuples of its branches
    };

    Kind kind = Kind::table;
    std::string name;  // what its alias is made from
    BaseView* view = nullptr;
    Relation input;
    std::vector<Relation> branches;  // each a bare table
    Scalars keys;
    const Scalar* limit = nullptr;
    Scalars outputs;  // what it computes, in terms of its input
};

// How tightly an operation binds, from a function call down to OR.
enum class Precedence : std::uint8_t { atom, cast, collate, infix, is, negation, conjunction, disjunction };

struct Scalar {
    enum class Kind : std::uint8_t {
        constant,    // text
        parameter,   // parameter
        column,      // source, column
        output,      // source, arguments[0] as it computes it; of a union, one for each branch
        row_number,  // source
        operation,   // text, in which {0} stands for arguments[0]
        exists,      // rows
        aggregate,   // rows, arguments[0] over them, and perhaps arguments[1], its value for no rows
    };

    Kind kind = Kind::constant;
    const SqlType* type = nullptr;  // exact, except for a constant
    bool is_nullable = false;
    bool is_equality = false;
    bool is_array = false;  // of a parameter
    Precedence precedence = Precedence::atom;
    std::string text;
    Scalars arguments;
    const Source* source = nullptr;
    const Column* column = nullptr;
    const Relation* rows = nullptr;
    std::size_t parameter = 0;

    SourceSet reads;       // the sources outside it that it depends on
    std::size_t size = 1;  // of its SQL, in nodes
};

bool is_subquery(const Scalar& scalar);
bool reads_from(const Scalar& scalar, const Relation& rows);
// The sources outside it that a relation, or a source other than a table, depends on.
SourceSet outer_sources(const Relation& rows);
SourceSet outer_sources(const Source& source);

// Whether no two tuples of the relation hold the same row of this table.
bool has_distinct_rows(const Relation& rows, const Source& table);
bool has_one_row_at_most(const Relation& rows);  // for each row of the relations around it

}  // namespace xq
