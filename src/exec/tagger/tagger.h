// Runs templates: merges their streams and writes XML in the same pass, straight from the rows.
#pragma once

#include <memory>
#include <vector>

#include "eval/evaluator.h"
#include "exec/merge.h"
#include "exec/tagger/content_writer.h"

namespace xq {

class Tagger {
public:
    enum class Mode : std::uint8_t {
        whole_result,
        item_by_item,
        in_pieces,  // which make the whole when joined by line breaks
    };

    Tagger(Execution& execution, std::shared_ptr<const Template> code, Mode mode);
    ~Tagger();

    // The whole result, or its next item or piece; nothing once there is no more. Valid until the next call.
    std::optional<std::string_view> next();

private:
    // What a loop or a hole keeps while the tagger is away.
    struct Slot {
        std::unique_ptr<TupleStream> tuples;
        std::unique_ptr<Iterator> items;
    };

    // A template under way. Each island that it enters adds another.
    struct Activation {
        std::shared_ptr<const Template> code;
        std::unique_ptr<Streams> streams;
        std::vector<Slot> slots;
        std::size_t position = 0;
    };

    enum class Pause : std::uint8_t { item, island, end };

    Pause run(Activation& activation);
    bool write_column_element(const Instruction& instruction, Cell value);
    bool write_column_text(const Instruction& instruction, Cell value);
    bool fill_hole(const Instruction& instruction, Slot& slot);
    bool is_piece_full() const;
    void enter_island(const Instruction& instruction, const Template& outer);
    void push(std::shared_ptr<const Template> code, std::unique_ptr<Streams> streams);

    Execution& execution_;
    Mode mode_;
    bool has_given_piece_ = false;
    Frame frame_;
    Focus focus_;
    ContentWriter writer_;
    std::vector<Activation> activations_;
};

}  // namespace xq
