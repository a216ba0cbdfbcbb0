#include "pg/runtime/batch_cursor.h"

#include <algorithm>
#include <cstring>

#include "pg/runtime/guard.h"

namespace xq::pg {
namespace {

// A batch should stay in the processor's cache.
constexpr std::size_t batch_bytes = std::size_t{128} * 1024;
constexpr std::size_t most_rows = 1024;    // by then, entering the executor costs nothing for each row
constexpr std::size_t block_bytes = 4096;  // for values: small enough for the server to reuse, after a reset

}  // namespace

BatchCursor::BatchCursor(Session& session, RunningStatement& statement, bool gives_one_row)
    : session_(session), statement_(statement), gives_one_row_(gives_one_row) {
    width_ = std::max(statement.query->tupDesc->natts, 1);
    receiver_.base = *None_Receiver;
    receiver_.base.receiveSlot = Receiver::receive;
    receiver_.width = width_;
    receiver_.memory = call_server(
        [&] { return AllocSetContextCreate(statement.context, "xquery batch", ALLOCSET_DEFAULT_SIZES); });
    statement.query->dest = &receiver_.base;
    if (!statement.store)
        return;
    // Its workers and its working memory need not wait for the reader.
    const InMemoryContext memory(statement.context);
    stored_row_ = call_server([&] {
        return MakeSingleTupleTableSlot(CreateTupleDescCopy(statement.query->tupDesc), &TTSOpsMinimalTuple);
    });
    session.end_statement(statement);
}

bool BatchCursor::fetch() {
    if (!statement_.query && !stored_row_)
        return false;
    Cell* const first = call_server([&] {
        MemoryContextReset(receiver_.memory);
        auto* cells =
            static_cast<Cell*>(MemoryContextAlloc(receiver_.memory, batch_size_ * width_ * sizeof(Cell)));
        receiver_.next_row = cells;
        receiver_.bytes = receiver_.free_bytes = 0;
        if (stored_row_)
            receive_stored();
        else
            session_.execute([&] {
                ExecutorRun(statement_.query, ForwardScanDirection, gives_one_row_ ? 0 : batch_size_,
                            gives_one_row_);
            });
        return cells;
    });
    row_ = first;
    end_ = receiver_.next_row;

    const std::size_t rows = (end_ - row_) / width_;
    if (rows < batch_size_) {
        session_.end_statement(statement_);
        stored_row_ = nullptr;
    } else {
        const std::size_t row_bytes = receiver_.bytes / rows + width_ * sizeof(Cell);
        batch_size_ =
            std::clamp<std::size_t>(batch_bytes / row_bytes, 1, std::min(4 * batch_size_, most_rows));
    }
    try {
        session_.count_memory(statement_);
    } catch (const MemoryLimitExceeded&) {
        // A reader that can do without these rows goes on, and must have the memory back.
        session_.end_statement(statement_);
        session_.count_memory(statement_);
        throw;
    }
    return rows > 0;
}

// The slot holds on to the last row, so that must not be in the caller's memory.
void BatchCursor::receive_stored() {
    MemoryContext outer = MemoryContextSwitchTo(statement_.context);
    for (std::size_t row = 0;
         row < batch_size_ && tuplestore_gettupleslot(statement_.store, true, false, stored_row_); ++row)
        Receiver::receive(stored_row_, &receiver_.base);
    MemoryContextSwitchTo(outer);
}

bool BatchCursor::Receiver::receive(TupleTableSlot* slot, DestReceiver* self) {
    auto& receiver = *reinterpret_cast<Receiver*>(self);
    slot_getallattrs(slot);
    const FormData_pg_attribute* attribute = TupleDescAttr(slot->tts_tupleDescriptor, 0);
    const int count = slot->tts_tupleDescriptor->natts;
    Cell* const row = receiver.next_row;
    for (int index = 0; index < count; ++index, ++attribute) {
        Cell cell = {slot->tts_values[index], slot->tts_isnull[index]};
        if (!cell.is_null && !attribute->attbyval)
            cell.datum = receiver.keep(cell.datum, attribute->attlen);
        row[index] = cell;
    }
    receiver.next_row += receiver.width;
    return true;
}

// A value that lies in a TOAST table stays there until it is written.
[[gnu::always_inline]] inline Datum BatchCursor::Receiver::keep(Datum value, int16 length) {
    const char* data = DatumGetPointer(value);
    if (length == -1 && VARATT_IS_EXTERNAL(data) && !VARATT_IS_EXTERNAL_ONDISK(data)) {
        MemoryContext outer = MemoryContextSwitchTo(memory);
        varlena* flat = detoast_external_attr(reinterpret_cast<varlena*>(DatumGetPointer(value)));
        MemoryContextSwitchTo(outer);
        bytes += VARSIZE_ANY(flat);
        return PointerGetDatum(flat);
    }
    const std::size_t size = length > 0 ? length : length == -1 ? VARSIZE_ANY(data) : std::strlen(data) + 1;
    const std::size_t room = MAXALIGN(size);
    if (room > free_bytes) {
        free_bytes = std::max(room, block_bytes);
        free_space = static_cast<char*>(MemoryContextAllocHuge(memory, free_bytes));
    }
    char* copy = static_cast<char*>(std::memcpy(free_space, data, size));
    free_space += room;
    free_bytes -= room;
    bytes += room;
    return PointerGetDatum(copy);
}

}  // namespace xq::pg
