Pod::Spec.new do |spec|
  spec.name = 'tessera_flutter'
  spec.version = '0.2.0'
  spec.summary = "Tessera's plugin for Flutter"
  spec.homepage = 'https://tessera.example.com'
  spec.authors = 'Tessera'
  spec.license = { type: 'MIT' }
  spec.source = { path: '.' }
  spec.platform = :ios, '14.0'
  spec.swift_version = '5.0'
  spec.source_files = 'tessera_flutter/Sources/tessera_flutter/*.swift'
  spec.dependency 'Flutter'
  spec.dependency 'TesseraWidgets'
  spec.pod_target_xcconfig = { 'DEFINES_MODULE' => 'YES' }
end
