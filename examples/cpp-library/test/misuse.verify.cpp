#include <ring.h>

Ring<int, 0> empty; // expected-error@ring.h:* {{needs room for at least one value}}

void misuse(Ring<int, 2> &ring) {
  ring.pop();   // expected-warning {{ignoring return value}}
  ring.count(); // expected-warning-re {{'{{.*}}count{{.*}}' is deprecated: use size()}}
}
