/// Analytics and signed links for widgets and Live Activities. See docs/guides/flutter.md.
library;

export 'src/activities.dart';
export 'src/event.dart';
export 'src/labels.dart';
export 'src/tessera.dart';
