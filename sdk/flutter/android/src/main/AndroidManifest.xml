<manifest xmlns:android="http://schemas.android.com/apk/res/android">
    <!-- A new Flutter app has this only in debug and profile builds. -->
    <uses-permission android:name="android.permission.INTERNET" />

    <application>
        <provider
            android:name="dev.tessera.flutter.StartupProvider"
            android:authorities="${applicationId}.tessera-startup"
            android:exported="false" />
    </application>
</manifest>
