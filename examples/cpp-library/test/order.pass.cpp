// A full ring drops its oldest value.
// FILE_DEPENDENCIES: Inputs/numbers.txt

#include <cassert>
#include <fstream>
#include <ring.h>

int main() {
  Ring<int, 3> ring;
  std::ifstream numbers("numbers.txt");
  for (int number; numbers >> number;)
    ring.push(number);
  assert(ring.size() == 3);
  assert(ring.pop() == 3);
}
