#include "exec/lookups/lookup.h"

#include <algorithm>

#include "exec/strategy.h"

namespace xq {
namespace {

// In the planner's units. Below this, planning another statement cannot pay.
constexpr double least_spent = 250;
// A run that costs more is no lookup in an index.
constexpr double cost_of_a_cheap_run = 100;
// So that a query that takes one way down a tree does not read all its levels.
constexpr std::size_t keys_ahead_for_each_lookup = 8;
constexpr std::size_t most_lists = 32;
constexpr std::size_t longest_key = 256;

const Fit& fit_of(const BoundSql::Input& input, std::span<const Fit> fits) {
    return fits[std::get<std::size_t>(input)];
}

}  // namespace

std::unique_ptr<Cursor> Lookup::open(std::span<const Fit> fits, Surroundings& run) {
    const Fit* key = find_key(fits);
    ++series_.lookups;
    if (key) {
        if (std::unique_ptr<Cursor> kept = open_kept(key->texts[0]))
            return kept;
        if (series_.spent >= least_spent) {
            fetch_more(*key, fits, run);
            if (std::unique_ptr<Cursor> kept = open_kept(key->texts[0]))
                return kept;
        }
    }
    std::unique_ptr<Cursor> rows = run.run(statement_, parameter_arguments(sql_, fits));
    series_.cost_of_one = rows->cost + cost_of_a_run;
    series_.spent += series_.cost_of_one;
    return rows;
}

// Null until two runs have shown which parameters change.
const Fit* Lookup::find_key(std::span<const Fit> fits) {
    if (series_.lookups > 0 && continues_series(fits))
        return series_.key.empty() ? nullptr : &fits[series_.key[0]];
    series_ = {};
    constexpr std::size_t longest_remembered = 1000;
    for (const BoundSql::Input& input : sql_.inputs) {
        const std::vector<std::string>& texts = fit_of(input, fits).texts;
        if (texts.size() <= longest_remembered)
            series_.first.push_back(texts);
    }
    return nullptr;
}

bool Lookup::continues_series(std::span<const Fit> fits) {
    if (series_.first.size() != sql_.inputs.size())
        return false;
    KeyedStatement::Key& key = series_.key;
    const bool is_key_known = !key.empty();
    for (std::size_t place = 0; place < sql_.inputs.size(); ++place) {
        const std::size_t index = std::get<std::size_t>(sql_.inputs[place]);
        if (std::ranges::count(key, index) > 0 || fits[index].texts == series_.first[place])
            continue;
        if (is_key_known)
            return false;
        key.push_back(index);
    }
    return std::ranges::all_of(key, [&](std::size_t index) {
        return fits[index].texts.size() == 1 && fits[index].texts == fits[key[0]].texts;
    });
}

std::unique_ptr<Cursor> Lookup::open_kept(std::string_view key) {
    if (series_.column) {
        if (std::unique_ptr<Cursor> rows = series_.column->open(key))
            return rows;
        if (!series_.lacking_key)
            return no_rows();
        return series_.lacking ? series_.lacking->open(*series_.lacking_key) : nullptr;
    }
    auto& lists = series_.lists;
    for (auto list = lists.begin(); list != lists.end(); ++list) {
        if (std::unique_ptr<Cursor> rows = (*list)->open(key)) {
            lists.splice(lists.begin(), lists, list);
            return rows;
        }
    }
    return nullptr;
}

void Lookup::fetch_more(const Fit& key, std::span<const Fit> fits, Surroundings& run) {
    constexpr std::size_t shortest_good_list = 8;
    std::vector<std::string> keys;
    if (!series_.column)
        keys = keys_to_come(key, run);
    if (!series_.column && (keys.size() < shortest_good_list || series_.cost_of_one > cost_of_a_cheap_run))
        fetch_column(fits, run);
    if (!series_.column && keys.size() > 1)
        fetch_list(std::move(keys), fits, run);
    else if (series_.column && series_.lacking_key && !series_.column->has(key.texts[0]))
        fetch_lacking(key.texts[0], fits, run);
}

std::vector<std::string> Lookup::keys_to_come(const Fit& key, Surroundings& run) const {
    const std::size_t allowed = keys_ahead_for_each_lookup * series_.lookups - series_.keys_fetched;
    const std::size_t most = std::min(longest_list_, allowed);
    const CellsAhead ahead = run.cells_after(*key.form.sql_type, key.texts[0]);
    const SqlType& type = *key.form.sql_type;
    std::vector<std::string> keys = {key.texts[0]};
    for (std::size_t row = 0; row + 1 < most && row * ahead.width < ahead.rows.size(); ++row) {
        const Cell cell = ahead.rows[row * ahead.width + ahead.column];
        if (cell.is_null)
            continue;
        const std::string_view text = ahead.type->text(cell);
        if (text.size() > longest_key)
            continue;
        if (std::string other(text); type.kind == SqlKind::integer || type.reads_back(other))
            keys.push_back(std::move(other));
    }
    // A key that stood twice in the list would get its rows twice.
    std::ranges::sort(keys);
    keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
    return keys;
}

void Lookup::fetch_column(std::span<const Fit> fits, Surroundings& run) {
    const ForManyKeys* form = is_column_too_large_ ? nullptr : statement_.for_column(series_.key, fits);
    if (!form || form->estimate.cost > series_.spent)
        return;
    if (KeptRows::likely_bytes(form->sql.text, form->estimate.rows) <=
        static_cast<double>(run.room()->size)) {
        series_.lists.clear();
        series_.column = fetch(*form, fits, {}, run);
    }
    is_column_too_large_ = !series_.column;
    if (form->is_one_row)
        series_.lacking_key.emplace();
}

// All keys that the column lacks have the same answer.
void Lookup::fetch_lacking(const std::string& key, std::span<const Fit> fits, Surroundings& run) {
    series_.lacking_key = key;
    if (const ForManyKeys* form = statement_.for_list(series_.key, fits))
        series_.lacking = fetch(*form, fits, {key}, run);
    if (!series_.lacking) {
        series_.column.reset();
        is_column_too_large_ = true;
    }
}

void Lookup::fetch_list(std::vector<std::string> keys, std::span<const Fit> fits, Surroundings& run) {
    // Where the list would take a scan for each key, each key too many is a scan too many.
    constexpr double most_scans = 4;
    const ForManyKeys* form = statement_.for_list(series_.key, fits);
    if (!form || (series_.cost_of_one > cost_of_a_cheap_run &&
                  form->estimate.cost > most_scans * series_.cost_of_one)) {
        longest_list_ = 1;
        return;
    }
    const std::shared_ptr<Room> room = run.room();
    auto& lists = series_.lists;
    while (!lists.empty() && (lists.size() >= most_lists || room->left() < room->size / 2))
        lists.pop_back();

    const std::size_t length = keys.size();
    series_.keys_fetched += length;
    series_.spent += series_.cost_of_one;
    if (std::shared_ptr<KeptRows> rows = fetch(*form, fits, std::move(keys), run))
        lists.push_front(std::move(rows));
    else
        longest_list_ = length / 4;
}

// Null if memory is short, for the rows or for the statement.
std::shared_ptr<KeptRows> Lookup::fetch(const ForManyKeys& form, std::span<const Fit> fits,
                                        std::vector<std::string> keys, Surroundings& run) {
    try {
        auto rows = std::make_shared<KeptRows>(run.room(), form.sql.text);
        for (const std::string& key : keys)
            rows->add_key(key);
        const std::vector<Argument> arguments =
            parameter_arguments(form.sql, statement_.with_list(fits, std::move(keys)));
        rows->read(*run.run(*form.statement, arguments), database_);
        return rows;
    } catch (const std::bad_alloc&) {
        return nullptr;
    }
}

}  // namespace xq
