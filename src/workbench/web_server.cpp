#include "workbench/web_server.h"

#include <httplib.h>

#include <cstring>

#include "workbench/assets.h"

namespace xq::workbench {
namespace {

using httplib::Request;
using httplib::Response;
using Routing = httplib::Server::HandlerResponse;

constexpr std::size_t largest_request = 96 << 20;
// Enough that a cancel finds a thread while several tabs wait for their queries.
constexpr std::size_t thread_count = 24;

httplib::Headers safety_headers() {
    return {{"Content-Security-Policy",
             "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
             "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
            {"X-Content-Type-Options", "nosniff"},
            {"Referrer-Policy", "same-origin"},
            {"Cross-Origin-Resource-Policy", "same-origin"},
            {"Cache-Control", "no-store"}};
}

const char* media_type(std::string_view path) {
    return path.ends_with(".js")    ? "text/javascript; charset=utf-8"
           : path.ends_with(".css") ? "text/css; charset=utf-8"
           : path.ends_with(".svg") ? "image/svg+xml"
                                    : "text/html; charset=utf-8";
}

// Through a provider, since the library would spend a second on compressing a body for loopback.
void send(Response& response, std::string content, const char* type) {
    const std::size_t size = content.size();
    response.set_content_provider(
        size, type,
        [content = std::move(content)](std::size_t offset, std::size_t length, httplib::DataSink& sink) {
            return offset < content.size() &&
                   sink.write(content.data() + offset, std::min(length, content.size() - offset));
        });
}

void refuse(Response& response, int status, std::string_view reason) {
    response.status = status;
    send(response, std::string(reason) + "\n", "text/plain; charset=utf-8");
}

Routing admit(const Guard& guard, const Request& request, Response& response) {
    const std::string host = request.get_header_value("Host");
    const std::string origin = request.get_header_value("Origin");
    Visit visit = {request.path, host};
    if (request.has_header("Origin"))
        visit.origin = origin;
    const std::optional<std::string_view> objection = guard.objection(visit);
    if (!objection)
        return Routing::Unhandled;
    refuse(response, 403, *objection);
    return Routing::Handled;
}

void send_asset(const Request& request, Response& response) {
    const std::string path = request.matches.length(1) > 0 ? request.matches.str(1) : "index.html";
    for (const Asset& asset : assets()) {
        if (asset.path == path)
            return send(response, std::string(asset.content), media_type(path));
    }
    refuse(response, 404, "there is no such file");
}

int bind_loopback(httplib::Server& server, int port) {
    const auto listening = std::make_shared<int>(-1);
    // In place of the default, SO_REUSEPORT, with which two programs would share the port.
    server.set_socket_options([listening](int socket) {
        const int yes = 1;
        setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
        *listening = socket;
    });
    const int bound = port == 0                             ? server.bind_to_any_port(loopback)
                      : server.bind_to_port(loopback, port) ? port
                                                            : -1;
    if (bound < 0)
        throw Failure{"58000", "could not listen on port " + std::to_string(port), std::strerror(errno),
                      "Name another with --listen, or leave that out for any free one."};
    // The library's backlog is smaller than the number of files that a browser asks for at once.
    listen(*listening, SOMAXCONN);
    return bound;
}

}  // namespace

WebServer::WebServer(Api& api, int port)
    : server_(std::make_unique<httplib::Server>()), guard_(bind_loopback(*server_, port)) {
    server_->new_task_queue = [] { return new httplib::ThreadPool(thread_count); };
    // One request a connection: an idle one would hold a thread, and a refused one leaves its body unread.
    server_->set_keep_alive_max_count(1);
    server_->set_keep_alive_timeout(1);
    server_->set_payload_max_length(largest_request);
    server_->set_default_headers(safety_headers());
    server_->set_pre_routing_handler(
        [this](const Request& request, Response& response) { return admit(guard_, request, response); });
    server_->Get("/[^/]+/(.{0,100})", send_asset);
    server_->Post("/[^/]+/api/([a-z_]{1,40})", [&api](const Request& request, Response& response) {
        Reply reply = api.answer(request.matches.str(1), request.body);
        if (reply.status != 200)
            response.status = reply.status;
        send(response, std::move(reply.json), "application/json");
    });

    listener_ = std::thread([this] {
        server_->listen_after_bind();
        has_ended_ = true;
    });
    // Until then, stop() would do nothing.
    while (!server_->is_running() && !has_ended_)
        std::this_thread::yield();
}

WebServer::~WebServer() {
    server_->stop();
    listener_.join();
}

}  // namespace xq::workbench
