#include "xdm/shared_storage.h"

#include <algorithm>

#include "xdm/array.h"
#include "xdm/map.h"

namespace xq {

// Other storage is searched whole: it keeps all its items alive, not only those of the slice at hand.
bool CycleCheck::admits(const Item& item) {
    if (!item.is_function())
        return true;
    if (item.is_array()) {
        const auto& storage = *item.array().storage_;
        return &storage != storage_ && spend(storage.members.size()) &&
               std::all_of(storage.members.begin(), storage.members.end(),
                           [this](const Sequence& member) { return admits(member); });
    }
    if (!item.is_map() || !spend(item.map().size()))
        return false;
    const std::vector<const Map::Entry*> entries = item.map().entries();
    return std::all_of(entries.begin(), entries.end(),
                       [this](const Map::Entry* entry) { return admits(entry->value); });
}

bool CycleCheck::admits(const Sequence& items) {
    if (!items.storage_)
        return !items.first_ || admits(*items.first_);
    const std::vector<Item>& all = items.storage_->items;
    return items.storage_.get() != storage_ && spend(all.size()) &&
           std::all_of(all.begin(), all.end(), [this](const Item& item) { return admits(item); });
}

bool CycleCheck::spend(std::size_t steps) {
    if (steps > budget_)
        return false;
    budget_ -= steps;
    return true;
}

Ref<Array> Array::with_appended(Sequence member) const {
    std::vector<Sequence>& shared = storage_->members;
    const bool is_at_end = members_.data() + size() == shared.data() + shared.size();
    const bool is_full = shared.size() == shared.capacity();
    if (is_at_end && !is_full && CycleCheck(*storage_).admits(member)) {
        shared.push_back(std::move(member));
        return Ref<Array>(new Array(storage_, {members_.data(), size() + 1}));
    }
    std::vector<Sequence> members;
    members.reserve(size() + 1 + (is_at_end && is_full ? size() / 2 : 0));
    members.assign(members_.begin(), members_.end());
    members.push_back(std::move(member));
    return make_ref<Array>(std::move(members));
}

}  // namespace xq
