#include "workbench/connection.h"

#include <libpq-fe.h>
#include <poll.h>

#include <array>
#include <cstdlib>

namespace xq::workbench {
namespace {

constexpr int poll_milliseconds = 50;
constexpr int polls_between_cancels = 10;
constexpr int polls_before_hanging_up = 100;

std::string trimmed(std::string text) {
    text.erase(text.find_last_not_of(" \n") + 1);
    return text;
}

std::optional<Failure> failure_in(const PGresult* result) {
    const ExecStatusType status = PQresultStatus(result);
    if (status == PGRES_TUPLES_OK || status == PGRES_COMMAND_OK)
        return std::nullopt;
    const auto field = [&](int code, const char* otherwise = "") {
        const char* text = PQresultErrorField(result, code);
        return trimmed(text ? text : otherwise);
    };
    return Failure{field(PG_DIAG_SQLSTATE, "08006"),
                   field(PG_DIAG_MESSAGE_PRIMARY, PQresultErrorMessage(result)),
                   field(PG_DIAG_MESSAGE_DETAIL), field(PG_DIAG_MESSAGE_HINT), field(PG_DIAG_CONTEXT)};
}

PGconn* connect(const std::string& address) {
    // The address overrides the keywords before it, and is overridden by those after it.
    const std::array<const char*, 5> keywords = {"fallback_application_name", "connect_timeout", "dbname",
                                                 "client_encoding", nullptr};
    const std::array<const char*, 5> values = {
        "xquery-workbench", std::getenv("PGCONNECT_TIMEOUT") ? "" : "10", address.c_str(), "UTF8", nullptr};
    return PQconnectdbParams(keywords.data(), values.data(), 1);
}

}  // namespace

Failure cancellation() {
    return {"57014", "the query was cancelled"};
}

Rows::Rows(pg_result* result) : result_(result, PQclear) {}

int Rows::size() const {
    return PQntuples(result_.get());
}

int Rows::columns() const {
    return PQnfields(result_.get());
}

std::string_view Rows::name(int column) const {
    return PQfname(result_.get(), column);
}

std::optional<std::string_view> Rows::value(int row, int column) const {
    if (PQgetisnull(result_.get(), row, column))
        return std::nullopt;
    return std::string_view(PQgetvalue(result_.get(), row, column), PQgetlength(result_.get(), row, column));
}

Connection::Connection(const std::string& address) : connection_(connect(address), PQfinish) {
    if (PQstatus(connection_.get()) != CONNECTION_OK)
        throw Failure{"08001", "could not connect to the database",
                      trimmed(PQerrorMessage(connection_.get()))};

    const Rows found = execute(
        "SELECT extnamespace::pg_catalog.regnamespace FROM pg_catalog.pg_extension WHERE extname = $1",
        {"xquery_wrapper"}, StopFlag());
    if (found.size() == 0)
        throw Failure{"42704",
                      "database \"" + std::string(PQdb(connection_.get())) + "\" lacks the extension", "",
                      "Run CREATE EXTENSION xquery_wrapper in it."};
    extension_schema_ = *found.value(0, 0);
}

std::string Connection::qualify(std::string_view statement) const {
    std::string qualified;
    for (std::size_t mark = 0; (mark = statement.find("@.")) != std::string_view::npos;) {
        qualified.append(statement.substr(0, mark)).append(extension_schema_);
        statement.remove_prefix(mark + 1);
    }
    return qualified.append(statement);
}

Rows Connection::execute(const std::string& statement, const Parameters& parameters, const StopFlag& stop) {
    std::vector<const char*> values;
    for (const std::optional<std::string>& parameter : parameters) {
        // libpq would silently drop the rest.
        if (parameter && parameter->find('\0') != std::string::npos)
            throw Failure{"22021", "the text holds the character U+0000, which PostgreSQL does not take"};
        values.push_back(parameter ? parameter->c_str() : nullptr);
    }
    if (stop)
        throw cancellation();
    if (!PQsendQueryParams(connection_.get(), statement.c_str(), static_cast<int>(values.size()), nullptr,
                           values.data(), nullptr, nullptr, 0))
        throw lost();

    Rows rows;
    std::optional<Failure> failure;
    while (true) {
        await_result(stop);
        PGresult* result = PQgetResult(connection_.get());
        if (!result)
            break;
        rows = Rows(result);
        if (!failure)
            failure = failure_in(result);
    }
    if (failure)
        throw was_cancelled_ ? cancellation() : *failure;
    return rows;
}

// The server drops a cancel that comes before it has read the statement, so one is not enough.
void Connection::await_result(const StopFlag& stop) {
    for (int polls_since_stop = 0; PQisBusy(connection_.get());) {
        if (stop && polls_since_stop++ % polls_between_cancels == 0)
            request_cancel();
        if (polls_since_stop > polls_before_hanging_up)
            throw cancellation();
        pollfd socket = {PQsocket(connection_.get()), POLLIN, 0};
        poll(&socket, 1, poll_milliseconds);
        if (!PQconsumeInput(connection_.get()))
            throw lost();
    }
}

void Connection::request_cancel() {
    was_cancelled_ = true;
    const std::unique_ptr<PGcancel, void (*)(PGcancel*)> cancel(PQgetCancel(connection_.get()), PQfreeCancel);
    std::array<char, 256> ignored_error{};
    PQcancel(cancel.get(), ignored_error.data(), ignored_error.size());
}

bool Connection::is_reusable() const {
    return !was_cancelled_ && PQstatus(connection_.get()) == CONNECTION_OK;
}

Failure Connection::lost() const {
    return {"08006", "the connection to the database was lost", trimmed(PQerrorMessage(connection_.get())),
            "The next request connects anew."};
}

}  // namespace xq::workbench
