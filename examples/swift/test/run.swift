// REQUIRES: executable_test
// RUN: %target-run-simple-swift | %FileCheck %s

// CHECK: [1, 4, 9]
print((1...3).map { $0 * $0 })
