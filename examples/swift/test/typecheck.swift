// RUN: %target-typecheck-verify-swift

func count(_ words: [String]) -> Int {
  let total = 0 // expected-note {{change 'let' to 'var'}} {{3-6=var}}
  total += words.count // expected-error {{'total' is a 'let' constant}}
  return total
}
