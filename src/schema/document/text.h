// The bytes of a document as the parser wants them: unpacked, in UTF-8, and with line feeds for line ends.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "schema/document/encoding.h"
#include "schema/document/fault.h"
#include "schema/document/gzip.h"
#include "schema/document/parser.h"

namespace xq {

class DocumentText {
public:
    DocumentText(ByteStream& stream, InputForm form);

    // The next piece, which lasts until the next call, or nothing at the end. The text before a fault is
    // returned before its InputFault is thrown, so that the parser can tell the place.
    std::string_view next();

private:
    void read_block();
    void decode_block();
    void clean_text();

    GunzipStream unpacked_;
    ByteStream& stream_;
    bool may_be_encoded_;
    bool is_at_start_ = true;
    bool is_at_end_ = false;
    bool follows_carriage_return_ = false;
    std::optional<Utf8Converter> converter_;
    std::optional<InputFault> fault_;
    std::size_t block_size_;
    std::string bytes_;  // not yet decoded
    std::string text_;
};

}  // namespace xq
