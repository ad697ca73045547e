// swift-tools-version: 6.0
import PackageDescription

// Linux has none of Apple's frameworks, so the tests there build the Apple layer against stand-ins.
#if os(Linux)
  let standIns: [String: [Target.Dependency]] = [
    "ActivityKit": [], "AppIntents": ["DarwinFoundation"], "DarwinFoundation": [],
    "SwiftUI": ["AppIntents", "UIKit"], "UIKit": ["DarwinFoundation"],
    "WidgetKit": ["ActivityKit", "AppIntents", "SwiftUI"],
  ]
#else
  let standIns: [String: [Target.Dependency]] = [:]
#endif

let package = Package(
  name: "Tessera",
  platforms: [.iOS(.v14), .macOS(.v13), .watchOS(.v9), .tvOS(.v14)],
  products: [.library(name: "Tessera", targets: ["Tessera"])],
  targets: [
    .target(
      name: "Tessera",
      dependencies: standIns.keys.sorted().map { .target(name: $0) },
      path: "sdk/swift/Sources",
      resources: [.copy("PrivacyInfo.xcprivacy")],
      swiftSettings: [.define("STAND_INS", .when(platforms: [.linux]))]
    ),
    .testTarget(name: "TesseraTests", dependencies: ["Tessera"], path: "sdk/swift/Tests"),
  ]
    + standIns.keys.sorted().map {
      .target(name: $0, dependencies: standIns[$0] ?? [], path: "sdk/swift/StandIns/\($0)")
    }
)
