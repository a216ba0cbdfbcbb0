#include "pg/types/target.h"

#include <fmt/core.h>

#include <algorithm>

#include "analysis/name_check.h"
#include "catalog/table.h"
#include "catalog/view_tree.h"
#include "xdm/characters.h"
#include "xdm/host.h"
#include "xdm/map.h"
#include "xdm/serialize/serializer.h"

#include "pg/runtime/encoding.h"
#include "pg/runtime/errors.h"
#include "pg/runtime/guard.h"

namespace xq::pg {
namespace {

constexpr NullableDatum null_value = {0, true};

bool is_element(const Item& item) {
    return item.is_node() && item.node().kind() == NodeKind::element;
}

bool has_fields(const Item& item) {
    return item.is_map() || is_element(item) || (item.is_node() && item.node().kind() == NodeKind::document);
}

// Attributes too.
template <class Predicate>
Sequence children(const Node& parent, const Predicate& is_wanted) {
    const Tree& tree = parent.tree();
    Sequence found;
    for (std::uint32_t index = parent.index() + 1; index < tree.end(parent.index());
         index = tree.end(index)) {
        check_interrupts();
        if (is_wanted(tree.kind(index), tree.name(index)))
            found.push_back(parent.at(index));
    }
    return found;
}

Sequence content_of(const Sequence& nodes) {
    Sequence content;
    for (const Item& item : nodes) {
        if (is_element(item))
            content.append(children(item.node(),
                                    [](NodeKind kind, const QName&) { return kind != NodeKind::attribute; }));
        else
            content.push_back(item);
    }
    return content;
}

Sequence find_children(const Node& parent, std::string_view name) {
    for (const bool is_exact : {true, false}) {
        for (const NodeKind wanted : {NodeKind::element, NodeKind::attribute}) {
            Sequence found = children(parent, [&](NodeKind kind, const QName& other) {
                return kind == wanted &&
                       (is_exact ? other.local() == name : equal_but_for_case(other.local(), name));
            });
            if (!found.empty())
                return found;
        }
    }
    return {};
}

Sequence find_entry(const Map& map, std::string_view name) {
    if (const Sequence* value = map.find(Atomic::string(name)))
        return *value;
    for (const Map::Entry* entry : map.entries()) {
        check_interrupts();
        if (equal_but_for_case(entry->key.to_string(), name))
            return entry->value;
    }
    return {};
}

// The members of an array as a base view shows it; none for any other item.
Sequence listed_members(const Item& item) {
    if (!is_element(item))
        return {};
    return children(item.node(), [](NodeKind kind, const QName& name) {
        return kind == NodeKind::element && name == array_element_name();
    });
}

bool is_empty_element(const Item& item) {
    return is_element(item) && item.node().tree().end(item.node().index()) == item.node().index() + 1;
}

// An attribute gives its text, as in xquery_rows.
NullableDatum markup(const Sequence& items, CharacterPolicy& characters) {
    Sequence content;
    for (const Item& item : items) {
        check_interrupts();
        const bool is_attribute = item.is_node() && item.node().kind() == NodeKind::attribute;
        content.push_back(is_attribute ? Atomic::string(item.node().string_value()) : item);
    }
    std::string text;
    serialize(content, text, characters);
    return text.empty() ? null_value : NullableDatum{xml_datum(text), false};
}

// What heap_form_tuple and construct_md_array take.
struct Values {
    explicit Values(std::size_t count)
        : datums(count), nulls(call_server([&] { return static_cast<bool*>(palloc(count)); })) {}

    void set(std::size_t index, NullableDatum value) {
        datums[index] = value.value;
        nulls[index] = value.isnull;
    }

