// What DDL says about a source: the options of its server, user mapping, table and columns.
#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace xq::source {

using Seconds = std::chrono::duration<double>;
using Options = std::map<std::string, std::string, std::less<>>;

enum class Level : std::uint8_t { wrapper, server, user, table, column };

struct Definition {
    struct Column {
        std::string name;
        Options options;
    };

    std::string name;  // of the table
    Options server;
    Options user;
    Options table;
    std::vector<Column> columns;

    // The table's option, or else the server's, or else the user's.
    std::optional<std::string> find(std::string_view option) const;
    std::string required(std::string_view option) const;
    double number(std::string_view option, double otherwise) const;  // a time in seconds, a size in bytes
    std::size_t count(std::string_view option, std::size_t otherwise) const;
};

// Only a server's options say which kind they are for. Throws SourceError.
void check_options(const Options& options, Level level, std::string_view kind = {});

// The predefined roles, one of which must be held to set an option.
enum class Privilege : std::uint8_t { none, execute_program, read_files };
Privilege privilege_to_set(std::string_view option);

}  // namespace xq::source
