#include "mediator/path.h"

#include <fmt/core.h>

#include <algorithm>

#include "xdm/atomic/atomic.h"
#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"

namespace xq::mediator {
namespace {

// Shapes and global nodes are trees, whose destructors recurse.
constexpr std::size_t longest_path = 200;

class PathReader {
public:
    PathReader(std::string_view text, const NamespaceBindings& namespaces)
        : whole_(trim_space(text)), rest_(whole_), namespaces_(namespaces) {}

    bool is_at_end() const { return rest_.empty(); }

    bool take(std::string_view token) {
        const bool is_there = rest_.starts_with(token);
        if (is_there)
            rest_.remove_prefix(token.size());
        return is_there;
    }

    void skip_space() { rest_ = trim_space(rest_); }

    Path absolute_path() {
        if (!take("/"))
            throw unexpected("\"/\"").with_hint("A path starts at the root, as in /guide/restaurant/name.");
        return steps(take("/"));
    }

    Path steps(bool is_deep) {
        Path path;
        for (;; is_deep = take("/")) {
            check_interrupts();
            const bool is_attribute = take("@");
            path.push_back({name(), is_attribute, is_deep});
            if (path.size() > longest_path)
                throw Error("XPST0003", fmt::format("path has more than {} steps", longest_path));
            if (is_attribute || !take("/"))
                return path;
        }
    }

    Error unexpected(std::string_view expected) const {
        return {"XPST0003", fmt::format("expected {} {}", expected,
                                        rest_.empty() ? "at the end of " + quote_value(whole_)
                                                      : "at " + quote_value(rest_))};
    }

private:
    std::string_view ncname() {
        const std::string_view word = rest_.substr(0, rest_.find_first_of("/,:[ \t\r\n"));
        if (!is_ncname(word))
            throw unexpected("a name");
        rest_.remove_prefix(word.size());
        return word;
    }

    QName name() {
        if (take("Q{")) {
            const std::string_view uri = rest_.substr(0, rest_.find_first_of("{}"));
            rest_.remove_prefix(uri.size());
            if (!take("}"))
                throw unexpected("\"}\"");
            return {uri, uri == xml_namespace ? "xml" : "", ncname()};
        }
        const std::string_view first = ncname();
        if (!take(":"))
            return QName(first);
        const std::string_view uri = find_namespace(namespaces_, first);
        if (uri.empty())
            throw Error("XPST0081", fmt::format("namespace prefix \"{}\" is not declared", first))
                .with_hint(fmt::format("Declare it in the mapping: <DDXMI xmlns:{}=\"...\">.", first));
        return {uri, first, ncname()};
    }

    std::string_view whole_;
    std::string_view rest_;
    const NamespaceBindings& namespaces_;
};

}  // namespace

bool NodeShape::has_elements() const {
    return std::any_of(members.begin(), members.end(),
                       [](const Member& member) { return !member.step.is_attribute; });
}

bool NodeShape::allows(const PathStep& child) const {
    if (child.is_attribute)
        return true;
    if (child.is_deep)
        return has_elements();
    return std::any_of(members.begin(), members.end(),
                       [&](const Member& member) { return member.step == child; });
}

std::vector<Path> parse_paths(std::string_view text, const NamespaceBindings& namespaces) {
    PathReader reader(text, namespaces);
    std::vector<Path> paths;
    do {
        reader.skip_space();
        paths.push_back(reader.absolute_path());
        reader.skip_space();
    } while (reader.take(","));
    if (!reader.is_at_end())
        throw reader.unexpected("the end of the path")
            .with_hint("A path has only names. To choose among nodes of one path, use \"has\".");
    return paths;
}

NodeShape parse_shape(std::string_view text, const NamespaceBindings& namespaces) {
    NodeShape shape;
    for (PathReader reader(text, namespaces); !reader.is_at_end(); reader.skip_space()) {
        reader.take("/");  // as the paper writes them
        NodeShape* level = &shape;
        for (const PathStep& step : reader.steps(false)) {
            if (step.is_deep)
                throw Error("XPST0003", R"("has" cannot hold "//")");
            auto member = std::find_if(level->members.begin(), level->members.end(),
                                       [&](const NodeShape::Member& known) { return known.step == step; });
            if (member == level->members.end())
                member = level->members.insert(member, {step});
            level = &member->inside;
        }
        reader.take(",");
    }
    return shape;
}

std::string label_of(const PathStep& step) {
    return (step.is_attribute ? "@" : "") + step.name.lexical();
}

std::string spelling_of(const PathStep& step) {
    if (step.name.uri().empty() || step.name.uri() == xml_namespace)
        return label_of(step);
    return fmt::format("{}Q{{{}}}{}", step.is_attribute ? "@" : "", step.name.uri(), step.name.local());
}

std::string to_string(PathView path) {
    std::string text;
    for (const PathStep& step : path)
        text +=
            (step.is_deep ? "//" : "/") + (step.name.prefix().empty() ? spelling_of(step) : label_of(step));
    return text;
}

std::size_t common_length(PathView one, PathView other) {
    return std::mismatch(one.begin(), one.end(), other.begin(), other.end()).first - one.begin();
}

}  // namespace xq::mediator
