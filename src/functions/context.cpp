// Functions that tell about the static and dynamic context.
#include "functions/library.h"
#include "syntax/module.h"

namespace xq {
namespace {

template <std::size_t Focus::*part>
Sequence focus_number(Call& call) {
    call.focus().context_item();  // raises the error if there is no focus
    return integer_result(static_cast<std::int64_t>(call.focus().*part));
}

Sequence default_collation(Call& call) {
    const std::string_view declared = call.prolog().default_collation;
    return string_result(declared.empty() ? codepoint_collation_uri : declared);
}

Sequence default_language(Call&) {
    return Atomic::from_text("en", AtomicType::language);
}

Sequence static_base_uri(Call& call) {
    return call.base_uri().empty() ? Sequence() : Atomic::any_uri(call.base_uri());
}

// The server's environment is none of a query's business, and the specification allows hiding it.
Sequence hidden_environment(Call&) {
    return {};
}

using enum Builtin::Flag;

constexpr Builtin table[] = {
    {"fn:position", "() as xs:integer", pure | uses_focus, focus_number<&Focus::position>},
    {"fn:last", "() as xs:integer", pure | uses_focus, focus_number<&Focus::size>},
    {"fn:default-collation", "() as xs:string", pure, default_collation},
    {"fn:default-language", "() as xs:language", pure, default_language},
    {"fn:static-base-uri", "() as xs:anyURI?", pure, static_base_uri},
    {"fn:environment-variable", "(xs:string) as xs:string?", pure, hidden_environment},
    {"fn:available-environment-variables", "() as xs:string*", pure, hidden_environment},
};

}  // namespace

std::span<const Builtin> context_functions() {
    return table;
}

}  // namespace xq
