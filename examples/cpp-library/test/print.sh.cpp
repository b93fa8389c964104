// RUN: %{build}
// RUN: %{run} a b c | FileCheck %s
// CHECK: {{^}}b
// CHECK-NEXT: {{^}}c

#include <cstdio>
#include <ring.h>

int main(int count, char **words) {
  Ring<char *, 2> ring;
  for (int i = 1; i < count; ++i)
    ring.push(words[i]);
  while (ring.size())
    std::puts(ring.pop());
}
