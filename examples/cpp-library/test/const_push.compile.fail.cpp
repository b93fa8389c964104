// A constant ring cannot change.

#include <ring.h>

void fill(const Ring<int, 2> &ring) { ring.push(1); }
