#include "workbench/transaction.h"

namespace xq::workbench {
namespace {

constexpr std::size_t most_idle_connections = 3;

}  // namespace

std::optional<Connection> Pool::take_idle() {
    const std::lock_guard lock(mutex_);
    if (idle_.empty())
        return std::nullopt;
    Connection connection = std::move(idle_.back());
    idle_.pop_back();
    return connection;
}

Connection Pool::take(const std::string& first_statement, const StopFlag& stop) {
    while (std::optional<Connection> connection = take_idle()) {
        try {
            connection->execute(first_statement, {}, stop);
            return std::move(*connection);
        } catch (const Failure&) {
            // Otherwise the server has closed it since its last use.
            if (stop)
                throw;
        }
    }
    Connection connection(address_);
    connection.execute(first_statement, {}, stop);
    return connection;
}

void Pool::give_back(Connection connection) {
    const std::lock_guard lock(mutex_);
    if (connection.is_reusable() && idle_.size() < most_idle_connections)
        idle_.push_back(std::move(connection));
}

Transaction::Transaction(Pool& pool, Access access, const StopFlag& stop)
    : pool_(pool),
      access_(access),
      stop_(stop),
      connection_(pool.take(access == Access::read ? "BEGIN READ ONLY" : "BEGIN", stop)) {}

Rows Transaction::execute(std::string_view statement, const Parameters& parameters) {
    return execute_verbatim(connection_.qualify(statement), parameters);
}

Rows Transaction::execute_verbatim(const std::string& statement, const Parameters& parameters) {
    try {
        return connection_.execute(statement, parameters, stop_);
    } catch (const Failure&) {
        // A query that is being typed fails most of the time, which must not cost a new connection each.
        if (connection_.is_reusable())
            end_with("ROLLBACK");
        throw;
    }
}

void Transaction::finish() {
    // A rollback also undoes any setting that a query has changed.
    end_with(access_ == Access::read ? "ROLLBACK" : "COMMIT");
}

void Transaction::end_with(const std::string& statement) {
    connection_.execute(statement, {}, stop_);
    pool_.give_back(std::move(connection_));
}

}  // namespace xq::workbench
