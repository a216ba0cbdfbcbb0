// From JSON text: fn:parse-json and fn:json-to-xml.
#include "functions/json/json.h"

#include <fmt/core.h>

#include <unordered_set>

#include "functions/json/json_reader.h"
#include "functions/library.h"
#include "functions/options.h"
#include "syntax/parser.h"
#include "xdm/array.h"
#include "xdm/atomic/atomic_text.h"
#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/serialize/json_text.h"
#include "xdm/tree/tree_builder.h"

namespace xq {
namespace {

enum class Duplicates : std::uint8_t { reject, use_first, use_last, retain };

// The options that both functions have. "liberal" is checked, but allows nothing more.
class JsonOptions {
public:
    // Besides reject and use-first, each function has one way with duplicates of its own.
    JsonOptions(const Call& call, Duplicates own_way, Duplicates by_default)
        : duplicates(by_default), call_(call) {
        if (!call.has(1))
            return;
        static const SequenceType fallback_type = parse_sequence_type("function(xs:string) as xs:string");
        const Map& options = call.map(1);
        boolean_option(options, "liberal");
        escape = boolean_option(options, "escape");
        fallback_ = find_option(options, "fallback", fallback_type);
        if (escape && fallback_)
            throw Error("FOJS0005", R"(options "escape" and "fallback" cannot be used together)");
        if (const std::optional<Sequence> way = find_option(options, "duplicates", "xs:string"))
            read_duplicates(way->front().atomic().text(), own_way);
    }

    // The value of a string or key, from its text.
    std::string decode(std::string_view text) const {
        std::string value;
        for (std::size_t position = 0; position < text.size();) {
            const std::size_t start = position;
            const char32_t c = read_json_character(text, position, "FOJS0001");
            if (escape && (c == '\\' || is_control_character(c) || !is_xml_character(c)))
                append_json_escape(value, c);
            else if (is_xml_character(c))
                append_utf8(value, c);
            else
                value += replacement(c, text.substr(start, position - start));
        }
        return value;
    }

    // For a key that is there already.
    void check_duplicate(std::string_view key) const {
        if (duplicates == Duplicates::reject)
            throw Error("FOJS0003", fmt::format("JSON object has the key {} twice", quote_value(key)));
    }

    bool escape = false;
    Duplicates duplicates;

private:
    void read_duplicates(std::string_view word, Duplicates own_way) {
        const std::string_view own_word = own_way == Duplicates::retain ? "retain" : "use-last";
        if (word != "reject" && word != "use-first" && word != own_word) {
            throw Error("FOJS0005",
                        fmt::format(R"(invalid value {} for option "duplicates")", quote_value(word)))
                .with_hint(fmt::format("It must be reject, use-first or {}.", own_word));
        }
        duplicates = word == own_word   ? own_way
                     : word == "reject" ? Duplicates::reject
                                        : Duplicates::use_first;
    }

    std::string replacement(char32_t character, std::string_view written) const {
        std::string text;
        if (!fallback_) {
            append_utf8(text, replacement_character);
            return text;
        }
        if (written.starts_with('\\'))
            text = written;
        else
            append_json_escape(text, character);
        return string_value(call_.invoke(fallback_->front().function(), Atomic::string(text)).front());
    }

    const Call& call_;
    std::optional<Sequence> fallback_;
};

class ValueBuilder final : public JsonHandler {
public:
    explicit ValueBuilder(const Call& call) : options_(call, Duplicates::use_last, Duplicates::use_first) {}

    void start(JsonKind container) override {
        open_.push_back({container == JsonKind::map ? make_ref<Map>() : Ref<Map>()});
    }
    void end() override {
        Container done = std::move(open_.back());
        open_.pop_back();
        add(done.map ? Sequence(done.map) : Sequence(make_ref<Array>(std::move(done.members))));
    }
    void key(std::string_view text) override { open_.back().key = Atomic::string(options_.decode(text)); }
    void scalar(JsonKind kind, std::string_view text) override {
        if (kind == JsonKind::string)
            add(Atomic::string(options_.decode(text)));
        else if (kind == JsonKind::number)
            add(Atomic::float64(parse_double(text).value()));
        else
            add(kind == JsonKind::null ? Sequence() : boolean_result(text == "true"));
    }

