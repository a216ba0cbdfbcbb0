// Reads a DTD by itself, as the only module of an otherwise empty document.
#include <fmt/core.h>

#include "schema/document/reader.h"
#include "schema/dtd/dtd.h"
#include "schema/schema_resources.h"

namespace xq {
namespace {

constexpr std::string_view dtd_carrier = "<!DOCTYPE d [%xquery-wrapper.dtd;]><d/>";
constexpr std::string_view carried_entity = "xquery-wrapper.dtd";

class DtdReader : public SaxReader {
public:
    DtdReader(ByteStream& carrier, const Resources& resources, bool is_strict, std::string_view label)
        : SaxReader(carrier, InputForm::utf8, resources, is_strict), label_(label) {}

    std::unique_ptr<Dtd> read(std::string_view text, const Dtd::Entities& parameter_entities) {
        declarations().own().parameter_entities = parameter_entities;
        declarations().declare_module(std::string(carried_entity), label_, text);
        try {
            run();
        } catch (Error& error) {
            // What a module would have defined is the likely cause.
            if (const auto& missing = declarations().own().missing; !missing.empty())
                throw missing_resource(missing.front()).as_error(error.message);
            throw;
        }
        declarations().own().parameter_entities.clear();
        return declarations().take_own();
    }

private:
    std::string heading() const override {
        return "invalid DTD at " + place_in_module().value_or(fmt::format(R"(the end of "{}")", label_));
    }

    std::string_view label_;
};

}  // namespace

std::unique_ptr<Dtd> read_dtd(std::string_view text, const Resources& resources) {
    MemoryStream carrier(dtd_carrier);
    return DtdReader(carrier, resources, true, "schema").read(text, {});
}

std::unique_ptr<Dtd> read_external_subset(const Resources::value_type& resource, const Resources& resources,
                                          const Dtd::Entities& parameter_entities) {
    MemoryStream carrier(dtd_carrier);
    return DtdReader(carrier, resources, false, resource.first).read(resource.second, parameter_entities);
}

}  // namespace xq
