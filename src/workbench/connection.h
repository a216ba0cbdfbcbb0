// One libpq connection, whose statements another thread can stop.
#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

struct pg_conn;
struct pg_result;

namespace xq::workbench {

// An error for the page to show, in the form of the database's own.
struct Failure {
    std::string sqlstate;
    std::string message;
    std::string detail;
    std::string hint;
    std::string context;
};

Failure cancellation();

using Parameters = std::vector<std::optional<std::string>>;
using StopFlag = std::atomic<bool>;

class Rows {
public:
    explicit Rows(pg_result* result = nullptr);

    int size() const;
    int columns() const;
    std::string_view name(int column) const;
    std::optional<std::string_view> value(int row, int column) const;

private:
    std::unique_ptr<pg_result, void (*)(pg_result*)> result_;
};

class Connection {
public:
    // Takes what psql takes as a database name. Fails unless the database has the extension.
    explicit Connection(const std::string& address);

    // Puts the extension's schema for the "@" of each "@.".
    std::string qualify(std::string_view statement) const;
    Rows execute(const std::string& statement, const Parameters& parameters, const StopFlag& stop);

    // Whether it is open, and no cancel request can still be on its way to it.
    bool is_reusable() const;

private:
    void await_result(const StopFlag& stop);
    void request_cancel();
    Failure lost() const;

    std::unique_ptr<pg_conn, void (*)(pg_conn*)> connection_;
    std::string extension_schema_;
    bool was_cancelled_ = false;
};

}  // namespace xq::workbench
