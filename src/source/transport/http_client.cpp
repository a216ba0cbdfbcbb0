#include "source/transport/http_client.h"

#include <curl/curl.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <exception>

#include "source/text.h"
#include "source/transport/url.h"
#include "xdm/ascii.h"

namespace xq::source {
namespace {

constexpr Seconds default_request_timeout(60);
constexpr int most_redirects = 5;

// libcurl resolves names in a thread, which inherits the mask and must never run the server's handlers.
class SignalsBlocked {
public:
    SignalsBlocked() {
        sigset_t all;
        sigfillset(&all);
        pthread_sigmask(SIG_BLOCK, &all, &before_);
    }
    SignalsBlocked(const SignalsBlocked&) = delete;
    SignalsBlocked& operator=(const SignalsBlocked&) = delete;
    ~SignalsBlocked() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

private:
    sigset_t before_;
};

bool is_cut_off(CURLcode code) {
    return code == CURLE_PARTIAL_FILE || code == CURLE_RECV_ERROR || code == CURLE_SEND_ERROR ||
           code == CURLE_GOT_NOTHING || code == CURLE_HTTP2_STREAM;
}

std::string charset_of(const char* content_type) {
    for (const std::string& parameter : split(ascii_upper(content_type ? content_type : ""), ";")) {
        const std::vector<std::string> sides = split(parameter, "=\"");
        if (sides.size() == 2 && sides[0] == "CHARSET")
            return sides[1];
    }
    return "";
}

}  // namespace

struct HttpClient::Attempt {
    CURLcode code = CURLE_OK;
    std::string failure;
    HttpReply reply;
    std::string location;
    Seconds retry_after{};

    bool is_worth_another() const {
        return code != CURLE_OK ? is_cut_off(code) : reply.status == 429 || reply.status >= 500;
    }
};

// The multi handle keeps the connection open between requests, and lets a transfer be interrupted.
class HttpClient::Connection {
public:
    explicit Connection(const HttpClient& client) : client_(client) {
        if (!multi_)
            throw std::bad_alloc();
    }

    Attempt perform(const HttpRequest& request) {
        Transfer transfer(multi_.get(), client_.limits_.max_reply_size);
        configure(transfer, request);
        const Watch watch(client_.limits_, "the request");
        require(curl_multi_add_handle(multi_.get(), transfer.easy));
        for (int running = 1; running > 0;) {
            {
                const SignalsBlocked blocked;
                require(curl_multi_perform(multi_.get(), &running));
            }
            if (transfer.exception)
                std::rethrow_exception(transfer.exception);
            watch.check(transfer.body.size());
            if (running > 0)
                require(curl_multi_poll(multi_.get(), nullptr, 0, longest_wait.count(), nullptr));
        }
        return outcome(transfer, request);
    }

private:
    struct Transfer {
        Transfer(CURLM* multi, std::size_t limit) : multi(multi), limit(limit) {
            if (!easy)
                throw std::bad_alloc();
        }
        Transfer(const Transfer&) = delete;
        Transfer& operator=(const Transfer&) = delete;
        ~Transfer() {
            curl_multi_remove_handle(multi, easy);
            curl_easy_cleanup(easy);
            curl_slist_free_all(headers);
        }

        template <class Value>
        void set(CURLoption option, Value value) {
            if (const CURLcode code = curl_easy_setopt(easy, option, value); code != CURLE_OK)
                throw SourceError(SourceError::Cause::connection,
                                  fmt::format("could not set up the request: {}", curl_easy_strerror(code)));
        }
        void add_header(const std::string& line) {
            curl_slist* longer = curl_slist_append(headers, line.c_str());
            if (!longer)
                throw std::bad_alloc();
            headers = longer;
        }
        // The size is that after unpacking.
        static std::size_t receive(char* bytes, std::size_t /*one*/, std::size_t size, void* self) noexcept {
            Transfer& transfer = *static_cast<Transfer*>(self);
            try {
                transfer.body.append(bytes, size);
            } catch (...) {
                transfer.exception = std::current_exception();
            }
            return transfer.exception || transfer.body.size() > transfer.limit ? 0 : size;
        }

        CURLM* multi;
        std::size_t limit;
        CURL* easy = curl_easy_init();
        curl_slist* headers = nullptr;
        std::string body;
        std::array<char, CURL_ERROR_SIZE> message{};
        std::exception_ptr exception;
    };

    static void require(CURLMcode code) {
        if (code != CURLM_OK)
            throw SourceError(SourceError::Cause::connection, curl_multi_strerror(code));
    }

