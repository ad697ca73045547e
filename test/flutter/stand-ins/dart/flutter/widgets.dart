class WidgetsFlutterBinding {
  static void ensureInitialized() {}
}
