// Items and sequences: the values of expressions.
#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "xdm/atomic/atomic.h"
#include "xdm/tree/tree.h"

namespace xq {

class Array;
class Map;

// Map and Array derive from it, and so do the evaluator's callable kinds.
class FunctionItem : public Counted {
public:
    enum class Kind : std::uint8_t { callable, map, array };

    FunctionItem(QName name, std::size_t arity, Kind kind = Kind::callable)
        : name_(std::move(name)), arity_(arity), kind_(kind) {}

    const QName& name() const { return name_; }  // no name when anonymous
    std::size_t arity() const { return arity_; }
    Kind kind() const { return kind_; }

private:
    QName name_;
    std::size_t arity_;
    Kind kind_;
};

class Item {
public:
    Item(Atomic value) : value_(std::move(value)) {}
    Item(Node node) : value_(std::move(node)) {}
    template <class Function>
    Item(const Ref<Function>& function) : value_(Ref<const FunctionItem>(function)) {}

    bool is_atomic() const { return std::holds_alternative<Atomic>(value_); }
    bool is_node() const { return std::holds_alternative<Node>(value_); }
    bool is_function() const {
        return std::holds_alternative<Ref<const FunctionItem>>(value_);
    }  // maps, arrays too
    bool is_map() const { return is_function() && function().kind() == FunctionItem::Kind::map; }
    bool is_array() const { return is_function() && function().kind() == FunctionItem::Kind::array; }

    const Atomic& atomic() const& { return std::get<Atomic>(value_); }
    Atomic atomic() && { return std::get<Atomic>(std::move(value_)); }
    const Node& node() const& { return std::get<Node>(value_); }
    Node node() && { return std::get<Node>(std::move(value_)); }
    const FunctionItem& function() const { return *std::get<Ref<const FunctionItem>>(value_); }
    const Map& map() const;
    const Array& array() const;

private:
    std::variant<Atomic, Node, Ref<const FunctionItem>> value_;
};

// Copies and slices share their items, so both take constant time. No item, one item and a range of integers
// need no allocation.
class Sequence {
public:
    class Cursor;

    Sequence() = default;
    Sequence(Item item) : first_(std::move(item)), size_(1) {}
    Sequence(Atomic value) : first_(std::move(value)), size_(1) {}
    Sequence(Node node) : first_(std::move(node)), size_(1) {}
    template <class Function>
    Sequence(const Ref<Function>& function) : first_(function), size_(1) {}
    template <class T>
    Sequence(std::optional<T> item) : first_(std::move(item)), size_(first_ ? 1 : 0) {}
    explicit Sequence(std::vector<Item> items);
    static Sequence range(std::int64_t first, std::int64_t last);    // empty when last < first
    static Sequence range(const Atomic& first, const Atomic& last);  // of integers of any size

    Sequence(const Sequence&) = default;
    Sequence(Sequence&& other) noexcept
        : first_(std::move(other.first_)),
          storage_(std::move(other.storage_)),
          offset_(other.offset_),
          size_(std::exchange(other.size_, 0)) {}
    Sequence& operator=(Sequence other) noexcept {
        first_ = std::move(other.first_);
        storage_ = std::move(other.storage_);
        offset_ = other.offset_;
        size_ = other.size_;
        return *this;
    }
    ~Sequence() = default;

    bool empty() const { return size_ == 0; }
    std::size_t size() const { return size_; }
    bool is_range() const { return size_ > 1 && !storage_; }
    const Item& front() const { return *data(); }
    // By value, since a range holds no items. front() and iteration copy nothing.
    Item operator[](std::size_t index) const { return is_range() ? range_item(index) : data()[index]; }
    Item back() const { return (*this)[size_ - 1]; }
    Cursor begin() const;
    Cursor end() const;

    // At most `count` items from `offset`, which counts from zero and may lie past the end.
    Sequence slice(std::size_t offset, std::size_t count = SIZE_MAX) const;
    std::vector<Item> to_vector() const;
    // In constant time. True of a copy; an equal sequence need not be one.
    bool is_copy_of(const Sequence& other) const;

    void push_back(Item item) {
        if (empty())
            first_.emplace(std::move(item));
        else if (storage_ && !storage_->is_shared() && offset_ + size_ == storage_->items.size())
            storage_->items.push_back(std::move(item));
        else
            storage_for(item).push_back(std::move(item));
        ++size_;
    }
    void append(Sequence other);
    void clear() { *this = Sequence(); }

private:
    friend class CycleCheck;

    struct Storage : Counted {
        std::vector<Item> items;
    };

    const Item* data() const {
        if (storage_)
            return storage_->items.data() + offset_;
        return first_ ? &*first_ : nullptr;
    }
    Item range_item(std::size_t index) const;
    std::vector<Item>& storage_for(const Item& next);

    std::optional<Item> first_;  // without storage: the only item, or the start of a range
    Ref<Storage> storage_;
    std::size_t offset_ = 0;
    std::size_t size_ = 0;
};

// An input iterator: the reference that it gives lasts until it moves on.
class Sequence::Cursor {
public:
    using iterator_category = std::input_iterator_tag;
    using value_type = Item;
    using difference_type = std::ptrdiff_t;
    using pointer = const Item*;
    using reference = const Item&;

    Cursor(const Sequence& sequence, std::size_t index)
        : sequence_(&sequence), items_(sequence.is_range() ? nullptr : sequence.data()), index_(index) {}

    const Item& operator*() const {
        return items_ ? items_[index_] : computed_.emplace(sequence_->range_item(index_));
    }
    const Item* operator->() const { return &**this; }
    Cursor& operator++() {
        ++index_;
        return *this;
    }
    bool operator==(const Cursor& other) const { return index_ == other.index_; }

private:
    const Sequence* sequence_;
    const Item* items_;
    std::size_t index_;
    mutable std::optional<Item> computed_;
};

inline Sequence::Cursor Sequence::begin() const {
    return {*this, 0};
}

inline Sequence::Cursor Sequence::end() const {
    return {*this, size_};
}

// fn:data. Raises FOTY0013 for a map or a function.
Sequence atomize(const Sequence& items);
void atomize(const Item& item, Sequence& out);
// The same, but a node gives its string value, untyped, whatever its column type.
Sequence atomize_as_text(const Sequence& items);
void atomize_as_text(const Item& item, Sequence& out);

// Replaces each array by its members, at any depth.
Sequence flatten_arrays(const Sequence& items);

std::string string_value(const Item& item);           // fn:string; FOTY0014 for any function item
bool effective_boolean_value(const Sequence& items);  // FORG0006 where there is none

// Sorts nodes and drops duplicates. One pass when they are in order already.
void sort_in_document_order(Sequence& nodes);

// An item's type, for messages: "xs:integer", "element(name)", "map(*)".
std::string describe_type(const Item& item);

}  // namespace xq