    Sequence result;

private:
    struct Container {
        Ref<Map> map;  // null for an array
        Atomic key;
        std::vector<Sequence> members;
    };

    void add(Sequence value) {
        if (open_.empty()) {
            result = std::move(value);
        } else if (Container& parent = open_.back(); !parent.map) {
            parent.members.push_back(std::move(value));
        } else if (options_.duplicates == Duplicates::use_last || !parent.map->find(parent.key)) {
            parent.map->put(parent.key, std::move(value));
        } else {
            options_.check_duplicate(parent.key.text());
        }
    }

    JsonOptions options_;
    std::vector<Container> open_;
};

class ElementBuilder final : public JsonHandler {
public:
    explicit ElementBuilder(const Call& call) : options_(call, Duplicates::retain, Duplicates::retain) {
        if (call.has(1) && boolean_option(call.map(1), "validate"))
            throw Error("FOJS0004", R"(option "validate" needs schema validation, which is not supported)");
        for (const std::string_view name : json_kind_names)
            names_.emplace_back(fn_namespace, "", name);
        builder_.set_base_uri(call.base_uri());
        builder_.start_document();
    }

    void start(JsonKind container) override {
        keys_.emplace_back();
        if (!skipped_at_)
            start_element(container);
    }
    void end() override {
        keys_.pop_back();
        end_value();
    }
    void key(std::string_view text) override {
        std::string key = options_.decode(text);
        if (skipped_at_)
            return;
        if (options_.duplicates == Duplicates::retain || keys_.back().insert(key).second) {
            key_ = std::move(key);
        } else {
            options_.check_duplicate(key);
            skipped_at_ = keys_.size();
        }
    }
    void scalar(JsonKind kind, std::string_view text) override {
        const std::string value = kind == JsonKind::string ? options_.decode(text) : std::string(text);
        if (!skipped_at_) {
            start_element(kind);
            mark_if_escaped(value, "escaped");
            builder_.add_text(value);
        }
        end_value();
    }

    Node finish() { return builder_.finish(); }

private:
    void start_element(JsonKind kind) {
        builder_.start_element(names_[static_cast<std::size_t>(kind)]);
        if (const std::optional<std::string> key = std::exchange(key_, std::nullopt)) {
            builder_.add_attribute(key_name_, *key);
            mark_if_escaped(*key, "escaped-key");
        }
    }

    void mark_if_escaped(std::string_view text, std::string_view attribute) {
        if (options_.escape && text.find('\\') != std::string_view::npos)
            builder_.add_attribute(QName(attribute), "true");
    }

    void end_value() {
        if (!skipped_at_)
            builder_.end();
        else if (*skipped_at_ == keys_.size())
            skipped_at_.reset();
    }

    JsonOptions options_;
    TreeBuilder builder_;
    std::vector<QName> names_;  // by JsonKind
    QName key_name_{"key"};
    std::optional<std::string> key_;                     // of the next value
    std::vector<std::unordered_set<std::string>> keys_;  // of each open container
    std::optional<std::size_t> skipped_at_;              // the depth of a duplicate entry being left out
};

Sequence call_parse_json(Call& call) {
    return call[0].empty() ? Sequence() : parse_json(call.string(0), call);
}

Sequence json_to_xml(Call& call) {
    if (call[0].empty())
        return {};
    ElementBuilder builder(call);
    read_json(call.string(0), builder);
    return builder.finish();
}

using enum Builtin::Flag;

constexpr Builtin table[] = {
    {"fn:parse-json", "(xs:string? [, map(*)]) as item()?", pure, call_parse_json},
    {"fn:json-to-xml", "(xs:string? [, map(*)]) as document-node()?", reads_only_arguments, json_to_xml},
    {"fn:xml-to-json", "(node()? [, map(*)]) as xs:string?", pure, xml_to_json},
};

}  // namespace

Sequence parse_json(std::string_view text, const Call& call) {
    ValueBuilder builder(call);
    read_json(text, builder);
    return std::move(builder.result);
}

std::span<const Builtin> json_functions() {
    return table;
}

}  // namespace xq
