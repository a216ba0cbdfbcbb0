#include "eval/shortcuts/join_index.h"

#include <algorithm>
#include <bit>
#include <numeric>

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

    const Matches all = table->positions;
    if (comparison_ == Comparison::eq) {
        const auto equal = table->hashed.find(hash_value(value, collation_), [&](std::size_t place) {
            return same_value(table->keys[place], value, collation_);
        });
        return equal ? all.first(table->starts[*equal + 1]).subspan(table->starts[*equal]) : Matches();
    }
    const bool wants_lower = comparison_ == Comparison::lt || comparison_ == Comparison::le;
    const bool equal_is_lower = comparison_ == Comparison::le || comparison_ == Comparison::gt;
    const auto border = std::ranges::partition_point(table->keys, [&](const Atomic& key) {
        return sort_order(key, value, collation_) < (equal_is_lower ? 1 : 0);
    });
    const auto lower = static_cast<std::size_t>(border - table->keys.begin());
    return wants_lower ? all.first(lower) : all.subspan(lower);
}

JoinIndex::Table JoinIndex::make_table(const Group& group, const Atomic& probe) const {
    std::vector<Entry> entries;
    for (const auto& [key, position] : group.entries) {
        check_interrupts();
        auto forms = compared_forms(key, probe, is_general_);
        if (!forms)
            return {Types(probe)};
        if (!forms->first.is_nan())
            entries.push_back({std::move(forms->first), position});
    }
    Table table = {Types(probe), true};
    if (comparison_ == Comparison::eq)
        hash_keys(entries, table);
    else
        sort_keys(entries, table);
    return table;
}

// A counting sort by the keys' places.
void JoinIndex::hash_keys(std::vector<Entry>& entries, Table& table) const {
    std::vector<std::size_t> places;
    places.reserve(entries.size());
    for (Entry& entry : entries) {
        check_interrupts();
        const auto is_same = [&](std::size_t place) {
            return same_value(table.keys[place], entry.key, collation_);
        };
        places.push_back(table.hashed.find_or_add(hash_value(entry.key, collation_), is_same));
        if (places.back() == table.keys.size())
            table.keys.push_back(std::move(entry.key));
    }
    table.starts.resize(table.keys.size() + 1);
    for (const std::size_t place : places)
        ++table.starts[place];
    std::partial_sum(table.starts.begin(), table.starts.end(), table.starts.begin());
    table.positions.resize(entries.size());
    for (std::size_t index = entries.size(); index-- > 0;)
        table.positions[--table.starts[places[index]]] = entries[index].position;
}

void JoinIndex::sort_keys(std::vector<Entry>& entries, Table& table) const {
    std::stable_sort(entries.begin(), entries.end(), [&](const Entry& left, const Entry& right) {
        check_interrupts();
        return sort_order(left.key, right.key, collation_) < 0;
    });
    for (auto& [key, position] : entries) {
        table.keys.push_back(std::move(key));
        table.positions.push_back(position);
    }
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
