// The config compiles this file with -O, so the sum is folded.
// RUN: %target-swift-emit-ir -module-name demo %s | %FileCheck %s -DINT=i%target-ptrsize

// CHECK-LABEL: define {{.*}}@"$s4demo6answer
// CHECK-NEXT: entry:
// CHECK-NEXT: ret [[INT]] 42
public func answer() -> Int {
  var sum = 0
  for _ in 0..<6 { sum += 7 }
  return sum
}
