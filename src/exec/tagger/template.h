// A template: a planned expression flattened into steps that write XML, with holes for the evaluator.
#pragma once

#include <deque>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "exec/island.h"
#include "exec/tagger/output_buffer.h"
#include "translate/plan/operators.h"

namespace xq {

// Where a piece of the template writes.
struct Site {
    enum class Kind : std::uint8_t { result, element, document };

    Kind kind = Kind::result;
    bool holds_no_text = false;     // so that a line break between its children means nothing
    NamespaceBindings namespaces;   // those declared by the start tags around it
    std::vector<QName> attributes;  // those that the template has given the element
    std::size_t depth = 0;          // how many start tags are around it
};

struct Template;

struct Instruction {
    enum class Kind : std::uint8_t {
        write,           // text
        declare,         // text, which declares binding; unless a hole has declared it around the site
        start_content,   // text, which ends a start tag
        end_element,     // text, which is an end tag; or "/>" if there was no content
        column_element,  // text, the value, end_text; nothing for NULL
        column_text,     // the value, as content or in an attribute
        attribute_hole,  // the items of expr, as an attribute's value
        hole,            // the items of expr, as content
        island,          // the template of whichever plan fits
        separate,        // atomic values on its two sides get no space between them
        end_item,        // of the result
        may_cut,         // the output, between two children

        jump,         // to target
        jump_unless,  // expr is true
        start_rows,
        next_row,  // or jump to target
        start_tuples,
        next_tuple,  // or jump to target
    };

    Kind kind = Kind::write;
    Markup text;
    Markup end_text;
    std::size_t target = 0;
    std::size_t slot = 0;  // for its state in a run

    const Stream* stream = nullptr;
    std::size_t cell = 0;
    const SqlType* type = nullptr;
    const std::string* origin = nullptr;  // of the value, for messages
    Escape escape = Escape::text;
    bool is_item = false;  // what it writes is an item of the result

    const Expr* expr = nullptr;
    const Site* site = nullptr;
    NamespaceBinding binding;
    mutable std::map<const Plan*, std::shared_ptr<const Template>> templates;
};

struct Template {
    std::vector<Instruction> instructions;
    std::size_t slots = 0;
    std::deque<Site> sites;
    bool has_direct_tags = false;
};

// Of the main body.
std::shared_ptr<const Template> compile_template(Module& module);
// Of a plan of the island that the instruction enters.
std::shared_ptr<const Template> compile_template(const Plan& plan, const Instruction& island,
                                                 const Template& outer);

}  // namespace xq
