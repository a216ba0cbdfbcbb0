#include "conformance/assertions.h"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "conformance/catalog.h"
#include "conformance/environment.h"
#include "xdm/characters.h"
#include "xdm/deep_equal.h"
#include "xdm/parse/xml_reader.h"
#include "xdm/serialize/output.h"
#include "xdm/serialize/serializer.h"

namespace xq::qt3 {
namespace {

std::string serialized(const Sequence& value) {
    std::string text;
    RefuseInvalidCharacters policy;
    serialize(value, text, policy);
    return text;
}

// Stricter than fn:deep-equal: comments, processing instructions and prefixes count.
bool same_xml(const Node& left, const Node& right, bool ignore_prefixes) {
    const Tree& one = left.tree();
    const Tree& other = right.tree();
    if (one.size() != other.size())
        return false;
    for (std::uint32_t index = 0; index < one.size(); ++index) {
        const Node node = left.at(index);
        const std::optional<Node> twin =
            node.kind() == NodeKind::attribute
                ? right.at(one.parent(index)).attribute(node.name().uri(), node.name().local())
                : right.at(index);
        if (!twin || node.kind() != other.kind(index) || one.parent(index) != other.parent(index) ||
            node.name() != twin->name() || node.string_value() != twin->string_value() ||
            (!ignore_prefixes && node.name().prefix() != twin->name().prefix()))
            return false;
    }
    return true;
}

// White space around the whole of it is layout of the catalog.
Node read_content(std::string_view xml) {
    xml = trim_space(xml);
    if (xml.starts_with("<?xml "))
        xml = trim_space(xml.substr(xml.find("?>") + 2));
    return read_xml_document(xml);
}

bool is_permutation(const Sequence& left, const Sequence& right) {
    const std::vector<Item> one = left.to_vector();
    const std::vector<Item> other = right.to_vector();
    return std::is_permutation(
        one.begin(), one.end(), other.begin(), other.end(),
        [](const Item& a, const Item& b) { return deep_equal(a, b, codepoint_collation()); });
}

bool has_string_value(const Sequence& value, std::string_view expected, bool normalize) {
    std::string actual;
    std::string_view separator;
    for (const Item& item : value)
        actual.append(std::exchange(separator, " ")).append(string_value(item));
    return normalize ? collapse_space(actual) == collapse_space(expected) : actual == expected;
}

Verdict judge_error(const QName& code, const Node& assertion) {
    const std::string expected = attribute(assertion, "code");
    const bool is_expected = expected == "*" ||
                             expected == fmt::format("Q{{{}}}{}", code.uri(), code.local()) ||
                             (code.uri() == error_namespace && expected == code.local());
    return is_expected ? Verdict::passed : Verdict::wrong_error;
}

// Some cases state these as plain errors.
bool is_serialization_code(const Node& assertion) {
    const std::string code = attribute(assertion, "code");
    return code.starts_with("SE") || code == "XQST0119";
}

class Judge {
public:
    Judge(Environment& environment, const std::string& query) : environment_(environment) {
        try {
            value_ = environment.run_test(query);
        } catch (const Error& error) {
            error_ = error;
        } catch (const LimitExceeded& limit) {
            error_ = Error("XPDY0130", limit.message);
        }
    }

    Verdict judge(const Node& assertion) {
        const std::string_view kind = assertion.name().local();
        if (kind == "any-of" || kind == "all-of" || kind == "not")
            return combine(kind, children(assertion));
        const bool wants_error = kind == "error" || kind == "assert-serialization-error";
        if (error_)
            return wants_error ? judge_error(error_->code, assertion) : Verdict::failed;
        try {
            if (kind == "assert-serialization-error" || (wants_error && is_serialization_code(assertion)))
                output();
            return !wants_error && holds(kind, assertion) ? Verdict::passed : Verdict::failed;
        } catch (const Error& error) {
            return wants_error ? judge_error(error.code, assertion) : Verdict::failed;
        }
    }