    void configure(Transfer& transfer, const HttpRequest& request) const {
        transfer.set(CURLOPT_URL, request.url.c_str());
        transfer.set(CURLOPT_PROTOCOLS_STR, "http,https");
        transfer.set(CURLOPT_PROXY, "");  // not the environment's, which is another origin
        transfer.set(CURLOPT_SSL_VERIFYPEER, 1L);
        transfer.set(CURLOPT_SSL_VERIFYHOST, 2L);
        if (!client_.ca_file_.empty())
            transfer.set(CURLOPT_CAINFO, client_.ca_file_.c_str());
        transfer.set(CURLOPT_NOSIGNAL, 1L);
        transfer.set(CURLOPT_QUICK_EXIT, 1L);  // a cancel does not wait for the resolver
        transfer.set(CURLOPT_USERAGENT, "xquery_wrapper");
        transfer.set(CURLOPT_ACCEPT_ENCODING, "");
        transfer.set(CURLOPT_ERRORBUFFER, transfer.message.data());
        transfer.set(CURLOPT_WRITEFUNCTION, &Transfer::receive);
        transfer.set(CURLOPT_WRITEDATA, &transfer);
        if (request.content_type.empty()) {
            transfer.add_header("Accept: application/xml, text/xml, */*;q=0.5");
        } else {
            transfer.add_header("Content-Type: " + request.content_type);
            transfer.add_header("Expect:");
            transfer.set(CURLOPT_POSTFIELDSIZE_LARGE, static_cast<curl_off_t>(request.body.size()));
            transfer.set(CURLOPT_POSTFIELDS, request.body.data());
        }
        if (!client_.key_header_.empty())
            transfer.add_header(client_.key_header_);
        transfer.set(CURLOPT_HTTPHEADER, transfer.headers);
    }

    Attempt outcome(Transfer& transfer, const HttpRequest& request) {
        int waiting = 0;
        const CURLMsg* done = curl_multi_info_read(multi_.get(), &waiting);
        Attempt attempt;
        attempt.code = done ? done->data.result : CURLE_GOT_NOTHING;
        attempt.failure = transfer.message[0] ? transfer.message.data() : curl_easy_strerror(attempt.code);

        const char* location = nullptr;
        const char* content_type = nullptr;
        curl_off_t retry_after = 0;
        curl_easy_getinfo(transfer.easy, CURLINFO_RESPONSE_CODE, &attempt.reply.status);
        curl_easy_getinfo(transfer.easy, CURLINFO_REDIRECT_URL, &location);
        curl_easy_getinfo(transfer.easy, CURLINFO_CONTENT_TYPE, &content_type);
        curl_easy_getinfo(transfer.easy, CURLINFO_RETRY_AFTER, &retry_after);
        attempt.location = location ? location : "";
        attempt.retry_after = Seconds(static_cast<double>(retry_after));
        attempt.reply.charset = charset_of(content_type);
        attempt.reply.body = std::move(transfer.body);
        attempt.reply.url = request.url;
        return attempt;
    }

    const HttpClient& client_;
    std::unique_ptr<CURLM, CURLMcode (*)(CURLM*)> multi_ = {curl_multi_init(), curl_multi_cleanup};
};

std::string HttpRequest::describe() const {
    return content_type.empty() ? "GET " + url : fmt::format("POST {} {}", url, body);
}

void HttpReply::require_success() const {
    if (status != 200 && status != 203)
        throw SourceError(SourceError::Cause::reply,
                          fmt::format("the service answered with status {}", status), body);
}

HttpClient::HttpClient(const Definition& definition, const std::string& url, double default_rate)
    : base_url(without_final_slash(url)),
      origin_(origin_of(url).value_or("")),
      limits_(definition, default_request_timeout),
      requests_per_second_(definition.number("requests_per_second", default_rate)),
      retries_(definition.count("retries", 3)),
      retry_delay_(definition.number("retry_delay", 1)),
      ca_file_(definition.find("ca_file").value_or("")) {
    const std::optional<std::string> header = definition.find("api_key_header");
    if (const std::optional<std::string> key = definition.find("api_key"); key && header)
        key_header_ = *header + ": " + *key;
}

HttpClient::~HttpClient() = default;

HttpReply HttpClient::send(const HttpRequest& request) {
    if (!connection_) {
        [[maybe_unused]] static const CURLcode once = curl_global_init(CURL_GLOBAL_DEFAULT);
        connection_ = std::make_unique<Connection>(*this);
    }
    Attempt attempt = follow_redirects(request);
    Seconds delay = retry_delay_;
    for (std::size_t retry = 0; retry < retries_ && attempt.is_worth_another(); ++retry) {
        if (attempt.retry_after > limits_.timeout)
            break;
        pause(std::max(delay, attempt.retry_after));
        delay = std::min(2 * delay, limits_.timeout);
        attempt = follow_redirects(request);
    }
    if (attempt.code != CURLE_OK)
        throw SourceError(SourceError::Cause::connection,
                          is_cut_off(attempt.code)
                              ? "the reply was cut off: " + attempt.failure
                              : fmt::format("could not ask {}: {}", origin_, attempt.failure));
    return std::move(attempt.reply);
}

// Every request passes this check of its origin, whether a template, a link or a redirect named it.
HttpClient::Attempt HttpClient::follow_redirects(HttpRequest request) {
    for (int redirects = 0; redirects <= most_redirects; ++redirects) {
        if (const std::optional<std::string> origin = origin_of(request.url); origin != origin_)
            throw SourceError(SourceError::Cause::connection,
                              fmt::format("refused a {} to {}", redirects > 0 ? "redirect" : "link",
                                          origin.value_or("a URL that is not plain http or https")),
                              "", fmt::format("Requests go only to {}.", origin_));
        if (requests_per_second_ > 0)
            wait_for_turn(origin_, requests_per_second_);
        Attempt attempt = connection_->perform(request);
        if (attempt.code != CURLE_OK || attempt.location.empty())
            return attempt;
        request.url = attempt.location;
        if (attempt.reply.status == 303)
            request = {attempt.location};
    }
    throw SourceError(SourceError::Cause::connection,
                      fmt::format("the service redirected more than {} times", most_redirects));
}

}  // namespace xq::source
