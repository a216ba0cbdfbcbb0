// Runs queries for tables of cases.
#pragma once

#include <gtest/gtest.h>

#include <initializer_list>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "eval/bind/binder.h"
#include "eval/evaluator.h"
#include "syntax/parser.h"
#include "xdm/parse/xml_reader.h"
#include "xdm/serialize/serializer.h"

namespace xq {

// Offers one document, "shop".
class TestDocuments : public Documents {
public:
    Node document(std::string_view name, Location place) override {
        if (!is_available(name, place))
            throw Error("FODC0002", "no such document");
        return shop;
    }
    bool is_available(std::string_view name, Location /*place*/) override { return name == "shop"; }

    Node shop = read_xml_document(
        R"(<shop><shelf id="1"><book year="1999">A</book><book year="2005">B</book></shelf>)"
        R"(<shelf id="2"><book year="1987">C</book><box><book year="2005">D</book></box></shelf></shop>)");
};

// Nodes as XML and attributes as name=value, with a space between items.
inline std::string show_items(const Sequence& items) {
    std::string text;
    RefuseInvalidCharacters policy;
    std::string_view separator;
    for (const Item& item : items) {
        text += std::exchange(separator, " ");
        if (!item.is_node())
            text += string_value(item);
        else if (item.node().kind() == NodeKind::attribute)
            text += item.node().name().lexical() + "=" + string_value(item);
        else
            serialize(item.node(), text, {}, policy);
    }
    return text;
}

using Externals = std::vector<std::pair<std::string, Sequence>>;

// A bound query, ready to run.
struct TestQuery {
    explicit TestQuery(const std::string& text, const Externals& externals = {})
        : module(parse_module(text)) {
        std::vector<QName> names;
        for (const auto& [name, value] : externals)
            names.emplace_back(name);
        xq::bind(*module, names);
        context = std::make_unique<DynamicContext>(*module, documents);
        for (const auto& [name, value] : externals)
            context->set_external(QName(name), value);
    }

    TestDocuments documents;
    std::unique_ptr<Module> module;
    std::unique_ptr<DynamicContext> context;
};

// The result or the error's code, computed whole or pulled through an iterator.
inline std::string run_query(const std::string& text, const Externals& externals = {}, bool pulled = false) {
    try {
        const TestQuery query(text, externals);
        if (!pulled)
            return show_items(evaluate_main(*query.context));
        Frame frame(*query.context, query.module->main);
        return show_items(drain(*iterate(*query.module->main.expr, frame, query.context->initial_focus())));
    } catch (const Error& error) {
        return std::string(error.code.local());
    } catch (const LimitExceeded&) {
        return "XPDY0130";
    }
}

inline void expect_results(std::initializer_list<std::pair<const char*, const char*>> cases,
                           const Externals& externals = {}) {
    for (const auto& [query, expected] : cases) {
        EXPECT_EQ(run_query(query, externals), expected) << query;
        EXPECT_EQ(run_query(query, externals, true), expected) << "pulled: " << query;
    }
}

}  // namespace xq
