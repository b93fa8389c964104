// A ring works at compile time.

#include <ring.h>

constexpr int roundTrip(int value) {
  Ring<int, 2> ring;
  ring.push(value);
  return ring.pop();
}

static_assert(roundTrip(7) == 7);
