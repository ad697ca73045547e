abstract class ActivityUpdate {
  String get activityId;

  TResult? mapOrNull<TResult extends Object?>({
    TResult Function(ActiveActivityUpdate value)? active,
    TResult Function(EndedActivityUpdate value)? ended,
    TResult Function(StaleActivityUpdate value)? stale,
  });
}

abstract class ActiveActivityUpdate extends ActivityUpdate {
  String get activityToken;
}

abstract class EndedActivityUpdate extends ActivityUpdate {}

abstract class StaleActivityUpdate extends ActivityUpdate {}
