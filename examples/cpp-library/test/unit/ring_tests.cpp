#include <gtest/gtest.h>
#include <memory>
#include <ring.h>

TEST(Ring, StartsEmpty) { EXPECT_EQ((Ring<int, 2>().size()), 0u); }

TEST(Ring, HoldsMoveOnlyValues) {
  Ring<std::unique_ptr<int>, 2> ring;
  ring.push(std::make_unique<int>(4));
  EXPECT_EQ(*ring.pop(), 4);
}
