// Answers the runs of a keyed statement from rows that were fetched for many keys at once.
//
// A key is often a cell of the current row of a stream around the island, as in a recursive function. The
// rows that follow it then hold the keys that are to come, and a tree is read a level at a time. Otherwise
// the statement runs for each key until that has cost as much as running it for all the keys of the column.
#pragma once

#include <list>

#include "exec/lookups/kept_rows.h"
#include "exec/lookups/keyed_statement.h"

namespace xq {

// One column of the rows that a stream is yet to give.
struct CellsAhead {
    const SqlType* type = nullptr;
    std::span<const Cell> rows;
    std::size_t width = 1;
    std::size_t column = 0;
};

class Lookup {
public:
    // What a lookup asks of its run.
    class Surroundings {
    public:
        virtual ~Surroundings() = default;
        // Below a current cell that has this text; no rows if there is none.
        virtual CellsAhead cells_after(const SqlType& type, std::string_view text) = 0;
        virtual std::shared_ptr<Room> room() = 0;
        virtual std::unique_ptr<Cursor> run(Statement& statement, std::span<const Argument> arguments) = 0;
    };

    Lookup(KeyedStatement& statement, const BoundSql& sql, Database& database)
        : statement_(statement), sql_(sql), database_(database) {}

    std::unique_ptr<Cursor> open(std::span<const Fit> fits, Surroundings& run);

private:
    using ForManyKeys = KeyedStatement::ForManyKeys;

    // What is known while the parameters other than the key keep their values.
    struct Series {
        std::vector<std::vector<std::string>> first;  // the statement's arguments in the first run
        KeyedStatement::Key key;
        std::size_t lookups = 0;
        std::size_t keys_fetched = 0;
        double cost_of_one = 0;
        double spent = 0;
        std::list<std::shared_ptr<KeptRows>> lists;  // the last used first
        std::shared_ptr<KeptRows> column;
        // Where a key that the column lacks has a row too: one such key, and its row.
        std::optional<std::string> lacking_key;
        std::shared_ptr<KeptRows> lacking;
    };

    const Fit* find_key(std::span<const Fit> fits);
    bool continues_series(std::span<const Fit> fits);
    std::unique_ptr<Cursor> open_kept(std::string_view key);
    std::vector<std::string> keys_to_come(const Fit& key, Surroundings& run) const;
    void fetch_more(const Fit& key, std::span<const Fit> fits, Surroundings& run);
    void fetch_column(std::span<const Fit> fits, Surroundings& run);
    void fetch_lacking(const std::string& key, std::span<const Fit> fits, Surroundings& run);
    void fetch_list(std::vector<std::string> keys, std::span<const Fit> fits, Surroundings& run);
    std::shared_ptr<KeptRows> fetch(const ForManyKeys& form, std::span<const Fit> fits,
                                    std::vector<std::string> keys, Surroundings& run);

    KeyedStatement& statement_;
    const BoundSql& sql_;
    Database& database_;
    Series series_;
    std::size_t longest_list_ = 1024;  // less once a list's rows have found no room
    bool is_column_too_large_ = false;
};

}  // namespace xq
