// Serves the page and its API over HTTP on loopback, from threads of its own.
#pragma once

#include <thread>

#include "workbench/api.h"
#include "workbench/guard.h"

namespace httplib {
class Server;
}

namespace xq::workbench {

class WebServer {
public:
    // Port 0 stands for any free one.
    WebServer(Api& api, int port);
    // Waits for the requests under way.
    ~WebServer();

    std::string url() const { return guard_.url(); }

private:
    std::unique_ptr<httplib::Server> server_;
    Guard guard_;
    std::atomic<bool> has_ended_ = false;
    std::thread listener_;
};

}  // namespace xq::workbench
