/// What has become of a Live Activity.
enum TesseraActivityState { pending, started, updated, stale, ended, dismissed }

/// Which of Apple's push services gave a token. A build signed for development uses the sandbox.
enum TesseraPushEnvironment { sandbox, production }
