// The grammars of records: those of the built-in kinds, and those that users give as XML Schemas.
#pragma once

#include <string>
#include <string_view>

#include "schema/grammar.h"

namespace xq::source {

Grammar pubmed_grammar();
Grammar sequence_grammar();
Grammar blast_grammar();
Grammar pdb_grammar();

// Its roots are the elements at the path, or without a path, those that a reply may be. Throws SourceError.
Grammar record_grammar(const std::string& schema, std::string_view record_path);

// Rules such as "parent: @attribute # child repeated*;", where "#" is text among the children. The first
// `roots` rules are those of the roots. An element without a rule holds text, and "math" is MathML's.
Grammar grammar_of_rules(std::string_view rules, std::size_t roots);

}  // namespace xq::source
