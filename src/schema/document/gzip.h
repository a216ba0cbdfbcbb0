// Undoes gzip, where a file starts like it.
#pragma once

#include <memory>
#include <string>

#include "schema/document/input.h"

struct z_stream_s;

namespace xq {

// Other files pass through unchanged. Throws InputFault.
class GunzipStream : public ByteStream {
public:
    explicit GunzipStream(ByteStream& file);
    ~GunzipStream() override;

    std::size_t read(std::span<char> buffer) override;

private:
    struct EndInflation {
        void operator()(z_stream_s* stream) const;
    };

    void look_at_start();
    std::size_t inflate_into(std::span<char> buffer);

    ByteStream& file_;
    bool has_started_ = false;
    bool is_inside_member_ = false;
    std::string input_;
    std::string_view unread_;  // the end of `input_`
    std::unique_ptr<z_stream_s, EndInflation> stream_;
};

}  // namespace xq
