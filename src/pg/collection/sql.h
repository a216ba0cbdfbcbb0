// Runs the SQL that keeps a collection, as the current user. All text is UTF-8.
#pragma once

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "pg/compat.h"

namespace xq::pg {

// A user may have given a column any type, so each value comes as its text; NULL as the empty string.
using TextRows = std::vector<std::vector<std::string>>;
using TextArguments = std::initializer_list<std::string_view>;

TextRows select_text(std::string_view sql, TextArguments arguments = {});  // in the active snapshot
TextRows execute_sql(std::string_view sql, TextArguments arguments = {});  // in a new one

// As select_text(), for the few statements that are asked again and again: each is prepared once.
class KeptSelects {
public:
    TextRows select(const std::string& sql, TextArguments arguments = {});

private:
    struct FreePlan {
        void operator()(SPIPlanPtr plan) const { SPI_freeplan(plan); }
    };
    std::map<std::string, std::unique_ptr<_SPI_plan, FreePlan>> plans_;
};

std::int64_t integer_of(std::string_view text);  // zero for anything else
std::string quoted_name(std::string_view name);

// Makes active the snapshot that a new statement would get, or one that shows all that is committed.
enum class Seeing : std::uint8_t { statement, latest };
void with_snapshot(Seeing seeing, const std::function<void()>& action);
void with_setting(const char* name, const char* value, const std::function<void()>& action);

void send_notice(std::string_view message, std::string_view detail = {}, std::string_view hint = {});

// The SQL schema that is a collection.
struct CollectionSchema {
    explicit CollectionSchema(Oid oid);

    std::string qualified(std::string_view table) const;
    Oid table_oid(std::string_view table) const;  // an error if it is missing
    bool is_owned() const;                        // by the current user, who may then alter its tables

    Oid oid;
    std::string name;
};

}  // namespace xq::pg
