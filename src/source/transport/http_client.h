// The web transport: requests to one origin, with limits, pacing and retries.
#pragma once

#include <memory>
#include <string>

#include "catalog/source_view.h"
#include "source/transport/call_limits.h"

namespace xq::source {

struct HttpRequest {
    std::string url;
    std::string content_type = {};  // with one, it is a POST
    std::string body = {};

    std::string describe() const;
};

struct HttpReply {
    long status = 0;
    std::string body;
    std::string url;  // after redirects
    std::string charset;

    void require_success() const;
};

class HttpClient {
public:
    // A rate of zero is no limit.
    HttpClient(const Definition& definition, const std::string& url, double default_rate = 0);
    HttpClient(const HttpClient&) = delete;
    HttpClient& operator=(const HttpClient&) = delete;
    ~HttpClient();

    // Gives a whole reply of any status, once redirects and retries are done.
    HttpReply send(const HttpRequest& request);

    const std::string base_url;  // without a final slash

private:
    class Connection;
    struct Attempt;

    Attempt follow_redirects(HttpRequest request);

    std::string origin_;
    Limits limits_;
    double requests_per_second_;
    std::size_t retries_;
    Seconds retry_delay_;
    std::string ca_file_;
    std::string key_header_;
    std::unique_ptr<Connection> connection_;
};

}  // namespace xq::source
