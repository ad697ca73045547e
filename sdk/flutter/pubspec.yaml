name: tessera_flutter
description: Taps, installs and signed deep links for the widgets and Live Activities of a Flutter app.
version: 0.2.0
# It builds the Swift and Kotlin SDKs from the folders beside it, so it is installed by git path.
publish_to: none

environment:
  sdk: ^3.7.0
  flutter: '>=3.41.0'

dependencies:
  flutter:
    sdk: flutter

flutter:
  plugin:
    platforms:
      android:
        package: dev.tessera.flutter
        pluginClass: TesseraPlugin
      ios:
        pluginClass: TesseraPlugin
