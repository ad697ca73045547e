// What Foundation and the C library have on Apple's systems, and lack on Linux.
@_exported import Foundation
import FoundationNetworking

// swift-format-ignore: AlwaysUseLowerCamelCase
public let NSUserActivityTypeBrowsingWeb = "NSUserActivityTypeBrowsingWeb"

public final class NSUserActivity: NSObject {
  public let activityType: String
  public var userInfo: [AnyHashable: Any]?
  public var webpageURL: URL?

  public init(activityType: String) { self.activityType = activityType }

  // For tests.
  public var intent: Any?
}

extension FileManager {
  /// A group exists if the temporary directory has a folder of its name.
  public func containerURL(forSecurityApplicationGroupIdentifier group: String) -> URL? {
    let url = temporaryDirectory.appendingPathComponent(group)
    return fileExists(atPath: url.path) ? url : nil
  }
}

extension ProcessInfo {
  @available(iOS 8.2, watchOS 2.0, tvOS 9.0, *)
  @available(macOS, unavailable)
  public func performExpiringActivity(
    withReason reason: String, using block: @escaping @Sendable (Bool) -> Void
  ) {
    Thread.detachNewThread { block(false) }
  }
}

// Only the branches for Apple's systems call these.
#if !os(Linux)
  extension URLSession {
    @available(iOS 13.0, macOS 10.15, watchOS 6.0, tvOS 13.0, *)
    public func data(for request: URLRequest) async throws -> (Data, URLResponse) { fatalError() }
  }

  public func sysctlbyname(
    _ name: UnsafePointer<CChar>!, _ old: UnsafeMutableRawPointer!, _ oldSize: UnsafeMutablePointer<Int>!,
    _ new: UnsafeMutableRawPointer!, _ newSize: Int
  ) -> Int32 { -1 }
#endif
