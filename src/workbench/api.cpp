#include "workbench/api.h"

#include <nlohmann/json.hpp>

#include "workbench/statements.h"

namespace xq::workbench {
namespace {

using Json = nlohmann::json;

struct Request {
    std::string job;
    std::string strategy;  // these two are empty for the database's own setting
    std::string search_path;
    Parameters parameters;
};

Request read_request(const std::string& body) {
    const Json json = Json::parse(body);
    Request request = {json.at("job").get<std::string>(), json.value("strategy", ""),
                       json.value("searchPath", "")};
    if (json.contains("parameters")) {
        for (const Json& parameter : json["parameters"].get_ref<const Json::array_t&>())
            request.parameters.push_back(parameter.is_null() ? std::nullopt
                                                             : std::optional(parameter.get<std::string>()));
    }
    return request;
}

Reply reply(int status, const Json& json) {
    // libpq's own messages come in the locale's encoding.
    return {status, json.dump(-1, ' ', false, Json::error_handler_t::replace)};
}

Reply reply(int status, const Failure& failure) {
    const Json error = {{"sqlstate", failure.sqlstate},
                        {"message", failure.message},
                        {"detail", failure.detail},
                        {"hint", failure.hint},
                        {"context", failure.context}};
    return reply(status, Json{{"error", error}});
}

Json json_of(const Rows& rows) {
    Json list = Json::array();
    for (int row = 0; row < rows.size(); ++row) {
        Json& object = list.emplace_back(Json::object());
        for (int column = 0; column < rows.columns(); ++column) {
            const std::optional<std::string_view> value = rows.value(row, column);
            object[std::string(rows.name(column))] = value ? Json(*value) : Json();
        }
    }
    return {{"rows", std::move(list)}};
}

Transaction begin(Pool& pool, Access access, const Request& request, const Job& job) {
    Transaction transaction(pool, access, job.stop);
    const auto set = [&](const char* name, const std::string& value) {
        if (!value.empty())
            transaction.execute("SELECT pg_catalog.set_config($1, $2, true)", {name, value});
    };
    set("xquery_wrapper.strategy", request.strategy);
    set("search_path", request.search_path);
    return transaction;
}

Json perform(const Statement& statement, Pool& pool, const Request& request, const Job& job) {
    Transaction transaction =
        begin(pool, statement.effect == Effect::reads ? Access::read : Access::write, request, job);
    const Rows rows = transaction.execute(statement.sql, request.parameters);
    if (statement.effect == Effect::yields_commands) {
        for (int row = 0; row < rows.size(); ++row)
            transaction.execute_verbatim(std::string(rows.value(row, 0).value_or("")));
    }
    transaction.finish();
    return json_of(rows);
}

Json next_page(Job& job) {
    if (job.stop)
        throw cancellation();
    if (!job.pager)
        throw Failure{"34000", "the rest of this result is no longer open",
                      "A result is closed when it has not been read for a while.", "Run the query again."};
    const Page page = job.pager->next();
    if (page.is_last)
        job.pager.reset();
    return {{"pieces", page.pieces}, {"endsWithinItem", page.ends_within_item}, {"isLast", page.is_last}};
}

Reply work(const std::string& action, Pool& pool, const Request& request, Job& job) {
    try {
        if (action == "run")
            job.pager.emplace(begin(pool, Access::read, request, job), request.parameters);
        if (action == "run" || action == "more")
            return reply(200, next_page(job));
        if (const Statement* statement = find_statement(action))
            return reply(200, perform(*statement, pool, request, job));
        return reply(404, Failure{"08P01", "there is no action \"" + action + "\""});
    } catch (const Failure& failure) {
        job.pager.reset();
        return reply(200, failure);
    }
}

}  // namespace

Api::Api(std::string address) : pool_(std::move(address)) {
    const StopFlag never;
    Transaction(pool_, Access::read, never).finish();
}

Reply Api::answer(const std::string& action, const std::string& body) {
    Request request;
    try {
        request = read_request(body);
    } catch (const Json::exception& error) {
        return reply(400, Failure{"08P01", "the request is malformed", error.what()});
    }
    if (action == "cancel") {
        jobs_.cancel(request.job);
        return reply(200, Json::object());
    }

    const std::shared_ptr<Job> job = jobs_.named(request.job);
    const std::lock_guard turn(job->turn);
    Reply result = work(action, pool_, request, *job);
    if (!job->pager)
        jobs_.forget(request.job);
    return result;
}

}  // namespace xq::workbench
