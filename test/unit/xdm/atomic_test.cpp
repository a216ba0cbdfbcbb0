#include "xdm/atomic/atomic.h"

#include <gtest/gtest.h>

namespace xq {
namespace {

TEST(AtomicType, FollowsTheHierarchy) {
    EXPECT_TRUE(derives_from(AtomicType::uint8, AtomicType::decimal));
    EXPECT_TRUE(derives_from(AtomicType::float32, AtomicType::numeric));
    EXPECT_TRUE(derives_from(AtomicType::id, AtomicType::any_atomic));
    EXPECT_FALSE(derives_from(AtomicType::uint8, AtomicType::int16));
    EXPECT_FALSE(derives_from(AtomicType::any_uri, AtomicType::string));
    EXPECT_EQ(primitive_type(AtomicType::date_time_stamp), AtomicType::date_time);
    EXPECT_EQ(find_atomic_type("unsignedLong"), AtomicType::uint64);
    EXPECT_EQ(find_atomic_type("NMTOKENS"), std::nullopt);
}

TEST(Atomic, CopiesOutliveTextOfAnyLength) {
    for (std::string text; text.size() < 40; text += static_cast<char>('a' + text.size())) {
        Atomic copy;
        {
            const Atomic original = Atomic::untyped(text);
            copy = original;
        }
        EXPECT_EQ(copy.text(), text);
        EXPECT_EQ(copy.type(), AtomicType::untyped_atomic);
    }
}

TEST(Atomic, GivesInt64OnlyForIntegersThatFit) {
    EXPECT_EQ(Atomic::integer(*Decimal::parse("-9223372036854775808")).as_int64(), INT64_MIN);
    EXPECT_EQ(Atomic::integer(*Decimal::parse("9223372036854775808")).as_int64(), std::nullopt);
    EXPECT_EQ(Atomic::decimal(Decimal(1)).as_int64(), std::nullopt);
}

TEST(Atomic, ShortensLongValuesInMessagesBetweenCharacters) {
    const std::string start(59, 'x');
    EXPECT_EQ(quote_value(start + "é"), '"' + start + "é\"");
    EXPECT_EQ(quote_value(start + "éé"), '"' + start + "é...\"");
}

}  // namespace
}  // namespace xq
