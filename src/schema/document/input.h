// Where the bytes of a document come from.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>

namespace xq {

class ByteStream {
public:
    virtual ~ByteStream() = default;

    // Returns how many bytes it put in the buffer, which is zero only at the end. It may call the server.
    virtual std::size_t read(std::span<char> buffer) = 0;
};

// The bytes must outlive it.
class MemoryStream : public ByteStream {
public:
    explicit MemoryStream(std::string_view bytes) : rest_(bytes) {}

    std::size_t read(std::span<char> buffer) override {
        const std::size_t count = rest_.copy(buffer.data(), buffer.size());
        rest_.remove_prefix(count);
        return count;
    }

private:
    std::string_view rest_;
};

}  // namespace xq
