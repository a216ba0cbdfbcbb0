// Mappings. One that is accepted must give a valid XML view.
#include "fuzz/fuzzer.h"
#include "mediator/global_view.h"

void fuzz(std::string_view text) {
    const auto sql_functions = [](std::string_view name, std::size_t /*arity*/) {
        return name.starts_with("sql_") ? std::optional<std::string>("SELECT f($1) AS value") : std::nullopt;
    };
    require_valid_query(xq::mediator::global_view(xq::mediator::read_mapping(text, sql_functions)));
}
