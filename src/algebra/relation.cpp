#include "algebra/relation.h"

#include <algorithm>

#include "xdm/host.h"

namespace xq {
namespace {

template <class Items, class Item>
bool holds(const Items& items, const Item& item) {
    return std::find(items.begin(), items.end(), item) != items.end();
}

void add_outside(SourceSet& set, const SourceSet& sources, const Relation& rows) {
    for (const Source* source : sources) {
        if (!rows.contains(source) && !holds(set, source))
            set.push_back(source);
    }
}

// Whether a condition equates the column with something that is fixed once the known sources are.
bool is_pinned(const Relation& rows, const SourceSet& known, const Source& table, const Column* column) {
    const auto is_fixed = [&](const Source* source) {
        return holds(known, source) || !rows.contains(source);
    };
    const auto pins = [&](const Scalar* side, const Scalar* other) {
        return side->source == &table && side->column == column &&
               std::all_of(other->reads.begin(), other->reads.end(), is_fixed);
    };
    return std::any_of(rows.conditions.begin(), rows.conditions.end(), [&](const Scalar* condition) {
        const Scalars& sides = condition->arguments;
        return condition->is_equality && (pins(sides[0], sides[1]) || pins(sides[1], sides[0]));
    });
}

// "position = n" leaves one of the rows that were numbered together.
bool is_one_place(const Relation& rows, const SourceSet& known, const Source& numbered) {
    const auto are_fixed = [&](const SourceSet& sources) {
        return std::all_of(sources.begin(), sources.end(), [&](const Source* source) {
            return holds(known, source) || !rows.contains(source);
        });
    };
    return are_fixed(outer_sources(numbered)) &&
           std::any_of(rows.conditions.begin(), rows.conditions.end(), [&](const Scalar* condition) {
               const Scalars& sides = condition->arguments;
               return condition->is_equality && sides[0]->kind == Scalar::Kind::row_number &&
                      sides[0]->source == &numbered && are_fixed(sides[1]->reads);
           });
}

bool has_fixed_row(const Relation& rows, const SourceSet& known, const Source& source) {
    if (source.kind != Source::Kind::table)
        return source.kind == Source::Kind::numbered && is_one_place(rows, known, source);
    const std::vector<const Column*>& key = source.view->table.key;
    return std::all_of(key.begin(), key.end(),
                       [&](const Column* column) { return is_pinned(rows, known, source, column); });
}

// Whether the conditions fix the key of every source, once the known ones are fixed.
bool are_all_pinned(const Relation& rows, SourceSet known) {
    for (bool grew = true; grew;) {
        grew = false;
        for (const Source* source : rows.sources) {
            check_interrupts();
            if (!holds(known, source) && has_fixed_row(rows, known, *source)) {
                known.push_back(source);
                grew = true;
            }
        }
    }
    return std::all_of(rows.sources.begin(), rows.sources.end(),
                       [&](const Source* source) { return holds(known, source); });
}

}  // namespace

void Relation::join(const Relation& inner) {
    sources.insert(sources.end(), inner.sources.begin(), inner.sources.end());
    order.insert(order.end(), inner.order.begin(), inner.order.end());
    identity.insert(identity.end(), inner.identity.begin(), inner.identity.end());
    for (const Scalar* condition : inner.conditions)
        require(condition);
}

void Relation::require(const Scalar* condition) {
    check_stack();
    if (condition->precedence == Precedence::conjunction) {
        for (const Scalar* conjunct : condition->arguments)
            require(conjunct);
    } else if (condition->text != "true" && !holds(conditions, condition)) {
        conditions.push_back(condition);
    }
}

bool Relation::contains(const Source* source) const {
    check_stack();
    return std::any_of(sources.begin(), sources.end(),
                       [&](const Source* own) { return own == source || own->input.contains(source); });
}

bool is_subquery(const Scalar& scalar) {
    return scalar.kind == Scalar::Kind::exists || scalar.kind == Scalar::Kind::aggregate;
}

bool reads_from(const Scalar& scalar, const Relation& rows) {
    return std::any_of(scalar.reads.begin(), scalar.reads.end(),
                       [&](const Source* source) { return rows.contains(source); });
}

SourceSet outer_sources(const Relation& rows) {
    check_stack();
    SourceSet outer;
    for (const Source* source : rows.sources)
        add_outside(outer, outer_sources(*source), rows);
    for (const Scalar* condition : rows.conditions)
        add_outside(outer, condition->reads, rows);
    for (const SortKey& key : rows.order)
        add_outside(outer, key.scalar->reads, rows);
    return outer;
}

SourceSet outer_sources(const Source& source) {
    SourceSet outer = outer_sources(source.input);
    for (const Scalar* output : source.outputs)
        add_outside(outer, output->reads, source.input);
    return outer;
}

bool has_distinct_rows(const Relation& rows, const Source& table) {
    return are_all_pinned(rows, {&table});
}

bool has_one_row_at_most(const Relation& rows) {
    return are_all_pinned(rows, {});
}

}  // namespace xq
