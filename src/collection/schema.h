// A collection's DTD or XML Schema, if it has one, and the files that it or the documents refer to.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>

#include "view/grammar.h"

namespace xq {

// Text in UTF-8, by file name. Nothing else is ever opened or fetched.
using Resources = std::map<std::string, std::string, std::less<>>;

// Reading a large DTD takes far longer than storing a small document, so keep a Schema for many documents.
// It holds no memory of the server's, and a failed parse leaves it fit for the next.
class Schema {
public:
    struct Parts;  // in schema_parts.h

    // `text` is a DTD or an XML Schema, or empty for a collection that has neither. `root`, unless empty, is
    // the name that the documents' outermost element must have. Raises FODC0006.
    Schema(std::string_view text, std::string_view root, Resources resources);
    Schema(const Schema&) = delete;
    Schema& operator=(const Schema&) = delete;
    ~Schema();

    // Without a text it is empty. Otherwise it has a root, but a valid document may still have an outermost
    // element that is not among its roots, unless `root` was given.
    Grammar grammar() const;

    Parts& parts() const { return *parts_; }

private:
    std::unique_ptr<Parts> parts_;
};

}  // namespace xq
