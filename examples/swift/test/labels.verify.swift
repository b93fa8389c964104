func move(from start: Int, to end: Int) {}

move(from: 1, until: 2) // expected-error {{incorrect argument label}} {{15-20=to}} {{none}}

func walk() {
  // expected-warning@+1:7 {{never mutated}} {{3-6=let}}
  var steps = 3
  move(from: 0, to: steps)
}
