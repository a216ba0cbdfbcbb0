// Reading a reply as XML, and finding things in it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "xdm/tree/tree.h"

namespace xq::source {

// Its document node. Without a charset, the text says which it has. Throws SourceError.
Node read_reply(std::string_view bytes, const std::string& charset = {});

std::string markup_of(const Node& element);

// A path such as /feed/link[@rel="next"]/@href. Names match in any namespace.
struct ReplyPath {
    struct Step {
        bool is_deep = false;  // after "//"
        bool is_attribute = false;
        std::string name;  // or "*"
        std::string test_attribute = {};
        std::string test_value = {};
    };

    std::vector<Node> select(const Node& start) const;  // in document order

    std::vector<Step> steps;
};

std::optional<ReplyPath> parse_path(std::string_view text);

// For paths that are known to be well formed.
std::vector<Node> nodes_at(const Node& start, std::string_view path);
std::vector<std::string> texts_at(const Node& start, std::string_view path);

}  // namespace xq::source
