// The document that xquery_store() is given, which it may have to read twice.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "schema/document/parser.h"

#include "pg/compat.h"

namespace xq::pg {

class DocumentInput {
public:
    virtual ~DocumentInput() = default;

    // `activity` says in reports of progress what is being done.
    virtual void parse(const Schema& schema, XmlEvents& events, std::string_view activity) = 0;
};

// The bytes must outlive it.
class ValueInput final : public DocumentInput {
public:
    ValueInput(std::string_view bytes, InputForm form) : bytes_(bytes), form_(form) {}
    void parse(const Schema& schema, XmlEvents& events, std::string_view activity) override;

private:
    std::string_view bytes_;
    InputForm form_;
};

class LargeObjectInput final : public DocumentInput, private ByteStream {
public:
    explicit LargeObjectInput(Oid oid);
    void parse(const Schema& schema, XmlEvents& events, std::string_view activity) override;
    void close();  // after an error, the abort does it

private:
    std::size_t read(std::span<char> buffer) override;
    std::int64_t seek(int origin) const;

    int descriptor_ = -1;
    std::int64_t size_ = 0;
    std::int64_t done_ = 0;
    std::string_view activity_;
};

}  // namespace xq::pg
