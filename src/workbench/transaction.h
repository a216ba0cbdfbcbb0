// A transaction on a connection borrowed from a pool.
#pragma once

#include <mutex>

#include "workbench/connection.h"

namespace xq::workbench {

class Pool {
public:
    explicit Pool(std::string address) : address_(std::move(address)) {}

    // A connection on which the statement has been run.
    Connection take(const std::string& first_statement, const StopFlag& stop);
    void give_back(Connection connection);

private:
    std::optional<Connection> take_idle();

    const std::string address_;
    std::mutex mutex_;
    std::vector<Connection> idle_;
};

enum class Access { read, write };

// One that is dropped without finish() closes its connection, and so is rolled back.
class Transaction {
public:
    Transaction(Pool& pool, Access access, const StopFlag& stop);

    // "@." in the statement stands for the extension's schema. A failure ends the transaction.
    Rows execute(std::string_view statement, const Parameters& parameters = {});
    Rows execute_verbatim(const std::string& statement, const Parameters& parameters = {});
    void finish();

private:
    void end_with(const std::string& statement);

    Pool& pool_;
    Access access_;
    const StopFlag& stop_;
    Connection connection_;
};

}  // namespace xq::workbench
