#include "xdm/array.h"

#include <fmt/core.h>

#include "xdm/error.h"
#include "xdm/shared_storage.h"

namespace xq {

Array::Array(std::vector<Sequence> members) : Array(make_ref<Storage>(), {}) {
    storage_->members = std::move(members);
    members_ = storage_->members;
}

Ref<Array> Array::slice(std::size_t offset, std::size_t count) const {
    return Ref<Array>(new Array(storage_, members_.subspan(offset, count)));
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

std::size_t Array::offset_of(const Atomic& position, bool allow_end) const {
    const std::int64_t number = position.as_int64().value_or(0);
    if (number < 1 || static_cast<std::size_t>(number) > size() + (allow_end ? 1 : 0))
        throw Error("FOAY0001",
                    fmt::format("position {} is outside an array of size {}", position.to_string(), size()));
    return static_cast<std::size_t>(number) - 1;
}

}  // namespace xq
