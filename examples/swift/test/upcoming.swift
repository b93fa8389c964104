// REQUIRES: swift_feature_ExistentialAny
// RUN: %target-typecheck-verify-swift -enable-upcoming-feature ExistentialAny

protocol Shape {}

func draw(_ shape: Shape) {} // expected-error {{must be written 'any Shape'}} {{20-25=any Shape}}
