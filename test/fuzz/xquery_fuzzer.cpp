// Queries, in XQuery or the papers' dialect.
#include "fuzz/fuzzer.h"
#include "syntax/places.h"

void fuzz(std::string_view text) {
    xq::Module module{std::string(text)};
    xq::with_places(module, [&] {
        xq::parse_query(module);
        xq::bind(module, {});
    });
}
