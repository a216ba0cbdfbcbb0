// A collection's DTD or XML Schema, if it has one, and the files that it or the documents refer to.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>

#include "schema/grammar.h"
#include "schema/schema_resources.h"

namespace xq {

struct SchemaParts;

// Reading a large DTD takes far longer than storing a small document, so keep a Schema for many documents.
// It holds no memory of the server's, and a failed parse leaves it fit for the next.
class Schema {
public:
    // `text` is a DTD or an XML Schema, or empty for a collection that has neither. `root`, unless empty, is
    // the name that the documents' outermost element must have. Raises FODC0006.
    Schema(std::string_view text, std::string_view root, Resources resources);
    Schema(const Schema&) = delete;
    Schema& operator=(const Schema&) = delete;
    ~Schema();

    // Without a text it is empty. Otherwise it has a root, but a valid document may still have an outermost
    // element that is not among its roots, unless `root` was given.
    Grammar grammar() const;

    SchemaParts& parts() const { return *parts_; }

private:
    std::unique_ptr<SchemaParts> parts_;
};

}  // namespace xq
