// Going round many times has no undefined behaviour.
// REQUIRES: ubsan
// ADDITIONAL_COMPILE_FLAGS: -fsanitize=undefined -fno-sanitize-recover=all

#include <ring.h>

int main() {
  Ring<int, 3> ring;
  for (int i = 0; i < 100; ++i)
    ring.push(i);
  return ring.pop() != 97;
}
