#include "pg/collection/input.h"

#include <fmt/core.h>

#include <algorithm>

#include "pg/collection/sql.h"
#include "pg/runtime/guard.h"

extern "C" {
#include "libpq/be-fsstubs.h"
#include "libpq/libpq-fs.h"
}

namespace xq::pg {
namespace {

constexpr std::int64_t megabyte = 1 << 20;

}  // namespace

void ValueInput::parse(const Schema& schema, XmlEvents& events, std::string_view /*activity*/) {
    MemoryStream stream(bytes_);
    parse_document(stream, form_, schema, events);
}

// It is read as it is now, which the calling statement's snapshot would not show if that statement made it.
LargeObjectInput::LargeObjectInput(Oid oid) {
    with_snapshot(Seeing::statement, [&] {
        descriptor_ = call_server([&] {
            return DatumGetInt32(
                DirectFunctionCall2(be_lo_open, ObjectIdGetDatum(oid), Int32GetDatum(INV_READ)));
        });
    });
    size_ = seek(SEEK_END);
}

std::int64_t LargeObjectInput::seek(int origin) const {
    return call_server([&] {
        return DatumGetInt64(DirectFunctionCall3(be_lo_lseek64, Int32GetDatum(descriptor_), Int64GetDatum(0),
                                                 Int32GetDatum(origin)));
    });
}

void LargeObjectInput::parse(const Schema& schema, XmlEvents& events, std::string_view activity) {
    done_ = seek(SEEK_SET);
    activity_ = activity;
    parse_document(*this, InputForm::file, schema, events);
}

std::size_t LargeObjectInput::read(std::span<char> buffer) {
    const ScratchMemory scratch;
    const int wanted = static_cast<int>(std::min<std::size_t>(buffer.size(), megabyte));
    const int count = call_server([&] { return lo_read(descriptor_, buffer.data(), wanted); });
    const std::int64_t step = std::clamp(size_ / 10, 4 * megabyte, 256 * megabyte);
    done_ += count;
    if (done_ / step > (done_ - count) / step)
        send_notice(fmt::format("{}: {} of {} MB ({}%)", activity_, done_ / megabyte, size_ / megabyte,
                                (done_ * 200 + size_) / (size_ * 2)));
    return count;
}

void LargeObjectInput::close() {
    call_server([&] { DirectFunctionCall1(be_lo_close, Int32GetDatum(descriptor_)); });
}

}  // namespace xq::pg
