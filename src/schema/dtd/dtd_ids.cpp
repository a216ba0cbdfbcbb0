#include "schema/dtd/dtd_ids.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "schema/document/fault.h"

namespace xq {
namespace {

constexpr std::uint64_t id_defined_bit = 1;
constexpr std::size_t max_remembered_references = 50'000;

std::uint64_t id_key(std::string_view id) {
    return std::max<std::uint64_t>(std::hash<std::string_view>()(id) & ~id_defined_bit, 2);
}

// The table's size is a power of two, and it is never full.
std::uint64_t& probe_ids(std::vector<std::uint64_t>& slots, std::uint64_t key) {
    for (std::size_t index = key >> 1;; ++index) {
        std::uint64_t& slot = slots[index & (slots.size() - 1)];
        if (slot == 0 || (slot & ~id_defined_bit) == key)
            return slot;
    }
}

}  // namespace

std::uint64_t* IdTable::slot_for(std::uint64_t key) {
    if (count_ >= slots_.size() / 4 * 3) {
        std::vector<std::uint64_t> larger(std::max<std::size_t>(slots_.size() * 2, 64));
        for (const std::uint64_t slot : slots_) {
            if (slot != 0)
                probe_ids(larger, slot & ~id_defined_bit) = slot;
        }
        slots_ = std::move(larger);
    }
    std::uint64_t& slot = probe_ids(slots_, key);
    if (slot == 0 && count_ == max_values)
        return nullptr;
    count_ += slot == 0 ? 1 : 0;
    return &slot;
}

void IdTable::define(std::string_view id) {
    const std::uint64_t key = id_key(id);
    std::uint64_t* slot = slot_for(key);
    if (!slot)
        return;
    if (*slot & id_defined_bit)
        throw InputFault(fmt::format(R"(ID "{}" is used twice)", excerpt_of(id)));
    if (*slot != 0) {
        --unresolved_count_;
        unresolved_.erase(key);
    }
    *slot = key | id_defined_bit;
}

void IdTable::refer(std::string_view id, int line) {
    const std::uint64_t key = id_key(id);
    std::uint64_t* slot = slot_for(key);
    if (!slot || *slot != 0)
        return;
    *slot = key;
    ++unresolved_count_;
    if (unresolved_.size() < max_remembered_references)
        unresolved_.emplace(key, Reference{excerpt_of(id), line});
}

void IdTable::check_references() const {
    if (unresolved_count_ == 0)
        return;
    if (unresolved_.empty())
        throw InputFault(
            fmt::format("{} of the IDs that attributes refer to are not defined", unresolved_count_));
    const Reference& first =
        std::min_element(unresolved_.begin(), unresolved_.end(), [](const auto& one, const auto& other) {
            return std::tie(one.second.line, one.second.id) < std::tie(other.second.line, other.second.id);
        })->second;
    throw InputFault(
        fmt::format(R"(no element has the ID "{}", which line {} refers to)", first.id, first.line));
}

}  // namespace xq
