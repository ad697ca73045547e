const bool kDebugMode = true;

void Function(String? message, {int? wrapWidth}) debugPrint = (message, {wrapWidth}) => print(message);
