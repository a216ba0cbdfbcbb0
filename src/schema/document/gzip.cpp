#include "schema/document/gzip.h"

#include <zlib.h>

#include <algorithm>
#include <array>

#include "schema/document/fault.h"
#include "xdm/host.h"

namespace xq {
namespace {

constexpr std::size_t compressed_block_size = 64 << 10;
constexpr std::size_t signature_size = 4;
constexpr int gzip_window_bits = MAX_WBITS + 16;

struct OtherArchive {
    std::string_view signature;
    const char* name;
};

constexpr auto other_archives = std::to_array<OtherArchive>(
    {{"PK\3\4", "zip"}, {"BZh", "bzip2"}, {"\xFD\x37zX", "xz"}, {"\x28\xB5\x2F\xFD", "zstd"}});

}  // namespace

void GunzipStream::EndInflation::operator()(z_stream* stream) const {
    inflateEnd(stream);
    delete stream;
}

GunzipStream::GunzipStream(ByteStream& file) : file_(file) {}

GunzipStream::~GunzipStream() = default;

std::size_t GunzipStream::read(std::span<char> buffer) {
    if (!std::exchange(has_started_, true))
        look_at_start();
    if (stream_)
        return inflate_into(buffer);
    if (unread_.empty())
        return file_.read(buffer);
    const std::size_t count = unread_.copy(buffer.data(), buffer.size());
    unread_.remove_prefix(count);
    return count;
}

void GunzipStream::look_at_start() {
    input_.resize(signature_size);
    std::size_t size = 0;
    for (std::size_t count = 1; count > 0 && size < signature_size; size += count)
        count = file_.read(std::span(input_).subspan(size));
    unread_ = {input_.data(), size};

    for (const auto& [signature, name] : other_archives) {
        if (unread_.starts_with(signature))
            throw InputFault(std::string("file is compressed with ") + name, "", "Unpack it, or use gzip.");
    }
    if (unread_.starts_with("\x1F\x8B")) {
        stream_.reset(new z_stream{});
        if (inflateInit2(stream_.get(), gzip_window_bits) != Z_OK)
            throw std::bad_alloc();
    }
}

std::size_t GunzipStream::inflate_into(std::span<char> buffer) {
    stream_->next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream_->avail_out = static_cast<uInt>(buffer.size());
    while (stream_->avail_out == buffer.size()) {
        check_interrupts();
        if (unread_.empty()) {
            input_.resize(compressed_block_size);
            unread_ = {input_.data(), file_.read(input_)};
            if (unread_.empty() && !is_inside_member_)
                break;
        }
        if (!is_inside_member_) {  // zeros may pad a file after a member
            unread_.remove_prefix(std::min(unread_.find_first_not_of('\0'), unread_.size()));
            if (unread_.empty())
                continue;
            is_inside_member_ = true;
        }

        stream_->next_in = reinterpret_cast<Bytef*>(const_cast<char*>(unread_.data()));
        stream_->avail_in = static_cast<uInt>(unread_.size());
        const int status = inflate(stream_.get(), Z_NO_FLUSH);
        unread_.remove_prefix(unread_.size() - stream_->avail_in);
        if (status == Z_MEM_ERROR)
            throw std::bad_alloc();
        if (status == Z_BUF_ERROR)
            throw InputFault("gzip data is cut off");
        if (status == Z_STREAM_END) {
            inflateReset(stream_.get());
            is_inside_member_ = false;
        } else if (status != Z_OK) {
            throw InputFault(std::string("gzip data is damaged: ") +
                             (stream_->msg ? stream_->msg : "no cause"));
        }
    }
    return buffer.size() - stream_->avail_out;
}

}  // namespace xq
