#include "exec/tagger/tagger.h"

#include "catalog/scans.h"
#include "xdm/host.h"

namespace xq {
namespace {

using Kind = Instruction::Kind;

template <class Action>
void at(const Expr& expr, const Action& action) {
    try {
        action();
    } catch (Error& error) {
        if (!error.location)
            error.location = expr.location;
        throw;
    }
}

}  // namespace

Tagger::Tagger(Execution& execution, std::shared_ptr<const Template> code, Mode mode)
    : execution_(execution),
      mode_(mode),

      frame_(execution, execution.module().main),
      focus_(execution.initial_focus()),
      writer_(execution.characters) {
    push(std::move(code), nullptr);
}

// Inner ones first: they may refer to the outer ones.
Tagger::~Tagger() {
    while (!activations_.empty())
        activations_.pop_back();
}

void Tagger::push(std::shared_ptr<const Template> code, std::unique_ptr<Streams> streams) {
    const std::size_t slots = code->slots;
    activations_.push_back({std::move(code), std::move(streams), std::vector<Slot>(slots)});
}

std::optional<std::string_view> Tagger::next() {
    if (activations_.empty())
        return std::nullopt;
    writer_.clear();
    while (!activations_.empty()) {
        Activation& activation = activations_.back();
        const WithStreams current(execution_, activation.streams.get());
        switch (run(activation)) {
        case Pause::item:
            has_given_piece_ = true;
            return writer_.output.text();
        case Pause::island:
            enter_island(activation.code->instructions[activation.position - 1], *activation.code);
            break;
        case Pause::end:
            activations_.pop_back();
        }
    }
    if (mode_ == Mode::item_by_item || (has_given_piece_ && writer_.output.size() == 0))
        return std::nullopt;
    return writer_.output.text();
}

bool Tagger::is_piece_full() const {
    constexpr std::size_t piece_bytes = std::size_t{64} * 1024;
    return mode_ == Mode::in_pieces && writer_.output.size() >= piece_bytes && !writer_.is_in_start_tag();
}

void Tagger::enter_island(const Instruction& instruction, const Template& outer) {
    ChosenPlan choice = choose_plan(*operator_of<Island>(*instruction.expr), frame_, focus_);
    std::shared_ptr<const Template>& code = instruction.templates[choice.plan];
    if (!code)
        code = compile_template(*choice.plan, instruction, outer);
    push(code, start_streams(*operator_of<Island>(*instruction.expr), std::move(choice), frame_, focus_));
}

Tagger::Pause Tagger::run(Activation& activation) {
    const std::vector<Instruction>& code = activation.code->instructions;
    auto* const streams = static_cast<Merge*>(activation.streams.get());
    // In locals, since the compiler must take any write of a character to change what is in memory.
    const Instruction* const first = code.data();
    const std::size_t size = code.size();
    std::size_t position = activation.position;
    const auto pause = [&](Pause reason) {
        activation.position = position;
        return reason;
    };
    while (position < size) {
        const Instruction& step = first[position++];
        bool has_item = false;
        switch (step.kind) {
        case Kind::write:
            writer_.output.append(step.text);
            break;
        case Kind::declare:
            if (!writer_.has_declared(step.binding))
                writer_.output.append(step.text);
            break;
        case Kind::start_content:
            writer_.output.append(step.text);
            writer_.start_content();
            break;
        case Kind::end_element:
            writer_.end_element(step.text);
            writer_.return_to(*step.site);
            break;
        case Kind::column_element:
            has_item = write_column_element(step, streams->row(*step.stream)[step.cell]) && step.is_item;
            break;
        case Kind::column_text:
            has_item = write_column_text(step, streams->row(*step.stream)[step.cell]) && step.is_item;
            break;
        case Kind::attribute_hole:
            at(*step.expr, [&] { writer_.write_attribute_value(evaluate(*step.expr, frame_, focus_)); });
            break;
        case Kind::hole:
            at(*step.expr, [&] { has_item = fill_hole(step, activation.slots[step.slot]); });
            if (!has_item)
                break;
            --position;
            return pause(Pause::item);
        case Kind::may_cut:
            if (is_piece_full())
                return pause(Pause::item);
            break;
        case Kind::island:
            return pause(Pause::island);
        case Kind::separate:
            writer_.separate();
            break;
        case Kind::end_item:
            has_item = true;
            break;
        case Kind::jump:
            position = step.target;
            break;
        case Kind::jump_unless:
            position = evaluate_condition(*step.expr, frame_, focus_) ? position : step.target;
            break;
        case Kind::start_rows:
            streams->start(*step.stream);
            break;
        case Kind::next_row:
            position = streams->next(*step.stream) ? position : step.target;
            break;
        case Kind::start_tuples:
            activation.slots[step.slot].tuples = open_tuples(
                std::span(step.expr->operands).first(step.expr->operands.size() - 1), frame_, focus_);
            break;
        case Kind::next_tuple:
            check_interrupts();
            position = activation.slots[step.slot].tuples->next() ? position : step.target;
            break;
        }
        if (has_item && mode_ == Mode::item_by_item)
            return pause(Pause::item);
    }
    return pause(Pause::end);
}

inline bool Tagger::write_column_element(const Instruction& instruction, Cell value) {
    if (value.is_null)
        return false;
    writer_.write_element(instruction, value);
    return true;
}

inline bool Tagger::write_column_text(const Instruction& instruction, Cell value) {
    const std::size_t before = writer_.output.size();
    if (!value.is_null)
        writer_.write_value(instruction, value);
    return writer_.output.size() > before;
}

// True if it has written one row or piece of the result, and must be called again.
bool Tagger::fill_hole(const Instruction& instruction, Slot& slot) {
    if (!slot.items)
        slot.items = iterate(*instruction.expr, frame_, focus_);
    const bool gives_rows = mode_ == Mode::item_by_item && instruction.site->kind == Site::Kind::result;
    while (const std::optional<Item> item = slot.items->next()) {
        check_interrupts();
        if (gives_rows) {
            writer_.write_row(*item);
            return true;
        }
        writer_.write_item(*item, *instruction.site);
        if (instruction.site->holds_no_text && is_piece_full())
            return true;
    }
    slot.items.reset();
    return false;
}

}  // namespace xq
