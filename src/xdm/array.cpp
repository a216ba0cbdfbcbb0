#include "xdm/array.h"

#include <fmt/core.h>

#include "xdm/error.h"

namespace xq {

Array::Array(std::vector<Sequence> members) : Array(make_ref<Storage>(), {}) {
    storage_->members = std::move(members);
    members_ = storage_->members;
}

Ref<Array> Array::slice(std::size_t offset, std::size_t count) const {
    return Ref<Array>(new Array(storage_, members_.subspan(offset, count)));
}

const Array& Item::array() const {
    return static_cast<const Array&>(function());
}

std::size_t Array::offset_of(const Atomic& position, bool allow_end) const {
    const std::int64_t number = position.as_int64().value_or(0);
    if (number < 1 || static_cast<std::size_t>(number) > size() + (allow_end ? 1 : 0))
        throw Error("FOAY0001",
                    fmt::format("position {} is outside an array of size {}", position.to_string(), size()));
    return static_cast<std::size_t>(number) - 1;
}

}  // namespace xq
