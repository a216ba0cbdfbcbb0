#include "collection/inlining_names.h"

#include <fmt/core.h>

#include <algorithm>

#include "xdm/host.h"
#include "xdm/unicode.h"

namespace xq {
namespace {

constexpr std::size_t most_steps_in_name = 4;
constexpr std::size_t longest_fitting_name = 256;  // in UTF-8, whatever the server's encoding

std::string sql_spelling(const QName& name) {
    std::string spelling = to_lower_case(name.local());
    std::replace_if(
        spelling.begin(), spelling.end(), [](char c) { return c == '-' || c == '.'; }, '_');
    return spelling;
}

}  // namespace

StorageNames::StorageNames(PathRecords& records, const NameRules& rules) : records_(records), rules_(rules) {
    std::vector<int> tops(records.size() + 1);
    for (const PathRecord& record : records) {
        // Nothing has checked a retired record's parent.
        const int top = record.parent > 0 && record.parent < record.id ? tops[record.parent] : record.id;
        tops[record.id] = top;
        tables_.insert({record.table, record.column_table});
        if (record.column.empty())
            continue;
        Columns& columns = columns_of(top);
        columns.names.insert(record.column);
        auto part = std::find_if(columns.parts.begin(), columns.parts.end(),
                                 [&](const auto& known) { return known.first == record.column_table; });
        if (part == columns.parts.end())
            part = columns.parts.emplace(part, record.column_table, 0);
        ++part->second;
    }
}

StorageNames::Columns& StorageNames::columns_of(int top) {
    const auto [entry, is_new] = columns_.try_emplace(top);
    if (is_new) {
        entry->second.names = {"node_id", "parent_id", "parent_code", "last_id", "layout", "tableoid",
                               "ctid",    "xmin",      "xmax",        "cmin",    "cmax"};
        entry->second.parts.emplace_back(records_[top - 1].table, 0);
    }
    return entry->second;
}

std::string StorageNames::shortened(std::string_view name, std::string_view suffix) const {
    for (std::size_t size = std::min(name.size(), longest_fitting_name);; --size) {
        if (size < name.size() && (name[size] & 0xC0) == 0x80)
            continue;
        std::string candidate = std::string(name.substr(0, size)).append(suffix);
        if (size == 0 || rules_.fits(candidate))
            return candidate;
    }
}

std::string StorageNames::distinct(const std::string& name,
                                   const std::function<bool(std::string_view)>& is_free) {
    const std::string base = shortened(name);
    std::string candidate = base;
    while (!is_free(candidate)) {
        check_interrupts();
        candidate = shortened(base, fmt::format("_{}", ++last_numbers_.try_emplace(base, 1).first->second));
    }
    return candidate;
}

bool StorageNames::is_free_table(std::string_view name) const {
    return !tables_.contains(name) && !rules_.is_taken(name);
}

std::string StorageNames::take_table(const std::string& name) {
    last_numbers_.erase(shortened(name));
    return *tables_.insert(distinct(name, [&](std::string_view other) { return is_free_table(other); }))
                .first;
}

std::string StorageNames::new_table(const QName& element, const QName& parent) {
    const std::string name = shortened(sql_spelling(element));
    const std::string qualified = sql_spelling(parent) + "_" + name;
    const bool is_qualified = !is_free_table(name) && parent && rules_.fits(qualified);
    return take_table(is_qualified ? qualified : name);
}

// Shortest first: year, pubdate_year, journalissue_pubdate_year.
std::vector<std::string> StorageNames::column_candidates(int path) const {
    const PathRecord& record = records_[path - 1];
    std::vector<std::string> candidates = {shortened(sql_spelling(record.name))};
    for (int above = record.parent; above != 0 && records_[above - 1].parent != 0;) {
        std::string longer = sql_spelling(records_[above - 1].name) + "_" + candidates.back();
        if (candidates.size() == most_steps_in_name || !rules_.fits(longer))
            break;
        candidates.push_back(std::move(longer));
        above = records_[above - 1].parent;
    }
    // Alone, an attribute's name would seem to belong to the row's own element.
    if (record.kind == NodeKind::attribute && candidates.size() > 1)
        candidates.erase(candidates.begin());
    return candidates;
}

void StorageNames::add_columns(int top, const std::set<int>& paths) {
    std::map<int, std::vector<std::string>> candidates;
    std::map<std::string_view, int> claims;
    for (const int path : paths) {
        check_interrupts();
        for (const std::string& candidate : candidates[path] = column_candidates(path))
            ++claims[candidate];
    }
    Columns& columns = columns_of(top);
    const auto is_free = [&](std::string_view name) { return !columns.names.contains(name); };
    const auto is_unambiguous = [&](const std::string& name) { return claims[name] == 1 && is_free(name); };
    last_numbers_.clear();
    for (const auto& [path, names] : candidates) {
        if (columns.parts.back().second >= max_value_columns) {
            const std::string suffix = fmt::format("_part{}", columns.parts.size() + 1);
            columns.parts.emplace_back(take_table(shortened(columns.parts[0].first, suffix)), 0);
        }
        PathRecord& record = records_[path - 1];
        record.column = distinct(*std::find_if(names.begin(), names.end() - 1, is_unambiguous), is_free);
        record.column_table = columns.parts.back().first;
        columns.names.insert(record.column);
        ++columns.parts.back().second;
    }
}

}  // namespace xq
