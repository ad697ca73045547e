# The Swift SDK alone, which a widget extension can link too. Packing puts this file beside the SDK's sources.
require 'json'

package = JSON.parse(File.read(File.join(__dir__, '..', '..', 'package.json')))

Pod::Spec.new do |spec|
  spec.name = 'Tessera'
  spec.version = package['version']
  spec.summary = 'Analytics and signed links for widgets, Live Activities, controls and App Intents'
  spec.license = package['license']
  # CocoaPods requires these three, though the pod is only ever installed by its path.
  spec.author = 'Tessera'
  spec.homepage = 'https://tessera.example.com'
  spec.source = { git: '' }

  spec.platforms = { ios: '14.0' }
  spec.swift_version = '6.0'
  spec.static_framework = true
  spec.source_files = 'Sources/**/*.swift'
  spec.resource_bundles = { 'Tessera_privacy' => 'Sources/PrivacyInfo.xcprivacy' }
  spec.pod_target_xcconfig = { 'DEFINES_MODULE' => 'YES', 'APPLICATION_EXTENSION_API_ONLY' => 'YES' }
end
