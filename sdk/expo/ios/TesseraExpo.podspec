require 'json'

package = JSON.parse(File.read(File.join(__dir__, '..', 'package.json')))

Pod::Spec.new do |spec|
  spec.name = 'TesseraExpo'
  spec.version = package['version']
  spec.summary = package['description']
  spec.license = package['license']
  # CocoaPods requires these three, though the pod is only ever installed by its path.
  spec.author = 'Tessera'
  spec.homepage = 'https://tessera.example.com'
  spec.source = { git: '' }

  spec.platforms = { ios: '16.4' }
  spec.swift_version = '5.9'
  spec.static_framework = true
  spec.source_files = '*.swift'
  spec.pod_target_xcconfig = { 'DEFINES_MODULE' => 'YES' }
  spec.dependency 'ExpoModulesCore'
  spec.dependency 'Tessera'
end
