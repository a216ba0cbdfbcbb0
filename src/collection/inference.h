// Grows a grammar from sample documents, with one type for each element name.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "schema/grammar.h"
#include "xdm/tree/xml_events.h"

namespace xq {

// Beyond so many names in the lists of all types together, types become open instead.
inline constexpr std::size_t max_inferred_names = 20'000;
// An element with more bytes of names and text than this makes its type large.
inline constexpr std::size_t large_element_size = 1 << 20;

// A grammar only grows: types, children and attributes keep their places, and no flag is cleared.
class GrammarInference : public XmlEvents {
public:
    explicit GrammarInference(Grammar known = {});  // from an earlier inference
    ~GrammarInference() override;

    const Grammar& grammar() const;
    bool has_grown() const;

    void start_element(const QName& name, std::span<const NamespaceBinding> declarations,
                       std::span<const Attribute> attributes) override;
    void end_element() override;
    void text(std::string_view piece) override;
    void comment(std::string_view text) override;
    void processing_instruction(std::string_view target, std::string_view text) override;

private:
    struct State;
    std::unique_ptr<State> state_;
};

// The form in which a grammar is stored. It survives a trip through jsonb.
std::string grammar_to_json(const Grammar& grammar);
Grammar grammar_from_json(std::string_view json);  // raises FODC0006

}  // namespace xq
