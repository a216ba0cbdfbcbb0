// Pulls a running statement's rows in batches.
#pragma once

#include "catalog/database.h"

#include "pg/runtime/session.h"

namespace xq::pg {

class BatchCursor final : public Cursor {
public:
    BatchCursor(Session& session, RunningStatement& statement, bool gives_one_row);
    BatchCursor(const BatchCursor&) = delete;
    BatchCursor& operator=(const BatchCursor&) = delete;
    ~BatchCursor() override { statement_.is_abandoned = true; }

private:
    // Called by the executor, so it is plain C in all but syntax.
    struct Receiver {
        static bool receive(TupleTableSlot* slot, DestReceiver* self);
        Datum keep(Datum value, int16 length);

        DestReceiver base;
        MemoryContext memory;
        Cell* next_row;
        std::size_t width;
        std::size_t bytes;
        char* free_space;
        std::size_t free_bytes;
    };

    bool fetch() override;
    void receive_stored();

    Session& session_;
    RunningStatement& statement_;
    bool gives_one_row_;
    // Small at first, for a caller that wants only the first row.
    std::size_t batch_size_ = 16;
    Receiver receiver_ = {};
    TupleTableSlot* stored_row_ = nullptr;
};

}  // namespace xq::pg
