// RUN: %target-swift-emit-sil -module-name demo %s | %FileCheck %s

// CHECK-LABEL: sil {{.*}}@$s4demo3add
// CHECK: builtin "sadd_with_overflow_Int{{32|64}}"
// CHECK: cond_fail {{.*}}"arithmetic overflow"
// CHECK: } // end sil function
public func add(_ a: Int, _ b: Int) -> Int {
  return a + b
}
