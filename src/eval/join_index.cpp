#include "eval/join_index.h"

#include <algorithm>
#include <bit>

#include "xdm/host.h"

namespace xq {

void JoinIndex::add(const Atomic& key, std::uint32_t position) {
    has_single_keys_ &= groups_.empty() || position != last_position_;
    auto group = std::find_if(groups_.begin(), groups_.end(),
                              [&](const Group& other) { return other.types == Types(key); });
    if (group == groups_.end())
        group = groups_.insert(group, {Types(key), {}, {}});
    group->entries.push_back({key, position});
    last_position_ = position;
}

std::optional<JoinIndex::Positions> JoinIndex::find(const Sequence& probes) {
    Positions found;
    for (const Item& probe : probes) {
        check_interrupts();
        for (Group& group : groups_) {
            const std::optional<Matches> matches = find_in(group, probe.atomic());
            if (!matches)
                return std::nullopt;
            found.insert(found.end(), matches->begin(), matches->end());
        }
        if (found.size() / 2 > last_position_)
            put_in_order(found);
    }
    put_in_order(found);
    return found;
}

std::optional<std::size_t> JoinIndex::count(const Sequence& probes) {
    if (probes.size() != 1 || !has_single_keys_) {
        const std::optional<Positions> found = find(probes);
        return found ? std::optional(found->size()) : std::nullopt;
    }
    std::size_t total = 0;
    for (Group& group : groups_) {
        const std::optional<Matches> matches = find_in(group, probes.front().atomic());
        if (!matches)
            return std::nullopt;
        total += matches->size();
    }
    return total;
}

std::optional<JoinIndex::Matches> JoinIndex::find_in(Group& group, const Atomic& probe) const {
    // Equal durations are not the same as those that sort alike.
    const auto forms = compared_forms(group.entries.front().key, probe, is_general_);
    if (!forms || !have_sort_order(forms->first, forms->second) || is_duration(forms->second.type()))
        return std::nullopt;
    auto table = std::find_if(group.tables.begin(), group.tables.end(),
                              [&](const Table& other) { return other.probe_types == Types(probe); });
    if (table == group.tables.end())
        table = group.tables.insert(table, make_table(group, probe));
    const Atomic& value = forms->second;
    if (!table->is_usable)
        return std::nullopt;
    if (value.is_nan())
        return Matches();

    if (comparison_ == Comparison::eq) {
        const auto equal = table->hashed.find(value);
        return equal == table->hashed.end() ? Matches() : Matches(equal->second);
    }
    const bool wants_lower = comparison_ == Comparison::lt || comparison_ == Comparison::le;
    const bool equal_is_lower = comparison_ == Comparison::le || comparison_ == Comparison::gt;
    const auto border = std::ranges::partition_point(table->sorted, [&](const Atomic& key) {
        return sort_order(key, value, collation_) < (equal_is_lower ? 1 : 0);
    });
    const auto lower = static_cast<std::size_t>(border - table->sorted.begin());
    const Matches all = table->sorted_positions;
    return wants_lower ? all.first(lower) : all.subspan(lower);
}

JoinIndex::Table JoinIndex::make_table(const Group& group, const Atomic& probe) const {
    const SameValue sameness = {&collation_};
    const std::size_t buckets = comparison_ == Comparison::eq ? group.entries.size() : 0;
    Table table = {Types(probe), true, {}, {}, decltype(Table::hashed)(buckets, sameness, sameness)};
    std::vector<Entry> sorted;
    for (const auto& [key, position] : group.entries) {
        check_interrupts();
        auto forms = compared_forms(key, probe, is_general_);
        if (!forms)
            return {Types(probe)};
        if (forms->first.is_nan())
            continue;
        if (comparison_ == Comparison::eq)
            table.hashed[std::move(forms->first)].push_back(position);
        else
            sorted.push_back({std::move(forms->first), position});
    }
    std::stable_sort(sorted.begin(), sorted.end(), [&](const Entry& left, const Entry& right) {
        check_interrupts();
        return sort_order(left.key, right.key, collation_) < 0;
    });
    for (auto& [key, position] : sorted) {
        table.sorted.push_back(std::move(key));
        table.sorted_positions.push_back(position);
    }
    return table;
}

// Drops duplicates too. Many positions are sorted faster through a bitmap.
void JoinIndex::put_in_order(Positions& positions) const {
    constexpr std::uint32_t word_bits = 64;
    const std::uint32_t words = last_position_ / word_bits + 1;
    if (positions.size() < 2 || positions.size() < words / 8) {
        std::sort(positions.begin(), positions.end());
        positions.erase(std::unique(positions.begin(), positions.end()), positions.end());
        return;
    }
    std::vector<std::uint64_t> bitmap(words);
    for (const std::uint32_t position : positions)
        bitmap[position / word_bits] |= std::uint64_t{1} << position % word_bits;
    positions.clear();
    for (std::uint32_t word = 0; word < words; ++word) {
        for (std::uint64_t bits = bitmap[word]; bits != 0; bits &= bits - 1)
            positions.push_back(word * word_bits + std::countr_zero(bits));
    }
}

}  // namespace xq
