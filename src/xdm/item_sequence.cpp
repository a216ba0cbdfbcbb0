// How a Sequence holds its items.
#include <algorithm>

#include "xdm/atomic/arithmetic.h"
#include "xdm/error.h"
#include "xdm/host.h"
#include "xdm/item.h"
#include "xdm/shared_storage.h"

namespace xq {

Sequence::Sequence(std::vector<Item> items) : size_(items.size()) {
    if (size_ == 1) {
        first_ = std::move(items.front());
    } else if (size_ > 1) {
        storage_ = make_ref<Storage>();
        storage_->items = std::move(items);
    }
}

Sequence Sequence::range(std::int64_t first, std::int64_t last) {
    if (last < first)
        return {};
    const std::uint64_t steps = static_cast<std::uint64_t>(last) - static_cast<std::uint64_t>(first);
    if (steps >= INT64_MAX)
        throw LimitExceeded("range has too many items");
    Sequence integers(Atomic::integer(first));
    integers.size_ = steps + 1;
    return integers;
}

Sequence Sequence::range(const Atomic& first, const Atomic& last) {
    const Atomic steps = calculate(ArithmeticOp::subtract, last, first);
    if (steps.as_double() < 0)
        return {};
    Sequence integers = range(0, steps.as_int64().value_or(INT64_MAX));
    integers.first_ = first.with_type(AtomicType::integer);
    return integers;
}

Item Sequence::range_item(std::size_t index) const {
    const Atomic& first = first_->atomic();
    const auto offset = static_cast<std::int64_t>(index);
    if (std::int64_t sum = 0; first.as_int64() && !__builtin_add_overflow(*first.as_int64(), offset, &sum))
        return Atomic::integer(sum);
    return calculate(ArithmeticOp::add, first, Atomic::integer(offset));
}

Sequence Sequence::slice(std::size_t offset, std::size_t count) const {
    if (offset >= size_ || count == 0)
        return {};
    Sequence part;
    part.size_ = std::min(count, size_ - offset);
    if (part.size_ == 1 || !storage_) {
        part.first_ = (*this)[offset];
    } else {
        part.storage_ = storage_;
        part.offset_ = offset_ + offset;
    }
    return part;
}

std::vector<Item> Sequence::to_vector() const {
    std::vector<Item> items;
    // A range may be longer than any vector; let it run into the memory limit.
    if (!is_range())
        items.reserve(std::max<std::size_t>(size_ + 1, 4));
    for (const Item& item : *this) {
        check_interrupts();
        items.push_back(item);
    }
    return items;
}

// Storage that ends with this sequence's last item, and can take one more. Others who share it never look
// past their own end, but they hold pointers into it, so it must not move.
std::vector<Item>& Sequence::storage_for(const Item& next) {
    const bool is_at_end = storage_ && offset_ + size_ == storage_->items.size();
    const bool is_full = is_at_end && storage_->items.size() == storage_->items.capacity();
    if (is_at_end && (!storage_->is_shared() || (!is_full && CycleCheck(*storage_).admits(next))))
        return storage_->items;

    Ref<Storage> storage = make_ref<Storage>();
    storage->items = to_vector();
    if (is_full)
        storage->items.reserve(size_ + size_ / 2);
    storage_ = std::move(storage);
    first_.reset();
    offset_ = 0;
    return storage_->items;
}

bool Sequence::is_copy_of(const Sequence& other) const {
    if (size_ != other.size_ || empty())
        return size_ == other.size_;
    if (storage_ || other.storage_)
        return storage_ == other.storage_ && offset_ == other.offset_;
    const Item& left = front();
    const Item& right = other.front();
    if (left.is_node())
        return right.is_node() && &left.node().tree() == &right.node().tree() &&
               left.node().index() == right.node().index();
    if (left.is_atomic())
        return right.is_atomic() && left.atomic().is_copy_of(right.atomic());
    return right.is_function() && &left.function() == &right.function();
}

void Sequence::append(Sequence other) {
    if (empty()) {
        *this = std::move(other);
    } else if (other.size_ == 1) {
        push_back(std::move(*other.first_));
    } else {
        for (const Item& item : other) {
            check_interrupts();
            push_back(item);
        }
    }
}

}  // namespace xq
