package com.example.stocks;

import android.app.Application;
import android.app.PendingIntent;
import android.content.Intent;
import dev.tessera.Labels;
import dev.tessera.Options;
import dev.tessera.Tessera;

/** The same calls in Java. */
final class FromJava {
    static PendingIntent calls(Application app, Intent intent, int widgetId) {
        Options options = new Options();
        options.setOnEvent(event -> System.out.println(event.getProperties()));
        Tessera.configure(app, "https://tessera.example.com", "SDK_KEY", options);
        Tessera.handle(intent);
        Labels labels = Tessera.labels(app, widgetId).withRegion("header");
        return Tessera.pendingIntent(app, "myapp://stock/AAPL", labels);
    }
}
