import 'models/activity_update.dart';

class LiveActivities {
  Stream<ActivityUpdate> get activityUpdateStream => throw UnimplementedError();
  Stream<String> get pushToStartTokenUpdateStream => throw UnimplementedError();
}