    std::string actual() const {
        if (error_)
            return fmt::format("{}: {}", error_->code.local(), error_->message);
        std::string text;
        for (const Item& item : value_.slice(0, 20)) {
            const bool is_markup = item.is_node() && item.node().kind() != NodeKind::attribute &&
                                   item.node().kind() != NodeKind::namespace_node;
            text += is_markup          ? serialized(item)
                    : item.is_atomic() ? describe(item.atomic())
                                       : describe_type(item);
            text += ' ';
        }
        return text;
    }

private:
    Verdict combine(std::string_view kind, const std::vector<Node>& parts) {
        std::vector<Verdict> verdicts;
        for (const Node& part : parts)
            verdicts.push_back(judge(part));
        if (kind == "not")
            return verdicts.at(0) == Verdict::passed || error_ ? Verdict::failed : Verdict::passed;
        return kind == "any-of" ? *std::max_element(verdicts.begin(), verdicts.end())
                                : *std::min_element(verdicts.begin(), verdicts.end());
    }

    // Under the query's own output options.
    std::string output() {
        std::string text;
        RefuseInvalidCharacters policy;
        serialize(value_, environment_.output_options(), text, policy);
        return text;
    }

    bool is_true(const std::string& expression) {
        return effective_boolean_value(environment_.run(expression, {{QName("result"), value_}}));
    }

    bool is_boolean(bool expected) const {
        return value_.size() == 1 && value_.front().is_atomic() &&
               value_.front().atomic().type() == AtomicType::boolean &&
               value_.front().atomic().as_boolean() == expected;
    }

    // By `eq`, except that NaN equals itself and that an untyped result is cast to suit.
    bool equals(const Sequence& expected) const {
        const Sequence atoms = atomize(value_);
        if (atoms.size() != 1)
            return false;
        const Atomic& actual = atoms.front().atomic();
        return same_value(actual, expected.front().atomic(), codepoint_collation()) ||
               general_compare(Comparison::eq, actual, expected.front().atomic(), codepoint_collation());
    }

    bool serialization_matches(const std::string& pattern, const std::string& flags) {
        return effective_boolean_value(
            environment_.run("matches($text, $pattern, $flags)", {{QName("text"), Atomic::string(output())},
                                                                  {QName("pattern"), Atomic::string(pattern)},
                                                                  {QName("flags"), Atomic::string(flags)}}));
    }

    bool holds(std::string_view kind, const Node& assertion) {
        const std::string text = text_of(assertion);
        if (kind == "assert")
            return is_true(text);
        if (kind == "assert-true" || kind == "assert-false")
            return is_boolean(kind == "assert-true");
        if (kind == "assert-empty")
            return value_.empty();
        if (kind == "assert-count")
            return value_.size() == std::stoul(text);
        if (kind == "assert-type")
            return is_true("$result instance of " + text);
        if (kind == "assert-eq")
            return equals(environment_.run(text));
        if (kind == "assert-deep-eq")
            return deep_equal(value_, environment_.run(text), codepoint_collation());
        if (kind == "assert-permutation")
            return is_permutation(value_, environment_.run(text));
        if (kind == "assert-string-value")
            return has_string_value(value_, text, attribute(assertion, "normalize-space") == "true");
        if (kind == "assert-xml")
            return same_xml(read_content(serialized(value_)), read_content(text),
                            attribute(assertion, "ignore-prefixes") == "true");
        if (kind == "serialization-matches")
            return serialization_matches(text, attribute(assertion, "flags"));
        throw std::runtime_error(fmt::format("unknown assertion {}", kind));
    }

    Environment& environment_;
    Sequence value_;
    std::optional<Error> error_;
};

}  // namespace

Judgement run_case(const Node& test_case, const std::optional<Node>& description) {
    try {
        Environment environment(description, std::string(test_case.tree().base_uri()));
        for (const Node& module : children(test_case, "module"))
            environment.add_module(module);
        Judge judge(environment, text_of(child(test_case, "test").value()));
        const Verdict verdict = judge.judge(children(child(test_case, "result").value()).at(0));
        return {verdict, verdict == Verdict::passed ? "" : judge.actual()};
    } catch (const std::exception& failure) {
        return {Verdict::failed, fmt::format("exception: {}", failure.what())};
    }
}

}  // namespace xq::qt3
