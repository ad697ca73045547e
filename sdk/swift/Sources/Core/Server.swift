import Foundation

#if canImport(FoundationNetworking)
  import FoundationNetworking
#endif

/// The routes that an SDK key opens.
struct Server: Sendable {
  struct Answer {
    let status: Int
    let etag: String?
    let retryAfter: Milliseconds?
    let body: Data

    func json<Value: Decodable>(_ type: Value.Type) -> Value? { try? JSONDecoder().decode(type, from: body) }
  }

  let url: URL
  let key: String
  let send: Environment.Network

  func get(_ path: String, etag: String?) async throws -> Answer {
    var request = request(to: path)
    request.setValue(etag, forHTTPHeaderField: "If-None-Match")
    return try await answer(to: request)
  }

  func post(_ path: String, _ body: some Encodable) async throws -> Answer {
    var request = request(to: path)
    request.httpMethod = "POST"
    request.httpBody = try JSONEncoder().encode(body)
    request.setValue("application/json", forHTTPHeaderField: "Content-Type")
    return try await answer(to: request)
  }

  private func request(to path: String) -> URLRequest {
    var request = URLRequest(url: url.appendingPathComponent("api/v1/\(path)"))
    request.setValue("Bearer \(key)", forHTTPHeaderField: "Authorization")
    return request
  }

  private func answer(to request: URLRequest) async throws -> Answer {
    let (body, response) = try await send(request)
    guard let response = response as? HTTPURLResponse else { throw URLError(.badServerResponse) }
    let seconds = response.value(forHTTPHeaderField: "Retry-After").flatMap { UInt32($0) }
    return Answer(
      status: response.statusCode, etag: response.value(forHTTPHeaderField: "ETag"),
      retryAfter: seconds.map { Milliseconds($0) * .second }, body: body)
  }
}

extension Server {
  /// Both values are usually pasted, so white space around them is ignored.
  init?(address: String, key: String, send: @escaping Environment.Network) {
    guard let url = URL(string: address.trimmingCharacters(in: .whitespacesAndNewlines)),
      ["http", "https"].contains(url.scheme?.lowercased()), url.host?.isEmpty == false
    else { return nil }
    self.init(url: url, key: key.trimmingCharacters(in: .whitespacesAndNewlines), send: send)
  }
}