    std::vector<Datum> datums;
    bool* nulls;
};

}  // namespace

Target::Target(Oid type, int32 typmod, std::string role)
    : role_(std::move(role)), declared_type_(type), typmod_(typmod) {
    check_stack();
    char category = 0;
    const Oid member = call_server([&] {
        type_ = getBaseTypeAndTypmod(type, &typmod_);
        getTypeInputInfo(type_, &input_function_, &input_parameter_);
        bool is_preferred = false;
        get_type_category_preferred(type_, &category, &is_preferred);
        // int2vector and oidvector have members too, but only their input functions make valid ones.
        const Oid element = get_element_type(type_);
        return get_array_type(element) == type_ ? element : InvalidOid;
    });
    if (OidIsValid(member)) {
        kind_ = Kind::array;
        parts_.emplace_back(member, typmod_, "a member of " + role_);
    } else if (category == TYPCATEGORY_COMPOSITE) {
        add_columns(call_server([&] { return lookup_rowtype_tupdesc_copy(type_, typmod_); }));
    } else if (category == TYPCATEGORY_STRING) {
        kind_ = Kind::string;
    } else if (type_ == XMLOID) {
        kind_ = Kind::xml;
    } else if (type_ == JSONOID || type_ == JSONBOID) {
        kind_ = Kind::json;
    }
}

Target::Target(TupleDesc columns) : role_("the row") {
    add_columns(call_server([&] { return BlessTupleDesc(CreateTupleDescCopy(columns)); }));
}

Target Target::column(Oid type, int32 typmod, std::string name) {
    Target target(type, typmod, fmt::format("column \"{}\"", name));
    target.xml_name_ = xml_name(name);
    target.name_ = std::move(name);
    return target;
}

void Target::add_columns(TupleDesc columns) {
    kind_ = Kind::row;
    description_ = columns;
    for (int index = 0; index < columns->natts; ++index) {
        if (const Form_pg_attribute field = TupleDescAttr(columns, index); !field->attisdropped)
            parts_.push_back(column(field->atttypid, field->atttypmod, to_utf8(NameStr(field->attname))));
    }
}

NullableDatum Target::value(const Sequence& items, CharacterPolicy& characters) const {
    check_stack();
    const NullableDatum result = unchecked_value(items, characters);
    if (declared_type_ != type_)
        call_server([&] { domain_check(result.value, result.isnull, declared_type_, nullptr, nullptr); });
    return result;
}

NullableDatum Target::unchecked_value(const Sequence& items, CharacterPolicy& characters) const {
    if (items.empty())
        return null_value;
    if (items.size() == 1 && items.front().is_node() && items.front().node().is_nilled())
        return null_value;
    if (kind_ == Kind::xml)
        return markup(items, characters);
    if (items.size() == 1 && (kind_ == Kind::array || kind_ == Kind::json) && is_empty_element(items.front()))
        return null_value;
    if (kind_ == Kind::array)
        return {array(items, characters), false};
    if (kind_ == Kind::json)
        return {json(items, characters), false};
    if (items.size() > 1)
        throw Error("XPTY0004", fmt::format("{} takes one item, not {}", role_, items.size()))
            .with_hint("Give it an array type, or choose one of the items in the query.");
    if (kind_ == Kind::row)
        return {row(items.front(), characters), false};
    return scalar(items.front(), characters);
}

NullableDatum Target::value_in(const Item& row, bool is_only_column, CharacterPolicy& characters) const {
    const Sequence found = find_in(row, is_only_column);
    if (found.size() == 1 && kind_ == Kind::row && is_empty_element(found.front()))
        return value({}, characters);
    return value(kind_ == Kind::xml && !row.is_map() ? content_of(found) : found, characters);
}

Sequence Target::find_in(const Item& row, bool is_only_column) const {
    if (!has_fields(row)) {
        if (is_only_column)
            return row;
        throw Error("XPTY0004", "a row of several columns cannot be made from " + describe_type(row))
            .with_hint("Return an element or a map for each row.");
    }
    if (row.is_map())
        return find_entry(row.map(), name_);
    Sequence found = find_children(row.node(), xml_name_);
    const bool is_the_value = found.empty() && is_only_column && is_element(row) &&
                              equal_but_for_case(row.node().name().local(), xml_name_);
    return is_the_value ? row : found;
}

void Target::fill_row(const Item& item, CharacterPolicy& characters, Datum* values, bool* nulls) const {
    const bool is_nilled = item.is_node() && item.node().is_nilled();
    auto column = parts_.begin();
    for (int index = 0; index < description_->natts; ++index) {
        const NullableDatum field = is_nilled || TupleDescAttr(description_, index)->attisdropped
                                        ? null_value
                                        : (column++)->value_in(item, parts_.size() == 1, characters);
        values[index] = field.value;
        nulls[index] = field.isnull;
    }
}

Datum Target::row(const Item& item, CharacterPolicy& characters) const {
    Values values(description_->natts);
    fill_row(item, characters, values.datums.data(), values.nulls);
    return call_server(
        [&] { return HeapTupleGetDatum(heap_form_tuple(description_, values.datums.data(), values.nulls)); });
}

Datum Target::array(const Sequence& items, CharacterPolicy& characters) const {
    Sequence members = flatten_arrays(items);
    if (members.size() == 1 && !listed_members(members.front()).empty())
        members = listed_members(members.front());
    std::vector<int> dimensions = {static_cast<int>(std::min<std::size_t>(members.size(), INT_MAX))};
    while (!members.empty() && !listed_members(members.front()).empty()) {
        dimensions.push_back(static_cast<int>(listed_members(members.front()).size()));
        for (const Item& list : std::exchange(members, {})) {
            Sequence inner = listed_members(list);
            if (std::ssize(inner) != dimensions.back())
                throw UsageError(ERRCODE_ARRAY_SUBSCRIPT_ERROR,
                                 fmt::format("the lists for {} differ in length", role_));
            members.append(std::move(inner));
        }
    }

    const Target& member = parts_[0];
    Values values(members.size());
    for (std::size_t index = 0; index < members.size(); ++index) {
        check_interrupts();
        const Sequence item = members[index];
        const bool is_listed = is_element(item.front()) && item.front().node().name() == array_element_name();
        values.set(index, member.value(is_listed && member.kind_ == Kind::xml ? content_of(item) : item,
                                       characters));
    }
    std::vector<int> lower_bounds(dimensions.size(), 1);
    return call_server([&] {
        int16 length = 0;
        bool by_value = false;
        char alignment = 0;
        get_typlenbyvalalign(member.declared_type_, &length, &by_value, &alignment);
        return PointerGetDatum(construct_md_array(
            values.datums.data(), values.nulls, static_cast<int>(dimensions.size()), dimensions.data(),
            lower_bounds.data(), member.declared_type_, length, by_value, alignment));
    });
}

}  // namespace xq::pg
