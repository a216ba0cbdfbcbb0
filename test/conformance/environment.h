// Runs queries in the environment that a QT3 case describes.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "eval/context.h"
#include "syntax/parser.h"
#include "xdm/serialize/output_parameters.h"

namespace xq::qt3 {

class Environment final : public Documents, public ModuleResolver {
public:
    using Variables = std::vector<std::pair<QName, Sequence>>;

    // `description` is an <environment> element, if there is one.
    Environment(const std::optional<Node>& description, std::string base_uri);

    void add_module(const Node& module) { libraries_.push_back(module); }

    // The case's own query, with the environment's context item and variables.
    Sequence run_test(const std::string& query);
    // An expression of the catalog. Results stay valid for as long as the environment.
    Sequence run(const std::string& expression, const Variables& variables = {});

    // Of the query that run_test() ran.
    OutputParameters output_options();

    Node document(std::string_view name, Location place) override;
    bool is_available(std::string_view name, Location place) override;
    Sequence collection(std::optional<std::string_view> name, Location place) override;
    std::optional<std::string> text(std::string_view name, std::string_view encoding) override;
    std::optional<Library> find(std::string_view uri, std::string_view location, const Unit&) override;

private:
    void add(const Node& part);
    void add_source(const Node& source);
    void add_decimal_format(const Node& format);
    std::string resolve(std::string_view uri, const char* error_code) const;
    std::string uri_of(const Node& source) const;
    Node load(const Node& source);
    Sequence execute(std::string query, const Variables& variables, const std::optional<Item>& context_item);

    std::vector<std::unique_ptr<Module>> modules_;  // function items point into them
    std::size_t test_index_ = 0;
    std::string base_uri_;
    NamespaceBindings namespaces_;
    std::string setters_;
    std::string default_collation_;
    std::optional<Item> context_item_;
    Variables variables_;
    std::vector<Node> libraries_;              // <module> elements
    std::map<std::string, Node> sources_;      // <source> elements, by URI
    std::map<std::string, Node> resources_;    // <resource> elements, by URI
    std::map<std::string, Node> collections_;  // <collection> elements, by URI
};

}  // namespace xq::qt3
