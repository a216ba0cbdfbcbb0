#include "schema/document/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

#include "xdm/host.h"

namespace xq {
namespace {

// Blocks grow, so that a small document does not pay for large buffers.
constexpr std::size_t first_text_block = 4 << 10;
constexpr std::size_t largest_text_block = 64 << 10;

}  // namespace

DocumentText::DocumentText(ByteStream& stream, InputForm form)
    : unpacked_(stream),
      stream_(form == InputForm::file ? unpacked_ : stream),
      may_be_encoded_(form == InputForm::file),
      block_size_(first_text_block) {}

std::string_view DocumentText::next() {
    text_.clear();
    while (text_.empty() && !is_at_end_ && !fault_) {
        check_interrupts();
        read_block();
        decode_block();
        clean_text();
    }
    if (text_.empty() && fault_)
        throw InputFault(*fault_);
    return text_;
}

void DocumentText::read_block() {
    std::size_t size = bytes_.size();
    bytes_.resize(size + block_size_);
    block_size_ = std::min(block_size_ * 2, largest_text_block);
    try {
        while (size < bytes_.size() && !is_at_end_) {
            const std::size_t count = stream_.read(std::span(bytes_).subspan(size));
            size += count;
            is_at_end_ = count == 0;
        }
    } catch (const InputFault& fault) {
        fault_ = fault;
    }
    bytes_.resize(size);
}

void DocumentText::decode_block() {
    if (is_at_start_ && may_be_encoded_) {
        if (std::string encoding = detect_encoding(bytes_); !encoding.empty())
            converter_.emplace(std::move(encoding));
    }
    if (!converter_) {
        text_.swap(bytes_);
        return;
    }
    std::string_view rest = bytes_;
    if (!converter_->convert(rest, text_) || (is_at_end_ && !rest.empty()))
        fault_.emplace(fmt::format(R"(byte 0x{:02X} starts no character of the encoding "{}")",
                                   static_cast<unsigned char>(rest.front()), converter_->encoding()),
                       "", "Check the encoding that the XML declaration names.");
    bytes_.erase(0, bytes_.size() - rest.size());
}

void DocumentText::clean_text() {
    if (std::exchange(is_at_start_, false) && text_.starts_with("\uFEFF"))
        text_.erase(0, std::strlen("\uFEFF"));
    // libxml2 would take it for the end of the input.
    if (const std::size_t zero = text_.find('\0'); zero != std::string::npos) {
        text_.resize(zero);
        fault_.emplace("text holds a zero byte", "", "A file in UTF-16 should start with a byte-order mark.");
    }
    if (!follows_carriage_return_ && text_.find('\r') == std::string::npos)
        return;
    std::size_t kept = 0;
    for (const char c : text_) {
        if (c != '\n' || !follows_carriage_return_)
            text_[kept++] = c == '\r' ? '\n' : c;
        follows_carriage_return_ = c == '\r';
    }
    text_.resize(kept);
}

}  // namespace xq
