// The page's files, which the build embeds in the program.
#pragma once

#include <span>
#include <string_view>

namespace xq::workbench {

struct Asset {
    std::string_view path;
    std::string_view content;
};

std::span<const Asset> assets();

}  // namespace xq::workbench
