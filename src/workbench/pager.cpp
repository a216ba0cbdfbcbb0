#include "workbench/pager.h"

namespace xq::workbench {
namespace {

constexpr std::size_t items_in_page = 200;
constexpr std::size_t bytes_in_page = 128 << 10;

// One more than a page, to know at once whether another follows.
constexpr int rows_in_batch = items_in_page + 1;

// The longest start of the text that fits and does not end within a character.
std::string_view start_of(std::string_view text, std::size_t room) {
    while (room < text.size() && room > 0 && (text[room] & 0xC0) == 0x80)
        --room;
    return text.substr(0, room);
}

}  // namespace

Pager::Pager(Transaction transaction, const Parameters& parameters) : transaction_(std::move(transaction)) {
    transaction_.execute("DECLARE result NO SCROLL CURSOR FOR SELECT @.xquery_rows($1, vars => $2)",
                         parameters);
}

bool Pager::has_item() {
    if (row_ == batch_.size() && !is_last_batch_) {
        batch_ = transaction_.execute("FETCH " + std::to_string(rows_in_batch) + " FROM result");
        row_ = 0;
        is_last_batch_ = batch_.size() < rows_in_batch;
        // Frees the snapshot and the locks while the rest is still being paged.
        if (is_last_batch_)
            transaction_.finish();
    }
    return row_ < batch_.size();
}

Page Pager::next() {
    Page page;
    std::size_t room = bytes_in_page;
    while (page.pieces.size() < items_in_page && has_item()) {
        const std::string_view rest = batch_.value(row_, 0).value_or("").substr(offset_);
        if (rest.size() > room && !page.pieces.empty())
            break;
        const std::string_view piece = start_of(rest, room);
        page.pieces.emplace_back(piece);
        room -= piece.size();
        if (piece.size() < rest.size()) {
            offset_ += piece.size();
            page.ends_within_item = true;
            break;
        }
        offset_ = 0;
        ++row_;
    }
    page.is_last = !has_item();
    return page;
}

}  // namespace xq::workbench
