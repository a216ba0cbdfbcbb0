// A grammar as JSON, in arrays alone, whose order jsonb keeps:
//
//   grammar  [[root, ...], [type, ...]]
//   type     ["flags", [name, ...], [child, ...]]     a letter for each flag that is set
//   child    [name, type] or [name, type, "*"]        the second if it is repeated; a root is alike
//   name     "local" or ["uri", "prefix", "local"]
#include <fmt/core.h>

#include <array>
#include <charconv>

#include "collection/inference.h"
#include "functions/json/json_reader.h"
#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/serialize/json_text.h"

namespace xq {
namespace {

struct GrammarFlag {
    char letter;
    bool Grammar::Type::*member;
};

constexpr auto grammar_flags = std::to_array<GrammarFlag>({
    {'t', &Grammar::Type::has_text},
    {'m', &Grammar::Type::is_mixed},
    {'o', &Grammar::Type::is_open},
    {'a', &Grammar::Type::has_open_attributes},
    {'l', &Grammar::Type::is_large},
});

class GrammarWriter {
public:
    std::string write(const Grammar& grammar) && {
        out_ += '[';
        write_list(grammar.roots);
        out_ += ',';
        write_list(grammar.types);
        return std::move(out_) + ']';
    }

private:
    template <class List>
    void write_list(const List& list) {
        JsonLayout(out_, false).write_list('[', list, ']', [&](const auto& member) { write_one(member); });
    }

    void write_one(std::string_view text) {
        out_ += '"';
        for (const char c : text) {
            if (c == '"' || c == '\\' || static_cast<unsigned char>(c) < ' ')
                append_json_escape(out_, static_cast<char32_t>(c));
            else
                out_ += c;
        }
        out_ += '"';
    }

    void write_one(const QName& name) {
        if (name.uri().empty())
            write_one(name.local());
        else
            write_list(std::array{name.uri(), name.prefix(), name.local()});
    }

    void write_one(const Grammar::Element& element) {
        out_ += '[';
        write_one(element.name);
        out_ += fmt::format(",{}{}]", element.type, element.is_repeated ? R"(,"*")" : "");
    }

    void write_one(const Grammar::Type& type) {
        out_ += "[\"";
        for (const auto& [letter, member] : grammar_flags)
            out_.append(type.*member ? 1 : 0, letter);
        out_ += "\",";
        write_list(type.attributes);
        out_ += ',';
        write_list(type.children);
        out_ += ']';
    }

    std::string out_;
};

[[noreturn]] void refuse_grammar() {
    throw Error("FODC0006", "stored grammar is damaged");
}

// An array, or else a scalar as text.
struct GrammarJson {
    const GrammarJson& operator[](std::size_t index) const {
        if (index >= members.size())
            refuse_grammar();
        return members[index];
    }

    std::string text;
    std::vector<GrammarJson> members;
};

class GrammarJsonReader : public JsonHandler {
public:
    const GrammarJson& result() const { return open_.front()[0]; }

    void start(JsonKind container) override {
        constexpr std::size_t deepest = 6;
        if (container != JsonKind::array || open_.size() > deepest)
            refuse_grammar();
        open_.emplace_back();
    }

    void end() override {
        open_[open_.size() - 2].members.push_back(std::move(open_.back()));
        open_.pop_back();
    }

    void key(std::string_view /*text*/) override { refuse_grammar(); }

    void scalar(JsonKind /*kind*/, std::string_view text) override {
        std::string& plain = open_.back().members.emplace_back().text;
        for (std::size_t position = 0; position < text.size();)
            append_utf8(plain, read_json_character(text, position, "FODC0006"));
    }

private:
    std::vector<GrammarJson> open_ = std::vector<GrammarJson>(1);
};

QName name_from_json(const GrammarJson& json) {
    return json.text.empty() ? QName(json[0].text, json[1].text, json[2].text) : QName(json.text);
}

std::vector<Grammar::Element> elements_from_json(const GrammarJson& list, std::size_t type_count) {
    std::vector<Grammar::Element> elements;
    for (const GrammarJson& json : list.members) {
        const std::string& digits = json[1].text;
        std::size_t type = type_count;
        std::from_chars(digits.data(), digits.data() + digits.size(), type);
        if (type >= type_count)
            refuse_grammar();
        elements.push_back({name_from_json(json[0]), type, json.members.size() > 2});
    }
    return elements;
}

}  // namespace

std::string grammar_to_json(const Grammar& grammar) {
    return GrammarWriter().write(grammar);
}

Grammar grammar_from_json(std::string_view json) {
    GrammarJsonReader reader;
    try {
        read_json(json, reader);
    } catch (const Error&) {
        refuse_grammar();
    }
    const std::vector<GrammarJson>& types = reader.result()[1].members;
    Grammar grammar{.roots = elements_from_json(reader.result()[0], types.size())};
    for (const GrammarJson& stored : types) {
        Grammar::Type& type = grammar.types.emplace_back();
        for (const auto& [letter, member] : grammar_flags)
            type.*member = stored[0].text.find(letter) != std::string::npos;
        for (const GrammarJson& attribute : stored[1].members)
            type.attributes.push_back(name_from_json(attribute));
        type.children = elements_from_json(stored[2], types.size());
    }
    return grammar;
}

}  // namespace xq
