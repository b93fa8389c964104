// A ring agrees with a deque over many random steps.

#include <deque>
#include <random>
#include <ring.h>

int main() {
  Ring<int, 5> ring;
  std::deque<int> model;
  std::mt19937 random(1);
  for (int step = 0; step < 100000; ++step) {
    if (model.empty() || random() % 3) {
      ring.push(step);
      model.push_back(step);
      if (model.size() > 5)
        model.pop_front();
    } else if (ring.pop() == model.front()) {
      model.pop_front();
    } else {
      return 1;
    }
  }
}
