#include "source/transport/url.h"

#include <curl/curl.h>

#include <algorithm>
#include <memory>
#include <new>

#include "xdm/ascii.h"
#include "xdm/serialize/escape.h"

namespace xq::source {
namespace {

class ParsedUrl {
public:
    ParsedUrl() : url_(curl_url(), curl_url_cleanup) {
        if (!url_)
            throw std::bad_alloc();
    }

    // A relative one is resolved against the last.
    bool read(const std::string& text) {
        return curl_url_set(url_.get(), CURLUPART_URL, text.c_str(), 0) == CURLUE_OK;
    }

    std::optional<std::string> part(CURLUPart which, unsigned flags = 0) const {
        char* text = nullptr;
        if (curl_url_get(url_.get(), which, &text, flags) != CURLUE_OK)
            return std::nullopt;
        const std::unique_ptr<char, void (*)(void*)> owned(text, curl_free);
        return text;
    }

private:
    std::unique_ptr<CURLU, void (*)(CURLU*)> url_;
};

}  // namespace

std::optional<std::string> origin_of(const std::string& url) {
    ParsedUrl parsed;
    if (!parsed.read(url) || parsed.part(CURLUPART_USER))
        return std::nullopt;
    const std::optional<std::string> scheme = parsed.part(CURLUPART_SCHEME);
    const std::optional<std::string> host = parsed.part(CURLUPART_HOST);
    const std::optional<std::string> port = parsed.part(CURLUPART_PORT, CURLU_DEFAULT_PORT);
    if ((scheme != "http" && scheme != "https") || !host || !port)
        return std::nullopt;
    return *scheme + "://" + ascii_lower(*host) + ":" + *port;
}

std::optional<std::string> resolve_url(const std::string& base, const std::string& reference) {
    ParsedUrl parsed;
    return parsed.read(base) && parsed.read(percent_encode(reference, " ")) ? parsed.part(CURLUPART_URL)
                                                                            : std::nullopt;
}

std::string url_encode(std::string_view value) {
    return percent_encode(value, " !\"#$%&'()*+,/:;<=>?@[\\]^`{|}");
}

std::string without_final_slash(std::string url) {
    if (url.ends_with('/'))
        url.pop_back();
    return url;
}

std::string encode_form(const UrlParameters& parameters) {
    std::string form;
    // Commas part the ids of a list, which is easier to read with them left as they are.
    for (const auto& [name, value] : parameters)
        form +=
            (form.empty() ? "" : "&") + name + "=" + percent_encode(value, " !\"#$%&'()*+/:;<=>?@[\\]^`{|}");
    return form;
}

}  // namespace xq::source
