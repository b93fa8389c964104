// REQUIRES: swift_feature_StaticAssert
// RUN: %target-swift-emit-sil -enable-experimental-feature StaticAssert -verify %s

#assert(1 + 1 == 3) // expected-error {{assertion failed}}
