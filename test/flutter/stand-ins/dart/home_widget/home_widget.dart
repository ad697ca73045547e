class HomeWidget {
  static Future<bool?> saveWidgetData<T>(String id, T? data) => throw UnimplementedError();
  static Future<bool?> updateWidget({String? name}) => throw UnimplementedError();
}
