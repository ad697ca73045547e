# The Swift SDK without Flutter, so that a widget extension can link it.
require 'fileutils'

# CocoaPods takes no file from outside a pod's folder, so the SDK is copied into one that Git ignores.
# Flutter reaches this file through a link, and the SDK is beside the real one.
here = File.dirname(File.realpath(__FILE__))
FileUtils.rm_rf(File.join(here, 'build'))
FileUtils.cp_r(File.join(here, '../../swift/Sources'), File.join(here, 'build'), preserve: true)

Pod::Spec.new do |spec|
  spec.name = 'TesseraWidgets'
  spec.version = '0.2.0'
  spec.summary = "Tessera's Swift SDK, for a Flutter app and its widget extension"
  spec.homepage = 'https://tessera.example.com'
  spec.authors = 'Tessera'
  spec.license = { type: 'MIT' }
  spec.source = { path: '.' }
  spec.platform = :ios, '14.0'
  spec.swift_version = '6.0'
  spec.source_files = 'build/**/*.swift', 'tessera_flutter/Sources/TesseraWidgets/*.swift'
  spec.resource_bundles = { 'TesseraPrivacy' => ['build/PrivacyInfo.xcprivacy'] }
  spec.pod_target_xcconfig = { 'DEFINES_MODULE' => 'YES', 'APPLICATION_EXTENSION_API_ONLY' => 'YES' }
end
