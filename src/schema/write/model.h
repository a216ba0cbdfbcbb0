// Models: regular expressions over kinds of item, which cover all that an expression or an element may hold.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <vector>

#include "xdm/atomic/atomic_type.h"
#include "xdm/qname.h"

namespace xq {

struct ItemModel;

struct Model {
    enum class Kind : std::uint8_t { sequence, choice, item };

    Kind kind = Kind::sequence;
    const ItemModel* item = nullptr;
    std::vector<Model> parts;
    bool is_optional = false;
    bool repeats = false;

    static Model of(const ItemModel& item) { return {.kind = Kind::item, .item = &item}; }
    static Model sequence(std::vector<Model> parts);
    static Model choice(std::vector<Model> parts);
    static Model one_of(const std::vector<const ItemModel*>& items);

    Model times(bool may_be_none, bool may_be_many) const;
    Model optional() const { return times(true, false); }
    Model any_number() const { return times(true, true); }
    Model unordered() const;  // the same items in any order, perhaps without duplicates

    using Test = std::function<bool(const ItemModel&)>;
    Model map(const std::function<Model(const ItemModel&)>& replace) const;
    Model only(const Test& test) const;
    std::vector<const ItemModel*> items() const;  // each once

    bool is_empty() const { return kind != Kind::item && parts.empty(); }
    bool may_be_empty() const;
    bool may_be_many() const;
    std::size_t size() const;
};

// What is known of a piece of text.
struct TextType {
    AtomicType type = AtomicType::any_atomic;  // that it is spelled as; any_atomic if unknown
    bool is_typed = false;                     // it also computes as that type
    bool may_be_blank = false;                 // it may be the empty string instead

    TextType or_else(const TextType& other) const;
};

struct ItemModel {
    // A document also stands for an array, which likewise gives its members to a constructor.
    enum class Kind : std::uint8_t { document, element, attribute, text, remark, atomic };

    Kind kind = Kind::atomic;
    QName name;     // none if unknown
    Model content;  // of a document or an element, attributes included
    TextType text;  // of the others
    bool is_recursive = false;
};

bool is_element(const ItemModel& item);
bool is_attribute(const ItemModel& item);
bool is_text(const ItemModel& item);
// Of the items' text, joined.
TextType joined_text(const Model& texts);

// Owns item models.
class ItemModels {
public:
    ItemModels();
    ItemModels(const ItemModels&) = delete;
    ItemModels& operator=(const ItemModels&) = delete;

    Model add(ItemModel item) { return Model::of(items_.emplace_back(std::move(item))); }
    Model atomic(TextType text) { return add({.text = text}); }

    const Model& anything() const { return anything_; }

    bool may_be_stripped = false;  // some constructor drops the types of the columns that it copies

protected:
    std::deque<ItemModel> items_;
    Model any_content_;
    Model anything_;
};

}  // namespace xq
