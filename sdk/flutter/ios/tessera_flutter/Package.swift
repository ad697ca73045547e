// swift-tools-version: 6.0
import Foundation
import PackageDescription

// Pub checks out the whole repository, whose root is the Swift SDK's package. Flutter reaches this file through a link.
let root = (0..<5).reduce(URL(fileURLWithPath: #filePath).resolvingSymlinksInPath()) { url, _ in
  url.deletingLastPathComponent()
}

let package = Package(
  name: "tessera_flutter",
  platforms: [.iOS(.v14)],
  products: [
    .library(name: "tessera-flutter", targets: ["tessera_flutter"]),
    .library(name: "TesseraWidgets", targets: ["TesseraWidgets"]),
  ],
  dependencies: [
    .package(name: "Tessera", path: root.path),
    .package(name: "FlutterFramework", path: "../FlutterFramework"),
  ],
  targets: [
    .target(name: "TesseraWidgets", dependencies: [.product(name: "Tessera", package: "Tessera")]),
    .target(
      name: "tessera_flutter",
      dependencies: ["TesseraWidgets", .product(name: "FlutterFramework", package: "FlutterFramework")],
      swiftSettings: [.swiftLanguageMode(.v5)]
    ),
  ]
)
