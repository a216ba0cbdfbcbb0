// A query's result, read through a cursor a page at a time.
#pragma once

#include "workbench/transaction.h"

namespace xq::workbench {

struct Page {
    std::vector<std::string> pieces;  // one for each item; the first and the last may be parts of items
    bool ends_within_item = false;
    bool is_last = false;
};

// Pages are bounded in bytes as well as items, since many results are one large element.
class Pager {
public:
    // The parameters are the query and its variables.
    Pager(Transaction transaction, const Parameters& parameters);

    // Not to be called after the last page.
    Page next();

private:
    bool has_item();

    Transaction transaction_;
    Rows batch_;
    int row_ = 0;
    std::size_t offset_ = 0;  // how much of that row has been given out
    bool is_last_batch_ = false;
};

}  // namespace xq::workbench
